"""Opinion pools of trapezoids.

Each takes `corners` (events, experts, 4), NaN where an expert gave no rating, and `weights`, (experts) or
(events, experts). It returns (events, 4), NaN for an event that no expert with any weight has rated. Experts who
gave one answer may stand as one column, with the sum of their weights.
"""

import numpy as np

from fuzzy import FloatArray


def linear(corners: FloatArray, weights: FloatArray) -> FloatArray:
    """The weighted mean of each corner, over the experts who rated the event."""
    shares = np.where(np.isnan(corners), 0.0, weights[..., None])
    with np.errstate(invalid="ignore"):
        mean = (shares * np.where(shares > 0, corners, 0)).sum(axis=1) / shares.sum(axis=1)
    return within(mean, corners, shares)


def linear_as_published(corners: FloatArray, weights: FloatArray) -> FloatArray:
    """The linear pool divided by the number of experts who rated the event. Qin et al. 2024, Eq. 9."""
    raters = (~np.isnan(corners) & (weights[..., None] > 0)).sum(axis=1)
    return np.asarray(linear(corners, weights) / np.maximum(raters, 1))


def logarithmic(corners: FloatArray, weights: FloatArray) -> FloatArray:
    """The weighted geometric mean of each corner. One zero makes that corner zero."""
    with np.errstate(divide="ignore"):
        mean = np.exp(linear(np.log(corners), weights))
    return np.maximum.accumulate(within(mean, corners, np.where(np.isnan(corners), 0.0, weights[..., None])), axis=-1)


def within(pooled: FloatArray, values: FloatArray, shares: FloatArray) -> FloatArray:
    """Undo rounding that took a mean outside the values (events, experts, n) that have a share in it.

    This keeps a unanimous 1 exactly 1. Onisawa's cube root would turn an error of 1e-16 there into one of 1e-5.
    """
    least = np.where(shares > 0, values, np.inf).min(axis=1)
    most = np.where(shares > 0, values, -np.inf).max(axis=1)
    return np.clip(pooled, least, most)


def agreement(trapezoids: FloatArray, counts: FloatArray) -> FloatArray:
    """The mean similarity (events, answers) between one expert with each answer and all the others.

    `trapezoids` (answers, 4) are the distinct answers and `counts` (events, answers) how many gave each, so the
    cost does not grow with the square of the panel. A lone expert agrees fully. After Hsu and Chen 1996.
    """
    distance = np.abs(trapezoids[:, None] - trapezoids).mean(axis=-1)
    others = np.maximum(counts.sum(axis=1, keepdims=True) - 1, 1)
    return np.asarray(np.maximum(1 - counts @ distance / others, 0))


def relative_agreement(trapezoids: FloatArray, counts: FloatArray) -> FloatArray:
    """`agreement`, scaled to sum to one over the experts. Where nobody agrees with anybody, all are equal."""
    each = agreement(trapezoids, counts)
    each[(each * counts).sum(axis=1) == 0] = 1
    total = (each * counts).sum(axis=1, keepdims=True)
    return np.asarray(each / np.where(total > 0, total, 1))
