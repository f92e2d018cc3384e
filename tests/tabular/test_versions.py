import pytest

from reports.transfer import offline
from riskmodel.formats import read_model
from riskmodel.formats.model_file import document as yaml_file
from tabular import InputError, Source
from tabular.versions import Versions, version_in

MODEL = "gates: {T: {type: or, inputs: A}}\nevents: {A: 0.1}\n"


def test_the_steps_lead_from_any_earlier_version_to_the_current_one():
    versions = Versions(("1 to 2", "2 to 3"))
    assert versions.current == 3
    assert [versions.steps_from(each) for each in (1, 2, 3)] == [("1 to 2", "2 to 3"), ("2 to 3",), ()]


@pytest.mark.parametrize("version", [0, -1, True, 1.0, "1", [1], {}, float("nan")], ids=repr)
def test_nonsense_is_no_version(version):
    with pytest.raises(InputError, match="is not the number of a format"):
        Versions(("1 to 2",)).steps_from(version)


def test_only_plain_digits_are_read_as_a_version():
    assert [version_in(each) for each in ("12", "", "²", "1.0", "9" * 5000)] == [12, None, "²", "1.0", "9" * 5000]


@pytest.mark.parametrize(
    ("head", "cause"),
    [
        ("format: 2\nnovelty: 1\n", "it was written by a later release of Tholos, in format 2"),
        ("format: one\n", "“one” is not the number of a format"),
        ("format: 0\n", "“0” is not the number of a format"),
        ("format: [1]\n", "it does not say which format it has"),
        ("", "it does not say which format it has"),
    ],
)
def test_a_model_file_of_another_version_is_refused(head, cause):
    with pytest.raises(InputError) as refusal:
        read_model(Source("m.yaml", (head + MODEL).encode()))
    assert str(refusal.value) == f"m.yaml: {cause}; this release reads model files that start with “format: 1”"


def test_a_model_file_is_upgraded_before_its_keys_are_checked(monkeypatch):
    def renamed(document):
        next(key for key, _value in document.value if key.value == "name").value = "title"
        return document

    monkeypatch.setattr(yaml_file, "VERSIONS", Versions((renamed,)))
    assert read_model(Source("m.yaml", f"format: 1\nname: Riser\n{MODEL}".encode())).title == "Riser"


def test_an_offline_workbook_from_a_later_release_is_refused_as_such(open_round, monkeypatch):
    monkeypatch.setattr(offline, "FORMAT", 2)
    content = offline.write(open_round.participations.first())
    with pytest.raises(InputError, match=r"a\.xlsx: it was written by a later release of Tholos, in format 2"):
        offline.read(Source("a.xlsx", content), open_round)
