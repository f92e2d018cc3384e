"""A binary decision diagram in NumPy arrays, evaluated level by level for many vectors at once."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzy import FloatArray
from riskmodel.engine.budget import Budget

CELLS_AT_ONCE = 1 << 23
MOST_CELLS = 1 << 26
_CELLS_IN_CACHE = 1 << 14

Indices = NDArray[np.intp]


class Level(NamedTuple):
    """Nodes that test one thing: the variable, or the module, in row `source`.

    `branches` (2, nodes) holds the rows that they lead to if it is true, and if it is false.
    """

    source: int
    branches: Indices


class Diagram:
    """Rows 0 and 1 are false and true. The variables follow, and then the levels from the bottom up.

    Output i is row `outputs[i]`, or its opposite where `negated`.
    """

    def __init__(self, variables: int) -> None:
        self.variables, self.size = variables, 2 + variables
        self.levels: list[tuple[int, Level]] = []
        self.outputs: Indices = np.zeros(0, np.intp)
        self.negated = np.zeros(0, bool)
        self.is_monotone = True
        self.order: list[int] = []  # the variables from the top down, numbered as in the graph

    def add(self, level: Level) -> int:
        """Returns the level's first row."""
        self.levels.append((self.size, level))
        self.size += level.branches.shape[1]
        return self.levels[-1][0]

    def evaluate(self, probabilities: FloatArray, budget: Budget) -> FloatArray:
        """Exact probabilities (outputs, vectors) from those of the independent variables (variables, vectors)."""
        found = np.empty((len(self.outputs), probabilities.shape[1]))
        for part, values in self._batches(probabilities.shape[1], 1, budget):
            found[:, part] = np.minimum(self._fill(values[:, 0], probabilities[:, part])[self.outputs], 1)
        return np.where(self.negated[:, None], 1 - found, found)

    def _batches(self, count: int, copies: int, budget: Budget) -> Iterator[tuple[slice, FloatArray]]:
        # A row of eight values fills a cache line, so fewer would save memory but no time.
        most = max(CELLS_AT_ONCE // self.size, min(16, MOST_CELLS // self.size), copies) // copies
        step = -(-count // -(-count // most))
        space = np.empty(self.size * copies * step)
        for start in range(0, count, step):
            budget.check()
            width = min(step, count - start)
            yield slice(start, start + width), space[: self.size * copies * width].reshape(self.size, copies, width)

    def _fill(self, values: FloatArray, probabilities: FloatArray) -> FloatArray:
        values[0], values[1], values[2 : 2 + self.variables] = 0, 1, probabilities
        step = max(1, _CELLS_IN_CACHE // values.shape[1])
        for first, (source, branches) in self.levels:
            p = values[source]
            q = 1 - p
            for start in range(0, branches.shape[1], step):
                # Only sums of positive terms, so the rarest result keeps all its digits.
                high, low = values.take(branches[:, start : start + step], axis=0)
                high *= p
                low *= q
                np.add(high, low, out=values[first + start : first + start + len(low)])
        return values

    def enclose(self, lower: FloatArray, upper: FloatArray, budget: Budget) -> tuple[FloatArray, FloatArray]:
        """Bounds (outputs, vectors) that hold for any probabilities between these.

        Each node takes whichever end of its variable is worst for it. That is exact unless a variable helps at one
        node and harms at another.
        """
        found = np.empty((len(self.outputs), 2, lower.shape[1]))
        for part, values in self._batches(lower.shape[1], 2, budget):
            values[0], values[1] = 0, 1
            values[2 : 2 + self.variables] = np.stack([lower[:, part], upper[:, part]], axis=1)
            step = max(1, _CELLS_IN_CACHE // values[0].size)
            for first, (source, branches) in self.levels:
                ends = values[source]
                for start in range(0, branches.shape[1], step):
                    high, low = values.take(branches[:, start : start + step], axis=0)
                    p = np.where(high >= low, ends, ends[::-1])
                    high *= p
                    low *= np.subtract(1, p, out=p)
                    np.add(high, low, out=values[first + start : first + start + len(low)])
            found[..., part] = np.minimum(values[self.outputs], 1)
        found[self.negated] = 1 - found[self.negated, ::-1]
        return found[:, 0], found[:, 1]

    def gradient(self, probabilities: FloatArray) -> FloatArray:
        """The first output's derivative by each variable, from one pass up the diagram and one down."""
        values = self._fill(np.empty((self.size, 1)), probabilities[:, None])[:, 0]
        influence = np.zeros(self.size)
        influence[self.outputs[0]] = -1 if self.negated[0] else 1
        for first, (source, (high, low)) in reversed(self.levels):
            reach = influence[first : first + len(high)]
            influence[source] += reach @ (values[high] - values[low])
            np.add.at(influence, high, reach * values[source])
            np.add.at(influence, low, reach * (1 - values[source]))
        return influence[2 : 2 + self.variables]
