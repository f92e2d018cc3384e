import statistics
from dataclasses import asdict
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from elicitation.consensus import (
    Item,
    Poll,
    Rules,
    by_group,
    describe,
    kendalls_w,
    mann_whitney,
    rand_ranges,
    summarise,
    wilcoxon,
)
from fuzzy import SCALES

NINE = Item("q", "ordinal", tuple("123456789"))
ratings = st.lists(st.integers(1, 9), min_size=2, max_size=30)


def poll(*values, item=NINE):
    return Poll({item: {f"E{n}": x if isinstance(x, tuple) else (x, x) for n, x in enumerate(values) if x is not None}})


def agreed(values, item=NINE, **rules):
    return summarise(poll(*values, item=item), Rules(**rules)).findings[0].agreed


def test_a_hand_worked_question():
    found = describe(NINE, [(x, x) for x in (2, 7, 7, 8, 9, 9)] + [()])
    assert (found.count, found.abstained, found.counts) == (6, 1, (0, 1, 0, 0, 0, 0, 2, 1, 2))
    assert (found.q1, found.median, found.q3, found.iqr, found.mean, found.within_one) == (7, 7.5, 8.75, 1.75, 7, 0.5)
    assert found.sd == pytest.approx((34 / 5) ** 0.5)


@given(ratings)
def test_quartiles_and_spread_are_scipys(values):
    found = describe(NINE, [(x, x) for x in values])
    assert [found.q1, found.median, found.q3] == pytest.approx(stats.mstats.mquantiles(values, alphap=1, betap=1))
    assert (found.iqr, found.sd) == pytest.approx((stats.iqr(values), statistics.stdev(values)))


@given(st.lists(st.lists(st.integers(1, 7), min_size=2, max_size=2).map(sorted).map(tuple), min_size=2, max_size=12))
def test_similarity_is_the_mean_over_every_pair(spans):
    scale = SCALES["common-7"]
    shapes = [np.array(scale.trapezoid(f"{scale.terms[a - 1].code}..{scale.terms[b - 1].code}")) for a, b in spans]
    expected = np.mean([1 - np.abs(a - b).mean() for a, b in combinations(shapes, 2)])
    assert describe(Item.on_scale("q", scale), spans).similarity == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(20))
def test_the_rank_tests_are_scipys(seed):
    random = np.random.default_rng(seed)
    table = random.integers(1, 6, (random.integers(2, 12), random.integers(4, 12))).astype(float)
    found, friedman = kendalls_w(table), stats.friedmanchisquare(*table.T)
    assert (found.chi_squared, found.p) == pytest.approx((friedman.statistic, friedman.pvalue))
    assert found.w == pytest.approx(friedman.statistic / len(table) / (table.shape[1] - 1))
    untied, many = random.normal(0.3, 1, 20), random.integers(-3, 5, 200).astype(float)
    assert wilcoxon(untied) == pytest.approx(stats.wilcoxon(untied, method="exact").pvalue)
    assert wilcoxon(many) == pytest.approx(stats.wilcoxon(many, method="asymptotic").pvalue)
    assert mann_whitney(many[:9], many[9:30]) == pytest.approx(
        stats.mannwhitneyu(many[:9], many[9:30], method="asymptotic").pvalue
    )


@given(st.lists(st.integers(-3, 3), max_size=9))
def test_wilcoxon_with_ties_equals_trying_every_sign(differences):
    moved = np.array([x for x in differences if x], float)
    ranks = stats.rankdata(np.abs(moved))
    sums = np.array([abs(ranks @ signs) for signs in product((-1, 1), repeat=len(moved))])
    assert wilcoxon(np.array(differences, float)) == pytest.approx((sums >= abs(ranks @ np.sign(moved))).mean())


def test_rand_ucla():
    assert rand_ranges(7, 8) == pytest.approx((1, 6.1))
    assert agreed([5, 6, 7, 7, 8, 9, 9, 9, 9], agreement="rand")
    assert not agreed([1, 1, 2, 2, 5, 8, 8, 9, 9], agreement="rand")


@pytest.mark.parametrize(
    ("high", "middle", "low", "expected"), [(14, 4, 2, True), (13, 7, 0, False), (14, 3, 3, False), (0, 6, 14, True)]
)
def test_seventy_percent_in_a_band_and_under_fifteen_in_the_other(high, middle, low, expected):
    assert agreed([7] * high + [6] * middle + [3] * low, agreement="band") is expected


def test_probabilities_agree_by_their_odds():
    item = Item("q", "numeric", is_probability=True)
    assert agreed([(x,) for x in (1e-4, 1e-4, 2.9e-4, 2.9e-4)], item)
    assert not agreed([(x,) for x in (0.4, 0.4, 0.8, 0.8)], item)


@pytest.mark.parametrize("values", [[5], [5, 5, 5], [(), ()], []])
def test_one_expert_or_a_unanimous_panel_gives_no_nan(values):
    summary = summarise(poll(*values), before=poll(*values))
    assert "nan" not in repr(asdict(summary))
    assert summary.should_stop == (values == [5, 5, 5])


def test_movement_counts_only_those_who_answered_twice():
    summary = summarise(poll(5, 5, 6, 6, None, 9), before=poll(3, 5, 6, 8, 1, None))
    moved = summary.findings[0].movement
    assert (moved.pairs, moved.changed, moved.median_shift, moved.iqr_shift) == (4, 0.5, 0, -1)
    assert (summary.attrition.left, summary.attrition.stayed, summary.advice[0]) == (1, 4, "Run another round.")


def test_a_stable_split_is_a_reason_to_stop_and_agreement_alone_is_not():
    split = poll(1, 1, 1, 9, 9, 9)
    assert summarise(split, before=split).advice[0] == "Stop here."
    assert not summarise(poll(5, 5, 5)).should_stop


def test_agreement_that_came_from_dissenters_leaving_is_pointed_out():
    summary = summarise(poll(*[8] * 14, *[None] * 5), before=poll(*[8] * 14, *[2] * 5))
    assert "may come from their leaving" in summary.advice[-1]


@given(
    st.dictionaries(
        st.sampled_from(["", "a", "b", "c", "d"]),
        st.lists(st.sampled_from([(1, 1), (2, 2), ()]), min_size=1, max_size=5),
    )
)
def test_no_group_and_no_remainder_has_one_or_two_answers(groups):
    shown = [found for _name, found in by_group(NINE, groups)]
    whole = describe(NINE, [each for responses in groups.values() for each in responses])
    assert all(found.count >= 3 for found in shown)
    assert not shown or whole.count - sum(found.count for found in shown) not in (1, 2)


def test_a_large_enough_remainder_hides_nobody_else():
    groups = {"a": [(1, 1)] * 4, "b": [(2, 2)] * 3, "c": [(3, 3)] * 2}
    assert [name for name, _found in by_group(NINE, groups)] == ["a"]
    assert [name for name, _found in by_group(NINE, groups | {"": [(1, 1)]})] == ["a", "b"]


def test_a_tie_in_a_ranking_is_shown_as_one():
    item = Item("Q", "ranking", ("Speed", "Safety", "Cost"))
    assert summarise(Poll({item: {"E1": (2, 1, 3), "E2": (2, 3, 1)}})).findings[0].view == "Safety > Speed = Cost"
