"""From a fuzzy number to a score, and from a score to a probability."""

import numpy as np

from fuzzy import FloatArray


def left_right_score(corners: FloatArray) -> FloatArray:
    """Fuzzy possibility score (...) of trapezoids (..., 4). Qin et al. 2024, Eq. 10 to 12."""
    a, b, c, d = (corners[..., index] for index in range(4))
    # b / (1 + b - a) is the paper's 1 - (1 - a) / (1 + b - a), without the cancellation.
    return (d / (1 + (d - c)) + b / (1 + (b - a))) / 2


def onisawa(scores: FloatArray) -> FloatArray:
    """Probability for scores in [0, 1]; increasing, from 0 to 1. Qin et al. 2024, Eq. 13."""
    scores = np.asarray(scores, dtype=float)
    with np.errstate(divide="ignore", over="ignore"):
        return np.asarray(10 ** (-2.301 * np.cbrt((1 - scores) / np.abs(scores))))
