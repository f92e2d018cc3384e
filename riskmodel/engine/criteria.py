"""Judging a top event by the ranks of DNV-RP-F107, as Table 4 of Qin et al. 2024 gives them."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from fuzzy import FuzzyProbability
from tabular.wording import gettext as _
from tabular.wording import gettext_noop

CRITERION = "DNV-RP-F107"
ACCEPTABLE_BELOW = 1e-5
RANK_LIMITS = (ACCEPTABLE_BELOW, 1e-4, 1e-3, 1e-2)

Outcome = Literal["acceptable", "borderline", "not-acceptable"]

OUTCOMES = {
    "acceptable": gettext_noop("Acceptable"),
    "borderline": gettext_noop("Borderline"),
    "not-acceptable": gettext_noop("Not acceptable"),
}


@dataclass(frozen=True)
class Verdict:
    """`possibility` is the highest α whose cut reaches the limit."""

    criterion: str
    limit: float
    rank: int
    outcome: Outcome
    possibility: float

    @property
    def wording(self) -> str:
        return _(OUTCOMES[self.outcome])


def dnv_rank(probability: float) -> int:
    """1 below 1e-5 a year, then a rank for each decade, and 5 above 1e-2."""
    return 1 + sum(probability >= limit for limit in RANK_LIMITS[:-1]) + (probability > RANK_LIMITS[-1])


def outcome(upper: float, highest: float) -> Outcome:
    """Judge the upper end of a top event. A pass whose `highest` possible value reaches the limit is borderline."""
    if upper >= ACCEPTABLE_BELOW:
        return "not-acceptable"
    return "borderline" if highest >= ACCEPTABLE_BELOW else "acceptable"


def judge(upper: float, estimate: FuzzyProbability) -> Verdict:
    found = outcome(upper, estimate.support.upper)
    return Verdict(CRITERION, ACCEPTABLE_BELOW, dnv_rank(upper), found, _possibility(estimate, ACCEPTABLE_BELOW))


def _possibility(estimate: FuzzyProbability, limit: float) -> float:
    if estimate.core.upper >= limit:
        return 1.0
    for wide, narrow in pairwise(estimate.alpha_cuts):
        if wide.upper >= limit > narrow.upper:
            if narrow.upper == 0:
                return narrow.alpha
            share = math.log(wide.upper / limit) / (math.log(wide.upper) - math.log(narrow.upper))
            return wide.alpha + share * (narrow.alpha - wide.alpha)
    return 0.0
