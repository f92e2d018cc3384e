"""A compiled fault tree or bow-tie as a function of its inputs, so that the rest need not know which it is."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from functools import cached_property

import numpy as np

from fuzzy import FloatArray
from riskmodel.engine.bowtie.network import Evaluation, Network
from riskmodel.engine.fault_tree.expressions import Value
from riskmodel.engine.fault_tree.solver import Solver
from riskmodel.engine.fault_tree.valuation import Input, Unanswered, points
from tabular import InputError, fold
from tabular.wording import gettext as _

POINT_AND_SUPPORT = np.array([np.nan, 0])


class Evaluator(ABC):
    """`values` holds each input that is needed, by its row. The first `probabilities` rows cannot exceed 1.

    `top` holds the weight of each term in the top event, and `beneath` the rows that it depends on.
    """

    solver: Solver
    rows: int
    values: dict[int, Value]
    top: Mapping[int, float]
    beneath: set[int]

    @cached_property
    def asking(self) -> dict[str, list[int]]:
        """The rows that draw on each question."""
        found: dict[str, list[int]] = {}
        for row, value in self.values.items():
            for key in dict.fromkeys(map(fold, self.solver.tree.drawn_on(value))):
                found.setdefault(key, []).append(row)
        return found

    @property
    def top_questions(self) -> list[str]:
        return [key for key, rows in self.asking.items() if not self.beneath.isdisjoint(rows)]

    def inputs_at(self, questions: Mapping[str, FloatArray]) -> FloatArray:
        """The inputs (rows, vectors) at each vector of the questions' values. Other ranges stand at their points."""
        valuation = self.solver.tree.valuation({})
        given = {fold(key): np.asarray(vector, dtype=float) for key, vector in questions.items()}
        inputs = np.zeros((self.rows, max((vector.size for vector in given.values()), default=1)))
        for row, value in self.values.items():
            try:
                inputs[row] = points(valuation, value, given)
            except Unanswered as error:
                raise InputError(_("There are no probabilities for the question {key}.").format(key=error)) from error
        return inputs

    def clipped(self, inputs: FloatArray) -> FloatArray:
        """Inputs (rows, ...), changed in place."""
        events = len(self.solver.tree.events)
        np.minimum(inputs[:events], 1, out=inputs[:events])
        return np.asarray(np.maximum(inputs, 0, out=inputs))

    def terms(self, inputs: FloatArray, random: np.random.Generator | None = None) -> FloatArray:
        """Shape (terms, vectors), at inputs (rows, vectors). An open dependence is drawn, or else at its middle."""
        if random is None or not self.solver.pairs:
            return self._terms(inputs, None, None)
        count: int = inputs.shape[1]
        return self._terms(inputs, random.random((len(self.solver.pairs), count)), random.random(count))

    def bounds(self, results: Mapping[str, Input], unknown: Collection[str] = ()) -> FloatArray:
        """The top event's least and greatest (2, 2): of its point value, and then of its support.

        The events in `unknown` may have any probability.
        """
        valuation, ranges = self.solver.tree.valuation(results), np.zeros((self.rows, 2, 2))
        for row, value in self.values.items():
            ranges[row] = valuation.ranges(value)[:, :2]
        ranges[[self.solver.row[name] for name in unknown]] = [[0], [1]]
        return self._bounds(self.clipped(ranges).swapaxes(0, 1))

    @abstractmethod
    def _terms(self, inputs: FloatArray, places: FloatArray | None, alphas: FloatArray | None) -> FloatArray: ...

    @abstractmethod
    def _bounds(self, ranges: FloatArray) -> FloatArray: ...


class TreeEvaluator(Evaluator):
    """The solver's first gate is the top event."""

    def __init__(self, solver: Solver) -> None:
        tree, self.solver, self.top = solver.tree, solver, {0: 1.0}
        needed = tree.with_partners(solver.within)
        self.values = {row: event.source for row, event in enumerate(tree.events) if event.id in needed}
        self.rows, self.beneath = len(tree.events), set(self.values)

    def _terms(self, inputs: FloatArray, places: FloatArray | None, alphas: FloatArray | None) -> FloatArray:
        solver = self.solver
        return solver.diagram.evaluate(solver.variables(solver.split(inputs), places, alphas), solver.budget)

    def _bounds(self, ranges: FloatArray) -> FloatArray:
        return np.array(self.solver.bounds(ranges[0], ranges[1], POINT_AND_SUPPORT))[:, 0]


class BowTieEvaluator(Evaluator):
    def __init__(self, network: Network) -> None:
        self.network, self.solver, self.top, self.rows = network, network.solver, network.top, len(network.values)
        self.values = {row: network.values[row] for row in sorted(network.needed)}
        up, down = network.signs(network.top)
        self.beneath = {row for row in self.values if (up | down) >> row & 1}

    def of_outcomes(self, factors: Mapping[str, float]) -> dict[int, float]:
        """The weights of the sum of these outcomes' likelihoods, each times its own factor."""
        return {term: factor for name, factor in factors.items() for term in self.network.outcomes[name]}

    def _terms(self, inputs: FloatArray, places: FloatArray | None, alphas: FloatArray | None) -> FloatArray:
        if self.network.rests:  # branches that exclude each other are drawn apart, and may sum to more than 1
            inputs = inputs.copy()
            for branches in self.network.rests.values():
                inputs[branches] /= np.maximum(inputs[branches].sum(axis=0), 1)
        return self.network.evaluate(inputs, places, alphas)

    def _bounds(self, ranges: FloatArray) -> FloatArray:
        return Evaluation(self.network, ranges, POINT_AND_SUPPORT).bounds(self.top).ends


def summed(terms: FloatArray, weights: Mapping[int, float]) -> FloatArray:
    """One figure (vectors) from its terms."""
    return np.asarray(np.array(list(weights.values())) @ terms[list(weights)])
