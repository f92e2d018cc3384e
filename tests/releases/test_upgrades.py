"""Each release's backup holds every kind of stored document, as that release wrote it."""

import json
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest
from django.apps import apps

from elicitation.models import Study
from elicitation.runtime.documents import dump, load, upgraded
from reports.bundles import archive, importing
from tabular import InputError, Source
from tabular.versions import Versions
from tests.elicitation.runtime.test_documents import objects
from tests.journey.services import Installation
from tests.reports.bundles.test_bundles import altered

HERE = Path(__file__).parent
BACKUPS = sorted(HERE.glob("backups/*.backup"))
each_backup = pytest.mark.parametrize("backup", BACKUPS, ids=lambda path: path.stem)


def tables(path):
    with zipfile.ZipFile(path) as file:
        for table in json.loads(file.read("manifest.json"))["rows"]:
            columns, *rows = map(json.loads, file.read(f"{table}.jsonl").splitlines())
            yield table, [dict(zip(columns, row, strict=True)) for row in rows]


def documents(path):
    for table, rows in tables(path):
        for column, kind in archive.document_columns(table).items():
            yield from ((kind, row[column]) for row in rows if row.get(column))


def cut_to(old, new):
    """The new JSON without the keys that were added since."""
    if isinstance(old, dict):
        return {key: cut_to(each, new[key]) for key, each in old.items()}
    return [cut_to(*pair) for pair in zip(old, new, strict=True)] if isinstance(old, list) else new


def stored_rows(folder, query):
    with closing(sqlite3.connect(folder / "tholos-data/tholos.sqlite3")) as database:
        return database.execute(query).fetchall()


def test_each_release_has_its_backup():
    assert {path.stem for path in BACKUPS} == {path.parent.name for path in HERE.glob("*/database.xz")}


@each_backup
def test_no_stored_value_is_lost_or_changed_on_reading(backup):
    for kind, stored in documents(backup):
        old = upgraded(kind, stored)
        assert cut_to(old, dump(load(kind, stored))) == old


@each_backup
def test_an_unknown_key_is_refused_in_every_part_of_every_document(backup):
    tried = set()
    for kind, stored in documents(backup):
        for path, each in list(objects(stored)):
            if (part := (kind, *(key for key in path if not key.isdecimal()))) not in tried:
                tried.add(part)
                each["novelty"] = None
                with pytest.raises(InputError, match="novelty"):
                    load(kind, stored)
                del each["novelty"]
    assert len(tried) > 100


@each_backup
@pytest.mark.slow
def test_its_backup_is_restored_whole_and_unchanged(backup, tmp_path):
    site = Installation(tmp_path)
    assert (done := site.run("restore", backup)).returncode == 0, done.stderr
    assert site.run("backup", "again.backup").returncode == 0
    again = dict(tables(tmp_path / "again.backup"))
    for table, rows in tables(backup):
        assert cut_to(rows, again[table]) == rows
    assert again["elicitation_study"][0].keys() == {field.attname for field in Study._meta.concrete_fields}


@pytest.mark.slow
def test_a_backup_with_an_unknown_key_restores_nothing(tmp_path):
    spoilt = altered(BACKUPS[0].read_bytes(), "riskmodel_modelversion.jsonl", '"status":', '"condition":')
    (tmp_path / "site.backup").write_bytes(spoilt.content)
    done = Installation(tmp_path).run("restore", "site.backup")
    assert done.returncode == 2
    assert "bowtie_json/barriers/0: this release of Tholos does not know the key “condition”" in done.stderr
    assert stored_rows(tmp_path, "SELECT id FROM elicitation_study") == []


def test_columns_that_a_released_bundle_lacks_take_their_defaults(owner):
    importing.import_bundle(Source.of(bundle := HERE / "1/riser.tholos"), owner)
    released, added = {table: rows[0] for table, rows in tables(bundle) if rows}, 0
    for model in (x for x in apps.get_models() if x._meta.db_table in released):
        for field in (x for x in model._meta.concrete_fields if x.attname not in released[model._meta.db_table]):
            assert all(x == field.get_default() for x in model.objects.values_list(field.attname, flat=True))
            added += 1
    assert added


def test_a_step_can_rename_a_column_of_a_bundle(owner, monkeypatch):
    def rename(kind, table, row):
        return {"title" if name == "heading" else name: value for name, value in row.items()}

    monkeypatch.setattr(archive, "VERSIONS", Versions((*archive.VERSIONS.steps, rename)))
    bundle = altered((HERE / "1/riser.tholos").read_bytes(), "elicitation_study.jsonl", '"title"', '"heading"')
    assert "riser" in importing.import_bundle(bundle, owner).title
