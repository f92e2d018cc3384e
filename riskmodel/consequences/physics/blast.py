"""The blast of a gas cloud, as that of an equivalent charge of TNT."""

import numpy as np

from fuzzy import FloatArray
from riskmodel.consequences.inputs.units import ATMOSPHERE

TNT_ENERGY = 4.686e6
# The ground reflects a surface burst, which then acts as twice the charge in free air.
BURSTS = {"free-air": 1.0, "surface": 2.0}


def tnt_mass(mass: float, heat_of_combustion: float, efficiency: float) -> float:
    return efficiency * mass * heat_of_combustion / TNT_ENERGY


def overpressure(distance: FloatArray, charge: float, outside: float = ATMOSPHERE) -> FloatArray:
    """The peak side-on overpressure of so many kg in free air, by Kinney and Graham (1985)."""
    z = distance / charge ** (1 / 3)
    falling = np.sqrt((1 + (z / 0.048) ** 2) * (1 + (z / 0.32) ** 2) * (1 + (z / 1.35) ** 2))
    return np.asarray(outside * 808 * (1 + (z / 4.5) ** 2) / falling)
