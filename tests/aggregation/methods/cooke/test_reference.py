"""The TU Delft studies, against ANDURYL's results."""

from functools import cache

import pytest

from aggregation.methods import fit_cooke, read_excalibur, robustness
from tests.support import close_to, reference, rows


@cache
def study(name):
    return read_excalibur(reference("cooke") / name)


@cache
def fitted(name, scheme):
    return fit_cooke(study(name), scheme)


def test_every_experts_scores():
    for row in rows(reference("cooke") / "expected_experts.csv"):
        expert = fitted(row["file"], "global").experts[int(row["expert_no"]) - 1]
        assert expert.bins == tuple(map(int, row["bin_counts"].split())), row
        assert expert.calibration == pytest.approx(float(row["calibration"]), abs=2e-4), row
        assert [expert.information, expert.information_all] == close_to(
            [float(row["info_seeds"]), float(row["info_all"])]
        ), row


def test_every_decision_maker():
    for row in rows(reference("cooke") / "expected_pools.csv"):
        result = fitted(row["file"], row["method"])
        pool = result.decision_maker
        expected = [float(row[column]) for column in ("alpha", "calibration", "info_seeds", "info_all")]
        found = [result.alpha, pool.calibration, pool.information, pool.information_all]
        assert found == pytest.approx(expected, abs=float(row["tolerance"])), row
        assert (len(result.experts), len(result.items)) == (int(row["n_experts"]), int(row["n_items"]))


def test_the_decision_makers_quantiles():
    for row in rows(reference("cooke") / "expected_quantiles.csv"):
        items = {item.id: item.quantiles for item in fitted(row["file"], row["method"]).items}
        assert items[row["item"]] == pytest.approx([float(x) for x in row["quantiles"].split()], rel=1e-6), row


@pytest.mark.parametrize("leave", ["experts", "items"])
def test_tobacco_with_up_to_four_left_out(leave):
    expected = rows(reference("cooke") / f"expected_tobacco_without_{leave}.csv")
    found = {frozenset(each.left_out): each for each in robustness(study("tobacco.dtt"), "global", leave, 4)}
    assert len(found) == len(expected)
    for row in expected:
        each = found[frozenset(filter(None, row["excluded"].split("|")))]
        assert [each.calibration, each.information, each.information_all] == pytest.approx(
            [float(row[column]) for column in ("calibration", "info_seeds", "info_all")], abs=1e-6
        ), row
