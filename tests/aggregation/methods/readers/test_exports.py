"""Survey tools' exports need no reshaping, and their people stay unnamed."""

import json
from pathlib import Path

import pytest

from aggregation.methods import read_history
from tabular import Choices, InputError
from tests.aggregation.methods.readers import exports
from tests.aggregation.methods.readers.exports import Response
from tests.support import close_to, source
from tholos.cli import main

FIRST = [
    Response("Ana", "Silva", (1, 2, 5), "I would want to see the data first"),
    Response("Bo", "Lindqvist", (2, 2, "?"), "Low"),
    Response("Chidi", "Okafor", (3, 5, 4)),
    Response("", "", (None, None, None), state="unfinished"),
]
SECOND = [
    Response("Chidi", "Okafor", (2, 5, 4)),
    Response("Ana", "Silva", (1, 2, 5)),
    Response("Bo", "Lindqvist", (2, 2, "?"), "As before, for want of anything better"),
]
QUALTRICS = [
    exports.qualtrics_text,
    exports.qualtrics_coded,
    exports.qualtrics_german_coded,
    exports.qualtrics_tsv,
    exports.qualtrics_xlsx,
    exports.qualtrics_legacy_coded,
]
KNOW_WHO_FINISHED = [
    *QUALTRICS,
    exports.limesurvey_text,
    exports.limesurvey_coded,
    exports.redcap_coded,
    exports.redcap_text,
]
TOOLS = [
    *KNOW_WHO_FINISHED,
    exports.google_forms,
    exports.microsoft_forms,
    exports.surveymonkey_condensed,
    exports.surveymonkey_expanded,
    exports.jisc,
    exports.jisc_expanded,
]
PRIVATE = ("Ana", "Silva", "Chidi", "Okafor", "Lindqvist", "example.org", "192.0.2.", "avlis")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(name, tool, *rounds, options=()):
        files = [f"export-{n}" for n in range(len(rounds))]
        for file, responses in zip(files, rounds, strict=True):
            Path(file).write_bytes(tool(responses))
        status = main([name, *files, "--scale", "five-point", "--format", "json", "--show-reading", *options])
        printed = capsys.readouterr()
        assert status == 0, printed.err
        assert [each for each in PRIVATE if each in printed.out + printed.err] == []
        return json.loads(printed.out), printed.err

    return command


def last_two_letters(entries):
    """X1 of x1 and of G02Q01[X1]."""
    return {name.rstrip("]")[-2:].upper(): entry for name, entry in entries.items()}


@pytest.mark.parametrize("tool", TOOLS)
def test_an_export_is_aggregated_as_it_is(run, tool):
    document, notes = run("aggregate", tool, FIRST)
    # The means of the corners of (very low, low, medium), (low, low, very high) and (very high, high).
    assert {name: each["fuzzy"] for name, each in last_two_letters(document["events"]).items()} == {
        "X1": close_to([0.25 / 3, 0.25, 0.25, 0.5]),
        "X2": close_to([0.25, 0.5, 0.5, 2 / 3]),
        "X3": close_to([0.625, 0.875, 0.875, 1]),
    }
    assert len(document["weights"]) == 3
    assert ("tool’s codes" in notes) == tool.__name__.endswith("coded")
    assert "unfinished" not in notes


@pytest.mark.parametrize("tool", TOOLS)
def test_people_are_followed_from_round_to_round_in_whatever_order_they_answer(run, tool):
    document, _notes = run("consensus", tool, FIRST, SECOND)
    found = last_two_letters(document["rounds"]["2"]["questions"])
    assert {name: (each["median"], each["movement"]["changed"]) for name, each in found.items()} == {
        "X1": (2, close_to(1 / 3)),
        "X2": (2, 0),
        "X3": (4.5, 0),
    }


@pytest.mark.parametrize("tool", KNOW_WHO_FINISHED)
def test_an_unfinished_response_counts_and_is_named_by_its_row(run, tool):
    document, notes = run("aggregate", tool, [*SECOND, Response("Dee", "Roy", (5, None, None), state="unfinished")])
    assert last_two_letters(document["events"])["X1"]["fuzzy"] == close_to([0.1875, 0.375, 0.375, 0.5625])
    (block,) = document["readings"][0]["blocks"]
    row = block["rows"][-1].split("–")[-1]
    assert f"unfinished responses count with the answers that they have: row {row} " in notes


@pytest.mark.parametrize("tool", QUALTRICS)
def test_a_preview_does_not_count(run, tool):
    document, notes = run("aggregate", tool, [Response("", "", (5, 5, 5), state="preview"), *SECOND])
    assert last_two_letters(document["events"])["X1"]["fuzzy"] == close_to([0, 0.5 / 3, 0.5 / 3, 1.25 / 3])
    assert "a preview" in notes


@pytest.mark.parametrize("tool", [exports.qualtrics_text, exports.qualtrics_legacy_coded, exports.google_forms])
@pytest.mark.parametrize("names", [("Ana Silva", "Bo Lindqvist", "Chidi Okafor"), [x.email for x in FIRST[:3]]])
def test_weights_find_respondents_by_name_or_by_address(run, tool, names):
    Path("weights.csv").write_text("expert,weight\n{},5\n{},3\n{},2\n".format(*names))
    document, _notes = run("aggregate", tool, SECOND, options=["--experts", "weights.csv"])
    assert list(document["weights"].values()) == close_to([0.2, 0.5, 0.3])


def read(*texts, scale=None, **choices):
    files = [
        source(text.replace(" / ", "\n").replace("@T", "2026-03-01 10:00"), f"{n}.csv") for n, text in enumerate(texts)
    ]
    history = read_history(files, scale, notes=(notes := []), choices=Choices(**choices))
    tables = [dict(zip(x.events, map(" ".join, x.answers), strict=True)) for x in history.rounds.values()]
    return tables, history.rounds[1], " ".join(notes)


def test_redcaps_events_are_rounds_even_beside_one_that_is_none():
    tables, first, _notes = read(
        "record_id,redcap_event_name,email,x1,x2,panel_complete / 1,enrolment_arm_1,a@example.org,,, / "
        "1,round_1_arm_1,,1,5,2 / 1,round_2_arm_1,,2,5,2 / 2,enrolment_arm_1,b@example.org,,, / "
        "2,round_1_arm_1,,3,4,2 / 2,round_2_arm_1,,2,4,2"
    )
    assert (tables, first.experts) == ([{"x1": "1 3", "x2": "5 4"}, {"x1": "2 2", "x2": "5 4"}], ("1", "2"))


def test_delphimanagers_ten_is_no_score():
    tables, first, _notes = read(
        "UserID,Stakeholder Group,OutcomeID,Outcome,Round,Score,Feedback / U1,Nurses,1,Pain,1,9,Matters most to them / "
        "U2,Patients,1,Pain,1,10, / U1,Nurses,1,Pain,2,8, / U2,Patients,1,Pain,2,-9,"
    )
    assert (tables, first.labels) == ([{"1": "9 cannot judge"}, {"1": "8 "}], ("Pain",))


def test_ticks_and_an_empty_heading_of_a_grid_are_no_questions():
    tables, _first, notes = read(
        "URN,Q1_1,Q1_2,Q2,Q2_1,Q2_2,Q3,CompletionDate / 65-65-1,0,1,,1,5,2,2026-03-01 / 65-65-2,1,1,,3,4,1,2026-03-02"
    )
    assert tables == [{"Q2_1": "1 3", "Q2_2": "5 4", "Q3": "2 1"}]
    assert "“Q3” was read as an event, though it stands outside the grids" in notes


@pytest.mark.parametrize(
    ("answers", "scale", "expected"),
    [
        (("1 - Strongly agree", "2 - Agree", "3 - Neutral", "5 - Strongly disagree"), "agree-5", ("5 4", "3 1")),
        (
            ("7 – Very important", "8 – Very important", "9 – Very important", "5 – Moderately important"),
            "1-9",
            ("7 8", "9 5"),
        ),
        (("1 (Not important)", "4", "9 (Critical)", "10 - Unable to score"), "1-9", ("1 4", "9 cannot judge")),
        (
            ("Strongly Agree", "Neutral", "Prefer not to say", "Don't know (X)"),
            "agree-5",
            ("5 3", "cannot judge cannot judge"),
        ),
    ],
)
def test_numbers_beside_words_never_turn_the_scale_round_or_merge_its_steps(answers, scale, expected):
    (table,), first, _notes = read("Timestamp,A,B / @T,{0},{2} / @T,{1},{3}".format(*answers))
    assert (first.scale.name, tuple(table.values())) == (scale, expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Timestamp,A,B / @T,1 - Strongly agree,2 / @T,4,5 - Strongly disagree", "“1 - Strongly agree”.*--means"),
        ("Timestamp,A,B / @T,1,7 / @T,4,6", "from 1 to 7.*--scale"),
        (
            "Timestamp,A,B / @T,Very important,Important / @T,Important,Important / @T,Not important,Important",
            "“Important”",
        ),
        ("Timestamp,A,B / @T,1,5 / @T,2,4 / @T,3,4 / ,2,4", "row 5.*--row 5="),
        ("Timestamp,Email,A / @T,a@example.org,5 / @T,A@example.org,4", "row 3.*--row 2=ignore"),
    ],
)
def test_what_an_export_leaves_open_is_asked(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_answers_in_another_language_need_only_their_meanings():
    text = (
        "Zeitstempel,Vor- und Nachname,Name2,Branche,Leck,Bruch / @T,Ana Silva,Ana Silva,Gas,selten,oft / "
        "@T,Bo Lind,Bo Lind,Bahn,oft,Weiß nicht"
    )
    with pytest.raises(InputError, match="--means selten=TERM") as refusal:
        read(text)
    assert "Silva" not in str(refusal.value)
    tables, first, _notes = read(text, scale="1-5", meanings={"selten": "1", "oft": "5"})
    assert (tables, first.experts) == ([{"Leck": "1 5", "Bruch": "5 cannot judge"}], ("Respondent 1", "Respondent 2"))


def test_an_address_is_no_pseudonym_in_a_form_with_a_row_for_each_answer():
    tables, first, _notes = read("Timestamp,Participant,Event,Rating / @T,a@example.org,X1,1 / @T,b@example.org,X1,5")
    assert (tables, first.experts) == ([{"X1": "1 5"}], ("Respondent 1", "Respondent 2"))


def test_summaries_that_somebody_added_to_an_export_are_left_out():
    assert read("Timestamp,A,B,Mean / @T,1,5,3 / @T,2,4,3 / Average,1.5,4.5,3")[0] == [{"A": "1 2", "B": "5 4"}]


def test_a_statement_about_reasons_is_rated_but_a_short_comment_is_not():
    text = (
        "Timestamp,The reason should be explained,Comments on this,Consent must be written / @T,1,Low,2 / @T,5,没有,1"
    )
    assert read(text)[0] == [{"The reason should be explained": "1 5", "Consent must be written": "2 1"}]


def test_a_code_that_people_type_follows_them_and_is_no_answer():
    header = "Timestamp,Please enter your participant number,A,B"
    tables, _first, _notes = read(f"{header} / @T,1,1,5 / @T,2,3,4", f"{header} / @T,2,3,3 / @T,1,2,5")
    assert tables == [{"A": "1 3", "B": "5 4"}, {"A": "2 3", "B": "5 3"}]


def test_a_question_is_known_by_its_words_when_the_tool_numbers_it_afresh():
    tables, _first, _notes = read(
        "StartDate,Q1_1,Q1_2 / Start Date,Rate these - Leak,Rate these - Fire / @T,1,5",
        "StartDate,Q1_1,Q1_2 / Start Date,Rate them again - Fire,Rate them again - Flood / @T,4,2",
    )
    assert tables == [{"Q1_1": "1", "Q1_2": "5"}, {"Q1_2": "4", "Flood": "2"}]


def test_questions_with_the_same_words_stay_apart_under_their_own_codes():
    tables, _first, _notes = read("StartDate,Q1,Q2 / Start Date,How likely is this?,How likely is this? / @T,1,5")
    assert tables == [{"Q1": "1", "Q2": "5"}]
