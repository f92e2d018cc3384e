"""The panel's spread, carried through a model by random draws. The seed is fixed, so a result repeats."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from aggregation.methods.answers.ratings import Indices
from aggregation.methods.spread.opinions import Hearing
from fuzzy import FloatArray
from fuzzy.quantiles import even_scores
from fuzzy.spread import Spread
from riskmodel.engine.fault_tree.expressions import parts
from riskmodel.engine.fault_tree.valuation import DISTRIBUTIONS, Draws
from riskmodel.engine.feed import Feed
from riskmodel.engine.uncertainty.evaluators import Evaluator, summed
from tabular import InputError
from tabular.wording import gettext as _

SEED = 0
MOST_DRAWS, USUAL_DRAWS, FEWEST_DRAWS = 100_000, 10_000, 1_000
# A model gets as many draws as are cheap, or else the usual number, unless even those would be dear.
_CHEAP_INPUTS, _DEAR_INPUTS, _CHEAP_NODES, _DEAR_NODES = 1 << 21, 1 << 24, 1 << 24, 1 << 28
_MOST_INPUTS, _FOR_EACH_EXPERT = 1 << 26, 1_000
_UNCERTAIN = {*DISTRIBUTIONS, "fuzzy", "interval", "question"}


@dataclass(frozen=True)
class ExpertTop:
    """The median of the top event by one expert's own answers. These field names are part of the stored format."""

    expert: str
    weight: float
    median: float


class _Even(np.random.Generator):
    """Its normal draws miss neither tail, which steadies the mean of a wide lognormal."""

    def standard_normal(self, size: Any = None, *others: Any, **named: Any) -> Any:
        return self.permutation(even_scores(size))


def draws_for(evaluator: Evaluator) -> int:
    values = (*evaluator.values.values(), *evaluator.solver.tree.parameter.values())
    is_open = any(pair.is_open or pair.is_fuzzy for pair in evaluator.solver.pairs)
    if not is_open and _UNCERTAIN.isdisjoint(part.kind for value in values for part in parts(value)):
        return 1
    rows, size = evaluator.rows + len(evaluator.solver.diagram.outputs), evaluator.solver.diagram.size
    cheap, dear = min(_CHEAP_INPUTS // rows, _CHEAP_NODES // size), min(_DEAR_INPUTS // rows, _DEAR_NODES // size)
    return max(min(cheap, MOST_DRAWS), min(dear, USUAL_DRAWS), min(FEWEST_DRAWS, max(_MOST_INPUTS // rows, 100)))


def _seats(weights: FloatArray, count: int) -> tuple[Indices, FloatArray]:
    """The expert of each draw, and its weight. Each has their exact share, and enough draws for their own median."""
    fewest = min(_FOR_EACH_EXPERT, max(count // (2 * len(weights)), 1))
    counts = np.maximum(np.round(weights * count).astype(int), fewest)
    return np.repeat(np.arange(len(weights)), counts), np.repeat(weights / counts, counts)


class Simulation:
    """`inputs` (rows, draws) and `terms` (terms, draws), with `weights` that sum to one."""

    def __init__(self, evaluator: Evaluator, feed: Feed, count: int = 0, *, for_themselves: bool = False) -> None:
        self.evaluator, self.feed, self.hearing = evaluator, feed, None
        count, random = count or draws_for(evaluator), _Even(np.random.PCG64(SEED))
        self.weights = np.full(count, 1 / count)
        if feed.opinions and evaluator.asking:
            seats, self.weights = _seats(feed.opinions.weights, count)
            self.hearing = Hearing(feed.opinions, seats, random, for_themselves=for_themselves)
        self.valuation = evaluator.solver.tree.valuation(feed.results)
        draws = Draws(self.valuation, random, len(self.weights), self.hearing.values if self.hearing else None)
        self.inputs = np.zeros((evaluator.rows, draws.count))
        for row, value in evaluator.values.items():
            self.inputs[row] = draws.of(value)
        if np.isnan(self.inputs.sum()):
            raise InputError(_("Some random draws give an event no probability."))
        self.terms = evaluator.terms(evaluator.clipped(self.inputs), random)

    @property
    def varies(self) -> bool:
        return len(self.weights) > 1

    def spread(self, weights: Mapping[int, float], limit: float | None = None) -> Spread:
        """Of the figure that is this sum of the terms."""
        return Spread.of(summed(self.terms, weights), self.weights, limit)

    def by_expert(self) -> tuple[ExpertTop, ...]:
        """Of those who answered anything that the top event rests on."""
        if not (self.hearing and (opinions := self.hearing.opinions)):
            return ()
        if opinions.run.weights.by_item is not None and not self.hearing.for_themselves:
            return Simulation(self.evaluator, self.feed, for_themselves=True).by_expert()
        rows = [opinions.rows[key] for key in self.evaluator.top_questions if key in self.hearing.drawn]
        own = np.split(summed(self.terms, self.evaluator.top), np.flatnonzero(np.diff(self.hearing.seats)) + 1)
        return tuple(
            ExpertTop(opinions.experts[place], float(opinions.weights[place]), float(np.median(own[place])))
            for place in np.flatnonzero(opinions.answered[rows].any(axis=0)).tolist()
        )
