"""Steady flow from a store at rest, through a hole or a pipe. The gas is ideal but for a constant compressibility."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from riskmodel.consequences.inputs.units import ATMOSPHERE
from riskmodel.consequences.physics.gases import GAS_CONSTANT, Gas
from riskmodel.consequences.physics.roots import last_true


@dataclass(frozen=True)
class Store:
    gas: Gas
    pressure: float
    temperature: float
    compressibility: float = 1.0

    def heating(self, mach: float) -> float:
        """The temperature at rest over that at this Mach number."""
        return 1 + (self.gas.gamma - 1) / 2 * mach**2

    def expanded(self, mach: float) -> float:
        """The pressure after an isentropic expansion to this Mach number."""
        gamma = self.gas.gamma
        return float(self.pressure * self.heating(mach) ** (gamma / (1 - gamma)))

    def flux(self, mach: float) -> float:
        """In kg/(m²·s), after that expansion."""
        gas, temperature = self.gas, self.temperature / self.heating(mach)
        return (
            mach
            * self.expanded(mach)
            * math.sqrt(gas.gamma * gas.molar_mass / (self.compressibility * GAS_CONSTANT * temperature))
        )


class Flow(NamedTuple):
    """In kg/s, with the pressure and the temperature at the exit."""

    rate: float
    pressure: float
    temperature: float


def orifice(store: Store, diameter: float, discharge_coefficient: float = 1.0, outside: float = ATMOSPHERE) -> Flow:
    """Isentropic, choked or not."""
    gamma, ratio = store.gas.gamma, max(store.pressure / outside, 1)
    mach = min(math.sqrt(2 / (gamma - 1) * (ratio ** (1 - 1 / gamma) - 1)), 1)
    rate = discharge_coefficient * math.pi / 4 * diameter**2 * store.flux(mach)
    return Flow(rate, store.expanded(mach), store.temperature / store.heating(mach))


def friction_factor(diameter: float, roughness: float) -> float:
    """Darcy's, for fully rough flow."""
    return 1 / (2 * math.log10(3.7 * diameter / roughness)) ** 2


def pipe(store: Store, diameter: float, length: float, roughness: float, outside: float = ATMOSPHERE) -> Flow:
    """Adiabatic flow with friction (Fanno), after an isentropic entrance. It is choked at a high pressure."""
    gamma, resistance = store.gas.gamma, friction_factor(diameter, roughness) * length / diameter

    def to_choke(mach: float) -> float:
        square = mach**2
        return (1 - square) / (gamma * square) + (gamma + 1) / (2 * gamma) * math.log(
            (gamma + 1) * square / (2 * store.heating(mach))
        )

    def entering(leaving: float) -> float:
        return last_true(lambda mach: to_choke(mach) - to_choke(leaving) > resistance, 1e-12, leaving)

    def flow(leaving: float) -> Flow:
        mach = entering(leaving)
        pressure = store.expanded(mach) * mach / leaving * math.sqrt(store.heating(mach) / store.heating(leaving))
        return Flow(math.pi / 4 * diameter**2 * store.flux(mach), pressure, store.temperature / store.heating(leaving))

    if store.pressure <= outside:
        return Flow(0, outside, store.temperature)
    choked = flow(1)
    return choked if choked.pressure >= outside else flow(last_true(lambda x: flow(x).pressure > outside, 1e-9, 1))


def reservoir_limited(rate_at: Callable[[float], float], pressure: float, open_flow: float, exponent: float) -> float:
    """The rate at which a reservoir at `pressure` delivers what escapes: Q = Q_max·(1 − (P/P_max)²)ⁿ.

    `rate_at` gives what escapes at each bottom-hole pressure.
    """

    def delivered(bottom: float) -> float:
        return float(open_flow * (1 - (bottom / pressure) ** 2) ** exponent)

    return rate_at(last_true(lambda bottom: rate_at(bottom) < delivered(bottom), 0, pressure))
