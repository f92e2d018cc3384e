"""A tree, compiled once for any number of evaluations."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from fuzzy import FloatArray
from riskmodel.engine.bdd.compiling import compiled
from riskmodel.engine.bdd.diagram import Diagram
from riskmodel.engine.bdd.graph import FALSE, TRUE, Graph, Node
from riskmodel.engine.budget import Budget
from riskmodel.engine.fault_tree.structure import FaultTree
from tabular import InputError
from tabular.wording import gettext as _
from tabular.wording import listing

MAX_MIXED_PAIRS = 10


class Solver:
    """The *causes* are the tree's events and then its common causes. The diagram's variables are independent:

    - a member of a common cause group is "its own part, or the common cause";
    - the second event B of a dependent pair (A, B) is "if A then B₁ else B₀", which keeps the pair exact wherever
      either appears. B₀ takes B's place, and each B₁ follows the causes.
    """

    def __init__(
        self,
        tree: FaultTree,
        gates: Sequence[str],
        budget: Budget,
        *,
        paired: bool = True,
        like: "Solver | None" = None,
    ) -> None:
        self.tree, self.budget = tree, budget
        self.causes = [event.id for event in tree.events] + [group.id for group in tree.common_causes]
        self.row = {name: index for index, name in enumerate(self.causes)}
        self.within = tree.beneath(*gates) | set(gates)
        self.pairs = [x for x in tree.dependences if paired and x.first in self.within and x.second in self.within]
        self.diagram: Diagram = compiled(*self._graph(gates), budget, like.diagram.order if like else ())
        self.needs_one, self.needs_both = self._meetings()

    def _graph(self, gates: Sequence[str]) -> tuple[Graph, list[int]]:
        graph = Graph(len(self.causes) + len(self.pairs))
        literal = {name: graph.variable(row) for name, row in self.row.items()}
        literal |= {event.id: TRUE if event.state else FALSE for event in self.tree.events if event.state is not None}
        for group in self.tree.common_causes:
            literal |= {member: graph.any_of([literal[member], literal[group.id]]) for member in group.members}
        for index, pair in enumerate(self.pairs):
            given = graph.variable(len(self.causes) + index)
            literal[pair.second] = graph.add(Node("if", (literal[pair.first], given, literal[pair.second])))
        for gate in self.tree.bottom_up:
            if gate.id in self.within:
                inputs = tuple(literal[name] for name in gate.distinct_inputs)
                node = Node("xor", inputs) if gate.type == "xor" else Node("vote", inputs, gate.threshold)
                literal[gate.id] = graph.add(node) ^ (gate.type == "not")
        return graph, [literal[name] for name in gates]

    def split(self, events: FloatArray) -> FloatArray:
        """The probabilities of the causes (causes, vectors) from those of the events."""
        if not self.tree.common_causes:
            return events
        causes = np.vstack([events, np.zeros((len(self.tree.common_causes), events.shape[1]))])
        for group in self.tree.common_causes:
            members = [self.row[member] for member in group.members]
            causes[self.row[group.id]] = group.beta * events[members].max(axis=0)
            causes[members] *= 1 - group.beta
        return causes

    def variables(
        self, causes: FloatArray, places: FloatArray | None = None, alphas: FloatArray | None = None
    ) -> FloatArray:
        """`places` (pairs, vectors) says where each joint probability lies in its range: by default, the middle."""
        if not self.pairs:
            return causes
        variables = np.vstack([causes, np.zeros((len(self.pairs), causes.shape[1]))])
        for index, pair in enumerate(self.pairs):
            a, b = causes[self.row[pair.first]], causes[self.row[pair.second]]
            least, most = pair.joint(a, b, alphas)
            place = 0.5 if places is None else places[index]
            both = np.clip((1 - place) * least + place * most, least, most)
            variables[len(causes) + index] = _ratio(both, a, 0)
            variables[self.row[pair.second]] = _ratio(b - both, 1 - a, 0)
        return variables

    def probability(self, causes: FloatArray) -> FloatArray:
        """Of the first gate (vectors), with each open dependence in the middle of its range."""
        return np.asarray(self.diagram.evaluate(self.variables(causes), self.budget)[0])

    def bounds(
        self, lower: FloatArray, upper: FloatArray, alphas: FloatArray | None = None
    ) -> tuple[FloatArray, FloatArray]:
        """The least and greatest probabilities (gates, vectors), given those of the events (events, vectors).

        `alphas` gives each vector's α for a fuzzy dependence factor, or NaN for its point value.
        """
        lower, upper = self.split(lower), self.split(upper)
        is_point, count = np.array_equal(lower, upper), lower.shape[1]
        least, most = np.ones((len(self.diagram.outputs), count)), np.zeros((len(self.diagram.outputs), count))
        for ends in self.extremes():
            places = np.array(ends, dtype=float)[:, None]
            if is_point:
                low = high = self.diagram.evaluate(self.variables(lower, places, alphas), self.budget)
            elif self.diagram.is_monotone:
                both = np.hstack([self.variables(causes, places, alphas) for causes in (lower, upper)])
                low, high = np.hsplit(self.diagram.evaluate(both, self.budget), 2)
            else:
                low, high = self.diagram.enclose(*self._variable_ranges(lower, upper, ends, alphas), self.budget)
            least, most = np.minimum(least, low), np.maximum(most, high)
        return least, most

    def _variable_ranges(
        self, lower: FloatArray, upper: FloatArray, ends: tuple[int, ...], alphas: FloatArray | None
    ) -> tuple[FloatArray, FloatArray]:
        """Ranges that hold every B₁ and B₀. A copula rises with each event, and B without A falls with A."""
        low, high = (np.vstack([causes, np.zeros((len(ends), causes.shape[1]))]) for causes in (lower, upper))
        for index, (pair, end) in enumerate(zip(self.pairs, ends, strict=True)):
            a, b, given = self.row[pair.first], self.row[pair.second], len(lower) + index
            for found, this, other, unknown in ((low, lower, upper, 0), (high, upper, lower, 1)):
                found[given] = _ratio(pair.joint(this[a], this[b], alphas)[end], other[a], unknown)
                found[b] = _ratio(this[b] - pair.joint(other[a], this[b], alphas)[end], 1 - this[a], unknown)
        return low, high

    def _meetings(self) -> tuple[int, int]:
        """Bit masks of the pairs that meet at a gate where one may be enough, and where both may be needed.

        A pair meets at a gate when its two events lie beneath different inputs. Beneath NOT or XOR it counts as both.
        """
        firsts = {pair.first: 1 << index for index, pair in enumerate(self.pairs)}
        seconds = {pair.second: 1 << index for index, pair in enumerate(self.pairs)}
        needs_one = needs_both = 0
        for gate in (gate for gate in self.tree.bottom_up if self.pairs and gate.id in self.within):
            first = second = met = 0
            for name in gate.distinct_inputs:
                met |= (first & seconds.get(name, 0)) | (second & firsts.get(name, 0))
                first, second = first | firsts.get(name, 0), second | seconds.get(name, 0)
            firsts[gate.id], seconds[gate.id] = first, second
            if gate.negates:
                needs_one, needs_both = needs_one | first | second, needs_both | first | second
            needs_one |= met if gate.threshold < len(gate.distinct_inputs) else 0
            needs_both |= met if gate.threshold > 1 else 0
        return needs_one, needs_both

    def extremes(self) -> set[tuple[int, ...]]:
        """Which end of its joint probability each pair takes, in each case that could bound some gate.

        A gate's probability is linear in each pair's joint probability, so its bounds lie at the ends. It falls
        with that of a pair that meets only at ORs and rises with that of one that meets only at ANDs. For a
        pair that meets at both, either end can be the worst, so all their combinations are tried.
        """
        intervals = [index for index, pair in enumerate(self.pairs) if pair.is_open]
        mixed = [index for index in intervals if (self.needs_one & self.needs_both) >> index & 1]
        if len(mixed) > MAX_MIXED_PAIRS:
            cause = _(
                "At most {most} dependences of unstated strength can act through both AND and OR logic. "
                "Give r or d for some of these: {pairs}."
            )
            raise InputError(cause.format(most=MAX_MIXED_PAIRS, pairs=listing(self.pairs[i].notation for i in mixed)))
        cases = set()
        for worst, *choices in product((0, 1), repeat=1 + len(mixed)):
            ends = {index: worst ^ (self.needs_one >> index & 1) for index in intervals}
            ends |= dict(zip(mixed, choices, strict=True))
            cases.add(tuple(ends.get(index, 0) for index in range(len(self.pairs))))
        return cases


def _ratio(part: FloatArray, whole: FloatArray, otherwise: float) -> FloatArray:
    return np.clip(np.divide(part, whole, out=np.full_like(whole, otherwise), where=whole > 0), 0, 1)
