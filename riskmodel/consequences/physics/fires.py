"""The heat flux of jet fires and fireballs in W/m², at distances along the ground."""

import math
from dataclasses import dataclass

import numpy as np

from fuzzy import FloatArray
from riskmodel.consequences.physics.gases import AIR_MOLAR_MASS

_NEAREST = 0.01  # a point source's flux has no bound


def vapour_pressure(temperature: float, humidity: float) -> float:
    """Of water in air, by the Magnus formula."""
    celsius = temperature - 273.15
    return humidity * 610.94 * math.exp(17.625 * celsius / (celsius + 243.04))


def transmissivity(path: FloatArray, water: float) -> FloatArray:
    """τ = 2.02·(P_w·s)^−0.09, and at most 1."""
    return np.asarray(np.minimum(2.02 * np.maximum(water * path, 1) ** -0.09, 1))


def flame_length(
    diameter: float, molar_mass: float, fuel_share: float, reactants_per_product: float, heating: float
) -> float:
    """By Mudan and Croce. `fuel_share` is stoichiometric, and `heating` is the flame's temperature over the jet's."""
    lightness = fuel_share + (1 - fuel_share) * AIR_MOLAR_MASS / molar_mass
    return diameter * 5.3 / fuel_share * math.sqrt(heating / reactants_per_product * lightness)


def jet_flux(distance: FloatArray, radiated: float, length: float, water: float) -> FloatArray:
    """From a point at the middle of an upright flame, which radiates so many watts."""
    path = np.maximum(np.hypot(distance, length / 2), _NEAREST)
    return np.asarray(transmissivity(path, water) * radiated / (4 * math.pi * path**2))


def cfer_flux(distance: FloatArray, rate: float) -> FloatArray:
    """C-FER's fire of methane at ground level: 35 % burns, 20 % of that radiates, and a kilogram gives 50 MJ."""
    return np.asarray(0.35 * 0.2 * rate * 50e6 / (4 * math.pi * np.maximum(distance, _NEAREST) ** 2))


@dataclass(frozen=True)
class Fireball:
    """By the CCPS correlations, with its centre at three quarters of its diameter. `radiated` is in joules."""

    mass: float
    radiated: float

    @property
    def diameter(self) -> float:
        return float(5.8 * self.mass ** (1 / 3))

    @property
    def duration(self) -> float:
        return float(0.45 * self.mass ** (1 / 3) if self.mass < 30_000 else 2.6 * self.mass ** (1 / 6))

    def flux(self, distance: FloatArray, water: float) -> FloatArray:
        """Emissive power × view factor × transmissivity, on a surface that faces it."""
        radius, path = self.diameter / 2, np.hypot(distance, 0.75 * self.diameter)
        power = self.radiated / (math.pi * self.diameter**2 * self.duration)
        return np.asarray(power * (radius / path) ** 2 * transmissivity(path - radius, water))
