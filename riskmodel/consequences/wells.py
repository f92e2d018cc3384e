"""Storage wells: failure in operation and during entry, and whether an inspection or a repair is worth its own risk.

The method is that of section 5 in Stephens et al., C-FER Technologies for PHMSA, 2020.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fuzzy import FloatArray
from fuzzy.spread import Spread
from riskmodel.consequences.accidents import Doubts, Modelling
from riskmodel.consequences.footprints import Accident, Footprint
from riskmodel.consequences.inputs.scene import Scene
from riskmodel.consequences.inputs.units import normalised
from riskmodel.consequences.results import Band, HarmResult, ModeResult, Payback, WellResult, YearRisk
from riskmodel.consequences.risk import Exposure, Frequencies, criteria_of
from tabular import Caveat
from tabular.wording import gettext as _

# The yearly probabilities of these pathways, with each barrier's failure multiplied by its factor.
Pathways = Callable[[Sequence[str], Mapping[str, float]], Frequencies]


class _Well:
    """Its accidents are each pathway in each mode, and then a failed entry in each mode."""

    def __init__(self, scene: Scene, name: str, pathways: Pathways, doubts: Doubts) -> None:
        self.scene, self.id, self.pathways, self.given = scene, name, pathways, scene["wells"][name]
        self.modes, self.modelling = scene["failure_modes"], Modelling(scene, doubts)
        ways = [(x, x, path, "ignition") for x, path in self.given["pathways"].items()]
        ways.append(("entry", _("Well entry"), self.given["entry_path"], "entry_ignition"))
        self.footprints = [Footprint(self._accident(*way, mode), scene) for way in ways for mode in self.modes]
        self.released = np.array([each.accident.released for each in self.footprints])
        self.routine = Counter[str]()
        for reason in (scene["entry_reasons"][x] for x in self.given["entered_for"]):
            self.routine.update({x: reason["frequency"] * share for x, share in normalised(reason["types"]).items()})

    def _accident(self, name: str, label: str, path: str, ignition: str, mode: str) -> Accident:
        release, fire = self.scene["flow_paths"][path]["releases"][mode], self.given["fire"]
        effects, mass = self.modelling.effects(fire, release, release), self.modelling.release(release).mass
        return Accident(
            f"{name} {mode}", f"{label}: {self.scene.label(mode)}", effects, mass, self.modes[mode][ignition]
        )

    def operating(self, factors: Mapping[str, float]) -> Frequencies:
        """A pathway's mode is the smallest opening along it, so it is at least a mode if all its barriers are."""
        names, at_least = list(self.modes), []
        for place in range(len(names)):
            shares = {
                barrier: sum(normalised(split["shares"]).get(mode, 0) for mode in names[place:])
                * factors.get(barrier, 1)
                for split in self.scene["mode_splits"].values()
                for barrier in split["barriers"]
            }
            at_least.append(self.pathways(list(self.given["pathways"]), shares))

        def by_mode(values: Sequence[FloatArray]) -> FloatArray:
            exactly = np.maximum(-np.diff(np.stack(values, axis=2), axis=2, append=0), 0).reshape(len(values[0]), -1)
            return np.hstack([exactly, np.zeros((len(exactly), len(names)))])

        draws = [each.draws for each in at_least if each.draws is not None]
        return replace(at_least[0], ends=by_mode([x.ends for x in at_least]), draws=by_mode(draws) if draws else None)

    def entering(self, entries: Mapping[str, float]) -> FloatArray:
        """The accidents' frequencies from so many entries of each type."""
        failures = sum(count * self.scene["entry_types"][name]["failure"] for name, count in entries.items())
        shares = list(normalised({name: mode["entry_share"] for name, mode in self.modes.items()}).values())
        return np.asarray(np.r_[np.zeros(len(self.footprints) - len(shares)), failures * np.array(shares)])

    def exposure(self, operating: Frequencies, entries: Mapping[str, float]) -> Exposure:
        return Exposure(self.scene, self.footprints, operating.plus(self.entering(entries)))

    def entries_of(self, scenario: str) -> tuple[str, ...]:
        given = self.scene["entry_scenarios"][scenario]
        return (*[self.given["inspected_by"]] * (given["inspection"] == "yes"), *given["repair"])

    def result(self, operating: Frequencies) -> WellResult:
        entering, count = self.entering(self.routine), len(self.modes)

        def part(name: str, chosen: FloatArray) -> ModeResult:
            masses = chosen * self.released
            return ModeResult(
                name,
                name and self.scene.label(name),
                operating.total(chosen),
                float(entering @ chosen),
                operating.total(masses),
                float(entering @ masses),
            )

        chosen = np.tile(np.eye(count), len(self.footprints) // count)
        planned = (self.entries_of(x) for x, each in self.scene["entry_scenarios"].items() if self.id in each["wells"])
        years = (
            YearRisk(
                entries,
                " + ".join(map(self.scene.label, entries)),
                place,
                self.exposure(operating, Counter(entries)).place(place),
            )
            for entries in dict.fromkeys([(), *((x,) for x in self.scene["entry_types"]), *planned])
            for place in self.scene["places"]
        )
        modes = tuple(map(part, self.modes, chosen))
        return WellResult(self.id, self.scene.label(self.id), modes, part("", chosen.sum(axis=0)), tuple(years))

    def payback(self, scenario: str) -> Payback:
        given = self.scene["entry_scenarios"][scenario]
        states = [self.operating(dict.fromkeys(given["barriers"], float(given[key]))) for key in ("before", "after")]
        states = [state.plus(self.entering(self.routine)) for state in states]
        before, after = (state.ends @ self.released for state in states)
        cost, saving = float(self.entering(Counter(self.entries_of(scenario))) @ self.released), before - after
        band, point = states[0].band, 0 if states[0].is_vague else saving[:2].mean()

        spread = states[1].spread(self.released)

        def annualised(years: float) -> Band:
            shifted = spread and Spread(*(x + cost / years for x in (spread.mean, spread.p05, spread.p50, spread.p95)))
            return band(after + cost / years, shifted)

        def interval(saved: float, factor: float = 1) -> float | None:
            return float(factor * cost / saved) if saved > 1e-12 * before[3] else None

        return Payback(
            scenario,
            self.scene.label(scenario),
            self.id,
            band(before, states[0].spread(self.released)),
            band(after, spread),
            cost,
            interval(point),
            interval(saving[2:].max()),
            interval(saving[2:].min()),
            tuple((factor, interval(point, factor)) for factor in given["entry_factors"]),
            tuple((years, annualised(years)) for years in given["intervals"]),
        )


def harm_of_wells(scene: Scene, pathways: Pathways) -> tuple[HarmResult, list[Caveat]]:
    """Each well is a case, in an average year of operation and routine entries."""
    doubts = Doubts()
    wells = {name: _Well(scene, name, pathways, doubts) for name in scene["wells"]}
    cases, results = [], []
    for name, well in wells.items():
        operating = well.operating({})
        cases.append(well.exposure(operating, well.routine).case(name, scene.label(name), well.modelling.findings))
        results.append(well.result(operating))
    return HarmResult(
        tuple(cases), tuple(criteria_of(scene)), tuple(results), tuple(_paybacks(scene, wells))
    ), doubts.caveats


def _paybacks(scene: Scene, wells: Mapping[str, _Well]) -> Iterator[Payback]:
    for name, scenario in scene["entry_scenarios"].items():
        yield from (wells[well].payback(name) for well in scenario["wells"])
