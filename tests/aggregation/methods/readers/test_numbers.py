"""Tables of numbers, and of weights and scales, as people make them. A slash ends a row."""

import pytest

from aggregation.methods import read_estimates, read_history, read_preferences, read_weights
from fuzzy import read_scale
from tabular import Choices, InputError, Source
from tests.aggregation.methods.readers.dressing import typed

HEADER = "event,expert,lowest,best,highest"
PLAIN = f"{HEADER} / X,E1,0.001,0.003,0.008 / X,E2,0.002,0.005,0.009"
BODY = "X,E1,0.1,0.3,0.8 / X,E2,0.2,0.5,0.9"
ANSWERS = (((0.001, 0.003, 0.008), (0.002, 0.005, 0.009)),)


def headed(form, body=BODY):
    return "event,expert," + ",".join(map(form.format, ("lowest", "best", "highest"))) + f" / {body}"


@pytest.mark.parametrize(
    "table",
    [
        *map(
            headed,
            ("{} (Prozent)", "{} [％]", "{} (% chance)", "{} (per 100)", "{}_pct", "{} (x 1E-2)", "{} probability (%)"),
        ),
        *(
            headed(x, "X,E1,1,3,8 / X,E2,2,5,9")
            for x in ("{} (‰)", "{} (per 1000)", "{} (10^-3)", "{} (E-3)", "{} (x 0.001)")
        ),
        headed("{} (ppm)", "X,E1,1000,3000,8000 / X,E2,2000,5000,9000").replace("ppm", "per million"),
        PLAIN.replace(HEADER, "event,expert,lowest [-],best [-],highest [-]"),
        f"event,expert,Low (5%),Best (50%),High (95%){PLAIN.removeprefix(HEADER)}",
        f"Hazard,{PLAIN.replace(' / ', ' / Fire,')}",
        f"{PLAIN} / X,Mean,0.0015,0.004,0.0085 / X,Min,0.001,0.003,0.008 / X,Max,0.002,0.005,0.009",
        f"{PLAIN} / X,Geometric mean of both,0.0014,0.0039,0.0085",
        f"{PLAIN} /  / Notes / Experts were 90 % sure",
        f"{HEADER} / X,E1,0.001,0.003,0.008 / Note: E2 answered by mail / X,E2,0.002,0.005,0.009",
        f"{HEADER} / Round 1 / {BODY} / Round 2{PLAIN.removeprefix(HEADER)}",
        "expert,X low,X best,X high,Y low,Y best,Y high / E1,0.001,0.003,0.008,-,-,- / E2,0.002,0.005,0.009,-,-,-",
        "event,E1,,,E2,,,Mean,, / ,low,best,high,low,best,high,low,best,high / "
        "X,0.1%,0.3%,0.8%,0.2%,0.5%,0.9%,1%,2%,3%",
        "event,expert,Round 1,,,Round 2,, / ,,low,best,high,low,best,high / X,E1,0,0,0,0.001,0.003,0.008 / "
        "X,E2,0,0,0,0.002,0.005,0.009",
        {
            "E1": "event,low (%),best (%),high (%) / X,0.1,0.3,0.8",
            "E2": "event,low (%),best (%),high (%) / X,0.2,0.5,0.9",
        },
    ],
    ids=str,
)
def test_what_surrounds_the_numbers_leaves_them_as_they_are(table):
    found = read_estimates(typed(table))
    assert (found.experts, found.answers[:1]) == (("E1", "E2"), ANSWERS)
    assert (found.questions[0].id, found.questions[0].measure.probability) == ("X", True)


@pytest.mark.parametrize(
    "table",
    [
        *(
            f"{title} / {HEADER} / {BODY}"
            for title in (
                "Angaben in Prozent",
                "Values per 1000 demands",
                "Failures per million hours",
                "Failures per 10^6 hours",
                "All values x 10-6",
                "All values ×1E-3",
                "Probabilities (‰)",
                "Unit:,1e-6",
                "Chance from 0 to 100",
            )
        ),
        f"All in % / {HEADER} / X,E1,0.1%,0.3%,0.8% / X,E2,0.2,0.5,0.9",
        f"{HEADER},Einheit / X,E1,0.1,0.3,0.8,% / X,E2,0.2,0.5,0.9,%",
        f"{HEADER},Comment / X,E1,0.1,0.3,0.8,given in percent / X,E2,0.2,0.5,0.9,",
        f"{HEADER},label / X,E1,0.1,0.3,0.8,Chance of a leak (%) / X,E2,0.2,0.5,0.9,",
        f"{HEADER},,All in % / {BODY}",
        {"Estimates (%)": f"{HEADER} / {BODY}"},
        {"Read me": "All probabilities are in percent.", "Data": f"{HEADER} / {BODY}"},
    ],
    ids=str,
)
def test_a_unit_that_is_mentioned_anywhere_else_must_be_chosen(table):
    with pytest.raises(InputError, match=r"may give the unit.*--unit"):
        read_estimates(typed(table))
    assert read_estimates(typed(table), unit="%").answers == ANSWERS


@pytest.mark.parametrize("name", ["DM", "Panel"])
def test_an_expert_who_may_be_the_pool_is_asked_about(name):
    table = f"{PLAIN} / X,{name},0.0015,0.004,0.0085"
    with pytest.raises(InputError, match=f"--row {name}="):
        read_estimates(typed(table))
    assert read_estimates(typed(table), choices=Choices(rows={name: "ignore"})).answers == ANSWERS


def test_an_answer_with_a_percent_sign_on_only_some_numbers_is_asked_about():
    table = f"{HEADER} / X,E1,0.1%,0.3,0.8"
    with pytest.raises(InputError, match=r"percent sign.*--unit"):
        read_estimates(typed(table))
    assert read_estimates(typed(table), unit="%").answers == ((ANSWERS[0][0],),)


def test_a_factor_in_a_title_above_numbers_with_a_unit_is_named():
    read_estimates(typed("All values x 1e-6 / " + headed("{} (per year)")), notes=(notes := []))
    assert "“All values x 1e-6” is not applied" in notes[0]


def test_thousands_may_be_parted_by_spaces():
    found = read_estimates(typed("event;expert;lowest;best;highest;unit / P;E1;900,5;1 250,5;12 000;bar"))
    assert found.answers == (((900.5, 1250.5, 12_000),),)


def test_a_question_called_total_is_a_question():
    found = read_estimates(typed(f"{PLAIN} / Total,E1,0.1,0.2,0.3 / Total,E2,0.1,0.2,0.4"))
    assert [question.id for question in found.questions] == ["X", "Total"]


@pytest.mark.parametrize(
    "table", [f"{PLAIN} /  / expert,weight / E2,1 / E1,3", {"A": PLAIN, "B": "name,weight / E2,1 / E1,3"}]
)
def test_a_table_of_weights_counts_beside_numbers_too(table):
    history = read_history(typed(table))
    assert (history.rounds[1].answers, history.weights) == (ANSWERS, {1: {"E1": 3, "E2": 1}})


@pytest.mark.parametrize(
    "table",
    [
        "expert,weighting score,weight / E1,15,0.75 / E2,5,0.25",
        "No.,Expert,Weight (%) / 1,E1,75 / 2,E2,25 / ,Sum,100",
        "Expert,E2,E1 / Weight,0.25,0.75",
        "Our panel /  / expert,weight / E1,75% / E2,25% /  / Note: by years in the field",
    ],
)
def test_a_table_of_experts_gives_its_weights(table):
    assert read_weights(typed(table), ["E1", "E2"]) == {"E1": 0.75, "E2": 0.25}


def test_weights_with_and_without_a_percent_sign_are_not_mixed():
    with pytest.raises(InputError, match="percent sign"):
        read_weights(typed("expert,weight / E1,75% / E2,25"), ["E1", "E2"])


@pytest.mark.parametrize(
    "table",
    [
        "expert,first,second,mu (%),nu (%) / E1,A,B,60,30 / E2,A,B,50,20 / Mean,A,B,55,25",
        {"E1": "first,second,mu,nu / A,B,0.6,0.3", "E2": "first,second,mu,nu / A,B,0.5,0.2"},
    ],
    ids=str,
)
def test_preferences_may_have_units_summaries_and_a_sheet_for_each_expert(table):
    found = read_preferences(typed(table), ["E1", "E2"])
    assert [(x.expert, x.mu, x.nu) for x in found] == [("E1", 0.6, 0.3), ("E2", 0.5, 0.2)]


@pytest.mark.parametrize(
    ("table", "per_year"),
    [
        ("term,lowest (%),highest (%) / Low,0.1,1 / Average,1,10", False),
        ("term,lowest (per year),highest (per year) / Low,0.001,0.01 / Average,0.01,0.1", True),
        ("term,lowest (% per year),highest (% per year) / Low,0.1,1 / Average,1,10", True),
    ],
)
def test_a_scales_headings_give_its_unit(table, per_year):
    scale = read_scale(typed(table))
    assert [(x.code, x.lowest, x.highest) for x in scale.terms] == [("Low", 0.001, 0.01), ("Average", 0.01, 0.1)]
    assert scale.per_year == per_year


@pytest.mark.parametrize("header", ["term,lowest (per hour),highest (per hour)", "Ranges in % / term,lowest,highest"])
def test_a_scale_in_a_doubtful_unit_is_refused(header):
    with pytest.raises(InputError, match="unit"):
        read_scale(typed(f"{header} / L,0.01,0.1 / H,0.1,1"))


@pytest.mark.parametrize("sign", "％٪")
def test_a_percent_sign_of_another_script_divides_by_a_hundred_only_once(sign):
    for text in (
        f"event,expert,lowest,best,highest,unit\nX,A,1{sign},５{sign},8 {sign},%",
        f"event,expert,lowest (%),best (%),highest (%)\nX,A,1{sign},５{sign},8",
    ):
        assert read_estimates(Source("table.csv", text.encode())).answers == (((0.01, 0.05, 0.08),),)
