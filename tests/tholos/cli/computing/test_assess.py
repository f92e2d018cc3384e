import json
import re
import shlex
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook

from tests.support import ROOT, close_to, reference, rows
from tholos.cli import main

TANK = str(ROOT / "examples/tank-overfill/model.yaml")


@pytest.fixture
def assess(capsys):
    def run(*arguments):
        assert main(["assess", *arguments, "--format", "json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def corners(figure):
    support, core = figure["alpha_cuts"][0], figure["alpha_cuts"][-1]
    return [support["lower"], core["lower"], support["upper"]]


def test_the_storage_ratings_give_the_recomputed_risks(assess, monkeypatch):
    expected = rows(reference("../cases/storage-bowtie/recomputed_risk.csv"))
    monkeypatch.chdir(ROOT / "examples/storage-ratings")
    found = assess("model.yaml", "--ratings=ratings.csv", "--severities=severities.csv", "--conversion=direct")
    assert len(expected) == 16
    for row in expected:
        situation = found["without_barriers"] if row["barriers"] == "none" else found
        risk = situation["outcomes"][row["consequence"]]["risks"]["safety"]
        numbers = [float(text) for text in list(row.values())[2:]]
        # The table has six decimals, and its areas are good to 1e-4.
        assert [*corners(situation["top"]), *corners(risk)] == pytest.approx(numbers[:6], abs=5.1e-7)
        assert list(risk["memberships"].values()) == pytest.approx(numbers[6:], abs=1e-4)
    assert any("So near 1" in warning for warning in found["warnings"])


def test_a_barriers_status_and_a_what_if_change_the_result(assess):
    trip, alarm = 1 - 0.99 * 0.996, 1 - 0.9 * (1 - 0.25 * 0.2)
    found = assess(TANK)
    assert found["top"]["value"] == close_to((0.1 * alarm + 1.5 * (1 - 0.9 * 0.7)) * trip)
    assert found["as_designed"]["top"]["value"] == close_to((0.1 * alarm + 1.5 * 0.1) * trip)
    changed = assess(TANK, "--status", "TRIP=out-of-service", "--set", "GAUGE=0")
    assert changed["top"]["value"] == close_to(0.1 * alarm)
    assert "what-if" in changed["warnings"][0]


def test_the_workbook_holds_the_figures_and_keeps_text_as_text(assess, tmp_path):
    text = (ROOT / TANK).read_text("utf-8").replace("Fire officer", "=1+1").replace("Vapour cloud explosion", "=A1")
    (tmp_path / "m.yaml").write_text(text, "utf-8")
    found = assess(str(tmp_path / "m.yaml"), "-o", str(tmp_path / "m.xlsx"))
    book = load_workbook(tmp_path / "m.xlsx")
    standing = {row[1]: row[3] for row in book["Outcomes"].values if row[0] == "As they stand"}
    assert standing == close_to({"TOP": found["top"]["value"], **{x: y["value"] for x, y in found["outcomes"].items()}})
    assert [row[0] for row in book["Barriers"].values][1:] == [each["id"] for each in found["barriers"]]
    cells = [cell for sheet in book for row in sheet.rows for cell in row if str(cell.value).startswith("=")]
    assert {(cell.value, cell.data_type) for cell in cells} == {("=1+1", "s"), ("=A1", "s")}


@pytest.mark.parametrize(
    ("diagram", "words"), [("bow-tie", "Degraded"), ("event-tree", "Foam system"), ("matrix", "Occasional")]
)
def test_each_diagram_is_exported(diagram, words, tmp_path):
    assert main(["assess", TANK, "--export", str(tmp_path / "d.svg"), "--diagram", diagram]) == 0
    assert words in "".join(ElementTree.parse(tmp_path / "d.svg").getroot().itertext())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("assess pressure-protection/model.yaml", "model.yaml: this is a fault tree"),
        ("tree tank-overfill/model.yaml", "which “tholos assess” takes"),
        ("assess hydrogen-storage/model.yaml", "model.yaml: There is no result, because .* T1, T2"),
        ("assess tank-overfill/model.yaml --status PUMP=degraded", "“PUMP” is not one of ALARM"),
        ("assess tank-overfill/model.yaml --set BUND=x50", "BUND: .* is not a probability"),
        ("assess tank-overfill/model.yaml --time-basis demand", "are per year, but"),
        ("assess salt-cavern/model.yaml --export x.svg --diagram matrix", "no such diagram"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(arguments, message, capsys, monkeypatch):
    monkeypatch.chdir(ROOT / "examples")
    assert main(arguments.split()) == 2
    captured = capsys.readouterr()
    assert re.search(message, captured.err)
    assert captured.out == ""


@pytest.mark.parametrize("example", ["hydrogen-storage", "salt-cavern", "storage-ratings", "tank-overfill"])
def test_the_commands_in_each_examples_readme_run(example, tmp_path, monkeypatch, capsys):
    folder = ROOT / "examples" / example
    for file in folder.iterdir():
        (tmp_path / file.name).write_bytes(file.read_bytes())
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^    tholos (.+)", (folder / "README.md").read_text("utf-8"), re.MULTILINE)
    assert {main(shlex.split(command)) for command in commands} == {0}
    assert "Outcome" in capsys.readouterr().out or (tmp_path / "draft.svg").exists()


def test_the_python_example_in_the_docs_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec("".join(re.findall(r"```python\n(.+?)```", (ROOT / "docs/bow-ties.md").read_text("utf-8"), re.DOTALL)), {})
    assert list(map(float, capsys.readouterr().out.split())) == close_to([6.5e-6, 6.5e-5 * 0.05, 6.5e-5 * 0.2])


def test_a_table_of_experts_weights_their_answers(assess, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.yaml").write_text("format: 1\nkind: bow-tie\nthreats: {T: {label: Rust}}\noutcomes: {C: {}}")
    (tmp_path / "e.csv").write_text("event,expert,lowest,best,highest\nT,Ana,0.05,0.1,0.2\nT,Bo,0.4,0.5,0.6\n")
    (tmp_path / "w.csv").write_text("expert,weight\nBo,1\nAna,3\n")
    found = assess("m.yaml", "--estimates", "e.csv", "--experts", "w.csv")
    assert found["top"]["value"] == close_to(0.75 * 0.1 + 0.25 * 0.5)
