"""Where an accident kills, over the weather classes and the wind's directions. Bearings run clockwise from north."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fuzzy import FloatArray
from riskmodel.consequences.hazards import Effect
from riskmodel.consequences.inputs.catalogue import COMPASS
from riskmodel.consequences.inputs.scene import Scene
from riskmodel.consequences.inputs.units import normalised

BEARINGS = 96  # so that the sectors of a compass rose end on one
_FINE = 40  # steps in each, since a plume may be a degree wide
_ANGLES = (np.arange(BEARINGS * _FINE // 2) + 0.5) * 2 * np.pi / (BEARINGS * _FINE)
_NEXT = (np.arange(500) + 0.5) * 2 * np.pi / (BEARINGS * 500)
_RADII = np.r_[0, 10 ** (np.arange(-100, 531) / 100)]


@dataclass(frozen=True)
class Accident:
    """`effects` and any `fatalities` that were stated are by weather class, or under "" for any.

    The effects follow with the probability `chance`, whereas the mass is `released` in any case.
    """

    id: str
    label: str
    effects: Mapping[str, Effect]
    released: float = 0.0
    chance: float = 1.0
    fatalities: Mapping[str, float] | None = None


def bearing(degrees: float, steps: int = BEARINGS) -> int:
    return round(degrees / 360 * steps) % steps


def weather_shares(scene: Scene) -> dict[str, float]:
    stated = {name: weather["share"] for name, weather in scene["weather"].items()}
    shares = {name: share or 1 - sum(filter(None, stated.values())) for name, share in stated.items()} or {"": 1.0}
    return normalised(shares)


def rose_points(rose: Mapping[str, float]) -> int:
    """4, 8 or 16, by the finest that is named."""
    return 2 << max(map(len, rose), default=1)


def wind_towards(rose: Mapping[str, float]) -> FloatArray:
    """The share of the time that it blows towards each step between two bearings. It is even within a sector."""
    found, points = np.zeros(BEARINGS) if rose else np.ones(BEARINGS), rose_points(rose)
    for name, share in rose.items():
        middle, half = bearing(22.5 * COMPASS.index(name) + 180), BEARINGS // points // 2
        found[np.arange(middle - half, middle + half) % BEARINGS] += share
    return np.asarray(found / found.sum())


class Footprint:
    """`deaths` holds an accident's possible numbers of deaths, and `weights` their probabilities."""

    def __init__(self, accident: Accident, scene: Scene) -> None:
        self.accident, self._scene, self._towards = accident, scene, wind_towards(scene.site["wind_from"])
        shares = {"": 1.0} if "" in accident.effects else weather_shares(scene)
        reach = max(effect.reach for effect in accident.effects.values())
        marks = np.array([reach, *(mark for effect in accident.effects.values() for mark in effect.marks)])
        places = [scene.site["nobody_within"], *(place["distance"] for place in scene["places"].values())]
        # A step lies at a mark, so each has a neighbour on either side.
        self.radii = np.unique(
            np.r_[_RADII[reach > _RADII], marks * (1 - 1e-9), marks * (1 + 1e-9), [x for x in places if x <= reach]]
        )
        self._table: FloatArray = np.zeros((len(self.radii), 1))
        deaths, weights = [], []
        for weather, share in shares.items():
            effect = accident.effects[weather]
            table = self._averaged(effect)
            self._table = self._table + share * accident.chance * table[0]
            stated = accident.fatalities
            deaths.append(np.array([stated[weather]]) if stated else self._deaths(effect, table[1]))
            weights.append(
                share
                * accident.chance
                * (np.repeat(self._towards, _FINE) / _FINE if len(deaths[-1]) > 1 else np.ones(1))
            )
        self.deaths, self.weights = np.concatenate(deaths), np.concatenate(weights)

    def _around(self, effect: Effect, radii: FloatArray) -> FloatArray:
        """The probability of death (radii, fine steps), by the angle from the wind."""
        if effect.is_round:
            return effect.death(radii, 0 * radii)[:, None]
        half = effect.death(radii[:, None] * np.cos(_ANGLES), radii[:, None] * np.sin(_ANGLES))
        return np.hstack([half, half[:, ::-1]])

    def _averaged(self, effect: Effect) -> tuple[FloatArray, FloatArray]:
        """Over the wind rose (radii, bearings or 1), and over all directions alike (radii)."""
        if effect.is_round:
            found = self._around(effect, self.radii)
            return found, found[:, 0]
        chunks = np.array_split(self.radii, len(self.radii) // 100 + 1)
        steps = np.vstack([self._around(effect, x).reshape(len(x), BEARINGS, _FINE).mean(axis=2) for x in chunks])
        # A cloud's tip is narrower still, and lies in the steps next to the wind.
        radii = self.radii[:, None]
        steps[:, 0] = steps[:, -1] = effect.death(radii * np.cos(_NEXT), radii * np.sin(_NEXT)).mean(axis=1)
        each = np.arange(BEARINGS)
        return steps @ self._towards[(each - each[:, None] - 1) % BEARINGS], steps.mean(axis=1)

    def _deaths(self, effect: Effect, mean: FloatArray) -> FloatArray:
        """For each fine direction of the wind, or once if that does not matter."""
        site, count = self._scene.site, BEARINGS * _FINE
        lived = self.radii >= site["nobody_within"]
        found = np.array(
            [
                (site["population_density"] or 0)
                * np.trapezoid((2 * np.pi * self.radii * mean)[lived], self.radii[lived])
            ]
        )
        for place in self._scene["places"].values():
            if place["people"] and place["distance"] <= effect.reach:
                death = self._around(effect, np.array([place["distance"]]))[0]
                turned = (bearing(place["direction"], count) - np.arange(count) - 1) % count
                found = found + place["people"] * (death if effect.is_round else death[turned])
        return found

    def at(self, radii: FloatArray) -> FloatArray:
        """The probability of death (radii, bearings or 1), given the accident."""
        return np.column_stack([np.interp(radii, self.radii, column, right=0) for column in self._table.T])
