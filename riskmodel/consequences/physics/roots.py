"""Where a curve crosses a level."""

from collections.abc import Callable

import numpy as np

from fuzzy import FloatArray

FARTHEST = 100_000.0
_DISTANCES = np.r_[0, np.geomspace(0.01, FARTHEST, 1_401)]


def last_true(holds: Callable[[float], bool], low: float, high: float) -> float:
    """Where a condition stops holding, between `low`, where it does, and `high`."""
    for _step in range(52):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def farthest(curve: Callable[[FloatArray], FloatArray], level: float) -> float:
    """The greatest distance at which a curve is at least this level: 0 if nowhere, and at most `FARTHEST`."""
    reached = np.flatnonzero(curve(_DISTANCES) >= level)
    if not len(reached) or reached[-1] == len(_DISTANCES) - 1:
        return FARTHEST if len(reached) else 0.0
    low, high = _DISTANCES[reached[-1] : reached[-1] + 2].tolist()
    return last_true(lambda x: bool(curve(np.array([x]))[0] >= level), low, high)
