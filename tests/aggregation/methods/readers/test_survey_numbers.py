"""Surveys that ask for estimates. A slash ends a row, and a mapping is a workbook."""

import pytest

from aggregation.methods import Ratings, read_history
from tabular import Choices, InputError
from tests.aggregation.methods.readers.dressing import typed

ANA, BO = "0.001,0.003,0.008,0.01,0.02,0.04", "0.002,0.005,0.009,0.02,0.03,0.06"
ANSWERS = (((0.001, 0.003, 0.008), (0.002, 0.005, 0.009)), ((0.01, 0.02, 0.04), (0.02, 0.03, 0.06)))
WHEN = "2026-03-01 10:00"
ENDS = ("Lowest", "Best", "Highest")


def headings(form, parts=ENDS):
    return ",".join(form.format(question, part) for question in ("Seal leaks", "Level high") for part in parts)


def survey(columns, *more):
    return " / ".join([f"Timestamp,Your name,{columns}", f"{WHEN},Ana Silva,{ANA}", f"{WHEN},Bo Lind,{BO}", *more])


GRID = headings("{} [{}]")


@pytest.mark.parametrize(
    "table",
    [
        survey(GRID),
        survey(headings("{1}: {0}")),
        survey(headings("{} - {}", ("5th percentile", "Median", "95th percentile"))),
        survey(headings("How likely is it? - {} - {}", ("Lowest plausible value", "Best guess", "Upper bound"))),
        survey(GRID, f"{WHEN},Cy Dahl"),
        f"Timestamp,Your name,{headings('{} (%) [{}]')} / {WHEN},Ana Silva,0.1,0.3,0.8,1,2,4 / "
        f"{WHEN},Bo Lind,0.2,0.5,0.9,2,3,6",
        f"Start Date,Name,Seal leaks,,,Level high,, / ,,Min,Best,Max,Min,Best,Max / {WHEN},Ana Silva,{ANA} / "
        f"{WHEN},Bo Lind,{BO}",
        f"StartDate,Status,RecipientLastName,Q1_1,Q1_2,Q1_3,Q2_1,Q2_2,Q2_3 / "
        f"Start Date,Response Type,Recipient Last Name,{headings('{} - {}')} / "
        f"{WHEN},Survey Preview,,{BO} / {WHEN},IP Address,Ana Silva,{ANA} / {WHEN},IP Address,Bo Lind,{BO}",
    ],
)
def test_each_respondents_numbers_are_estimates_under_a_pseudonym(table):
    history = read_history(typed(table))
    given = history.rounds[1]
    assert [question.id for question in given.questions] == ["Seal leaks", "Level high"]
    assert (given.answers, given.experts) == (ANSWERS, ("Respondent 1", "Respondent 2"))
    assert history.identities["Respondent 2"][0] == "Bo Lind"


def test_a_person_keeps_their_pseudonym_from_round_to_round():
    second = f"Timestamp,Your name,{GRID} / {WHEN},Bo Lind,{ANA}"
    assert read_history([typed(survey(GRID)), typed(second)]).rounds[2].experts == ("Respondent 2",)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (survey(GRID.replace("Level high [Best]", "Level high [Likeliest]")), "“Level high” needs the lowest, best"),
        (survey(headings("Chance in %? - X{0[0]}1: {0} - {1}")), "may give the unit"),
        (survey(GRID, f",,{ANA}"), "the survey tool did not write it"),
        (survey(GRID, f"{WHEN},Ana Silva,{BO}"), "Respondent 1 already rated Seal leaks"),
        (f"Name,{GRID} / Ana,{ANA}", "whether each row is an event or an expert"),
    ],
)
def test_what_could_be_misread_is_refused(table, cause):
    with pytest.raises(InputError, match=cause):
        read_history(typed(table))


def test_a_column_can_be_chosen_as_the_experts():
    history = read_history(typed(f"Name,{GRID} / Ana,{ANA} / Bo,{BO}"), choices=Choices(columns={"Name": "expert"}))
    assert (history.rounds[1].experts, history.rounds[1].answers) == (("Ana", "Bo"), ANSWERS)


def test_a_survey_in_words_stays_one_beside_some_numbers():
    table = f"Timestamp,Pump trips,Fire,{GRID} / {WHEN},Low,High,{ANA} / {WHEN},Medium,High,{BO}"
    given = read_history(typed(table), "common-7", notes=(notes := [])).rounds[1]
    assert isinstance(given, Ratings)
    assert given.events == ("Pump trips", "Fire")
    assert "Seal leaks [Lowest]" in notes[0]
