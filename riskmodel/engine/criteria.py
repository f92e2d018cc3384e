"""Judging a top event by the ranks of DNV-RP-F107, as Table 4 of Qin et al. 2024 gives them, or by a limit."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from fuzzy import FuzzyProbability
from tabular import Caveat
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
    """`possibility` is the highest α whose cut reaches the limit. Only DNV's criterion has a `rank`.

    `doubts` is None where nobody looked for any, as in a result that an earlier release stored.
    """

    criterion: str
    limit: float
    rank: int | None
    outcome: Outcome
    possibility: float
    doubts: tuple[Caveat, ...] | None = None

    @property
    def wording(self) -> str:
        return _(OUTCOMES[self.outcome])

    @property
    def open_doubts(self) -> tuple[Caveat, ...]:
        """Those to show beside it. Never having been examined is one."""
        if self.doubts is not None:
            return self.doubts
        message = _(
            "This verdict was given without the panel’s spread, and was never checked for doubts. Assess the model "
            "again before you rely on it."
        )
        return (Caveat("not-examined", message),)

    @property
    def criterion_wording(self) -> str:
        return _("{name}, a criterion for pipelines").format(name=CRITERION) if self.rank else self.criterion

    @property
    def summary(self) -> str:
        """The verdict where there is room for a few words only."""
        count = len(self.open_doubts)
        if not count:
            return self.wording
        words = _("{verdict}, with 1 doubt") if count == 1 else _("{verdict}, with {count} doubts")
        return words.format(verdict=self.wording, count=count)


def dnv_rank(probability: float) -> int:
    """1 below 1e-5 a year, then a rank for each decade, and 5 above 1e-2."""
    return 1 + sum(probability >= limit for limit in RANK_LIMITS[:-1]) + (probability > RANK_LIMITS[-1])


def limit_of(own: float | None, time_basis: str | None) -> float | None:
    """A model's own limit, or else DNV's, which holds for probabilities per year alone."""
    return own or (ACCEPTABLE_BELOW if time_basis == "year" else None)


def outcome(upper: float, highest: float, limit: float) -> Outcome:
    """Judge the upper end of a top event. A pass whose `highest` possible value reaches the limit is borderline."""
    return "not-acceptable" if upper >= limit else "borderline" if highest >= limit else "acceptable"


def judge(upper: float, estimate: FuzzyProbability, limit: float | None = None) -> Verdict:
    """By DNV's ranks, unless a limit is given."""
    criterion, rank = (_("Own limit"), None) if limit else (CRITERION, dnv_rank(upper))
    limit = limit or ACCEPTABLE_BELOW
    return Verdict(criterion, limit, rank, outcome(upper, estimate.support.upper, limit), _possibility(estimate, limit))


def _possibility(estimate: FuzzyProbability, limit: float) -> float:
    if estimate.core.upper >= limit:
        return 1.0
    for wide, narrow in pairwise(estimate.alpha_cuts):
        if wide.upper >= limit > narrow.upper:
            if narrow.upper == 0:
                return narrow.alpha
            share = math.log(wide.upper / limit) / (math.log(wide.upper) - math.log(narrow.upper) or math.inf)
            return wide.alpha + share * (narrow.alpha - wide.alpha)
    return 0.0
