"""What must hold between the inputs of a scene."""

import math
from collections.abc import Iterable, Iterator

from riskmodel.consequences.inputs.catalogue import SECTIONS
from riskmodel.consequences.inputs.scene import SITE, Fault, Scene, Values
from riskmodel.consequences.inputs.sources import Release, gases_of, release_of, store_pressure, toxic_share
from tabular import InputError
from tabular.wording import gettext as _
from tabular.wording import listing

MAX_CLOUDS = 600
ROUNDING = 0.005  # by which printed shares may miss 100 %
_BURNING = ("jet-fire", "cfer-jet-fire", "fireball", "flash-fire", "blast")

Causes = Iterator[tuple[str, str]]


def drifts(hazard: Values) -> bool:
    """Whether it depends on the weather."""
    if hazard["model"] == "blast":
        return not hazard["mass"] or hazard["centre"] != "source"
    return hazard["model"] in ("flash-fire", "toxic", "dense-gas")


def faults_of(scene: Scene, serves: str) -> list[Fault]:
    """`serves` is "outcomes" for a bow-tie or an event tree, and "wells" for a fault tree."""
    if scene.faults:
        return scene.faults
    for check in (
        _kinds(scene, serves),
        _gases(scene),
        _releases(scene),
        _site(scene),
        _wells(scene),
        _hazards(scene),
        _zones(scene),
    ):
        if found := [(scene.entry[name], cause) for name, cause in check]:
            return found
    found = []
    for name in scene["cases"]:
        try:
            if any(
                x == "site.criteria" or x.rpartition(".")[0] in scene["criteria"] for x in scene["cases"][name]["set"]
            ):
                raise InputError(_("set: all cases are judged by the same criteria"))
            found += [(scene.entry[name], f"{x.id}: {cause}") for x, cause in faults_of(scene.case(name), serves)]
        except InputError as error:
            found.append((scene.entry[name], str(error)))
    return found


def _whole(name: str, key: str, shares: Iterable[float]) -> Causes:
    if abs((total := sum(shares)) - 1) > ROUNDING:
        yield name, _("{key}: the shares add up to {total:.4g} %, and not to 100 %").format(key=key, total=100 * total)


def _kinds(scene: Scene, serves: str) -> Causes:
    for entry in scene.entries:
        if SECTIONS[entry.section].serves not in ("all", serves):
            owner = _("a bow-tie or an event tree") if serves == "wells" else _("a fault tree")
            yield entry.id, _("only {model} has {section}").format(model=owner, section=entry.section)
    cases, clouds = 1 + len(scene["cases"]) + len(scene["wells"]), max(len(scene["weather"]), 1)
    hazards = sum(len(x["outcomes"]) for x in scene["hazards"].values()) + len(
        {x["outcome"] for x in scene["zones"].values()}
    )
    if cases * clouds * (hazards + len(scene["failure_modes"])) > MAX_CLOUDS:
        yield SITE, _("cases × weather classes × hazards must not exceed {most}").format(most=MAX_CLOUDS)


def _gases(scene: Scene) -> Causes:
    for name, gas in scene["gases"].items():
        if gas["model"] == "mixture":
            yield from _whole(name, "composition", gas["composition"].values())
            if any(scene["gases"].get(x, {}).get("model") == "mixture" for x in gas["composition"]):
                yield name, _("composition: a mixture is made of pure gases")
            continue
        burning = ("heat_of_combustion", "lower_limit", "upper_limit", "oxygen", "products")
        if 0 < len(missing := [key for key in burning if gas[key] is None]) < len(burning):
            yield name, _("a gas that burns also needs {keys}").format(keys=listing(missing))
        elif not missing and gas["lower_limit"] >= gas["upper_limit"]:
            yield name, _("upper_limit: it must lie above the lower one")
        if (probit := gas["probit"]) and (len(probit) < 3 or probit["b"] <= 0 or not 0 < probit["n"] <= 10):
            yield name, _("probit: give a, a positive b, and an n above 0 and at most 10")


def _releases(scene: Scene) -> Causes:
    for name, release in scene["releases"].items():
        if release["model"] == "given" and release["rate"] is None:
            yield name, _("rate: this is needed, such as 25 kg/s")
        if release.get("pressure") and store_pressure(scene, name) <= scene.site["air_pressure"] * 1.0001:
            yield name, _("pressure: it is not above the air’s; write a gauge pressure as barg or psig")
        if release["model"] == "pipe" and release["roughness"] > release["diameter"] / 2:
            yield name, _("roughness: it exceeds the pipe’s radius")
        elif release.get("sustained_rate") and release["sustained_rate"] > (release_of(scene, name).rate or math.inf):
            yield name, _("sustained_rate: it exceeds the first rate")


def _site(scene: Scene) -> Causes:
    yield from _whole(SITE, "wind_from", scene.site["wind_from"].values() or [1])
    if 0 not in scene.site["matrix"]:
        yield SITE, _("matrix: its first row must be from 0 deaths")
    shares = {name: weather["share"] for name, weather in scene["weather"].items()}
    open_, total = [name for name, share in shares.items() if share is None], sum(filter(None, shares.values()))
    if len(open_) > 1 or (open_ and total >= 1):
        yield open_[-1], _("share: only one class can take the rest, and the others must leave one")
    elif shares and not open_:
        yield from _whole(list(shares)[-1], "share", [total])
    for name, place in scene["places"].items():
        if place["people"] and place["direction"] is None:
            yield name, _("direction: a place with people needs one")
    for name, criterion in scene["criteria"].items():
        if criterion["lower"] > criterion["upper"]:
            yield name, _("upper: it must not lie below the lower limit")


def _hazards(scene: Scene) -> Causes:
    gases = gases_of(scene)
    uses = [(name, x["release"]) for name, x in scene["hazards"].items() if x["release"]]
    for well in scene["wells"].values():
        paths = (scene["flow_paths"][x]["releases"] for x in (*well["pathways"].values(), well["entry_path"]))
        uses += [(well["fire"], release) for path in paths for release in path.values()]
    for name, hazard in scene["hazards"].items():
        if scene.model["outcomes"] and not (hazard["outcomes"] and hazard["release"]):
            yield name, _("a hazard needs its release, and the outcomes that it follows")
        if drifts(hazard) and not scene["weather"]:
            yield name, _("a cloud drifts with the wind, so add a weather class first")
    for name, source in dict.fromkeys(uses):
        hazard, release = scene["hazards"][name], release_of(scene, source)
        if cause := _misfit(hazard, release):
            yield name, f"{source}: {cause}"
        elif substance := hazard.get("substance"):
            if not gases[substance].probit:
                yield name, _("substance: {gas} has no toxic probit").format(gas=substance)
            elif not toxic_share(release.gas, substance):
                yield name, _("substance: {release} holds no {gas}").format(release=source, gas=substance)


def _misfit(hazard: Values, release: Release) -> str:
    model, gas = hazard["model"], release.gas
    if model in _BURNING and not gas.lower_limit:
        return _("its gas does not burn in air")
    if model in ("jet-fire", "cfer-jet-fire", "dense-gas") and release.rate is None:
        return _("this model needs a steady release")
    is_computed = model == "jet-fire" and hazard["flame_length"] is None
    if is_computed and not (release.diameter and gas.flame_temperature):
        return _("with no diameter or no flame temperature, the hazard needs its flame_length")
    return ""


def _zones(scene: Scene) -> Causes:
    modelled = {x for hazard in scene["hazards"].values() if hazard["model"] != "none" for x in hazard["outcomes"]}
    for outcome in dict.fromkeys(zone["outcome"] for zone in scene["zones"].values()):
        zones = {name: zone for name, zone in scene["zones"].items() if zone["outcome"] == outcome}
        name, named = next(iter(zones)), {zone["weather"] for zone in zones.values()}
        if outcome in modelled:
            yield name, _("{outcome} already has a hazard; give it either hazards or zones").format(outcome=outcome)
        if named != {None} and named != set(scene["weather"]):
            yield name, _("{outcome} needs zones for each weather class, or only zones for any").format(outcome=outcome)
        if len({zone["fatalities"] is None for zone in zones.values()}) > 1:
            yield name, _("give the deaths in all the zones of {outcome}, or in none").format(outcome=outcome)


def _wells(scene: Scene) -> Causes:
    modes, split = scene["failure_modes"], set()
    for name, each in scene["mode_splits"].items():
        yield from _whole(name, "shares", each["shares"].values())
        if twice := [x for x in each["barriers"] if x in split]:
            yield name, _("barriers: {names} already have a split").format(names=listing(twice))
        split.update(each["barriers"])
    for name, reason in scene["entry_reasons"].items():
        yield from _whole(name, "types", reason["types"].values())
    if not scene["wells"]:
        return
    yield from _whole(list(modes)[-1], "entry_share", (mode["entry_share"] for mode in modes.values()))
    for name, path in scene["flow_paths"].items():
        if missing := [mode for mode in modes if mode not in path["releases"]]:
            yield name, _("releases: there is none for {modes}").format(modes=listing(missing))
        elif (rates := [release_of(scene, path["releases"][x]).rate or 0 for x in modes]) != sorted(rates):
            yield name, _("releases: their rates must rise with the failure modes, which start from the smallest")
    for name, scenario in scene["entry_scenarios"].items():
        blind = [x for x in scenario["wells"] if not scene["wells"][x]["inspected_by"]]
        if scenario["inspection"] == "yes" and blind:
            yield name, _("inspection: {wells} do not say which entry inspects them").format(wells=listing(blind))
