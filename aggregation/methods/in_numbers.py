"""Combining answers in numbers. Each method gives (lowest, best, highest) for each question, NaN with no result."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aggregation.methods import pools
from aggregation.methods.answers.estimates import Estimates
from aggregation.methods.answers.ratings import Mask
from aggregation.methods.cooke.classical import Cases
from aggregation.methods.spread.levels import SUPPORT
from aggregation.methods.spread.numbers import NumberMixture
from fuzzy import FloatArray
from fuzzy.quantiles import folded, unfolded


@dataclass(frozen=True)
class Triangles:
    """A panel's numbers, with each range scaled to the confidence `level`."""

    estimates: Estimates
    level: float

    @cached_property
    def blocks(self) -> list[tuple[slice, "Triangles"]]:
        return [(rows, self if x is self.estimates else Triangles(x, self.level)) for rows, x in self.estimates.blocks]

    @cached_property
    def corners(self) -> FloatArray:
        """Shape (questions, experts, 3), NaN with no answer."""
        if len(self.blocks) > 1:
            return np.concatenate([block.corners for _rows, block in self.blocks])
        given = self.estimates
        corners = given.values[..., :3].copy()
        quantiles = given.values[given.in_quantiles][..., : len(given.levels)]
        corners[given.in_quantiles] = triangle(quantiles, given.levels)
        corners[~given.answered] = np.nan
        stated = ~given.in_quantiles[:, None] & ~np.isnan(given.values[..., 3])
        row = np.nonzero(stated)[0]
        odds, logs = given.probability[row, None], given.log[row, None]
        with np.errstate(invalid="ignore", over="ignore"):
            ends = unfolded(corners[stated], odds, logs)
            factor = self.level / given.values[..., 3][stated, None]
            moved = folded(ends[:, 1:2] + (ends - ends[:, 1:2]) * factor, odds, logs)
        # A best estimate of 0 or 1 has no log odds to measure from, so its range stays as it was given.
        unmoved = ~np.isfinite(ends[:, 1:2]) | (ends == ends[:, 1:2]) | (factor == 1)
        least, most = np.clip(given.bounds[row], -1e300, 1e300).T[..., None]
        corners[stated] = np.where(unmoved, corners[stated], np.clip(moved, least, most))
        corners[..., 0] = np.minimum(corners[..., 0], corners[..., 1])
        corners[..., 2] = np.maximum(corners[..., 2], corners[..., 1])
        return corners

    @cached_property
    def mixture(self) -> NumberMixture:
        return NumberMixture(self.estimates)

    def disagreement(self, counted: Mask) -> FloatArray:
        """The share of the pairs of experts whose ranges do not overlap."""
        ends = np.where(counted[..., None], self.corners, np.nan)
        order = np.argsort(np.hstack([ends[..., 0], ends[..., 2]]), axis=1, kind="stable")
        live = np.take_along_axis(np.tile(counted, 2), order, axis=1)
        closes = order >= counted.shape[1]
        apart = ((closes & live).cumsum(axis=1) * (~closes & live)).sum(axis=1)
        count = counted.sum(axis=1)
        return np.asarray(2 * apart / np.maximum(count * (count - 1), 1))


def triangle(quantiles: FloatArray, levels: tuple[float, ...]) -> FloatArray:
    """(lowest, median, highest) of quantiles (..., levels). A median that was not asked is interpolated."""
    place = float(np.interp(0.5, levels, range(len(levels))))
    below, above = quantiles[..., int(np.floor(place))], quantiles[..., int(np.ceil(place))]
    return np.stack([quantiles[..., 0], below + (above - below) * (place % 1), quantiles[..., -1]], axis=-1)


def linear(triangles: Triangles, shares: FloatArray, kept: Mask) -> FloatArray:
    return pools.linear(triangles.corners, shares)


def logarithmic(triangles: Triangles, shares: FloatArray, kept: Mask) -> FloatArray:
    """The mean of the log odds of a probability, and of the logs of any other quantity.

    It is undefined for a negative value, and where a 0 meets a 1.
    """
    odds, logs = triangles.estimates.probability[:, None], np.array(True)
    ends = unfolded(triangles.corners, odds[..., None], logs)
    with np.errstate(invalid="ignore"):
        mean = (shares[..., None] * np.where(shares[..., None] > 0, ends, 0)).sum(axis=1) / shares.sum(axis=1)[:, None]
    pooled = pools.within(folded(mean, odds, logs), triangles.corners, shares[..., None])
    return np.maximum.accumulate(pooled, axis=1)


def median(triangles: Triangles, shares: FloatArray, kept: Mask) -> FloatArray:
    """The weighted median of each corner; midway between two values that split the weight exactly."""
    order = np.argsort(triangles.corners, axis=1)
    values = np.take_along_axis(triangles.corners, order, axis=1)
    running = np.take_along_axis(np.broadcast_to(shares[..., None], order.shape), order, axis=1).cumsum(axis=1)
    halves = [(running > running[:, -1:] * half).argmax(axis=1, keepdims=True) for half in (0.5 - 1e-12, 0.5 + 1e-12)]
    return np.asarray(sum(np.take_along_axis(values, half, axis=1)[:, 0] / 2 for half in halves))


def mixture(triangles: Triangles, shares: FloatArray, kept: Mask) -> FloatArray:
    """Cooke's decision maker for the questions in quantiles; any others get the linear pool."""
    given = triangles.estimates
    pooled = linear(triangles, shares, kept)
    if not (asked := given.in_quantiles).any():
        return pooled
    cases = Cases(given, kept[None], np.ones((1, asked.sum()), bool))
    mixed = triangle(cases.in_units(cases.mix(cases.rows[0], shares[asked])[0]), given.levels)
    pooled[asked] = pools.within(mixed, triangles.corners[asked], shares[asked, :, None])
    return pooled


def spread(triangles: Triangles, shares: FloatArray, kept: Mask) -> FloatArray:
    """The ends and the median of the mixture of the distributions that the experts stated."""
    return triangles.mixture.quantiles(shares, SUPPORT)


def spread_median(triangles: Triangles, shares: FloatArray, kept: Mask) -> FloatArray:
    """The same without its ends, which take half of the time."""
    return triangles.mixture.quantiles(shares, SUPPORT[1:2]).repeat(3, axis=1)
