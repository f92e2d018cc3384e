"""Which questions make the result unsure, and whether that matters. These field names are part of the stored format."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aggregation.methods import AggregationResult, Panels
from fuzzy import FloatArray
from fuzzy.spread import Spread
from riskmodel.engine.assessment import AssessmentResult
from riskmodel.engine.bowtie.network import Network
from riskmodel.engine.bowtie.structure import BowTie
from riskmodel.engine.budget import Budget
from riskmodel.engine.criteria import dnv_rank
from riskmodel.engine.fault_tree.solver import Solver
from riskmodel.engine.fault_tree.structure import FaultTree
from riskmodel.engine.fault_tree.valuation import ranges_of
from riskmodel.engine.feed import Feed
from riskmodel.engine.uncertainty.evaluators import BowTieEvaluator, Evaluator, TreeEvaluator, summed
from riskmodel.engine.uncertainty.levers import Lever, spread_levers
from riskmodel.engine.uncertainty.spread import Simulation
from riskmodel.engine.what_if import Tree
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
class SteeringResult:
    """`levers` starts with the greatest share of the figure's `spread`.

    `low` and `high` are the figure's 5 % and 95 % points over the resampled `panels`, or with none, the spread's.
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
    spread: Spread | None = None

    @property
    def subject_wording(self) -> str:
        return _(SUBJECTS[self.subject])

    def fewest(self, share: float) -> tuple[Lever, ...]:
        """The fewest questions that carry this share of the uncertainty, and any that matter but have few answers."""
        shares = np.array([each.share for each in self.levers])
        count = int(((shares.cumsum() - shares < share - 1e-12) & (shares > 0)).sum())
        return (*self.levers[:count], *(each for each in self.levers[count:] if each.is_thin))


class Subject(NamedTuple):
    """What the questions are ranked by. `name` is one of `SUBJECTS`, and `figure` holds the weights of its terms."""

    name: str
    evaluator: Evaluator
    figure: Mapping[int, float]


def tree_subject(tree: FaultTree, assessment: AssessmentResult) -> Subject:
    evaluator = TreeEvaluator(Solver(tree, [assessment.solution.top.id], Budget()))
    return Subject("top", evaluator, evaluator.top)


def bowtie_subject(bowtie: BowTie, assessment: AssessmentResult) -> Subject:
    """The expected deaths if there are any, or else the total risk, or else the top event."""
    assert assessment.bowtie
    evaluator = BowTieEvaluator(Network(bowtie))
    deaths = {x.id: x.deaths or 0 for x in assessment.harm.cases[0].outcomes} if assessment.harm else {}
    severities = {x.id: sum(risk.severity.point or 0 for risk in x.risks) for x in assessment.bowtie.standing.outcomes}
    for name, factors in (("deaths", deaths), ("risk", severities)):
        if any(factors.values()):
            return Subject(name, evaluator, evaluator.of_outcomes(factors))
    return Subject("top", evaluator, evaluator.top)


def _function(evaluator: Evaluator, figure: Mapping[int, float], known: Mapping[str, float]) -> Function:
    """The `known` probabilities stand, whatever is given for their questions."""
    fixed = {key: np.array(value) for key, value in known.items()}

    def at(questions: Mapping[str, FloatArray]) -> FloatArray:
        given = {fold(key): vector for key, vector in questions.items()} | fixed
        return summed(evaluator.terms(evaluator.clipped(evaluator.inputs_at(given))), figure)

    return at


def top_event(tree: FaultTree, top: str, budget: Budget | None = None) -> Function:
    evaluator = TreeEvaluator(Solver(tree, [top], budget or Budget()))
    return _function(evaluator, evaluator.top, {})


def levers(function: Function, panels: Panels) -> tuple[Lever, ...]:
    """Shares of what resampling the panel does to a figure, for when the experts' own answers are not at hand.

    A model is linear in each event's probability, so two evaluations give a question's effect in every panel.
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


def steer(
    structure: Tree,
    subject_of: Callable[[Tree, AssessmentResult], Subject],
    assessment: AssessmentResult,
    panels: Panels | None,
    aggregation: AggregationResult | None = None,
) -> SteeringResult:
    """Severities and consequences stand at their point values.

    The questions are ranked by the `aggregation`'s spread, or without it, by how far the resampled `panels` move them.
    """
    stated, verdict, feed = assessment.solution.top, assessment.verdict, Feed(aggregation)
    if stated.probability is None:
        raise InputError(_("The top event has no point value, so the questions cannot be ranked."))
    if not (feed.results or (panels and panels.events)):
        raise InputError(_("No question gives a probability."))
    subject, evaluator, figure = subject_of(feed.prepared(structure), assessment)
    function, top = (_function(evaluator, weights, feed.known) for weights in (figure, evaluator.top))
    if feed.opinions and evaluator.asking:
        simulation = Simulation(evaluator, feed)
        spread, found = simulation.spread(figure), spread_levers(simulation, figure)
        point = function({key: ranges_of(value)[:, :1].mean(axis=0) for key, value in feed.results.items()})
        result = SteeringResult(subject, 0, float(point[0]), spread.p05, spread.p95, found, spread=spread)
    elif panels:
        result = SteeringResult(subject, 0, 0, 0, 0, levers(function, panels))
    else:
        raise InputError(_("No answer enters the model."))
    if not panels:
        return result
    every = dict(zip(panels.events, panels.probabilities, strict=True))
    figures = function(every)
    low, high = np.quantile(figures[1:], [0.05, 0.95]).tolist()
    same_side = same_rank = None
    if verdict:
        # A verdict judges the upper bound over intervals and open dependences. That keeps its ratio to the point.
        tops = figures if subject == "top" else top(every)
        uppers = tops[1:] * (stated.upper / tops[0] if tops[0] else 1)
        same_side = float(((uppers >= verdict.limit) == (stated.upper >= verdict.limit)).mean())
        same_rank = float(np.mean([dnv_rank(x) == verdict.rank for x in uppers.tolist()])) if verdict.rank else None
    resampled = (len(figures) - 1, float(figures[0]), low, high)
    return SteeringResult(subject, *resampled, result.levers, same_side, same_rank, result.spread)
