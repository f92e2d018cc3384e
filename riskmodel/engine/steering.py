"""Which questions make the result unsure, and whether that matters. These field names are part of the stored format."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from aggregation.methods import Panels
from fuzzy import FloatArray
from riskmodel.engine.assessment import AssessmentResult
from riskmodel.engine.bowtie import BowTie
from riskmodel.engine.budget import Budget
from riskmodel.engine.criteria import dnv_rank
from riskmodel.engine.network import Headline, Network
from riskmodel.engine.solver import Solver
from riskmodel.engine.tree import FaultTree
from riskmodel.engine.valuation import points
from tabular import InputError, fold
from tabular.wording import gettext as _
from tabular.wording import gettext_noop

# A model's figure (vectors) at each vector of the questions' probabilities.
Function = Callable[[Mapping[str, FloatArray]], FloatArray]

SUBJECTS = {
    "top": gettext_noop("the top event"),
    "risk": gettext_noop("the total risk"),
    "deaths": gettext_noop("the expected deaths"),
}
FIRM = 0.95


@dataclass(frozen=True)
class Lever:
    """`low` and `high` are the figure's 5 % and 95 % points when this question alone is resampled.

    `share` is its part in the sum of all the questions' variances of the figure's logarithm.
    """

    id: str
    share: float
    low: float
    high: float


@dataclass(frozen=True)
class SteeringResult:
    """`low` and `high` are as for a lever, with whole panels resampled. `levers` starts with the greatest share.

    `same_side` is the share of the panels whose top event is on the real one's side of the limit, and `same_rank`
    of those that give it the same DNV rank.
    """

    subject: str
    panels: int
    figure: float
    low: float
    high: float
    levers: tuple[Lever, ...]
    same_side: float | None = None
    same_rank: float | None = None

    @property
    def subject_wording(self) -> str:
        return _(SUBJECTS[self.subject])

    def fewest(self, share: float) -> tuple[Lever, ...]:
        """The fewest questions that carry this share of the uncertainty."""
        shares = np.array([each.share for each in self.levers])
        return self.levers[: int(((shares.cumsum() - shares < share - 1e-12) & (shares > 0)).sum())]


def top_event(tree: FaultTree, top: str) -> Function:
    """Any other range stands at its point value."""
    solver, valuation = Solver(tree, [top], Budget()), tree.valuation({})
    needed = tree.with_partners(solver.within)

    def at(questions: Mapping[str, FloatArray]) -> FloatArray:
        known = {fold(key): vector for key, vector in questions.items()}
        events = np.zeros((len(tree.events), max(map(len, known.values()))))
        for row, event in enumerate(tree.events):
            if event.id in needed:
                events[row] = points(valuation, event.source, known)
        return solver.probability(solver.split(np.clip(events, 0, 1)))

    return at


def levers(function: Function, panels: Panels) -> tuple[Lever, ...]:
    """A model is linear in each event's probability, so two evaluations give a question's effect in every panel.

    Where a question feeds several events or a formula, that line is a secant.
    """
    drawn, count = panels.probabilities, len(panels.events)
    ends = np.array([drawn.min(axis=1), drawn.max(axis=1)])
    vectors = np.repeat(drawn[:, :1], 2 * count, axis=1)
    vectors[np.tile(np.arange(count), 2), np.arange(2 * count)] = ends.ravel()
    first, last = function(dict(zip(panels.events, vectors, strict=True))).reshape(2, count, 1)
    width = (ends[1] - ends[0])[:, None]
    # Rounding must not pass for disagreement.
    place = np.divide(
        drawn[:, 1:] - ends[0][:, None], width, out=np.zeros_like(drawn[:, 1:]), where=width > 1e-9 * ends[1][:, None]
    )
    alone = first + place * (last - first)
    logs = np.log(np.maximum(alone, alone.max() * 1e-9 or 1))  # a panel may make the figure 0
    variances = (logs - logs[:, :1]).var(axis=1)
    shares, (low, high) = variances / (variances.sum() or 1), np.quantile(alone, [0.05, 0.95], axis=1)
    found = map(Lever, panels.events, shares.tolist(), low.tolist(), high.tolist())
    return tuple(sorted(found, key=lambda each: -each.share))


def steer(model: FaultTree | BowTie, assessment: AssessmentResult, panels: Panels) -> SteeringResult:
    """Severities and consequences stand at their point values."""
    stated, verdict = assessment.solution.top, assessment.verdict
    if stated.probability is None:
        raise InputError(_("The top event has no point value, so there is nothing to resample."))
    if not panels.events:
        raise InputError(_("No question gives a probability."))
    subject, top, function = _functions(model, assessment)
    every = dict(zip(panels.events, panels.probabilities, strict=True))
    figures = function(every)
    low, high = np.quantile(figures[1:], [0.05, 0.95]).tolist()
    same_side = same_rank = None
    if verdict:
        # A verdict judges the upper bound over intervals and open dependences. That keeps its ratio to the point.
        tops = figures if function is top else top(every)
        uppers = tops[1:] * (stated.upper / tops[0] if tops[0] else 1)
        same_side = float(((uppers >= verdict.limit) == (stated.upper >= verdict.limit)).mean())
        same_rank = float(np.mean([dnv_rank(x) == verdict.rank for x in uppers.tolist()])) if verdict.rank else None
    return SteeringResult(
        subject, len(figures) - 1, float(figures[0]), low, high, levers(function, panels), same_side, same_rank
    )


def _functions(model: FaultTree | BowTie, assessment: AssessmentResult) -> tuple[str, Function, Function]:
    """What the questions are ranked by, the top event, and that figure."""
    if not isinstance(model, BowTie):
        top = top_event(model, assessment.solution.top.id)
        return "top", top, top
    assert assessment.bowtie
    top = Headline(network := Network(model))
    deaths = {x.id: x.deaths or 0 for x in assessment.harm.cases[0].outcomes} if assessment.harm else {}
    if any(deaths.values()):
        return "deaths", top, Headline(network, deaths)
    severities = {x.id: sum(risk.severity.point or 0 for risk in x.risks) for x in assessment.bowtie.standing.outcomes}
    return ("risk", top, Headline(network, severities)) if any(severities.values()) else ("top", top, top)
