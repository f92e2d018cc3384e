import numpy as np
import pytest

from fuzzy import ALPHAS, FuzzyProbability
from riskmodel.engine import dnv_rank, judge


@pytest.mark.parametrize(
    ("probability", "rank"), [(0, 1), (9.9e-6, 1), (1e-5, 2), (5.767e-5, 2), (5e-4, 3), (1e-2, 4), (0.011, 5), (1, 5)]
)
def test_dnv_ranks(probability, rank):
    assert dnv_rank(probability) == rank


@pytest.mark.parametrize(
    ("centre", "outcome", "possibility"),
    [(-6.5, "acceptable", 0), (-5.33, "borderline", 0.67), (-4.9, "not-acceptable", 1)],
)
def test_the_verdict_on_a_triangle_a_decade_wide_each_side(centre, outcome, possibility):
    estimate = FuzzyProbability.from_ends(10**centre, 10 ** (centre - 1 + ALPHAS), 10 ** (centre + 1 - ALPHAS))
    verdict = judge(10**centre, estimate)
    assert (verdict.outcome, verdict.possibility) == (outcome, pytest.approx(possibility))


def test_a_support_that_passes_the_limit_by_rounding_alone_has_a_possibility():
    upper = np.where(ALPHAS < 0.5, 1e-9, np.nextafter(1e-9, 0))
    assert judge(1e-10, FuzzyProbability.from_ends(1e-10, 0 * upper, upper), 1e-9).possibility == 0.45
