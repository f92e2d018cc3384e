"""Trapezoids and their α-cuts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
Corners = tuple[float, float, float, float]

ALPHAS: FloatArray = np.arange(21) / 20


@dataclass(frozen=True)
class AlphaCut:
    """The values whose membership is at least `alpha`."""

    alpha: float
    lower: float
    upper: float


@dataclass(frozen=True)
class FuzzyProbability:
    """A point value with its α-cuts, one for each of `ALPHAS`."""

    probability: float
    alpha_cuts: tuple[AlphaCut, ...]

    @classmethod
    def from_ends(cls, probability: float, lower: FloatArray, upper: FloatArray) -> "FuzzyProbability":
        ends = zip(ALPHAS.tolist(), lower.tolist(), upper.tolist(), strict=True)
        return cls(float(probability), tuple(AlphaCut(*cut) for cut in ends))

    @classmethod
    def crisp(cls, probability: float) -> "FuzzyProbability":
        ends = np.full(len(ALPHAS), float(probability))
        return cls.from_ends(probability, ends, ends)

    @property
    def support(self) -> AlphaCut:
        """Every value that is possible at all."""
        return self.alpha_cuts[0]

    @property
    def core(self) -> AlphaCut:
        """The values that are fully possible."""
        return self.alpha_cuts[-1]


def cut_ends(corners: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Lower and upper ends (..., len(ALPHAS)) of the α-cuts of trapezoids (..., 4)."""
    a, b, c, d = (corners[..., index, None] for index in range(4))
    # Clipping keeps a vertical side exactly vertical.
    return np.clip((1 - ALPHAS) * a + ALPHAS * b, a, b), np.clip((1 - ALPHAS) * d + ALPHAS * c, c, d)
