"""No change to a stored dataclass goes unrecorded, and none that misreads stored JSON can be recorded."""

from dataclasses import field, make_dataclass
from typing import Literal

import pytest
from django.apps import apps

from elicitation.runtime.documents import FORMAT
from elicitation.runtime.upgrades import VERSIONS, Upgrade
from reports.bundles.archive import document_columns
from tabular.versions import Versions
from tests.releases import schemas

STATUS = Literal["working", "degraded"]
FIELDS = {"id": (str,), "status": (STATUS, "working"), "factor": (float, 1.0)}


def snapshot(name="Barrier", version=1, **changes):
    """Of a document that holds barriers. A change is a field's type and perhaps its default, or None to remove it."""
    fields = [
        (key, spec[0], field(**({"default": spec[1]} if spec[1:] else {})))
        for key, spec in (FIELDS | changes).items()
        if spec
    ]
    barrier = make_dataclass(name, fields, kw_only=True)
    return schemas.describe({"model.tree_json": make_dataclass("Tree", [("barriers", tuple[barrier, ...])])}, version)


def test_the_current_snapshot_is_up_to_date():
    recorded = schemas.CURRENT.read_text("utf-8").splitlines()
    assert schemas.today().splitlines() == recorded, f"A stored dataclass has changed. Run: {schemas.COMMAND}"


@pytest.mark.parametrize("path", sorted(schemas.FOLDER.glob("*.txt")), ids=lambda path: path.name)
def test_what_was_stored_still_means_the_same(path):
    assert schemas.unaccounted(path.read_text("utf-8"), schemas.today(), VERSIONS) == []


def test_each_release_has_its_snapshot():
    releases = {path.parent.name for path in schemas.FOLDER.parent.glob("*/database.xz")}
    assert {path.stem for path in schemas.FOLDER.glob("*.txt")} == releases | {"current"}


def test_every_json_column_of_a_dataclass_is_guarded():
    for model in apps.get_models():
        kinds = document_columns(model._meta.db_table)
        assert {each.name for each in model._meta.concrete_fields if each.name.endswith("_json")} == set(kinds)
        assert set(kinds.values()) <= set(schemas.stored_documents().values())
        assert not [kind for kind in kinds.values() if "format" in kind.__dataclass_fields__]


def test_renaming_a_barriers_status_cannot_be_blessed(tmp_path):
    released = (schemas.FOLDER / "1.txt").read_text("utf-8")
    (tmp_path / "1.txt").write_text(released, "utf-8")
    renamed = schemas.today().replace("riskmodel.Barrier.status:", "riskmodel.Barrier.condition:")
    with pytest.raises(SystemExit, match=r"riskmodel\.Barrier\.status was removed or renamed"):
        schemas.refresh(tmp_path, renamed, VERSIONS)
    assert not (tmp_path / "current.txt").exists()

    step = Upgrade(lambda kind, values: None, ("riskmodel.Barrier.status",))
    schemas.refresh(tmp_path, renamed, Versions((*VERSIONS.steps, step)))
    assert (tmp_path / "current.txt").read_text("utf-8") == renamed
    assert renamed.startswith(f"format {FORMAT}\n")


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"status": None}, "status was removed or renamed"),
        ({"status": None, "state": (STATUS, "working")}, "status was removed or renamed"),
        ({"name": "Guard", "status": None}, "status was removed or renamed"),
        ({"id": (int,)}, "id was str, and is now int"),
        ({"id": (tuple[str, ...],)}, "id was str, and is now tuple[str, ...]"),
        ({"status": (STATUS, "degraded")}, 'status had the default "working", and now has "degraded"'),
        ({"factor": (float,)}, "factor had the default 1.0, and now has none"),
        (
            {"status": (Literal["working"], "working")},
            "status was Literal['working', 'degraded'], and is now Literal['working']",
        ),
        ({"owner": (str,)}, "owner is new, and has no default"),
    ],
)
def test_a_change_that_misreads_stored_values_is_a_break(changes, fault):
    assert schemas.unaccounted(snapshot(), snapshot(**changes), Versions()) == [f"types.Barrier.{fault}"]


@pytest.mark.parametrize(
    "changes",
    [
        {"owner": (str, "")},
        {"id": (str, "")},
        {"factor": (float | None, 1.0)},
        {"status": (Literal["lost", "degraded", "working"], "working")},
        {"name": "Guard"},
    ],
)
def test_a_change_that_reads_them_as_before_only_needs_recording(changes):
    assert snapshot(**changes) != snapshot()
    assert schemas.unaccounted(snapshot(), snapshot(**changes), Versions()) == []


def test_only_a_later_step_that_rewrites_accounts_for_a_break():
    names, broken = ("types.Barrier.status",), snapshot(status=None)
    rewriting = Versions((Upgrade(lambda kind, values: None, names),))
    assert schemas.unaccounted(snapshot(), broken, rewriting) == []
    assert schemas.unaccounted(snapshot(version=2), broken, rewriting)
    assert schemas.unaccounted(snapshot(), broken, Versions((Upgrade(None, names),)))


def test_a_field_added_since_the_last_release_is_guarded_too(tmp_path):
    schemas.refresh(tmp_path, snapshot(owner=(str, "")), Versions())
    with pytest.raises(SystemExit, match="owner was removed"):
        schemas.refresh(tmp_path, snapshot(), Versions())


def test_refreshing_settles_a_merge_conflict(tmp_path):
    conflict = 'types.Barrier.a: str = ""\n=======\ntypes.Barrier.b: str = ""'
    (tmp_path / "current.txt").write_text(f"{snapshot()}<<<<<<< HEAD\n{conflict}\n>>>>>>> 1a2b3c (Add b)\n")
    schemas.refresh(tmp_path, merged := snapshot(a=(str, ""), b=(str, "")), Versions())
    assert (tmp_path / "current.txt").read_text() == merged
