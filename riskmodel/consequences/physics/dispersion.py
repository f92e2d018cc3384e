"""Gaussian plumes and puffs from a point on the ground, which reflects them. Concentrations are in kg/m³.

x runs downwind and y across the wind.
"""

import math
from dataclasses import dataclass

import numpy as np

from fuzzy import FloatArray
from riskmodel.consequences.physics.roots import farthest

STABILITIES = "ABCDEF"
_NEAREST = 1e-3

# Briggs 1973: σy and σz are each a·x·(1 + b·x)^c.
_BRIGGS = {
    "rural": [
        ((0.22, 1e-4, -0.5), (0.20, 0, 0)),
        ((0.16, 1e-4, -0.5), (0.12, 0, 0)),
        ((0.11, 1e-4, -0.5), (0.08, 2e-4, -0.5)),
        ((0.08, 1e-4, -0.5), (0.06, 15e-4, -0.5)),
        ((0.06, 1e-4, -0.5), (0.03, 3e-4, -1)),
        ((0.04, 1e-4, -0.5), (0.016, 3e-4, -1)),
    ],
    "urban": [
        *[((0.32, 4e-4, -0.5), (0.24, 1e-3, 0.5))] * 2,
        ((0.22, 4e-4, -0.5), (0.20, 0, 0)),
        ((0.16, 4e-4, -0.5), (0.14, 3e-4, -0.5)),
        *[((0.11, 4e-4, -0.5), (0.08, 15e-4, -0.5))] * 2,
    ],
}
TERRAINS = tuple(_BRIGGS)
# A puff does not meander, so it is narrower than a plume. CCPS 1999: σx = σy and σz are each a·x^b.
_PUFF = [
    ((0.18, 0.92), (0.60, 0.75)),
    ((0.14, 0.92), (0.53, 0.73)),
    ((0.10, 0.92), (0.34, 0.71)),
    ((0.06, 0.92), (0.15, 0.70)),
    ((0.04, 0.92), (0.10, 0.65)),
    ((0.02, 0.89), (0.05, 0.61)),
]


@dataclass(frozen=True)
class Cloud:
    """`amount` is a plume's rate or a puff's mass."""

    amount: float
    wind: float
    stability: str
    terrain: str = "rural"

    def spread(self, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        """σy and σz."""
        raise NotImplementedError

    def centre(self, x: FloatArray) -> FloatArray:
        """The highest concentration at this distance."""
        raise NotImplementedError

    def flammable_mass(self, lower: float, upper: float) -> float:
        """The mass whose concentration lies between these two."""
        raise NotImplementedError

    def concentration(self, x: FloatArray, y: FloatArray, z: FloatArray | float = 0.0) -> FloatArray:
        """For a puff, the highest while it passes."""
        across, up = self.spread(x)
        return np.where(x >= 0, self.centre(x) * np.exp(-((y / across) ** 2 + (z / up) ** 2) / 2), 0)

    def length(self, level: float) -> float:
        return farthest(self.centre, level)

    def _slices(self, level: float) -> tuple[FloatArray, FloatArray, float]:
        """The middles of equal steps as far as this level reaches, the level's share of the centre, and the step."""
        step = self.length(level) / 4_000
        x = np.linspace(step / 2, 3_999.5 * step, 4_000)
        return x, np.minimum(level / self.centre(x), 1), step

    def area(self, level: float) -> float:
        """Of the ground where this level is reached."""
        x, share, step = self._slices(level)
        return float((2 * self.spread(x)[0] * np.sqrt(-2 * np.log(share))).sum() * step)


class Plume(Cloud):
    def spread(self, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        x = np.maximum(x, _NEAREST)
        across, up = (a * x * (1 + b * x) ** c for a, b, c in _BRIGGS[self.terrain][STABILITIES.index(self.stability)])
        return across, up

    def centre(self, x: FloatArray) -> FloatArray:
        across, up = self.spread(x)
        return np.asarray(self.amount / (math.pi * self.wind * across * up))

    def flammable_mass(self, lower: float, upper: float) -> float:
        """Of each slice of the steady plume, the part above a level c is 1 − c/centre."""
        above = [(1 - share).sum() * step for _x, share, step in map(self._slices, (lower, upper))]
        return float(self.amount / self.wind * (above[0] - above[1]))


class Puff(Cloud):
    def spread(self, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        across, up = (a * np.maximum(x, _NEAREST) ** b for a, b in _PUFF[STABILITIES.index(self.stability)])
        return across, up

    def centre(self, x: FloatArray) -> FloatArray:
        across, up = self.spread(x)
        return np.asarray(2 * self.amount / ((2 * math.pi) ** 1.5 * across**2 * up))

    def passing(self, x: FloatArray, exponent: float) -> FloatArray:
        """The time for which its highest concentration would give the same ∫Cⁿ dt."""
        return np.asarray(self.spread(x)[0] * math.sqrt(2 * math.pi / exponent) / self.wind)

    def flammable_mass(self, lower: float, upper: float) -> float:
        """The most that it ever holds. The part above a level c is P(χ²₃ < 2·ln(centre/c))."""

        def above(log: float) -> float:
            return math.erf(math.sqrt(log)) - 2 * math.sqrt(log / math.pi) * math.exp(-log)

        # That difference peaks where √ln(centre/c)·c is the same at both limits.
        gap, ratio = math.log(upper / lower), (upper / lower) ** 2
        peak = gap * ratio / (ratio - 1) if gap else 0
        return self.amount * (above(peak) - above(max(peak - gap, 0)))
