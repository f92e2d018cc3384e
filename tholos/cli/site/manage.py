"""`tholos manage`."""

import argparse
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command, execute_from_command_line
from django.db import DatabaseError, OperationalError, connection

from tabular import InputError
from tholos.cli import COMMANDS


def set_up_django() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tholos.settings")
    try:
        django.setup()
    except (ImproperlyConfigured, OSError) as error:
        raise InputError(str(error)) from error


def migrate() -> None:
    """On PostgreSQL, one process at a time: closing the connection lets the next one in."""
    try:
        if connection.vendor == "postgresql":
            connection.cursor().execute("SELECT pg_advisory_lock(hashtext('tholos migrations'))")
        call_command("migrate", verbosity=0)
    except OperationalError as error:
        raise InputError(f"the database cannot be used: {error}") from error
    finally:
        connection.close()


@contextmanager
def database_file(command: str, argv: Sequence[str]) -> Iterator[Path]:
    """For a command whose one argument is a file, and which works on the installation's database."""
    parser = argparse.ArgumentParser(prog=f"tholos {command}", description=COMMANDS[command])
    parser.add_argument("file", type=Path)
    path = parser.parse_args(argv).file
    set_up_django()
    try:
        yield path
    except DatabaseError as error:
        raise InputError(f"the database cannot be used: {error}") from error


def run(argv: Sequence[str]) -> None:
    set_up_django()
    execute_from_command_line(["tholos manage", *argv])
