"""A steady plume of dense gas at the air's temperature, by the correlations of Britter and McQuaid (1988)."""

import math
from dataclasses import dataclass

import numpy as np

from fuzzy import FloatArray

GRAVITY = 9.80665

# By the share of the source's concentration: the corners of log₁₀(x/D) over α, from the CCPS fit to the nomogram.
_CURVES = {
    0.1: ((-0.55, -0.14, 1), (1.75, 1.85, 1.28)),
    0.05: ((-0.68, -0.29, -0.18, 1), (1.92, 2.06, 2.06, 1.40)),
    0.02: ((-0.69, -0.31, -0.16, 1), (2.08, 2.25, 2.25, 1.62)),
    0.01: ((-0.70, -0.29, -0.20, 1), (2.25, 2.45, 2.45, 1.83)),
    0.005: ((-0.67, -0.28, -0.15, 1), (2.40, 2.63, 2.63, 2.07)),
    0.002: ((-0.69, -0.25, -0.13, 1), (2.60, 2.77, 2.77, 2.21)),
}
LEAST_SHARE = min(_CURVES)


@dataclass(frozen=True)
class DensePlume:
    """`volume_rate` is in m³/s, and `heaviness` is the gas's density over the air's, which must exceed 1."""

    volume_rate: float
    heaviness: float
    wind: float

    @property
    def scale(self) -> float:
        return math.sqrt(self.volume_rate / self.wind)

    @property
    def buoyancy_length(self) -> float:
        return GRAVITY * (self.heaviness - 1) * self.volume_rate / self.wind**3

    @property
    def alpha(self) -> float:
        return 0.4 * math.log10(self.buoyancy_length / self.scale)

    @property
    def is_dense(self) -> bool:
        return bool((self.buoyancy_length / self.scale) ** (1 / 3) >= 0.15)

    @property
    def upwind(self) -> float:
        return self.scale / 2 + 2 * self.buoyancy_length

    def half_width(self, x: FloatArray) -> FloatArray:
        return np.asarray(self.scale + 8 * self.buoyancy_length + 2.5 * np.cbrt(self.buoyancy_length * x**2))

    def share(self, x: FloatArray, y: FloatArray) -> FloatArray:
        """Of the source's concentration. Beyond the curves on both sides it goes as x⁻².

        Within the plume's outline it is that of the centre line at the same distance from the source.
        """
        places = [float(np.interp(self.alpha, *corners)) for corners in _CURVES.values()]
        scaled = np.log10(np.maximum(np.hypot(x, y), 1e-6) / self.scale)
        beyond = np.maximum(scaled - places[-1], 0)
        along = 10 ** (np.interp(scaled, places, np.log10(list(_CURVES))) - 2 * beyond)
        near = 1 / (1 + 9 * 10 ** (2 * (scaled - places[0])))
        inside = (x >= -self.upwind) & (np.abs(y) <= self.half_width(np.maximum(x, 0)))
        return np.where(inside, np.where(scaled < places[0], near, along), 0)
