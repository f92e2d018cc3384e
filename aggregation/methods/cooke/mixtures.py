"""Mixtures of the piecewise-linear distributions of Cooke's model.

An expert's distribution on an item is given by its `edges`: the low end of the item's range, the quantiles, and the
high end. A `row` is an item with one particular range, since leaving an expert out can narrow it.
"""

import numpy as np

from aggregation.methods.answers.ratings import Indices
from fuzzy import FloatArray

_CELLS_AT_ONCE = 1 << 15


class Distributions:
    """`edges` is (quantiles + 2, rows, experts), and rises strictly along its first axis."""

    def __init__(self, edges: FloatArray, levels: FloatArray) -> None:
        self.edges, self.levels = edges, levels
        self.bins = np.diff(levels, prepend=0, append=1)
        self.widths = np.diff(edges, axis=0)

    def information(self) -> FloatArray:
        """Relative to the uniform distribution on the range: (rows, experts)."""
        shares = self.widths / (self.edges[-1] - self.edges[0])
        return np.asarray(np.maximum(self.bins @ np.log(self.bins) - np.tensordot(self.bins, np.log(shares), 1), 0))

    def cdf(self, rows: Indices | slice, values: FloatArray) -> FloatArray:
        """Each expert's distribution function at values (rows, n): (rows, n, experts)."""
        total = np.zeros((*values.shape, self.edges.shape[2]))
        for start, width, size in zip(self.edges[:, rows], self.widths[:, rows], self.bins, strict=False):
            passed = values[..., None] - start[:, None]
            passed *= size / width[:, None]
            total += np.clip(passed, 0, size, out=passed)
        return total

    def mixed_quantiles(self, rows: Indices, weights: FloatArray) -> FloatArray:
        """Quantiles (mixtures, levels) of mixtures on these rows, with weights (mixtures, experts) that sum to one.

        The mixture is linear between neighbouring edges, so bisection over the sorted edges is exact.
        """
        _count, distinct, experts = self.edges.shape
        grid = np.sort(self.edges[1:-1].transpose(1, 0, 2).reshape(distinct, -1), axis=1)
        steps = (grid.shape[1] - 1).bit_length()
        # Many mixtures on few rows look their values up instead of working each out.
        table = self.cdf(slice(None), grid) if len(rows) * len(self.levels) * steps > grid.size else None

        found = np.empty((len(rows), len(self.levels)))
        step = max(1, _CELLS_AT_ONCE // (experts * len(self.levels)))
        for start in range(0, len(rows), step):
            part = slice(start, start + step)
            found[part] = self._bisect(grid, table, rows[part], weights[part], steps)
        return found

    def _bisect(
        self, grid: FloatArray, table: FloatArray | None, rows: Indices, weights: FloatArray, steps: int
    ) -> FloatArray:
        def mixed(places: Indices) -> FloatArray:
            each = self.cdf(rows, grid[rows[:, None], places]) if table is None else table[rows[:, None], places]
            return np.asarray((each @ weights[..., None])[..., 0])

        low = np.zeros((len(rows), len(self.levels)), dtype=np.intp)
        high = low + grid.shape[1] - 1
        for _step in range(steps):
            middle = (low + high) // 2
            below = mixed(middle) < self.levels
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        at_low, at_high = mixed(low), mixed(high)
        share = np.divide(self.levels - at_low, at_high - at_low, out=np.ones_like(at_low), where=at_high > at_low)
        left, right = grid[rows[:, None], low], grid[rows[:, None], high]
        # A level that an edge meets but for rounding is that edge, so one expert's mixture is their own answer.
        between: FloatArray = left + np.clip(share, 0, 1) * (right - left)
        return np.where(np.abs(at_high - self.levels) < 1e-14, right, between)
