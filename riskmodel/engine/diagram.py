"""Binary decision diagrams: built once by OxiDD, then evaluated in NumPy for many vectors at once."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from oxidd.bdd import BDDFunction, BDDManager

from fuzzy import FloatArray
from riskmodel.engine.graph import Graph
from tabular import InputError
from tabular.wording import gettext as _

# No variable order suits every tree, so each is tried under a small budget before any gets the large one.
NODE_BUDGETS = (1 << 18, 1 << 24)
CELLS_AT_ONCE = 1 << 24

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class _Level:
    """The diagram nodes that test one variable, or the outcome of one module."""

    nodes: slice
    high: Indices
    low: Indices
    variable: int | None
    module_root: int | None


@dataclass(frozen=True)
class Diagram:
    size: int
    certain: list[int]
    levels: list[_Level]  # from the bottom up
    gates: Indices

    @classmethod
    def of(cls, graph: Graph) -> "Diagram":
        modules = graph.modules()
        for budget in NODE_BUDGETS:
            for gates_first in (True, False):
                try:
                    return _compile(graph, modules, budget, gates_first)
                except MemoryError:
                    continue
        cause = _("The tree is too large to solve exactly: its decision diagram exceeds {nodes:,} nodes.")
        raise InputError(cause.format(nodes=NODE_BUDGETS[-1]))

    def evaluate(self, probabilities: FloatArray) -> FloatArray:
        """Exact probabilities (gates, vectors) from those of the independent variables (variables, vectors)."""
        step = max(1, CELLS_AT_ONCE // self.size)
        chunks = range(0, probabilities.shape[1], step)
        return np.hstack([self._evaluate(probabilities[:, start : start + step]) for start in chunks])

    def _evaluate(self, probabilities: FloatArray) -> FloatArray:
        values = np.zeros((self.size, probabilities.shape[1]))
        values[self.certain] = 1
        for level in self.levels:
            p = values[level.module_root] if level.variable is None else probabilities[level.variable]
            # Only sums of positive terms, so the rarest result keeps all its digits.
            values[level.nodes] = p * values[level.high] + (1 - p) * values[level.low]
        return np.minimum(values[self.gates], 1)


def _compile(graph: Graph, modules: set[int], budget: int, gates_first: bool) -> Diagram:
    steps = list(graph.walk(gates_first=gates_first))
    # A module stands in its parents as one variable, ordered just above its own. Evaluation from the
    # bottom up therefore knows the module's probability by the time it reaches that variable.
    tested = [n for step, n in steps if step == "enter" and (n < graph.variables or n in modules)]
    manager = BDDManager(budget, budget // 8, 1)
    stand_in = dict(zip(tested, map(manager.var, manager.add_vars(len(tested))), strict=True))
    functions: dict[int, BDDFunction] = {}
    for step, node in steps:
        if step == "leave" and node >= graph.variables:
            inputs = [stand_in[child] if child in stand_in else functions[child] for child in graph.children[node]]
            if node in graph.thresholds:
                functions[node] = _at_least(manager, graph.thresholds[node], inputs)
            else:
                functions[node] = inputs[0].ite(inputs[1], inputs[2])

    certain, table, levels, roots = _export(manager, list(functions.values()))
    root = dict(zip(functions, roots, strict=True))
    first = int(table[0, 0]) if len(table) else 0
    starts = np.flatnonzero(np.diff(table[:, 1], prepend=-1)).tolist()
    compiled = []
    for start, stop in zip(starts, [*starts[1:], len(table)], strict=True):
        node = tested[levels[table[start, 1]]]
        variable = node if node < graph.variables else None
        nodes = slice(first + start, first + stop)
        compiled.append(_Level(nodes, table[start:stop, 2], table[start:stop, 3], variable, root.get(node)))
    return Diagram(first + len(table), certain, compiled, np.array([root[gate] for gate in graph.thresholds]))


def _at_least(manager: BDDManager, threshold: int, inputs: list[BDDFunction]) -> BDDFunction:
    """Covers OR (1 of n) and AND (n of n) too, each in n steps."""
    # Taking the lowest input first lets each step add nodes on top instead of copying those below.
    inputs = sorted(inputs, key=lambda function: -(function.node_level() or 0))
    reached = [manager.true()] + [manager.false()] * threshold
    for taken, function in enumerate(inputs, start=1):
        still_useful = max(1, threshold - (len(inputs) - taken))
        for count in range(min(taken, threshold), still_useful - 1, -1):
            reached[count] = reached[count] | (function & reached[count - 1])
    return reached[threshold]


def _export(manager: BDDManager, functions: list[BDDFunction]) -> tuple[list[int], Indices, list[int], list[int]]:
    """The true terminal, rows of (node, variable, high, low), each variable's level, and the root nodes.

    OxiDD's DDDMP dump is far quicker than walking the nodes from Python. It numbers them from the bottom up.
    """
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "diagram.dddmp"
        manager.export_dddmp(path, functions, ascii=True)
        head, body = path.read_text().split(".nodes\n")
    header = {line.split()[0]: line.split()[1:] for line in head.splitlines()}
    rows = np.fromstring(body.split(".end")[0].replace("T", "-1").replace("F", "-2"), dtype=np.intp, sep=" ")
    rows = rows.reshape(-1, 4)
    table = rows[rows[:, 1] >= 0]
    if (np.diff(table[:, 1]) > 0).any() or (np.diff(rows[:, 0]) != 1).any():
        raise RuntimeError("OxiDD did not export the diagram level by level")
    certain = rows[rows[:, 1] == -1, 0].tolist()
    return certain, table, list(map(int, header[".permids"])), list(map(int, header[".rootids"]))
