import ast
import re
import shlex

import pytest
from openpyxl import load_workbook

import tholos
from aggregation.methods import METHODS
from fuzzy import SCALES
from tests.support import PIPELINE, ROOT, close_to, rows
from tholos.cli import main


def test_the_readmes_command_runs(monkeypatch, capsys):
    folder, command = re.search(r"cd (\S+)\n\S+/tholos (.+)", (ROOT / "README.md").read_text("utf-8")).groups()
    monkeypatch.chdir(ROOT / folder)
    assert main(shlex.split(command)) == 0
    assert "DNV-RP-F107 rank 5 of 5" in capsys.readouterr().out


@pytest.mark.filterwarnings("ignore::tholos.InputWarning")
def test_the_examples_of_the_page_on_python_run(tmp_path, monkeypatch, capsys):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    exec("".join(re.findall(r"```python\n(.+?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.DOTALL)), {})
    top = (0.209190669 + 0.210707211) / 2
    assert list(map(float, capsys.readouterr().out.split())) == close_to([top, 5, top, 5], 1e-6)
    assert dict(load_workbook("pipeline.xlsx")["Summary"].values)["Probability"] == close_to(top, 1e-6)


def test_the_page_on_python_names_everything_public():
    table = (ROOT / "docs/python.md").read_text("utf-8").split("## The names")[1].split("##")[0]
    named = re.findall(r"`(\w+)`", "".join(re.findall(r"(?m)^\|(.+?)\|", table)))
    assert sorted(named) == sorted(tholos.__all__)


def test_the_code_that_the_released_manual_showed_still_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec((ROOT / "tests/data/released_manual.txt").read_text("utf-8"), {})
    assert list(map(float, capsys.readouterr().out.split())) == close_to([(0.209190669 + 0.210707211) / 2, 5], 1e-6)


def test_the_pooling_method_in_the_manual_works(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    try:
        exec(re.search(r"```python\n(.+?)```", (ROOT / "docs/architecture.md").read_text("utf-8"), re.DOTALL)[1], {})
    finally:
        METHODS.pop("quadratic", None)
    terms = {term.code: term.corners for term in SCALES["qin-7"].terms}
    given = [terms[text] for text in list(rows(PIPELINE / "ratings.csv")[0].values())[1:]]
    expected = [(sum(x**2 for x in corner) / 10) ** 0.5 for corner in zip(*given, strict=True)]
    assert ast.literal_eval(capsys.readouterr().out) == close_to(expected)


def test_every_link_in_the_manual_leads_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            headings = re.findall(r"(?m)^#+ (.+)", target.read_text("utf-8")) if anchor else ()
            assert not anchor or anchor in [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings], (
                page.name,
                anchor,
            )
