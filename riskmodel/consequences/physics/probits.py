"""The probability of death, P = Φ(Y − 5)."""

import numpy as np

from fuzzy import FloatArray

PSI = 6894.757


def _death(a: float, b: float, dose: FloatArray) -> FloatArray:
    from scipy.special import ndtr  # slow to import, and most models have no consequences

    return np.asarray(ndtr(a + b * np.log(np.maximum(dose, 1e-300)) - 5))


def from_heat(flux: FloatArray, seconds: float) -> FloatArray:
    """By Eisenberg, Lynch and Breeding (1975), from W/m²."""
    return _death(-14.9, 2.56, seconds * (flux / 1000) ** (4 / 3))


def from_blast(overpressure: FloatArray) -> FloatArray:
    """By the UK HSE, from Pa."""
    return _death(1.47, 1.37, overpressure / PSI)


def from_poison(share: FloatArray, seconds: FloatArray | float, probit: tuple[float, float, float]) -> FloatArray:
    """From the mole fraction in the air. The constants are for ppm and minutes."""
    a, b, exponent = probit
    return _death(a, b, (1e6 * share) ** exponent * seconds / 60)
