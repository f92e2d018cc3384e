"""The harm of a bow-tie's or an event tree's outcomes."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from riskmodel.consequences import hazards
from riskmodel.consequences.footprints import Accident, Footprint, rose_points
from riskmodel.consequences.hazards import Effect
from riskmodel.consequences.inputs.catalogue import COMPASS
from riskmodel.consequences.inputs.scene import SITE, Scene
from riskmodel.consequences.inputs.sources import Release, release_of
from riskmodel.consequences.results import Case, Finding, HarmResult
from riskmodel.consequences.risk import Exposure, Frequencies, criteria_of, has_population
from tabular import Caveat
from tabular.wording import gettext as _
from tabular.wording import listing


class Doubts:
    """The models' warnings, each once, with all the parts that it is about."""

    def __init__(self) -> None:
        self.parts: dict[tuple[str, str], dict[str, None]] = {}

    def add(self, part: str, messages: Iterable[str], code: str = "model-range") -> None:
        for message in messages:
            self.parts.setdefault((code, message), {})[part] = None

    @property
    def caveats(self) -> list[Caveat]:
        first = _("The consequences come from screening models. Check a result near a limit with a validated tool.")
        found = (Caveat(code, f"{listing(parts)}: {message}") for (code, message), parts in self.parts.items())
        return [Caveat("screening", first), *sorted(found, key=lambda each: each.code)]


class Modelling:
    """Runs a scene's models, and gathers what they find."""

    def __init__(self, scene: Scene, doubts: Doubts) -> None:
        self.scene, self.doubts = scene, doubts
        self.findings: list[Finding] = []
        self._releases: dict[str, Release] = {}
        if rose := scene.site["wind_from"]:
            points = COMPASS[:: len(COMPASS) // rose_points(rose)]
            message = _("The wind rose has {count} sectors, and no wind comes from {calm}.")
            calm = [name for name in points if name not in rose]
            doubts.add(SITE, [message.format(count=len(points), calm=listing(calm, 16))] * bool(calm), "left-out")

    def release(self, name: str) -> Release:
        if name not in self._releases:
            release = self._releases[name] = release_of(self.scene, name)
            self.findings += release.findings
            self.doubts.add(name, release.doubts)
        return self._releases[name]

    def effects(self, hazard: str, release: str, part: str = "") -> dict[str, Effect]:
        """By weather class, or under "" for any."""
        found = {}
        for work, effect in hazards.worked(self.scene, hazard, self.release(release), part):
            found[work.weather] = effect
            self.findings += work.findings
            self.doubts.add(hazard, work.doubts)
            self.doubts.add(hazard, work.omissions, "left-out")
        return found


def harm_of_outcomes(
    scene: Scene, labels: Mapping[str, str], frequencies: Callable[[Sequence[str]], Frequencies]
) -> tuple[HarmResult | None, list[Caveat]]:
    """`labels` holds every outcome's, and `frequencies` gives those of some. With no harm there is no result."""
    doubts, scenes = Doubts(), [("", scene.site["label"] or _("Base case"), scene)]
    scenes += [(name, scene.label(name), scene.case(name)) for name in scene["cases"]]
    cases = [case for each in scenes if (case := _case(*each, labels, frequencies, doubts))]
    return (HarmResult(tuple(cases), tuple(criteria_of(scene))), doubts.caveats) if cases else (None, [])


def _case(
    name: str,
    label: str,
    scene: Scene,
    labels: Mapping[str, str],
    frequencies: Callable[[Sequence[str]], Frequencies],
    doubts: Doubts,
) -> Case | None:
    modelling, accidents = Modelling(scene, doubts), []
    effects = {x: modelling.effects(x, hazard["release"]) for x, hazard in scene["hazards"].items()}
    for outcome, words in labels.items():
        own = {x: hazard["release"] for x, hazard in scene["hazards"].items() if outcome in hazard["outcomes"]}
        zones = [zone for zone in scene["zones"].values() if zone["outcome"] == outcome]
        released = sum(modelling.release(release).mass for release in set(own.values()))
        if zones:
            rings = {x or "": [zone for zone in zones if zone["weather"] == x] for x in {y["weather"] for y in zones}}
            stated = (
                None if zones[0]["fatalities"] is None else {x: sum(y["fatalities"] for y in rings[x]) for x in rings}
            )
            accidents.append(Accident(outcome, words, {x: hazards.zoned(rings[x]) for x in rings}, released, 1, stated))
            if max(zone["lethality"] for zone in zones) < 1:
                doubts.add(
                    outcome, [_("No zone is certain death, so the risk close to the source may be understated.")]
                )
        elif own:
            weathers = [""] if all("" in effects[x] for x in own) else scene["weather"]
            together = {w: hazards.joined([effects[x].get(w) or effects[x][""] for x in own]) for w in weathers}
            accidents.append(Accident(outcome, words, together, released))
        else:
            doubts.add(outcome, [_("With no hazard or zone, this harms nobody and releases nothing.")], "left-out")
    if not accidents:
        return None
    if not has_population(scene) and any(each.fatalities for each in accidents):
        uncounted = _("No deaths are stated and there is no population, so the societal risk leaves this out.")
        for accident in (x for x in accidents if not x.fatalities and any(y.reach for y in x.effects.values())):
            doubts.add(accident.id, [uncounted], "left-out")
    if not has_population(scene) and not any(each.fatalities for each in accidents):
        is_judged = any(criterion.slope is not None for criterion in criteria_of(scene))
        doubts.add(SITE, [_("With no population, there is no societal risk to judge.")] * is_judged, "left-out")
    footprints = [Footprint(accident, scene) for accident in accidents]
    return Exposure(scene, footprints, frequencies([x.id for x in accidents])).case(name, label, modelling.findings)
