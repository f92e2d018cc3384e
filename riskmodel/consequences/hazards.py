"""What each hazard model does to someone on the ground, in one weather class."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from fuzzy import FloatArray
from fuzzy.notation import amount
from riskmodel.consequences.inputs.checks import drifts
from riskmodel.consequences.inputs.scene import Scene, Values
from riskmodel.consequences.inputs.sources import Release, gases_of, toxic_share
from riskmodel.consequences.physics import blast, dense_gas, fires, probits
from riskmodel.consequences.physics.dispersion import Cloud, Plume, Puff
from riskmodel.consequences.physics.gases import AIR_MOLAR_MASS
from riskmodel.consequences.physics.roots import FARTHEST, farthest
from riskmodel.consequences.results import Finding
from tabular.wording import gettext as _

NEGLIGIBLE = 1e-9
LETHALITIES = (0.5, 0.01)

Profile = Callable[[FloatArray], FloatArray]
Field = Callable[[FloatArray, FloatArray], FloatArray]


@dataclass(frozen=True)
class Effect:
    """`death` is its probability at x metres downwind and y across, and is negligible beyond `reach`.

    One that `is_round` does not depend on the wind's direction. `marks` are the distances at which it changes fast.
    """

    death: Field
    reach: float
    is_round: bool
    marks: tuple[float, ...] = ()


@dataclass
class Work:
    """One hazard from one release. The models add their `findings`, `doubts` about their range, and `omissions`."""

    scene: Scene
    id: str
    given: Values
    release: Release
    weather: str = ""
    findings: list[Finding] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    omissions: list[str] = field(default_factory=list)

    def find(self, name: str, value: float, unit: str = "m", level: str = "") -> float:
        if unit == "m" and value >= FARTHEST:
            self.doubts.append(_("The search ends at 100 km, so a distance of 100,000 m means at least that."))
        self.findings.append(Finding(self.id, name, value, unit, level, self.weather))
        return value

    def distances(self, profile: Profile, levels: Sequence[float], unit: str, size: float) -> list[float]:
        """To each of these levels, which are named in a unit of this size."""
        return [self.find("distance", farthest(profile, x), level=f"{amount(x / size)} {unit}") for x in levels]

    def lethal(self, death: Profile) -> list[float]:
        return [self.find("lethal_distance", farthest(death, x), level=f"{100 * x:g} %") for x in LETHALITIES]

    def around(self, death: Profile, centre: float = 0, edge: float | None = None) -> Effect:
        """Of what depends only on the distance from a point downwind."""
        self.lethal(death)
        reach, core = farthest(death, NEGLIGIBLE), farthest(death, 0.01)
        marks = [*np.linspace(max(centre - core, 0), centre + core, 121).tolist()] if centre else []
        marks += [] if edge is None else [centre + edge, abs(centre - edge)]
        return Effect(lambda x, y: death(np.hypot(x - centre, y)), centre + reach, not centre, tuple(marks))

    def downwind(self, death: Field) -> Effect:
        reach = farthest(lambda x: death(x, 0 * x), NEGLIGIBLE)
        return Effect(death, reach, False, tuple(np.linspace(0.8 * reach, reach, 41).tolist()))

    @property
    def water(self) -> float:
        site = self.scene.site
        stated: float | None = site["water_vapour_pressure"]
        return fires.vapour_pressure(site["air_temperature"], site["humidity"]) if stated is None else stated

    @property
    def density(self) -> float:
        """Of the released gas, once it is at the air's pressure and temperature."""
        return self.release.gas.density(self.scene.site["air_pressure"], self.scene.site["air_temperature"])

    @property
    def exposure(self) -> float:
        return float(min(self.given["exposure"], self.release.duration or self.given["exposure"]))

    @property
    def wind(self) -> float:
        return float(self.scene["weather"][self.weather]["wind_speed"])

    @property
    def is_burnt(self) -> bool:
        return self.given["substance"] == "SO2" and "H2S" in self.release.gas.shares

    def cloud(self) -> Cloud:
        release, stability = self.release, self.scene["weather"][self.weather]["stability"]
        heaviness = release.gas.molar_mass / AIR_MOLAR_MASS
        if heaviness < 0.9:
            self.doubts.append(
                _(
                    "The gas is lighter than air and will rise, but the Gaussian cloud stays on the ground, which "
                    "overstates its reach."
                )
            )
        if heaviness > 1.1:
            self.doubts.append(_("The gas is denser than air, and can reach farther and wider than a Gaussian cloud."))
        if self.wind < 1:
            self.doubts.append(_("A Gaussian cloud needs a wind of 1 m/s or more."))
        kind, quantity = (Puff, release.mass) if release.rate is None else (Plume, release.rate)
        return kind(quantity, self.wind, stability, self.scene.site["terrain"])

    def check_drift(self, distances: Sequence[float]) -> None:
        if any(x and not 100 <= x <= 10_000 for x in distances):
            self.doubts.append(
                _("A distance lies outside 100 m to 10 km, for which the dispersion coefficients were fitted.")
            )
        self.check_steady(max(distances), 1)

    def check_steady(self, distance: float, lengths: float) -> None:
        if (duration := self.release.duration) and self.wind * duration < lengths * distance:
            self.doubts.append(_("The release ends before its plume is steady, so the plume’s reach is overstated."))

    def flammable(self) -> tuple[Cloud, float, float]:
        """The cloud, its lower limit in kg/m³, and how far that reaches."""
        cloud, lower = self.cloud(), (self.release.gas.lower_limit or 1) * self.density
        self.check_drift([length := self.find("cloud_length", cloud.length(lower))])
        self.find("cloud_area", cloud.area(lower), "m²")
        return cloud, lower, length


def _heat(work: Work, flux: Profile, seconds: float, engulfed: float = 0) -> Effect:
    work.distances(flux, work.given["heat_levels"], "kW/m²", 1000)
    return work.around(lambda r: np.where(r < engulfed, 1, probits.from_heat(flux(r), seconds)), edge=engulfed or None)


def _jet_fire(work: Work) -> Effect:
    given, release, gas = work.given, work.release, work.release.gas
    if (length := given["flame_length"]) is None:
        assert release.exit
        heating = (gas.flame_temperature or 0) / (given["jet_temperature"] or release.exit.temperature)
        length = fires.flame_length(
            release.diameter or 0, gas.molar_mass, gas.stoichiometric_share, gas.reactants_per_product, heating
        )
        if release.exit.pressure > 2 * work.scene.site["air_pressure"]:
            work.doubts.append(
                _("The jet is choked and expands after the exit, so its real flame is longer than this one.")
            )
    radiated = given["radiant_fraction"] * (release.rate or 0) * gas.heat_of_combustion
    work.find("flame_length", length)
    effect = _heat(work, lambda r: fires.jet_flux(r, radiated, length, work.water), work.exposure, length / 2)
    if any(x.name.endswith("distance") and x.value < length for x in work.findings):
        work.doubts.append(
            _(
                "A distance is under one flame length, where a point source can understate the heat. A flame that "
                "lies flat kills as far as its tip."
            )
        )
    return effect


def _cfer_jet_fire(work: Work) -> Effect:
    if work.release.gas.shares.get("CH4", 0) < 0.9:
        work.doubts.append(_("C-FER’s jet fire is for natural gas, and this gas is under 90 % methane."))
    return _heat(work, lambda r: fires.cfer_flux(r, work.release.rate or 0), work.exposure)


def _fireball(work: Work) -> Effect:
    mass, gas = work.release.mass, work.release.gas
    ball = fires.Fireball(mass, work.given["radiant_fraction"] * mass * gas.heat_of_combustion)
    work.find("fireball_diameter", ball.diameter)
    work.find("fireball_duration", ball.duration, "s")
    if gas.shares.get("H2", 0) > 0.5:
        work.doubts.append(_("The fireball’s size is that of a hydrocarbon’s. One of hydrogen is larger."))
    if (work.release.duration or 0) > ball.duration:
        work.doubts.append(_("The release outlasts the fireball, yet all its mass is taken to burn in it."))
    return _heat(work, lambda r: ball.flux(r, work.water), ball.duration, ball.diameter / 2)


def _flash_fire(work: Work) -> Effect:
    cloud, lower, _length = work.flammable()
    return work.downwind(lambda x, y: (cloud.concentration(x, y) >= lower).astype(float))


def _blast(work: Work) -> Effect:
    given, release = work.given, work.release
    mass, length = given["mass"], 0.0
    if drifts(given):
        cloud, lower, length = work.flammable()
        held = work.find(
            "flammable_mass", cloud.flammable_mass(lower, (release.gas.upper_limit or 1) * work.density), "kg"
        )
        mass = mass or min(held, release.mass)
        if held > mass and not given["mass"]:
            work.doubts.append(
                _("The steady plume would hold more gas than is released, so only the released mass explodes.")
            )
    if not 0.01 <= given["efficiency"] <= 0.15:
        work.doubts.append(_("The TNT efficiency lies outside the usual 1 % to 15 %."))
    charge = blast.tnt_mass(
        work.find("exploding_mass", mass, "kg"), release.gas.heat_of_combustion, given["efficiency"]
    )
    charge = max(work.find("tnt_mass", charge, "kg") * blast.BURSTS[given["burst"]], 1e-12)
    centre = work.find("blast_centre", length * {"source": 0, "cloud-middle": 0.5, "cloud-edge": 1}[given["centre"]])

    def pressure(r: FloatArray) -> FloatArray:
        return blast.overpressure(r, charge, work.scene.site["air_pressure"])

    radii = work.distances(pressure, given["blast_levels"], "kPa", 1000)
    if any(not 1 <= radius / charge ** (1 / 3) <= 40 for radius in radii):
        work.doubts.append(_("A scaled distance lies outside 1 to 40 m/kg^⅓, where TNT says little about a gas cloud."))
    if centre > max(radii, default=0):
        work.omissions.append(
            _(
                "The blast is put at one point, though a cloud can ignite anywhere along its length. The risk nearer "
                "the source may be understated, and a setback jumps if the risk at that point crosses its limit."
            )
        )
    if fatal := given["fatal_above"]:
        return work.around(lambda r: (pressure(r) >= fatal).astype(float), centre, farthest(pressure, fatal))
    return work.around(lambda r: probits.from_blast(pressure(r)), centre)


def _poison(work: Work, share: Field, passing: Profile | None = None) -> tuple[Field, list[float]]:
    """From the mole fraction in the air: the probability of death, and the distances that were asked for."""
    given, probit = work.given, gases_of(work.scene)[work.given["substance"]].probit
    assert probit
    longest = work.exposure

    def death(x: FloatArray, y: FloatArray) -> FloatArray:
        return probits.from_poison(share(x, y), np.minimum(passing(x), longest) if passing else longest, probit)

    if work.is_burnt:
        work.doubts.append(
            _("A fire’s SO₂ is hot and rises, but is here kept on the ground, which overstates its reach.")
        )
    distances = work.distances(lambda x: share(x, 0 * x), given["toxic_levels"], "ppm", 1e-6)
    return death, distances + work.lethal(lambda x: death(x, 0 * x))


def _toxic(work: Work) -> Effect:
    cloud, substance = work.cloud(), work.given["substance"]
    moles, exponent = toxic_share(work.release.gas, substance), (gases_of(work.scene)[substance].probit or (0, 0, 1))[2]
    death, distances = _poison(
        work,
        lambda x, y: moles * np.minimum(cloud.concentration(x, y) / work.density, 1),
        (lambda x: cloud.passing(x, exponent)) if isinstance(cloud, Puff) else None,
    )
    work.check_drift(distances)
    return work.downwind(death)


def _dense_gas(work: Work) -> Effect:
    """A gas that is dense as a whole spreads as one. Of a light gas, the toxic part is taken to spread by itself."""
    gas, name = work.release.gas, work.given["substance"]
    substance, moles = gases_of(work.scene)[name], toxic_share(gas, name)
    volume, source = (work.release.rate or 0) / work.density, gas
    work.find("toxic_rate", (work.release.rate or 0) * moles * substance.molar_mass / gas.molar_mass, "kg/s")
    if gas.molar_mass <= AIR_MOLAR_MASS or work.is_burnt:
        work.doubts += [_("The toxic part is taken to spread by itself, though a gas does not unmix.")] * (moles < 1)
        volume, source, moles = volume * moles, substance, 1
    plume = dense_gas.DensePlume(volume, max(source.molar_mass / AIR_MOLAR_MASS, 1 + 1e-9), work.wind)
    death, distances = _poison(work, lambda x, y: moles * plume.share(x, y))
    if not plume.is_dense or plume.alpha > 1:
        work.doubts.append(_("The plume is too light, or the wind too weak, for Britter and McQuaid’s curves."))
    if plume.share(np.array([max(distances)]), np.zeros(1))[0] < dense_gas.LEAST_SHARE:
        work.doubts.append(_("A distance lies beyond the last of Britter and McQuaid’s curves, and is extrapolated."))
    work.check_steady(max(distances), 2.5)
    return work.downwind(death)


MODELS: dict[str, Callable[[Work], Effect]] = {
    "jet-fire": _jet_fire,
    "cfer-jet-fire": _cfer_jet_fire,
    "fireball": _fireball,
    "flash-fire": _flash_fire,
    "blast": _blast,
    "toxic": _toxic,
    "dense-gas": _dense_gas,
    "none": lambda work: joined([]),
}


def worked(scene: Scene, name: str, release: Release, part: str = "") -> Iterator[tuple[Work, Effect]]:
    """For each weather class, or once if the weather does not matter. Its findings stand under `part`."""
    given = scene["hazards"][name]
    for weather in scene["weather"] if drifts(given) else [""]:
        work = Work(scene, part or name, given, release, weather)
        yield work, MODELS[given["model"]](work)


def zoned(zones: Sequence[Values]) -> Effect:
    """Circles around the source. Within several, the highest lethality counts."""

    def death(x: FloatArray, y: FloatArray) -> FloatArray:
        return np.asarray(np.max([zone["lethality"] * (np.hypot(x, y) <= zone["distance"]) for zone in zones], axis=0))

    radii = tuple(zone["distance"] for zone in zones)
    return Effect(death, max(radii), True, radii)


def joined(effects: Sequence[Effect]) -> Effect:
    """Of hazards that come together, and kill independently."""

    def death(x: FloatArray, y: FloatArray) -> FloatArray:
        total = np.zeros(np.broadcast(x, y).shape)
        for effect in effects:
            total += (1 - total) * effect.death(x, y)
        return total

    marks = tuple(mark for effect in effects for mark in effect.marks)
    return Effect(death, max((x.reach for x in effects), default=0), all(x.is_round for x in effects), marks)
