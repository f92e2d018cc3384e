import math
import statistics

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aggregation.methods import Estimates, Inputs, Measure, Quantity, Ratings, aggregate, read_estimates
from fuzzy import SCALES
from tabular import InputError
from tests.support import ROOT, close_to, reference, rows, source

RANGES = st.lists(st.floats(1e-9, 0.999), min_size=3, max_size=3).map(lambda ends: tuple(sorted(ends)))


def pooled(answers, form="estimate", measure=None, **settings):
    question = Quantity("X", "", form, measure or Measure())
    return aggregate(Estimates((question,), tuple(map(str, range(len(answers)))), (tuple(answers),)), **settings)


@pytest.mark.parametrize(("name", "method"), [("ArMean", "linear"), ("Median", "median"), ("LOArMean", "logarithmic")])
def test_the_published_replicats_aggregates(name, method):
    folder = reference("replicats")
    result = aggregate(read_estimates(folder / "ratings.csv", unit="%"), method=method)
    expected = {x["item"]: float(x["cs"]) for x in rows(folder / "published_aggregates.csv") if x["method"] == name}
    assert {event.id: event.estimate.probability for event in result.events} == close_to(expected, 1e-13)


def test_a_number_takes_no_conversion_and_its_cuts_are_the_triangles():
    estimate = pooled([(1e-4, 1e-3, 1e-2)]).events[0].estimate
    half = estimate.alpha_cuts[10]
    assert [estimate.probability, half.lower, half.upper] == close_to([1e-3, 5.5e-4, 5.5e-3])


@pytest.mark.parametrize(
    ("measure", "answer", "expected"),
    [
        (Measure(False), (8, 10, 14), (6, 10, 18)),
        (Measure(False, lowest=7, highest=15), (8, 10, 14), (7, 10, 15)),
        (Measure(False, log=True), (1, 10, 20), (0.1, 10, 40)),
        # Odds of 1:9, 1:1 and 3:1 square to 1:81 and 9:1.
        (Measure(), (0.1, 0.5, 0.75), (1 / 82, 0.5, 0.9)),
        (Measure(), (0, 0, 0.1), (0, 0, 0.1)),
        (Measure(), (0, 0.5, 1), (0, 0.5, 1)),
    ],
)
def test_a_range_held_with_half_the_common_confidence_doubles(measure, answer, expected):
    low, best, _best, high = pooled([(*answer, 0.4)], measure=measure, level=0.8).events[0].fuzzy
    assert (low, best, high) == close_to(expected)


@pytest.mark.parametrize("method", ["linear", "logarithmic", "median", "cooke"])
@given(st.lists(RANGES, min_size=1, max_size=7))
def test_order_is_irrelevant_unanimity_is_kept_and_corners_stay_ordered(method, answers):
    corners = pooled(answers, "quantiles", method=method).events[0].fuzzy
    assert list(corners) == sorted(corners)
    assert pooled([(), *answers[::-1]], "quantiles", method=method).events[0].fuzzy == close_to(corners, 1e-6)
    low, best, high = answers[0]
    assert pooled([answers[0]] * 3, "quantiles", method=method).events[0].fuzzy == (low, best, best, high)


@given(st.lists(st.tuples(RANGES, st.integers(1, 4)), min_size=1, max_size=6))
def test_a_whole_number_weight_is_that_many_votes(panel):
    votes = [answer[1] for answer, weight in panel for _vote in range(weight)]
    weights = {str(index): weight for index, (_answer, weight) in enumerate(panel)}
    for method, mean in (("median", statistics.median), ("logarithmic", statistics.geometric_mean)):
        result = pooled([x for x, _weight in panel], measure=Measure(False), method=method, given_weights=weights)
        assert result.events[0].score == close_to(mean(votes))


def test_what_the_logarithmic_pool_cannot_combine_is_marked():
    assert pooled([(0, 0, 0), (1, 1, 1)], method="logarithmic").events[0].status == "total-conflict"
    assert pooled([(-1, 2, 3)], measure=Measure(False), method="logarithmic").events[0].status == "undefined"
    vetoed = pooled([(0, 0.1, 0.2), (0.1, 0.2, 0.3)], method="logarithmic")
    assert (vetoed.events[0].fuzzy[0], vetoed.warnings[-1].code) == (0, "zero-corner")


def test_ranges_that_mostly_miss_each_other_are_high_conflict():
    assert pooled([(0.1, 0.2, 0.3), (0.3, 0.4, 0.5), (0.2, 0.3, 0.6)]).warnings == ()
    assert pooled([(0.1, 0.2, 0.25), (0.3, 0.4, 0.5), (0.4, 0.5, 0.6)]).warnings[0].code == "high-conflict"


def test_words_and_numbers_are_ranked_together_each_by_a_method_that_suits():
    words = Ratings(SCALES["qin-7"], ("W",), ("A",), (("M",),))
    numbers = Estimates((Quantity("N"),), ("B",), (((0.01, 0.02, 0.03),),))
    result = aggregate(Inputs(words, estimates=numbers), method="murphy")
    assert ([event.id for event in result.ranked()], result.settings.numeric_method) == (["N", "W"], "linear")
    for answers, method in ((numbers, "murphy"), (numbers, "cooke"), (words, "median")):
        with pytest.raises(InputError, match="does not suit these answers"):
            aggregate(answers, method=method)


@pytest.mark.parametrize("answer", [(0.2, 0.1, 0.3), (0.1, 0.2, 3), (0.1, 0.2), (0.1, math.nan, 0.3), (0, 0, 0, 80)])
def test_an_impossible_answer_is_refused_by_question_and_expert(answer):
    with pytest.raises(InputError, match=r"^X, 1: "):
        pooled([(0.1, 0.2, 0.3), answer])


@pytest.mark.parametrize(
    "text",
    [
        "event,expert,lowest,best,highest,confidence\nA,E1,0.001,0.01,0.1,0.8",
        "Event;Expert;Lower;Upper;Best;Confidence\nA;E1;0,001;10 %;1 in 100;80",
        "item,expert,low,best,high,confidence,unit\nA,E1,0.1,1,10,80%,%",
    ],
)
def test_every_way_to_write_an_estimate_reads_the_same(text):
    assert read_estimates(source(text)).answers[0][0] == close_to((0.001, 0.01, 0.1, 0.8))


def test_quantiles_and_seeds_from_a_table():
    table = "event,expert,q90,q10,q50,scale,true value\nS,E1,30,10,20,log,25\nS,E2,,,,,\nA,E2,.3,.1,.2,,"
    found = read_estimates(source(table))
    assert (found.levels, found.answers) == ((0.1, 0.5, 0.9), (((10, 20, 30), ()), ((), (0.1, 0.2, 0.3))))
    assert [(x.measure, x.true_value) for x in found.questions] == [(Measure(False, True), 25), (Measure(), None)]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,E1,10,20,30,", "row 2: 10 is not a probability from 0 to 1; for percentages give the unit"),
        ("A,E1,.3,.2,.4,", "row 2: the values must rise"),
        ("A,E1,.1,,.4,", "row 2, column best: a number is missing"),
        ("A,E1,.1,.2,.4,4", "row 2, column confidence: “4” is not a confidence"),
        ("A,E1,.1,.2,.4,\na,e1,.1,.2,.4,", "row 3: e1 already rated A in row 2"),
    ],
)
def test_a_faulty_estimate_is_refused_at_its_row(row, message):
    with pytest.raises(InputError, match=message):
        read_estimates(source(f"event,expert,lowest,best,highest,confidence\n{row}"))


@pytest.mark.parametrize("method", ["logarithmic", "median", "cooke"])
def test_working_through_the_questions_in_blocks_changes_nothing(method, monkeypatch):
    def result():
        return aggregate(
            read_estimates(ROOT / "examples/compressor/estimates.csv"), method=method, weighting="performance-item"
        )

    whole = result()
    monkeypatch.setattr("aggregation.methods.answers.estimates._ANSWERS_AT_ONCE", 1)
    assert [event.fuzzy for event in result().events] == [close_to(event.fuzzy) for event in whole.events]
