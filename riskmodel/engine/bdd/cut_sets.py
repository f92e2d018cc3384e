"""Minimal cut sets, by Rauzy's minimal solutions of a diagram: all are counted, and the leading ones listed."""

import heapq
import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice
from typing import Any

import numpy as np

from fuzzy import FloatArray
from riskmodel.engine.bdd.diagram import Diagram
from riskmodel.engine.budget import Budget, OverBudget
from riskmodel.engine.fault_tree.solver import Solver
from tabular.wording import gettext as _

MAX_LISTED = 100_000
# What the search may remember, as a share of the budget's nodes. An entry takes three times a node's memory.
_MEMORY_SHARE = 0.5
# Costs are whole numbers, so that the billions of sets that can have one probability tie exactly.
_UNIT = 1 << 40


@dataclass(frozen=True)
class CutSet:
    events: tuple[str, ...]
    probability: float


@dataclass(frozen=True)
class CutSets:
    """`leading` holds the most probable, in falling order."""

    count: int
    leading: tuple[CutSet, ...]


class _Family:
    """Sets of sets, as a zero-suppressed diagram. Node 0 is no set at all, and node 1 the empty set alone."""

    def __init__(self, diagram: Diagram, budget: Budget) -> None:
        self.diagram, self.budget = diagram, budget
        self.level, self.high, self.low = [-1, -1], [0, 0], [0, 0]
        self.of_row = [0, 1] + [0] * diagram.variables
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(limit + 2 * len(diagram.levels))
        try:
            self._minimise()
        finally:
            sys.setrecursionlimit(limit)

    def _minimise(self) -> None:
        level, high, low, of_row = self.level, self.high, self.low, self.of_row
        unique: list[dict[int, int]] = [{} for _level in self.diagram.levels]
        memory: dict[int, int] = {}
        most = int(self.budget.nodes * _MEMORY_SHARE)

        def node(own: int, with_it: int, without_it: int) -> int:
            if not with_it:
                return without_it
            found = unique[own].setdefault(with_it << 32 | without_it, len(level))
            if found == len(level):
                level.append(own)
                high.append(with_it)
                low.append(without_it)
            return found

        def without(sets: int, others: int) -> int:
            """Those of `sets` that contain none of `others`."""
            own = level[sets]
            while level[others] > own:
                others = low[others]
            if not others or not sets:
                return sets
            if others in (1, sets):
                return 0
            key = sets << 32 | others
            found = memory.get(key)
            if found is None:
                if level[others] < own:
                    found = node(own, without(high[sets], others), without(low[sets], others))
                else:
                    kept = without(without(high[sets], high[others]), low[others])
                    found = node(own, kept, without(low[sets], low[others]))
                memory[key] = found
            return found

        for own, (_first, (_source, branches)) in enumerate(self.diagram.levels):
            for if_true, if_false in zip(*branches.tolist(), strict=True):
                of_row.append(node(own, without(of_row[if_true], of_row[if_false]), of_row[if_false]))
                if not len(of_row) & 255:
                    self.budget.check()
                    if len(level) > most // 2:
                        raise OverBudget(_("They need more than {nodes:,} nodes.").format(nodes=most // 2))
                    if len(memory) > most:
                        memory.clear()

    def _source(self, node: int) -> tuple[int | None, int]:
        """The variable that a node adds, or else the family of the module that it stands for."""
        row = self.diagram.levels[self.level[node]][1].source
        return (row - 2, 1) if 2 <= row < 2 + self.diagram.variables else (None, self.of_row[row])

    def count(self, root: int) -> int:
        counts = [0, 1]
        for node in range(2, root + 1):
            counts.append(counts[self._source(node)[1]] * counts[self.high[node]] + counts[self.low[node]])
        return counts[root]

    def cheapest_first(self, root: int, costs: list[int]) -> Iterator[tuple[int, list[int]]]:
        """Every set with its cost. The cheapest way on from each node is known, so the search never backs up."""
        best: list[float] = [math.inf, 0]
        taking: list[float] = [math.inf, 0]
        for node in range(2, root + 1):
            variable, module = self._source(node)
            taking.append((best[module] if variable is None else costs[variable]) + best[self.high[node]])
            best.append(min(taking[node], best[self.low[node]]))
        # `chosen` and `pending` are linked lists, which the branches of the search share.
        ticket = count(0, -1)
        heap: list[tuple[Any, int, Any, Any]] = [(best[root], 0, None, (root, None))] if root else []
        while heap:
            cost, _ticket, chosen, pending = heapq.heappop(heap)
            while pending:
                node, pending = pending
                if node == 1:
                    continue
                variable, module = self._source(node)
                take = (chosen if variable is None else (variable, chosen), (module, (self.high[node], pending)))
                leave = (chosen, (self.low[node], pending))
                (chosen, pending), other = (take, leave) if taking[node] == best[node] else (leave, take)
                if (extra := max(taking[node], best[self.low[node]]) - best[node]) < math.inf:
                    heapq.heappush(heap, (cost + extra, next(ticket), *other))
            variables = []
            while chosen:
                variable, chosen = chosen
                variables.append(variable)
            yield cost, variables


def cut_sets(solver: Solver, top: str, causes: FloatArray, most: int, budget: Budget) -> CutSets:
    """`causes` holds the point values. Under NOT or XOR, a cut set names only the events that must occur."""
    diagram = Solver(solver.tree, [top], budget, paired=False).diagram if solver.pairs else solver.diagram
    if diagram.negated[0]:
        return CutSets(1, (CutSet((), 1.0),)[:most])
    family = _Family(diagram, budget)
    root = family.of_row[diagram.outputs[0]]

    # A dependent pair can be likelier than its product. The search runs on an upper bound until none can do better.
    joints, hopeful = {}, causes.copy()
    for pair in solver.pairs:
        rows = [solver.row[pair.first], solver.row[pair.second]]
        joints[rows[0], rows[1]] = joint = float(np.mean(pair.joint(causes[rows[:1]], causes[rows[1:]])))
        if joint > causes[rows].prod():
            hopeful[rows[np.argmax(causes[rows])]] = joint / causes[rows].min()
    costs = [round(-math.log(max(each, 1e-300)) * _UNIT) + 1 for each in hopeful.tolist()]
    found: list[tuple[float, int, list[int]]] = []
    for index, (cost, members) in enumerate(family.cheapest_first(root, costs) if most else ()):
        if len(found) == min(most, MAX_LISTED) and math.exp(-cost / _UNIT) <= max(found[0][0] * (1 + 1e-9), 1e-299):
            break
        budget.check()
        factors = {member: float(causes[member]) for member in sorted(members)}
        for (first, second), joint in joints.items():
            if first in factors and second in factors:
                factors[first], factors[second] = joint, 1.0
        push = heapq.heappush if len(found) < min(most, MAX_LISTED) else heapq.heappushpop
        push(found, (math.prod(factors.values()), -index, list(factors)))
    leading = (
        CutSet(tuple(solver.causes[x] for x in members), p) for p, _index, members in sorted(found, reverse=True)
    )
    return CutSets(family.count(root), tuple(islice(leading, most)))
