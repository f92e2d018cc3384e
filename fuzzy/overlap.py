"""How far one fuzzy number belongs to others. A shape is (2, len(ALPHAS)): its cuts' ends, joined by straight lines."""

from itertools import combinations

import numpy as np

from fuzzy.numbers import ALPHAS, FloatArray


def straightened(shapes: FloatArray) -> FloatArray:
    """The trapezoids (..., 2, cuts) that have these shapes' supports and cores."""
    return np.asarray(shapes[..., :1] + ALPHAS * (shapes[..., -1:] - shapes[..., :1]))


def overlap_area(first: FloatArray, second: FloatArray) -> float:
    """∫ min(μ₁, μ₂) dx, in closed form.

    That is the integral over α of the length that both cuts share, which is linear until two of the four ends cross.
    """
    ends = np.vstack([first, second])
    gaps = np.array([one - other for one, other in combinations(ends, 2)])
    before, after = gaps[:, :-1], gaps[:, 1:]
    crossing = np.sign(before) * np.sign(after) < 0
    step = np.nonzero(crossing)[1]
    shares = before[crossing] / (before - after)[crossing]
    alphas = np.sort(np.r_[ALPHAS, ALPHAS[step] + shares * np.diff(ALPHAS)[step]])
    low, high, other_low, other_high = (np.interp(alphas, ALPHAS, each) for each in ends)
    shared = np.maximum(np.minimum(high, other_high) - np.maximum(low, other_low), 0)
    return float((shared[1:] + shared[:-1]) @ np.diff(alphas) / 2)


def membership(shape: FloatArray, value: float) -> float:
    """The highest α whose cut holds the value."""
    outside = np.array([shape[0] - value, value - shape[1]])
    if outside[:, 0].max() > 0:
        return 0.0
    return min(
        float(np.interp(0, side[first - 1 : first + 1], ALPHAS[first - 1 : first + 1])) if side[first] > 0 else 1.0
        for side, first in zip(outside, (outside > 0).argmax(axis=1), strict=True)
    )


def shares(shape: FloatArray, classes: FloatArray) -> FloatArray:
    """The shape's share (classes) in each of some rising classes, by overlap area. The shares sum to 1.

    A crisp number has no area, and takes its membership in each. The last class has no upper end, so that nothing
    escapes by being too large. What lies in a gap goes to the class above it.
    """
    classes = classes.copy()
    classes[-1, 1] = np.maximum(classes[-1, 1], shape[1, 0])
    if shape[1, 0] - shape[0, 0] > 1e-9 * shape[1, 0]:
        found = np.array([overlap_area(shape, each) for each in classes])
    else:
        found = np.array([membership(each, shape[1, 0]) for each in classes])
    if not found.any():
        found[(classes[:, 1, -1] >= shape[1, 0]).argmax()] = 1
    return np.asarray(found / found.sum())


def greatest(found: FloatArray) -> int:
    """The class with the largest share; of equals, the highest."""
    return int(np.flatnonzero(found >= found.max() - 1e-9)[-1])
