"""Gases and their mixtures."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from riskmodel.consequences.inputs.units import normalised

GAS_CONSTANT = 8.314462618
AIR_MOLAR_MASS = 0.028965
OXYGEN_IN_AIR = 0.21


@dataclass(frozen=True)
class Gas:
    """`gamma` is the ratio of heat capacities, and the limits of flammability are mole fractions in air.

    Burning a mole takes `oxygen` moles and leaves `products`. `shares` holds a mixture's mole fractions.
    `probit` is (a, b, n) in Y = a + b·ln(Cⁿ·t), with ppm and minutes.
    """

    molar_mass: float
    gamma: float
    heat_of_combustion: float = 0.0
    lower_limit: float | None = None
    upper_limit: float | None = None
    oxygen: float = 0.0
    products: float = 1.0
    flame_temperature: float | None = None
    probit: tuple[float, float, float] | None = None
    shares: Mapping[str, float] = field(default_factory=dict)

    def density(self, pressure: float, temperature: float) -> float:
        return pressure * self.molar_mass / (GAS_CONSTANT * temperature)

    @property
    def stoichiometric_share(self) -> float:
        """Its mole fraction in the mixture with air that burns completely."""
        return 1 / (1 + self.oxygen / OXYGEN_IN_AIR)

    @property
    def reactants_per_product(self) -> float:
        air = self.oxygen / OXYGEN_IN_AIR
        return (1 + air) / (self.products + air - self.oxygen)


# Heats of combustion and limits are those of Table 1 in Portarapillo and Di Benedetto, Energies 14 (2021) 2856.
GASES = {
    "H2": Gas(0.002016, 1.41, 141.584e6, 0.04, 0.75, 0.5, 1, 2400),
    "CH4": Gas(0.016043, 1.31, 55.514e6, 0.05, 0.15, 2, 3, 2230),
    "H2S": Gas(0.034081, 1.32, 15.264e6, 0.04, 0.44, 1.5, 2, 2100, (-31.42, 3, 1.43)),
    "SO2": Gas(0.064064, 1.29, probit=(-15.67, 2.1, 1)),
    "CO2": Gas(0.044010, 1.29, probit=(-90.778, 1.01, 8)),
    "N2": Gas(0.028014, 1.40),
}


def mixture(shares: Mapping[str, float], gases: Mapping[str, Gas] = GASES) -> Gas:
    """From mole fractions, which are scaled to sum to 1. The limits follow Le Chatelier, with inert gas as air."""
    shares = normalised({name: share for name, share in shares.items() if share})
    parts = [(share, gases[name]) for name, share in shares.items()]
    molar_mass = sum(y * gas.molar_mass for y, gas in parts)
    lower = sum(y / gas.lower_limit for y, gas in parts if gas.lower_limit)
    upper = sum(y / gas.upper_limit for y, gas in parts if gas.upper_limit)
    fuels = [(y, gas.flame_temperature or 0) for y, gas in parts if gas.heat_of_combustion]
    is_known = fuels and all(temperature for _share, temperature in fuels)
    return Gas(
        molar_mass,
        1 + 1 / sum(y / (gas.gamma - 1) for y, gas in parts),
        sum(y * gas.molar_mass * gas.heat_of_combustion for y, gas in parts) / molar_mass,
        1 / lower if lower > 1 else None,
        min(1 / upper, 1) if lower > 1 else None,
        sum(y * gas.oxygen for y, gas in parts),
        sum(y * gas.products for y, gas in parts),
        sum(y * temperature for y, temperature in fuels) / sum(y for y, _temperature in fuels) if is_known else None,
        shares=shares,
    )
