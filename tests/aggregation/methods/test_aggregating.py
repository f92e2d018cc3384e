from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aggregation.methods import (
    CANNOT_JUDGE,
    Inputs,
    Ratings,
    Settings,
    aggregate,
    centroid,
    explain,
    read_ratings,
    read_weights,
)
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


@pytest.mark.parametrize("method", ["linear", "logarithmic", "similarity"])
@given(PANELS)
def test_a_pool_ignores_order_keeps_unanimity_and_keeps_its_corners_ordered(method, panel):
    corners = pooled(panel, method=method).fuzzy
    assert list(corners) == sorted(corners)
    assert pooled([(CANNOT_JUDGE, 3), ("S", 0), *panel[::-1]], method=method).fuzzy == close_to(corners)
    unanimous = [(panel[0][0], weight) for _answer, weight in panel]
    assert pooled(unanimous, method=method).fuzzy == QIN.trapezoid(panel[0][0])


def test_the_logarithmic_pool_is_the_geometric_mean_and_warns_of_a_zero():
    assert pooled([("S", 1), ("L", 3)], method="logarithmic").fuzzy[0] == close_to(0.1**0.25 * 0.6**0.75)
    result = aggregate(Ratings(QIN, ("A", "B"), tuple("abc"), (("VS", "S", "S"), ("VS",) * 3)), method="logarithmic")
    assert result.events[0].fuzzy[:2] == (0, 0)
    assert [(warning.code, warning.events) for warning in result.warnings] == [("zero-corner", ("A",))]


def test_the_similarity_example_of_yang_et_al_2023():
    inputs = Inputs(Ratings(SCALES["common-7"], ("X",), tuple("abcde"), (("M", "FH", "FH", "VH", "M"),)))
    event = aggregate(inputs, method="similarity", beta=0, score="centroid").events[0]
    assert (f"{event.score:.4f}", f"{event.estimate.probability:.4f}") == ("0.6325", "0.0120")
    working = explain(inputs, Settings("similarity", beta=0), "X")
    agreement = [float(row.figures[working.headings.index("Relative agreement")]) for row in working.rows]
    assert np.round(agreement, 3).tolist() == [0.205, 0.214, 0.214, 0.162, 0.205]


@given(PANELS.filter(lambda panel: len(panel) > 1), st.floats(0, 1))
def test_the_similarity_pool_equals_the_sum_over_all_pairs(panel, beta):
    corners, weights = np.array([QIN.trapezoid(x) for x, _weight in panel]), np.array([x for _answer, x in panel])
    agreement = np.array([sum(1 - np.abs(own - other).sum() / 4 for other in corners) - 1 for own in corners])
    shares = beta * weights / weights.sum() + (1 - beta) * agreement / agreement.sum()
    assert pooled(panel, method="similarity", beta=beta).fuzzy == pytest.approx(shares @ corners)


@given(st.lists(st.integers(0, 20), min_size=4, max_size=4).map(sorted))
def test_the_centroid_equals_numerical_integration(twentieths):
    corners, x = np.array(twentieths) / 20, (np.arange(20_000) + 0.5) / 20_000
    heights = np.interp(x, corners + np.arange(4) * 1e-12, [0, 1, 1, 0])
    assert centroid(corners) == pytest.approx(x @ heights / heights.sum() if heights.any() else corners[0], abs=1e-6)


def anchored(**anchors):
    ratings = Ratings(SCALES["five-point"], tuple("ABCD"), ("E1",), (("2",), ("3",), ("4",), ("5",)))
    return aggregate(Inputs(ratings, anchors=anchors), score="centroid", conversion="anchored")


def test_the_anchored_conversion_is_the_least_squares_line_in_log_probability():
    two = anchored(A=1e-6, C=1e-2)
    assert [event.estimate.probability for event in two.events[:3]] == close_to([1e-6, 1e-4, 1e-2])
    assert (two.events[3].estimate.support.upper, two.warnings[-1].events) == (1, ("D",))
    slope, intercept = np.polyfit([0.25, 0.5, 0.75], [-6, -3, -2], 1)
    assert anchored(A=1e-6, B=1e-3, C=1e-2).events[1].estimate.probability == close_to(10 ** (intercept + slope / 2))


@pytest.mark.parametrize(
    ("anchors", "message"),
    [({"A": 0.1}, "needs two"), ({"A": 0.1, "B": 0.01}, "do not rise"), ({"A": 0.1, "Z": 0.2}, "Z was not rated")],
)
def test_anchors_that_fix_no_rising_line_are_refused(anchors, message):
    with pytest.raises(InputError, match=message):
        anchored(**anchors)


def test_the_direct_conversion_leaves_the_trapezoid_as_it_is():
    estimate = pooled([("M", 1)], conversion="direct").estimate
    assert [estimate.support.lower, estimate.probability, estimate.support.upper] == close_to([0.3, 0.5, 0.7])


def test_a_dominant_expert_is_named():
    ratings = Ratings(QIN, ("A",), tuple("abc"), (("M",) * 3,))
    assert aggregate(ratings, {"a": 2, "b": 1, "c": 1}).warnings == ()
    assert "a holds 60.0\xa0% of the weight" in aggregate(ratings, {"a": 3, "b": 1, "c": 1}).warnings[0].message
