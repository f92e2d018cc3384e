import numpy as np
import pytest
from scipy import stats

from aggregation.methods import read_estimates
from benchmarks.plain_cooke import plain_cooke
from tests.reports.sheets.support import Run, about
from tests.support import close_to, source

LEVELS, BINS = np.array([0, 0.05, 0.5, 0.95, 1]), np.array([0.05, 0.45, 0.45, 0.05])
# Two true values fall either side of WIDE's median. Both lie above all that SURE thinks likely.
TABLE = """event,expert,unit,q5,q50,q95,true value
S1,WIDE,m,10,50,90,40
S1,SURE,m,10,20,30,40
S2,WIDE,m,10,50,90,60
S2,SURE,m,10,20,30,60
TARGET,WIDE,m,10,20,90,
TARGET,SURE,m,40,50,60,
"""
SCORES = ("Calibration", "Information", "Information on all items")


def edges(*quantiles):
    """Every item spans 10 to 90, and a tenth of that more at each end."""
    return np.array([2, *quantiles, 98])


def information(*quantiles):
    return stats.entropy(BINS, np.diff(edges(*quantiles)))


def scores(hits, seed, target):
    calibration = stats.chi2.sf(2 * 2 * stats.entropy(hits, BINS), 3)
    return calibration, information(*seed), (2 * information(*seed) + information(*target)) / 3


WIDE, SURE = scores([0, 1, 1, 0], (10, 50, 90), (10, 20, 90)), scores([0, 0, 0, 2], (10, 20, 30), (40, 50, 60))
SHARE = WIDE[0] * WIDE[1] / (WIDE[0] * WIDE[1] + SURE[0] * SURE[1])


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return Run(tmp_path_factory.mktemp("cooke"), "cooke t.csv --leave-out experts", t_csv=TABLE)


def test_each_experts_scores_and_weight(run):
    expected = ("Expert", *SCORES, "Weight"), ("WIDE", *WIDE, SHARE), ("SURE", *SURE, 1 - SHARE)
    assert run.sheets["Weights"] == about(*expected)
    printed = run.lines_after("Expert Calibration Information Weight", 1)
    assert printed == [f"WIDE {WIDE[0]:.4f} {WIDE[1]:.4f} {SHARE:.4f}"]


def test_the_decision_makers_quantiles_are_those_of_the_mixture(run):
    def quantiles(wide, sure):
        grid = np.arange(2, 99)
        mixed = SHARE * np.interp(grid, edges(*wide), LEVELS) + (1 - SHARE) * np.interp(grid, edges(*sure), LEVELS)
        return np.interp(LEVELS[1:-1], mixed, grid)

    assert run.sheets["Decision maker"] == about(
        ("Item", "True value", "q5", "q50", "q95"),
        ("S1", 40, *quantiles((10, 50, 90), (10, 20, 30))),
        ("S2", 60, *quantiles((10, 50, 90), (10, 20, 30))),
        ("TARGET", None, *quantiles((10, 20, 90), (40, 50, 60))),
    )


def test_the_decision_maker_with_everyone_and_without_each(run):
    given = read_estimates(source(TABLE))
    both, sure, wide = (plain_cooke(given, "global", experts, [0, 1, 2]) for experts in ([0, 1], [1], [0]))
    assert run.facts("Summary", "Calibration", "Information") == close_to(tuple(both[:2]))
    assert run.sheets["Robustness"] == about(("Left out", *SCORES), (None, *both), ("WIDE", *sure), ("SURE", *wide))


def test_an_aggregation_by_performance_lists_the_scores_beside_the_weights(tmp_path):
    run = Run(tmp_path, "aggregate t.csv --weights performance", t_csv=TABLE)
    expected = ("Expert", "Weight", *SCORES[:2]), ("WIDE", SHARE, *WIDE[:2]), ("SURE", 1 - SHARE, *SURE[:2])
    assert run.sheets["Weights"] == about(*expected)
