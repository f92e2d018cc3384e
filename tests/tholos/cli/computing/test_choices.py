"""The options that say how to read a table."""

import json
import re
import shlex

import pytest

from tests.support import ROOT, close_to
from tholos.cli import main

SHEETS = ROOT / "tests/data/sheets"
SURVEY = """Timestamp,Your name,Email,X1: Seal leaks,X2: Valve sticks,Our guess
2026-03-01 10:00,Ana Silva,ana@example.org,{},Hoch,Low
2026-03-01 11:00,Bo Lind,bo@example.org,Fairly low,Medium,Low
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(*arguments, status=0):
        assert main([*map(str, arguments), "--format", "json"]) == status
        printed = capsys.readouterr()
        return json.loads(printed.out or "null"), printed.err

    return command


def test_weights_beside_the_answers_count_unless_others_are_asked_for(run):
    file = SHEETS / "weight-column-long.csv"
    document, notes = run("aggregate", file)
    # 0.8 × (0, 0, 0.1, 0.2) + 0.1 × (0.5, 0.6, 0.7, 0.8) + 0.1 × (0.8, 0.9, 1, 1)
    assert document["events"]["X1"]["fuzzy"] == close_to([0.13, 0.15, 0.25, 0.34])
    assert "weighted as the table of answers says" in notes
    document, notes = run("aggregate", file, "--weights", "equal")
    assert document["events"]["X1"]["fuzzy"] == close_to([1.3 / 3, 0.5, 0.6, 2 / 3])
    assert "are not used" in notes


def test_choices_are_saved_for_the_next_rounds_file(run, tmp_path):
    (tmp_path / "first.csv").write_text(SURVEY.format("Low"))
    (tmp_path / "second.csv").write_text(SURVEY.format("Very high"))
    assert "--means" in run("aggregate", "first.csv", status=2)[1]
    said = ["--means", "Hoch=H", "--column", "Our guess=ignore", "--scale", "common-7", "--row", "3=data"]
    run("aggregate", "first.csv", *said, "--save-choices", "ours.json")
    assert json.loads((tmp_path / "ours.json").read_text()) == {
        "format": 1,
        "columns": {"Our guess": "ignore"},
        "scale": "common-7",
        "meanings": {"Hoch": "H"},
    }
    document, notes = run("aggregate", "first.csv", "second.csv", "--choices", "ours.json")
    assert list(document["events"]) == ["X1", "X2"]
    assert document["events"]["X1"]["fuzzy"] == close_to([0.5, 0.6, 0.7, 0.75])
    assert "first.csv is round 1; second.csv is round 2" in notes


def test_respondents_are_weighted_by_name_but_never_named(run, tmp_path):
    (tmp_path / "survey.csv").write_text(SURVEY.format("Low").replace("Hoch", "High"))
    (tmp_path / "experts.csv").write_text("name,weight\nBo Lind,1\nAna Silva,3\nTotal,4\n")
    document, notes = run("aggregate", "survey.csv", "--experts", "experts.csv", "--show-reading")
    assert document["weights"] == {"Respondent 1": 0.75, "Respondent 2": 0.25}
    assert [x for x in ("Ana", "Lind", "example.org") if x in json.dumps(document) + notes] == []
    (block,) = document["readings"][0]["blocks"]
    assert [column["role"] for column in block["columns"]] == ["ignore", "person", "person", *["answer"] * 3]
    assert (block["header_rows"], block["rows"]) == ([1], ["2–3"])


def test_a_refusal_shows_how_far_the_reading_got(run, tmp_path):
    (tmp_path / "r.csv").write_text("Our panel\nNo.,event,E1,E2,Ours\n1,A,FL,M,H\n")
    lines = [" ".join(line.split()) for line in run("aggregate", "r.csv", "--show-reading", status=2)[1].splitlines()]
    assert {"A left out (bookkeeping): “No.”", "C–D answer: “E1”, “E2”", "E undecided: “Ours”"} < set(lines)
    assert "Outside the table: rows 1" in lines


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{", "not saved choices"),
        ('{"format": 2}', "later release"),
        ('{"format": 1, "colums": {}}', "“colums” is none of"),
        ('{"format": 1, "columns": ["a"]}', "must each map"),
        ('{"format": 1, "header_row": 0}', "whole number from 1"),
    ],
)
def test_faulty_choices_are_refused_by_their_files_name(run, tmp_path, content, message):
    (tmp_path / "c.json").write_text(content)
    said = run("consensus", SHEETS / "yesno.csv", "--choices", "c.json", status=2)[1]
    assert said.startswith("tholos: c.json: ")
    assert message in said


def test_opinions_are_never_turned_into_probabilities(run):
    assert "opinions, and no likelihoods" in run("aggregate", SHEETS / "agree-words.csv", status=2)[1]


@pytest.mark.parametrize("weights", [[], ["--experts", ROOT / "examples/pipeline/experts.csv"]])
def test_a_workbook_of_results_reads_back_to_the_same_result_with_no_note_but_on_its_weights(run, weights):
    first, _notes = run("aggregate", ROOT / "examples/pipeline/ratings.csv", *weights, "-o", "results.xlsx")
    again, notes = run("aggregate", "results.xlsx")
    assert again["events"]["X1"]["fuzzy"] == close_to(first["events"]["X1"]["fuzzy"])
    assert [line for line in notes.splitlines() if not weights or "weighted as" not in line] == []


def test_the_option_that_a_refusal_names_can_be_pasted_into_a_shell(run, tmp_path):
    (tmp_path / "r.csv").write_text("event,E1,E2,E3\nA,1.5,-1,it's = so-so\nB,5,5,5\n")
    refusal = run("aggregate", "r.csv", "--scale", "five-point", status=2)[1]
    options = shlex.split(" ".join(re.findall(r"\((--means.*=TERM)\)", refusal)).replace("TERM", "2"))
    document, _notes = run("aggregate", "r.csv", "--scale", "five-point", *options)
    assert document["events"]["A"]["fuzzy"] == close_to([0, 0.25, 0.25, 0.5])


def test_advice_on_a_model_names_the_command_that_takes_the_option(run, tmp_path):
    (tmp_path / "ratings.csv").write_text("event,E1\nX1,FL\nX2,FL\nX3,FL")
    (tmp_path / "gates.csv").write_text("gate,type,inputs,and also\nTOP,or,X1 X2,X3")
    message = run("aggregate", "ratings.csv", "--model", "gates.csv", status=2)[1]
    assert "heading in the file" in message
    advice = shlex.split(re.search(r"give (--column .*)\|ignore to “tholos tree”", message)[1])
    (tmp_path / "events.csv").write_text("event\nX1\nX2\nX3")
    assert main(["tree", "gates.csv", "events.csv", *advice, "--export", "model.yaml"]) == 0
    assert re.search(r"X1\W+X2\W+X3", (tmp_path / "model.yaml").read_text())


@pytest.mark.parametrize(
    ("flag", "table"),
    [
        ("--experts", "expert,wieght\nE1,2"),
        ("--estimates", "event,expert,low,best,high,Wt\nX2,E1,0.1,0.2,0.3,2"),
    ],
)
def test_advice_on_other_files_says_what_to_change_in_them(run, tmp_path, flag, table):
    (tmp_path / "ratings.csv").write_text("event,E1\nX1,FL")
    (tmp_path / "other.csv").write_text(table)
    message = run("aggregate", "ratings.csv", flag, "other.csv", status=2)[1]
    assert "heading in the file" in message
    assert "--column" not in message


def test_two_surveys_respondents_are_not_matched_by_their_order(run, tmp_path):
    (tmp_path / "words.csv").write_text("Timestamp,Email,Leak,Fire\n2026-03-01 10:00,ana@example.org,FL,FH")
    (tmp_path / "numbers.csv").write_text("Email,X1 low,X1 best,X1 high\nbo@example.org,0.1,0.2,0.3")
    assert "add a column “expert”" in run("aggregate", "words.csv", "--estimates", "numbers.csv", status=2)[1]


@pytest.mark.parametrize("names", [("r1.dtt", "r2.dtt"), ("r1.dtt", "r2.csv"), ("r1.csv", "r2.dtt")])
def test_no_file_beside_an_excalibur_file_is_passed_over(run, tmp_path, names):
    for name in names:
        (tmp_path / name).write_text("event,E1\nA,FL\n")
    assert "give it alone" in run("aggregate", *names, status=2)[1]
