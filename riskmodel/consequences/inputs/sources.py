"""A scene's gases and releases."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from riskmodel.consequences.inputs.scene import Scene, Values
from riskmodel.consequences.inputs.units import ATMOSPHERE, is_gauge
from riskmodel.consequences.physics import outflow
from riskmodel.consequences.physics.gases import GASES, Gas, mixture
from riskmodel.consequences.results import Finding
from tabular.wording import gettext as _

IDEAL_UP_TO = 5e6


@dataclass(frozen=True)
class Release:
    """`mass` is all that escapes. One that comes all at once has no `rate`, and a given one no `exit`."""

    id: str
    gas_id: str
    gas: Gas
    mass: float
    rate: float | None = None
    duration: float | None = None
    diameter: float | None = None
    exit: outflow.Flow | None = None
    doubts: tuple[str, ...] = ()

    @property
    def findings(self) -> Iterator[Finding]:
        gas, sustained = self.gas, self.mass / (self.duration or 1)
        figures = [
            (self.gas_id, "molar_mass", 1000 * gas.molar_mass, "g/mol"),
            (self.gas_id, "heat_of_combustion", gas.heat_of_combustion / 1e6, "MJ/kg"),
            (self.gas_id, "lower_limit", 100 * (gas.lower_limit or 0), "%"),
            (self.gas_id, "upper_limit", 100 * (gas.upper_limit or 0), "%"),
            (self.id, "rate", self.rate, "kg/s"),
            (self.id, "sustained_rate", self.rate and abs(sustained / self.rate - 1) > 1e-9 and sustained, "kg/s"),
            (self.id, "exit_temperature", self.exit and self.exit.temperature, "K"),
            (self.id, "released", self.mass, "kg"),
        ]
        return (
            Finding(part, name, value, unit)
            for part, name, value, unit in figures
            if isinstance(value, float) and value
        )


def gases_of(scene: Scene) -> dict[str, Gas]:
    pure = GASES | {name: _pure(x) for name, x in scene["gases"].items() if x["model"] == "pure"}
    found = {name: replace(gas, shares={name: 1.0}) for name, gas in pure.items()}
    for name, given in scene["gases"].items():
        gas = found.get(name) or mixture(given["composition"], pure)
        found[name] = replace(gas, flame_temperature=given["flame_temperature"] or gas.flame_temperature)
    return found


def _pure(given: Values) -> Gas:
    probit = given["probit"]
    return Gas(
        given["molar_mass"],
        given["heat_capacity_ratio"],
        given["heat_of_combustion"] or 0,
        given["lower_limit"],
        given["upper_limit"],
        given["oxygen"] or 0,
        given["products"] or 1,
        given["flame_temperature"],
        (probit["a"], probit["b"], probit["n"]) if probit else None,
    )


def toxic_share(gas: Gas, substance: str) -> float:
    """Its moles from a mole of the gas. SO₂ includes what burning the H₂S gives."""
    return gas.shares.get(substance, 0) + gas.shares.get("H2S", 0) * (substance == "SO2")


def store_pressure(scene: Scene, name: str) -> float:
    """A gauge reads against the site's air."""
    pressure: float = scene["releases"][name]["pressure"]
    return pressure + float(scene.site["air_pressure"] - ATMOSPHERE) * is_gauge(scene.entry[name].text("pressure"))


def release_of(scene: Scene, name: str) -> Release:
    given = scene["releases"][name]
    gas = gases_of(scene)[given["gas"]]
    if given["model"] == "instant":
        return Release(name, given["gas"], gas, given["mass"])

    def flow(pressure: float) -> outflow.Flow:
        store = outflow.Store(gas, pressure, given["temperature"], given["compressibility"] or 1)
        if given["model"] == "pipe":
            return outflow.pipe(
                store, given["diameter"], given["length"], given["roughness"], scene.site["air_pressure"]
            )
        return outflow.orifice(store, given["diameter"], given["discharge_coefficient"], scene.site["air_pressure"])

    leaving = flow(store_pressure(scene, name)) if "pressure" in given else None
    rate = sustained = given["rate"] or (leaving.rate if leaving else 0)
    if given.get("open_flow"):
        reservoir = (store_pressure(scene, name), given["open_flow"], given["flow_exponent"])
        sustained = min(outflow.reservoir_limited(lambda bottom: flow(bottom).rate, *reservoir), rate)
    mass, doubts = (given["sustained_rate"] or sustained) * given["duration"], _doubts(given) if leaving else ()
    return Release(
        name, given["gas"], gas, mass, rate, given["duration"], given.get("diameter"), leaving, tuple(doubts)
    )


def _doubts(given: Values) -> Iterator[str]:
    if given["pressure"] > IDEAL_UP_TO and not given["compressibility"] and not given["rate"]:
        yield _("Above 50 bar no gas is ideal, and no compressibility is given.")
    if not 200 <= given["temperature"] <= 600:
        yield _("The outflow models hold for a gas from 200 to 600 K, which does not condense.")
    if given["model"] == "pipe" and not 1e-5 <= given["roughness"] / given["diameter"] <= 0.05:
        yield _("The friction factor is for fully rough flow, with a roughness from 0.001 % to 5 % of the diameter.")
