"""Individual and societal risk: the sum over the accidents of frequency × harm."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzy import FloatArray
from fuzzy.spread import Spread
from riskmodel.consequences.criteria import CRITERIA, FREQUENCY_CLASSES, REGIONS, Criterion, frequency_class
from riskmodel.consequences.footprints import BEARINGS, Footprint, bearing
from riskmodel.consequences.inputs.scene import Scene
from riskmodel.consequences.results import (
    Band,
    Case,
    Contour,
    Curve,
    Finding,
    OutcomeHarm,
    PlaceRisk,
    RegionReached,
    Setback,
)

MOST_POINTS = 2_000
DRAWS_FOR_A_CURVE = 2_000
CONTOURS = (1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8)


@dataclass(frozen=True)
class Frequencies:
    """`ends` (4, accidents) holds the lower and upper ends of each point value, and then of each support.

    Ends add up unless one input raises one accident and lowers another. Then `exact` gives those of a weighted sum.
    `draws` (draws, accidents) holds their spread, if they have one, and `weights` those of the draws.
    """

    ends: FloatArray
    is_vague: bool = False
    exact: Callable[[FloatArray], FloatArray] | None = None
    draws: FloatArray | None = None
    weights: FloatArray | None = None

    def plus(self, fixed: FloatArray) -> "Frequencies":
        return replace(self, ends=self.ends + fixed, draws=None if self.draws is None else self.draws + fixed)

    def spread(self, factors: FloatArray) -> Spread | None:
        """Of the sum with these factors (accidents)."""
        return None if self.draws is None else Spread.of(self.draws @ factors, self.weights)

    def drawn(self, factors: FloatArray) -> FloatArray | None:
        """Equally likely draws (draws, sums) of the sums with these factors (accidents, sums)."""
        if self.draws is None or self.weights is None:
            return None
        places = (np.arange(DRAWS_FOR_A_CURVE) + 0.5) / DRAWS_FOR_A_CURVE
        return np.asarray(self.draws[np.searchsorted(self.weights.cumsum(), places)] @ factors)

    def weigh(self, factors: FloatArray) -> FloatArray:
        """The ends (4, sums) of the sums with these factors (accidents, sums)."""
        if self.exact and factors.shape[1] and np.ptp(self.ends, axis=0).any():
            return np.column_stack([self.exact(column) for column in factors.T])
        return np.asarray(self.ends @ factors)

    def band(self, ends: FloatArray, spread: Spread | None = None) -> Band:
        low, high, lowest, highest = ends.tolist()
        return Band(None if self.is_vague else (low + high) / 2, lowest, highest, spread)

    def total(self, factors: FloatArray | Sequence[float]) -> Band:
        column = np.array(factors, dtype=float)
        return self.band(self.weigh(column[:, None])[:, 0], self.spread(column))

    def curve(self, x: FloatArray, ends: FloatArray, drawn: FloatArray | None = None) -> Curve:
        value = () if self.is_vague else tuple(ends[:2].mean(axis=0).tolist())
        outer = () if drawn is None else map(tuple, np.quantile(drawn, [0.05, 0.95], axis=0).tolist())
        return Curve(tuple(x.tolist()), value, tuple(ends[2].tolist()), tuple(ends[3].tolist()), *outer)


def criteria_of(scene: Scene) -> list[Criterion]:
    """Those that the site names, and all of the model's own."""
    own = {
        name: Criterion(
            name, scene.label(name), x["source"], x["lower"], x["upper"], fatalities=x["fatalities"], slope=x["slope"]
        )
        for name, x in scene["criteria"].items()
    }
    return [(CRITERIA | own)[name] for name in dict.fromkeys([*scene.site["criteria"], *own])]


def has_population(scene: Scene) -> bool:
    return scene.site["population_density"] is not None or any(x["people"] for x in scene["places"].values())


def outermost(radii: FloatArray, risk: FloatArray, level: float) -> float:
    """The distance beyond which the risk stays below this level."""
    reached = np.flatnonzero(risk >= level)
    if not len(reached) or reached[-1] == len(radii) - 1:
        return float(radii[-1]) if len(reached) else 0.0
    (near, far), (high, low) = radii[reached[-1] :][:2].tolist(), risk[reached[-1] :][:2].tolist()
    return float(near + (far - near) * (math.log(high / level) / math.log(high / low) if low > 0 else 1))


def _spread_region(criterion: Criterion, fatalities: FloatArray, drawn: FloatArray) -> str:
    lines = [criterion.line(limit, fatalities) for limit in (criterion.lower, criterion.upper)]
    crossed = ((drawn >= line).any(axis=1).mean() >= 0.05 or (drawn.mean(axis=0) >= line).any() for line in lines)
    return list(REGIONS)[sum(map(bool, crossed))]


class Exposure:
    """A site's exposure to these accidents."""

    def __init__(self, scene: Scene, footprints: Sequence[Footprint], frequencies: Frequencies) -> None:
        self.scene, self.footprints, self.frequencies = scene, footprints, frequencies

    def tables(self, radii: FloatArray) -> list[FloatArray]:
        return [np.broadcast_to(each.at(radii), (len(radii), BEARINGS)) for each in self.footprints]

    def _map(self, tables: Sequence[FloatArray], end: int) -> FloatArray:
        return np.asarray(
            sum(frequency * table for frequency, table in zip(self.frequencies.ends[end], tables, strict=True))
        )

    def along(self, tables: Sequence[FloatArray], direction: float | None) -> FloatArray:
        """The ends (4, radii) of the individual risk. With no direction, in the worst at each distance."""
        rows = np.arange(len(tables[0]))
        if direction is not None:
            return self.frequencies.weigh(np.array([table[:, bearing(direction)] for table in tables]))
        worst = {tuple(self._map(tables, end).argmax(axis=1).tolist()) for end in (1, 3)}
        found = [self.frequencies.weigh(np.array([table[rows, list(x)] for table in tables])) for x in worst]
        return np.asarray(np.max(found, axis=0))

    def _lethalities(self, tables: Sequence[FloatArray], direction: float | None) -> FloatArray:
        """Shape (accidents, radii). With no direction, in the one where the point value is worst."""
        columns = self._map(tables, 1).argmax(axis=1) if direction is None else bearing(direction)
        return np.array([table[np.arange(len(table)), columns] for table in tables])

    def place(self, name: str) -> Band:
        given = self.scene["places"][name]
        tables = self.tables(np.array([given["distance"]]))
        spread = self.frequencies.spread(self._lethalities(tables, given["direction"])[:, 0])
        return self.frequencies.band(self.along(tables, given["direction"])[:, 0], spread)

    def case(self, name: str, label: str, findings: Sequence[Finding]) -> Case:
        scene, frequencies = self.scene, self.frequencies
        radii = np.unique(np.concatenate([each.radii for each in self.footprints]))
        radii = np.unique(np.r_[radii[:: len(radii) // MOST_POINTS + 1], radii[-1]])
        tables = self.tables(radii)
        worst, direction = self.along(tables, None), scene.site["transect"]
        limits = [
            (each.id, *limit)
            for each in criteria_of(scene)
            if each.slope is None
            for limit in ((each.lower_name, each.lower), (each.upper_name, each.upper))
        ]
        drawn = frequencies.drawn(self._lethalities(tables, None))

        def setback(limit: float) -> Band:
            """Like a verdict, it rests on the upper end of the point value."""
            spread = None if drawn is None else Spread.of(np.array([outermost(radii, row, limit) for row in drawn]))
            return frequencies.band(np.array([outermost(radii, worst[end], limit) for end in (1, 1, 2, 3)]), spread)

        setbacks = [Setback(*x, setback(x[2])) for x in limits]
        if direction is None:
            transect = frequencies.curve(radii, worst, drawn)
        else:
            drawn = frequencies.drawn(self._lethalities(tables, direction))
            transect = frequencies.curve(radii, self.along(tables, direction), drawn)
        risks = self._map(tables, 1)
        levels = [x for x in sorted({*CONTOURS, *(x[2] for x in limits)}, reverse=True) if x <= risks.max()]
        contours = (Contour(x, tuple(outermost(radii, column, x) for column in risks.T)) for x in levels)
        places = (
            PlaceRisk(x, scene.label(x), y["distance"], y["direction"], self.place(x))
            for x, y in scene["places"].items()
        )
        is_lived = has_population(scene) or any(each.accident.fatalities for each in self.footprints)
        case = Case(
            name,
            label,
            tuple(dict.fromkeys(findings)),
            tuple(map(self._outcome, range(len(self.footprints)))),
            transect,
            direction,
            () if frequencies.is_vague else tuple(contours),
            tuple(setbacks),
            tuple(places),
            frequencies.total([each.accident.released for each in self.footprints]),
        )
        return self._with_societal_risk(case) if is_lived else case

    def _outcome(self, row: int) -> OutcomeHarm:
        footprint, ends, matrix = self.footprints[row], self.frequencies.ends[:, row], self.scene.site["matrix"]
        accident, grade = footprint.accident, frequency_class(ends[3 if self.frequencies.is_vague else 1])
        spread = self.frequencies.spread(np.eye(1, len(self.footprints), row)[0])
        start = (accident.id, accident.label, self.frequencies.band(ends, spread), accident.released)
        if not (accident.fatalities or has_population(self.scene)):
            return OutcomeHarm(*start, None, None, grade, None)
        most = float(footprint.deaths[footprint.weights > 0].max(initial=0))
        level = matrix[max(x for x in matrix if x <= most)][FREQUENCY_CLASSES.index(grade)]
        return OutcomeHarm(*start, float(footprint.deaths @ footprint.weights), most, grade, level)

    def _with_societal_risk(self, case: Case) -> Case:
        """Less than one expected death counts as that probability of one, which keeps the mean."""
        frequencies = self.frequencies
        spreads = [(np.maximum(x.deaths, 1), x.weights * np.minimum(x.deaths, 1)) for x in self.footprints]
        spreads = [(np.round(deaths, 9), weights) for deaths, weights in spreads]  # or mirror images would differ
        counts = np.unique(np.concatenate([[1], *(deaths[weights > 0] for deaths, weights in spreads)]))
        if len(counts) > 200:  # rounded up to steps of 2 %, so that the curve is never understated
            counts = np.minimum(1.02 ** np.unique(np.ceil(np.log(counts) / math.log(1.02))), counts[-1])
        below = np.r_[0, counts[:-1]]
        factors = np.array([(deaths > below[:, None]) @ weights for deaths, weights in spreads])
        ends, drawn = frequencies.weigh(factors), frequencies.drawn(factors)
        standings = (
            RegionReached(
                x.id,
                None if frequencies.is_vague else x.region(counts, ends[1]),
                x.region(counts, ends[3]),
                None if drawn is None else _spread_region(x, counts, drawn),
            )
            for x in criteria_of(self.scene)
            if x.slope is not None
        )
        deaths = frequencies.total([float(x.deaths @ x.weights) for x in self.footprints])
        return replace(
            case,
            expected_deaths=deaths,
            societal=frequencies.curve(counts, ends, drawn),
            standings=tuple(standings),
            matrix=tuple(sorted(self.scene.site["matrix"].items())),
        )
