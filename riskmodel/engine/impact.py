"""The top event under each variant of a comparison: does the choice change the decision?"""

from dataclasses import dataclass

import numpy as np

from aggregation.methods import Comparison, Variant
from riskmodel.engine.criteria import OUTCOMES, Outcome, dnv_rank, outcome
from riskmodel.engine.solution import Solver
from riskmodel.engine.tree import FaultTree
from tabular import fold
from tabular.wording import gettext as _
from tabular.wording import listing


@dataclass(frozen=True)
class VariantTop:
    """`lowest` and `highest` are the support's ends, and `factor` the ratio to the base.

    With an event that is too vague there is no probability or verdict, and with one that is missing only a `refusal`.
    """

    name: str
    title: str
    suits_decisions: bool
    probability: float | None = None
    lowest: float | None = None
    highest: float | None = None
    factor: float | None = None
    rank: int | None = None
    outcome: Outcome | None = None
    refusal: str = ""

    @property
    def wording(self) -> str:
        return _(OUTCOMES[self.outcome]) if self.outcome else ""


@dataclass(frozen=True)
class ImpactResult:
    top: str
    base: VariantTop
    variants: tuple[VariantTop, ...]

    @property
    def conclusion(self) -> str:
        """Only the variants that suit decisions and have a point value take part."""
        if self.base.probability is None:
            return _("This result itself gives the top event no point value, and so no verdict to compare.")
        tops = [each for each in (self.base, *self.variants) if each.suits_decisions and each.probability is not None]
        if (unjudged := [x.title for x in self.variants if x.probability is None]) and len(tops) > 1:
            return f"{self._compare(tops)} {_('No point value: {cases}.').format(cases=listing(unjudged, 3))}"
        return self._compare(tops)

    @staticmethod
    def _compare(tops: list[VariantTop]) -> str:
        if len(tops) < 2:
            return _("Too few cases give the top event a point value to compare them.")
        if not tops[0].outcome:
            return _("There is no criterion for this time basis, so compare the probabilities.")
        if differing := [each.title for each in tops if each.outcome != tops[0].outcome]:
            return _("The verdict changes: {cases}.").format(cases=listing(differing, 5))
        verdict, ranks = tops[0].wording.lower(), sorted({each.rank or 0 for each in tops})
        if len(ranks) > 1:
            words = _("The verdict stays “{verdict}”, but the rank moves between {low} and {high}.")
            return words.format(verdict=verdict, low=ranks[0], high=ranks[-1])
        return _("The decision does not change: rank {rank}, {verdict}.").format(rank=ranks[0], verdict=verdict)


def impact(tree: FaultTree, comparison: Comparison, time_basis: str = "year", top: str | None = None) -> ImpactResult:
    """Solve the tree for every variant in one pass."""
    top = tree.find_top(top)
    variants = [comparison.base, *comparison.variants]
    column = {fold(event): index for index, event in enumerate(comparison.events)}
    rows = [column.get(fold(event.id), -1) for event in tree.events]
    beneath = tree.beneath(top)
    needed = np.array([event.id in beneath for event in tree.events])

    def figures(variant: Variant) -> list[list[float | None]]:
        parts = (variant.probabilities, variant.lowers, variant.uppers)
        return [[part[row] if part and row >= 0 else None for row in rows] for part in parts]

    points, lowers, uppers = np.array(list(map(figures, variants)), dtype=float).transpose(1, 2, 0)
    vague, missing = np.isnan(points) & needed[:, None], np.isnan(lowers) & needed[:, None]
    least, most = Solver(tree).bounds(*(np.nan_to_num(np.hstack([points, ends])) for ends in (lowers, uppers)))
    gate = list(tree.gate).index(top)
    (lower, lowest), (upper, highest) = (ends[gate].reshape(2, -1).tolist() for ends in (least, most))

    tops: list[VariantTop] = []
    for index, variant in enumerate(variants):
        name = (variant.name, variant.title, variant.suits_decisions)
        if missing[:, index].any():
            events = listing(tree.events[row].id for row in np.flatnonzero(missing[:, index]))
            tops.append(
                VariantTop(*name, refusal=variant.refusal or _("No probability for {events}").format(events=events))
            )
        elif vague[:, index].any():
            tops.append(VariantTop(*name, None, lowest[index], highest[index]))
        else:
            point = (lower[index] + upper[index]) / 2
            base = tops[0].probability if tops else point
            verdict = (dnv_rank(upper[index]), outcome(upper[index], highest[index])) if time_basis == "year" else ()
            tops.append(
                VariantTop(*name, point, lowest[index], highest[index], point / base if base else None, *verdict)
            )
    return ImpactResult(top, tops[0], tuple(tops[1:]))
