from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aggregation.methods import CANNOT_JUDGE, Ratings, aggregate, read_ratings, read_weights
from fuzzy import SCALES
from tabular import InputError
from tests.support import PIPELINE, ROOT, close_to, rows

QIN = SCALES["qin-7"]
TERMS = st.sampled_from([term.code for term in QIN.terms])
PANELS = st.lists(st.tuples(TERMS, st.floats(1e-3, 1e3)), min_size=1, max_size=12)


def pooled(panel, **options):
    weights = {f"E{index}": weight for index, (_answer, weight) in enumerate(panel)}
    ratings = Ratings(QIN, ("X",), tuple(weights), (tuple(answer for answer, _weight in panel),))
    return aggregate(ratings, weights, **options).events[0]


def test_the_papers_table_8_is_reproduced_but_for_its_two_errata():
    ratings = read_ratings(PIPELINE / "ratings.csv")
    result = aggregate(ratings, read_weights(PIPELINE / "experts.csv", ratings.experts), method="linear-as-published")
    printed = {row["event"]: [float(row[x]) for x in "abcd"] for row in rows(ROOT / "tests/data/printed_events.csv")}
    differing = [event.id for event in result.events if event.fuzzy != pytest.approx(printed[event.id], abs=1e-5)]
    assert differing == ["X6", "X29"]
    assert [event.id for event in result.ranked()[:3]] == ["X8", "X3", "X6"]


@pytest.mark.parametrize(("size", "published"), [(3, "1.5e-04"), (10, "1.1e-06"), (30, "2.1e-09")])
def test_only_the_published_pool_depends_on_the_size_of_the_panel(size, published):
    panel = [("M", 1)] * size
    assert f"{pooled(panel, method='linear-as-published').estimate.probability:.1e}" == published
    assert pooled(panel).estimate.probability == close_to(10**-2.301)


@given(PANELS)
def test_the_linear_pool_is_the_weighted_mean_in_exact_fractions(panel):
    corners = {term.code: term.corners for term in QIN.terms}
    total = sum(Fraction(weight) for _answer, weight in panel)
    exact = [sum(Fraction(w) * Fraction(corners[answer][i]) for answer, w in panel) / total for i in range(4)]
    assert pooled(panel).fuzzy == close_to([float(corner) for corner in exact])


@given(PANELS)
def test_order_doubling_and_abstainers_leave_the_linear_pool_unchanged(panel):
    for other in (panel[::-1], panel * 2, [*panel, (CANNOT_JUDGE, 5), ("", 5), ("VL", 0)]):
        assert pooled(other).fuzzy == close_to(pooled(panel).fuzzy)


@given(PANELS, st.sampled_from(["linear", "linear-as-published"]))
def test_alpha_cuts_are_nested_probabilities_around_the_point_value(panel, method):
    estimate = pooled(panel, method=method).estimate
    ends = [cut.lower for cut in estimate.alpha_cuts] + [cut.upper for cut in reversed(estimate.alpha_cuts)]
    assert (np.diff([0, *ends, 1]) >= -1e-15).all()
    assert estimate.support.lower <= estimate.probability <= estimate.support.upper


def test_a_cut_is_onisawas_formula_at_the_ends_of_the_trapezoids_cut():
    half = pooled([("M", 1)]).estimate.alpha_cuts[10]
    expected = [10 ** (-2.301 * ((1 - x) / x) ** (1 / 3)) for x in (0.35, 0.65)]
    assert [half.alpha, half.lower, half.upper] == close_to([0.5, *expected])


@given(st.lists(st.floats(1e-3, 1e3), min_size=1, max_size=40))
def test_a_unanimous_extreme_reaches_exactly_zero_or_one(weights):
    assert pooled([("VL", weight) for weight in weights]).estimate.core.upper == 1
    assert pooled([("VS", weight) for weight in weights]).estimate.core.lower == 0


def test_an_unrated_event_has_no_numbers_and_the_others_still_do():
    answers = (("M", "L"), ("", CANNOT_JUDGE), ("M", "L"), ("S", "S"))
    result = aggregate(Ratings(QIN, ("A", "B", "C", "D"), ("E1", "E2"), answers))
    assert [(event.id, event.rank) for event in result.ranked()] == [("A", 1), ("C", 1), ("D", 3), ("B", None)]
    assert result.events[1].estimate is None
    assert [warning.code for warning in result.warnings] == ["no-answers", "few-answers"]


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({"E1": 1}, "No weight is given for E2"),
        ({"E1": 1, "E2": -1}, "E2 is negative"),
        ({"E1": 0, "E2": 0}, "weight 0"),
    ],
)
def test_unusable_weights_are_refused(weights, message):
    with pytest.raises(InputError, match=message):
        aggregate(Ratings(QIN, ("A",), ("E1", "E2"), (("M", "L"),)), weights)
