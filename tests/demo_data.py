"""The demo, computed once in a run. Each test that needs it works on a copy."""

import fcntl
import os
import shutil
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import pytest
from django.conf import global_settings
from django.db import connection

from tests.journey.services import Installation

LOAD = """
from django.core.management import call_command
from django.db import connection
from tholos import demo
call_command("migrate", verbosity=0)
demo.load()
connection.cursor().execute("VACUUM INTO 'whole.sqlite3'")
"""


@dataclass(frozen=True)
class DemoData:
    database: Path
    secret_key: Path  # the demo's password and links follow from it

    def copy_to(self, folder):
        """Give the installation in this folder the demo, and return the folder."""
        (data := folder / "tholos-data").mkdir()
        shutil.copy(self.database, data / "tholos.sqlite3")
        shutil.copy(self.secret_key, data / "secret-key")
        return folder


@pytest.fixture(scope="session")
def demo_data(tmp_path_factory):
    """The first worker to ask loads it, while any other waits."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "loaded-demo"
    folder.mkdir(exist_ok=True)
    data = DemoData(folder / "demo.sqlite3", folder / "tholos-data/secret-key")
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not data.database.exists():
            Installation(folder).shell(LOAD)
            (folder / "whole.sqlite3").rename(data.database)
    return data


@pytest.fixture
def loaded_demo(demo_data, db, settings):
    """The demo's rows in the test's own database."""
    settings.SECRET_KEY = demo_data.secret_key.read_text()
    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS
    with closing(sqlite3.connect(demo_data.database)) as original, connection.cursor() as copy:
        for table in connection.introspection.table_names():
            if not table.startswith(("auth_", "django_")):  # the migrations have filled those
                rows = original.execute(f"SELECT * FROM {table}")
                columns = [f'"{name}"' for name, *_ in rows.description]
                places = ", ".join(["%s"] * len(columns))
                copy.executemany(f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({places})", rows)
