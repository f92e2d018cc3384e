"""Every input of the consequence models. The model file, the forms and the workbook all follow this table."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from riskmodel.consequences.criteria import FREQUENCY_CLASSES, LEVELS
from riskmodel.consequences.inputs.units import Quantity
from riskmodel.consequences.physics.blast import BURSTS
from riskmodel.consequences.physics.dispersion import STABILITIES, TERRAINS
from tabular.wording import gettext as _
from tabular.wording import gettext_noop as n_
from tabular.wording import listing, quoted

COMPASS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")


@dataclass(frozen=True)
class OneOf:
    names: tuple[str, ...]

    def __call__(self, text: str) -> str:
        if (name := next((x for x in self.names if x.casefold() == text.casefold()), None)) is None:
            raise ValueError(_("{name} is not one of {names}").format(name=quoted(text), names=listing(self.names, 20)))
        return name


@dataclass(frozen=True)
class IdOf:
    """The id of an entry in this section, or of one of the model's "outcomes", "events" or "nodes"."""

    section: str


Reading = Callable[[str], Any] | IdOf


@dataclass(frozen=True)
class Input:
    """With `each` it holds pairs, whose names that reads. With `models`, only those take it."""

    label: str
    read: Reading = str
    default: str = ""
    is_needed: bool = False
    is_list: bool = False
    each: Reading | None = None
    models: tuple[str, ...] = ()
    hint: str = ""


@dataclass(frozen=True)
class Section:
    """`serves` says which kind of model has it. A "single" section is one entry, and "rows" have no ids."""

    title: str
    noun: str
    inputs: Mapping[str, Input]
    serves: Literal["all", "outcomes", "wells"] = "all"
    shape: Literal["named", "single", "rows"] = "named"
    models: Mapping[str, str] = field(default_factory=dict)


def _bearing(text: str) -> float:
    if text[:1].isdecimal():
        return _DEGREES(re.sub(r"(?i) ?([°º]|deg(rees?)?)$", "", text))
    short = re.sub(r"(?i)(?<=n)orth|(?<=s)outh|(?<=e)ast|(?<=w)est|[ -]", "", text)
    return 22.5 * COMPASS.index(OneOf(COMPASS)(short))


def _levels(text: str) -> tuple[str, ...]:
    levels = tuple(map(OneOf(tuple(LEVELS)), text.replace(",", " ").split()))
    if len(levels) != len(FREQUENCY_CLASSES):
        raise ValueError(_("give a level for each of the frequency classes A to E"))
    return levels


def _modelled(title: str, noun: str, models: Mapping[str, str], inputs: Mapping[str, Input]) -> Section:
    model = Input(n_("Model"), OneOf(tuple(models)), is_needed=True)
    return Section(title, noun, {**_LABEL, "model": model, **inputs}, models=models)


def _ids(label: str, section: str, **more: Any) -> Input:
    return Input(label, IdOf(section), is_list=True, **more)


def takes(section: Section, model: str) -> Iterable[tuple[str, Input]]:
    return ((key, each) for key, each in section.inputs.items() if not each.models or model in each.models)


_DEGREES = Quantity("", "45°", highest=360, or_equal=True)
_SHARE, _PART = Quantity("", "20 %", highest=1, or_equal=True), Quantity("", "20 %", 1e-9, 1)
_COUNT = Quantity("", "3", highest=1e8, or_equal=True)
_DISTANCE = Quantity("m", "30 m", highest=1e5, or_equal=True)
_TEMPERATURE = Quantity("K", "80 °C", 20, 5_000)
_RATE, _MASS = Quantity("kg/s", "25 kg/s", 1e-9, 1e6), Quantity("kg", "500 kg", 1e-6, 1e9)
_TIME, _YEARLY = Quantity("s", "30 s", 1e-3, 1e9), Quantity("1/year", "1e-6 per year", 1e-20, 1e4)
_FLUX, _BLAST = Quantity("W/m²", "12.5 kW/m²", 1, 1e7), Quantity("Pa", "20 kPa", 10, 1e7, is_difference=True)
_LABEL = {"label": Input(n_("Name"))}
_PURE, _FLOWS, _STEADY = ("pure",), ("orifice", "pipe"), ("orifice", "pipe", "given")
_JETS, _FIRES, _TOXIC = ("jet-fire", "cfer-jet-fire"), ("jet-fire", "cfer-jet-fire", "fireball"), ("toxic", "dense-gas")

_GASES = {
    "composition": Input(
        n_("Mole fractions"), _SHARE, is_needed=True, each=IdOf("gases"), models=("mixture",), hint="H2: 75 %"
    ),
    "molar_mass": Input(n_("Molar mass"), Quantity("kg/mol", "44.1 g/mol", 1e-3, 1), is_needed=True, models=_PURE),
    "heat_capacity_ratio": Input(
        n_("Ratio of heat capacities"), Quantity("", "1.13", 1.01, 1.7), is_needed=True, models=_PURE
    ),
    "heat_of_combustion": Input(n_("Heat of combustion"), Quantity("J/kg", "50.3 MJ/kg", 1e5, 2e8), models=_PURE),
    "lower_limit": Input(n_("Lower flammability limit"), Quantity("", "2.1 %", 1e-4, 1), models=_PURE),
    "upper_limit": Input(n_("Upper flammability limit"), Quantity("", "9.5 %", 1e-4, 1), models=_PURE),
    "oxygen": Input(n_("Moles of oxygen that burn one mole"), Quantity("", "5", 0.1, 50), models=_PURE),
    "products": Input(n_("Moles that this leaves"), Quantity("", "7", 0.1, 100), models=_PURE),
    "flame_temperature": Input(n_("Flame temperature"), _TEMPERATURE),
    "probit": Input(
        n_("Toxic probit"),
        Quantity("", "2.1", -200, 20),
        each=OneOf(("a", "b", "n")),
        models=_PURE,
        hint=n_("a, b and n in Y = a + b·ln(Cⁿ·t), with ppm and minutes."),
    ),
}
_RELEASES = {
    "gas": Input(n_("Gas"), IdOf("gases"), is_needed=True),
    "pressure": Input(
        n_("Pressure in the store"), Quantity("Pa", "160 bar or 2000 psig", 1e4, 3e8), is_needed=True, models=_FLOWS
    ),
    "temperature": Input(n_("Temperature in the store"), _TEMPERATURE, is_needed=True, models=_FLOWS),
    "diameter": Input(n_("Diameter"), Quantity("m", "7 in", 1e-6, 10), is_needed=True, models=_FLOWS),
    "discharge_coefficient": Input(n_("Discharge coefficient"), Quantity("", "0.6", 0.01, 1), "1", models=("orifice",)),
    "length": Input(n_("Length"), Quantity("m", "820 m", highest=1e6), is_needed=True, models=("pipe",)),
    "roughness": Input(n_("Roughness"), Quantity("m", "0.046 mm", 1e-9, 0.1), is_needed=True, models=("pipe",)),
    "compressibility": Input(
        n_("Compressibility Z"), Quantity("", "0.85", 0.1, 3), models=_FLOWS, hint=n_("Left empty, the gas is ideal.")
    ),
    "open_flow": Input(
        n_("The reservoir’s open flow"), _RATE, models=_FLOWS, hint=n_("It limits the sustained rate, such as 75 kg/s.")
    ),
    "flow_exponent": Input(n_("Its exponent"), Quantity("", "0.65", 0.5, 1, or_equal=True), "0.65", models=_FLOWS),
    "rate": Input(n_("Rate, if it is known"), _RATE, models=_STEADY),
    "sustained_rate": Input(n_("Sustained rate, if it is known"), _RATE, models=_STEADY),
    "duration": Input(n_("Duration"), _TIME, is_needed=True, models=_STEADY),
    "mass": Input(n_("Mass"), _MASS, is_needed=True, models=("instant",)),
}
_HAZARDS = {
    "outcomes": _ids(n_("Follows the outcomes"), "outcomes"),
    "release": Input(n_("Release"), IdOf("releases")),
    "exposure": Input(n_("Time of exposure"), _TIME, is_needed=True, models=(*_JETS, *_TOXIC)),
    "radiant_fraction": Input(
        n_("Share of the heat that radiates"), _PART, is_needed=True, models=("jet-fire", "fireball")
    ),
    "flame_length": Input(n_("Flame length, if it is known"), _DISTANCE, models=("jet-fire",)),
    "jet_temperature": Input(n_("Jet temperature, if it is known"), _TEMPERATURE, models=("jet-fire",)),
    "heat_levels": Input(
        n_("Give the distances to"), _FLUX, "37.5 kW/m²\n12.5 kW/m²\n5 kW/m²", is_list=True, models=_FIRES
    ),
    "efficiency": Input(n_("TNT efficiency"), _PART, is_needed=True, models=("blast",)),
    "burst": Input(n_("Burst"), OneOf(tuple(BURSTS)), is_needed=True, models=("blast",)),
    "centre": Input(
        n_("Centred on"), OneOf(("source", "cloud-middle", "cloud-edge")), "cloud-middle", models=("blast",)
    ),
    "mass": Input(n_("Exploding mass, if it is known"), _MASS, models=("blast",)),
    "fatal_above": Input(
        n_("Fatal above"), _BLAST, models=("blast",), hint=n_("Such as 20 kPa. Left empty, the probit applies.")
    ),
    "blast_levels": Input(n_("Give the distances to"), _BLAST, "20 kPa\n7 kPa", is_list=True, models=("blast",)),
    "substance": Input(
        n_("Toxic substance"),
        IdOf("gases"),
        is_needed=True,
        models=_TOXIC,
        hint=n_("SO2 may come from burning the H2S."),
    ),
    "toxic_levels": Input(n_("Give the distances to"), Quantity("", "100 ppm", 1e-10, 1), is_list=True, models=_TOXIC),
}
_SITE = {
    "label": Input(n_("Name of the case as it is written")),
    "air_temperature": Input(n_("Air temperature"), Quantity("K", "15 °C", 210, 340), "15 °C"),
    "air_pressure": Input(n_("Air pressure"), Quantity("Pa", "1 atm", 5e4, 1.2e5), "1 atm"),
    "humidity": Input(n_("Relative humidity"), _SHARE, "50 %"),
    "water_vapour_pressure": Input(
        n_("Water vapour pressure, if it is known"), Quantity("Pa", "1.5 kPa", 0, 1e5, or_equal=True)
    ),
    "terrain": Input(n_("Terrain"), OneOf(TERRAINS), "rural"),
    "wind_from": Input(
        n_("The wind comes from"),
        _SHARE,
        each=OneOf(COMPASS),
        hint=n_("Such as SW: 40 %. Left empty, from all sides alike."),
    ),
    "transect": Input(
        n_("Direction of the transect"), _bearing, hint=n_("Such as NE or 45°. Left empty, the worst at each distance.")
    ),
    "population_density": Input(n_("Population density"), Quantity("1/m²", "25 per km²", 0, 10, or_equal=True)),
    "nobody_within": Input(n_("That population starts at"), _DISTANCE, "0 m"),
    "criteria": _ids(n_("Criteria"), "criteria", default="uk-individual\nuk-societal"),
    "matrix": Input(
        n_("Risk matrix"),
        _levels,
        "0: low low low medium medium\n0.01: low medium medium high high\n1: medium medium high high high\n"
        "10: medium high high high high",
        each=_COUNT,
        hint=n_("From so many deaths on, the levels for the frequency classes A to E."),
    ),
}
_WELLS = {
    **_LABEL,
    "pathways": Input(
        n_("Each pathway’s flow path"),
        IdOf("flow_paths"),
        is_needed=True,
        each=IdOf("nodes"),
        hint=n_("The well’s id is that of an OR gate, whose inputs are its pathways."),
    ),
    "entry_path": Input(n_("Flow path when an entry fails"), IdOf("flow_paths"), is_needed=True),
    "fire": Input(n_("Hazard when a release ignites"), IdOf("hazards"), is_needed=True),
    "entered_for": _ids(n_("Reasons for routine entries"), "entry_reasons"),
    "inspected_by": Input(n_("Entry that inspects it"), IdOf("entry_types")),
}
_FACTOR = Quantity("", "0.1", highest=1e4, or_equal=True)
_SCENARIOS = {
    **_LABEL,
    "wells": _ids(n_("Wells"), "wells", is_needed=True),
    "inspection": Input(n_("Starts with an inspection"), OneOf(("yes", "no")), "no"),
    "repair": _ids(n_("Entries for the repair"), "entry_types"),
    "barriers": _ids(n_("Barriers that it concerns"), "events"),
    "before": Input(n_("Factor on their failure before"), _FACTOR, "1"),
    "after": Input(n_("And afterwards"), _FACTOR, "1"),
    "intervals": Input(
        n_("Intervals to compare"),
        Quantity("year", "5 years", 0.01, 1e3),
        "2 years\n5 years\n10 years\n20 years",
        is_list=True,
    ),
    "entry_factors": Input(n_("Factors on the failure of entries"), _FACTOR, "2\n0.5\n0.2", is_list=True),
}

SECTIONS = {
    "site": Section(n_("Site"), n_("the site"), _SITE, shape="single"),
    "gases": _modelled(
        n_("Gases"), n_("a gas"), {"mixture": n_("Mixture"), "pure": n_("Pure gas of your own")}, _GASES
    ),
    "releases": _modelled(
        n_("Releases"),
        n_("a release"),
        {
            "orifice": n_("Through a hole"),
            "pipe": n_("Through a pipe"),
            "given": n_("At a given rate"),
            "instant": n_("All at once"),
        },
        _RELEASES,
    ),
    "hazards": _modelled(
        n_("Hazards"),
        n_("a hazard"),
        {
            "jet-fire": n_("Jet fire"),
            "cfer-jet-fire": n_("Jet fire of methane, by C-FER"),
            "fireball": n_("Fireball"),
            "flash-fire": n_("Flash fire"),
            "blast": n_("Blast"),
            "toxic": n_("Toxic cloud that drifts with the air"),
            "dense-gas": n_("Toxic cloud of dense gas"),
            "none": n_("Release that harms nobody"),
        },
        _HAZARDS,
    ),
    "weather": Section(
        n_("Weather"),
        n_("a weather class"),
        {
            **_LABEL,
            "stability": Input(n_("Stability class"), OneOf(tuple(STABILITIES)), is_needed=True),
            "wind_speed": Input(n_("Wind speed"), Quantity("m/s", "2 m/s", 0.1, 50), is_needed=True),
            "share": Input(
                n_("Share of the time"), _PART, hint=n_("One class may leave this empty, and takes the rest.")
            ),
        },
    ),
    "places": Section(
        n_("Places"),
        n_("a place"),
        {
            **_LABEL,
            "distance": Input(n_("Distance from the source"), _DISTANCE, is_needed=True),
            "direction": Input(n_("Direction"), _bearing, hint=n_("Such as NE or 45°. Left empty, the worst.")),
            "people": Input(n_("People who are there"), _COUNT, "0"),
        },
    ),
    "zones": Section(
        n_("Zones computed elsewhere"),
        n_("a zone"),
        {
            "outcome": Input(n_("Outcome"), IdOf("outcomes"), is_needed=True),
            "weather": Input(n_("Weather"), IdOf("weather"), hint=n_("Left empty, in any.")),
            "lethality": Input(n_("Probability of death within it"), _SHARE, is_needed=True),
            "distance": Input(n_("Radius"), _DISTANCE, is_needed=True),
            "fatalities": Input(
                n_("Deaths that it adds"), _COUNT, hint=n_("Left empty, they follow from the population.")
            ),
        },
        "outcomes",
        "rows",
    ),
    "criteria": Section(
        n_("Criteria of your own"),
        n_("a criterion"),
        {
            **_LABEL,
            "source": Input(n_("Source"), is_needed=True),
            "lower": Input(n_("Broadly acceptable below"), _YEARLY, is_needed=True),
            "upper": Input(n_("Tolerable below"), _YEARLY, is_needed=True),
            "slope": Input(
                n_("Slope of the F-N lines"),
                Quantity("", "-1", -5, 0),
                hint=n_("Left empty, it is a criterion of individual risk."),
            ),
            "fatalities": Input(
                n_("Those limits are for so many deaths"), Quantity("", "10", 1, 1e6, or_equal=True), "1"
            ),
        },
    ),
    "cases": Section(
        n_("Other cases"),
        n_("a case"),
        {**_LABEL, "set": Input(n_("Inputs that differ"), is_needed=True, each=str, hint="RISER.pressure: 80 bar")},
        "outcomes",
    ),
    "failure_modes": Section(
        n_("Failure modes, from the smallest opening"),
        n_("a failure mode"),
        {
            **_LABEL,
            "ignition": Input(n_("Ignites in operation"), _SHARE, is_needed=True),
            "entry_ignition": Input(n_("Ignites during an entry"), _SHARE, is_needed=True),
            "entry_share": Input(n_("Share of the failed entries"), _SHARE, is_needed=True),
        },
        "wells",
    ),
    "mode_splits": Section(
        n_("How barriers fail"),
        n_("a split by mode"),
        {
            "barriers": _ids(n_("Barriers"), "events", is_needed=True),
            "shares": Input(n_("Share of each mode"), _SHARE, is_needed=True, each=IdOf("failure_modes")),
        },
        "wells",
    ),
    "flow_paths": Section(
        n_("Flow paths"),
        n_("a flow path"),
        {
            **_LABEL,
            "releases": Input(n_("Release in each mode"), IdOf("releases"), is_needed=True, each=IdOf("failure_modes")),
        },
        "wells",
    ),
    "entry_types": Section(
        n_("Types of entry"),
        n_("a type of entry"),
        {
            **_LABEL,
            "failure": Input(
                n_("Probability that one entry fails"), Quantity("", "2e-4", 0, 1, or_equal=True), is_needed=True
            ),
        },
        "wells",
    ),
    "entry_reasons": Section(
        n_("Reasons for entry"),
        n_("a reason for entry"),
        {
            **_LABEL,
            "frequency": Input(
                n_("Entries"), Quantity("1/year", "0.02 per year", 0, 1e3, or_equal=True), is_needed=True
            ),
            "types": Input(n_("Share of each type"), _SHARE, is_needed=True, each=IdOf("entry_types")),
        },
        "wells",
    ),
    "wells": Section(n_("Wells"), n_("a well"), _WELLS, "wells"),
    "entry_scenarios": Section(n_("Inspection and repair"), n_("a scenario"), _SCENARIOS, "wells"),
}
