"""Dempster-Shafer rules for general mass functions on any frame. `on_scale` is the fast path for a scale."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from tabular import InputError, choose
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

MAX_PCR6_COMBINATIONS = 1_000_000

Focal = frozenset[str]


class TotalConflict(InputError):
    """The sources contradict each other outright, so Dempster's rule has nothing to normalise."""


@dataclass(frozen=True)
class MassFunction:
    """Masses on subsets of a frame, which sum to one."""

    frame: tuple[str, ...]
    masses: Mapping[Focal, float]

    @classmethod
    def of(cls, frame: Iterable[str], masses: Mapping[str, float] | Mapping[Focal, float]) -> "MassFunction":
        """Take focal sets as sets, or written as "A|B"."""
        frame = tuple(dict.fromkeys(frame))
        found: dict[Focal, float] = defaultdict(float)
        for written, mass in masses.items():
            focal = frozenset(written.split("|") if isinstance(written, str) else written)
            if not focal or not focal <= set(frame):
                cause = _("{focal} is not a subset of the frame {frame}")
                raise InputError(cause.format(focal=quoted("|".join(sorted(focal))), frame=listing(frame)))
            found[focal] += mass
        if not all(mass >= 0 for mass in masses.values()) or not abs(math.fsum(found.values()) - 1) < 1e-9:
            raise InputError(_("Masses cannot be negative, and must sum to one."))
        return _normalised(frame, found)

    def discounted(self, reliability: float) -> "MassFunction":
        """Keep this share of each mass, and move the rest to the whole frame."""
        if not 0 <= reliability <= 1:
            raise InputError(_("The reliability must be from 0 to 1."))
        masses = defaultdict(float, {focal: reliability * mass for focal, mass in self.masses.items()})
        masses[frozenset(self.frame)] += 1 - reliability
        return _normalised(self.frame, masses)

    def belief(self, *elements: str) -> float:
        return math.fsum(mass for focal, mass in self.masses.items() if focal.issubset(elements))

    def plausibility(self, *elements: str) -> float:
        return math.fsum(mass for focal, mass in self.masses.items() if not focal.isdisjoint(elements))

    def pignistic(self) -> dict[str, float]:
        return {x: math.fsum(m / len(focal) for focal, m in self.masses.items() if x in focal) for x in self.frame}

    def distance(self, other: "MassFunction") -> float:
        """Jousselme's distance, from 0 to 1."""
        gaps = [(x, self.masses.get(x, 0) - other.masses.get(x, 0)) for x in {*self.masses, *other.masses}]
        square = math.fsum(p * q * len(a & b) / len(a | b) for (a, p), (b, q) in product(gaps, gaps))
        return math.sqrt(min(max(square / 2, 0), 1))


def combine(sources: Sequence[MassFunction], rule: str = "dempster") -> MassFunction:
    """Combine all the sources jointly by one of `RULES`."""
    if not sources or any(set(source.frame) != set(sources[0].frame) for source in sources):
        raise InputError(_("There must be at least one source, and all must share one frame."))
    return choose(RULES, rule)(sources)


def conflict(sources: Sequence[MassFunction]) -> float:
    """K, the mass that the joint conjunctive rule leaves on the empty set."""
    return min(_joint(sources, track_union=False).get((frozenset(), frozenset()), 0.0), 1.0)


def deng_weights(sources: Sequence[MassFunction]) -> list[float]:
    """Each source's share of the support, its summed similarity to the others; equal where there is none."""
    supports = [
        math.fsum(1 - source.distance(other) for place, other in enumerate(sources) if place != index)
        for index, source in enumerate(sources)
    ]
    total = math.fsum(supports)
    return [support / total if total > 1e-12 else 1 / len(sources) for support in supports]


def _normalised(frame: tuple[str, ...], masses: Mapping[Focal, float]) -> MassFunction:
    total = math.fsum(masses.values())
    return MassFunction(frame, {focal: mass / total for focal, mass in masses.items() if mass > 0})


def _joint(sources: Sequence[MassFunction], *, track_union: bool) -> dict[tuple[Focal, Focal], float]:
    """The mass of each (intersection, union) over all ways to take one focal set from each source."""
    states: dict[tuple[Focal, Focal], float] = {(frozenset(sources[0].frame), frozenset()): 1.0}
    for source in sources:
        following: dict[tuple[Focal, Focal], float] = defaultdict(float)
        for ((common, union), mass), (focal, share) in product(states.items(), source.masses.items()):
            following[common & focal, union | focal if track_union else union] += mass * share
        states = following
    return states


def _dempster(sources: Sequence[MassFunction]) -> MassFunction:
    # In logs, because a mass that is 1e-400 of the largest after many sources can still win after more.
    logs = {frozenset(sources[0].frame): 0.0}
    for source in sources:
        terms = defaultdict(list)
        for (common, log), (focal, mass) in product(logs.items(), source.masses.items()):
            if common & focal:
                terms[common & focal].append(log + math.log(mass))
        if not terms:
            raise TotalConflict(_("The sources are in total conflict, so Dempster’s rule gives no result."))
        logs = {focal: _log_sum(each) for focal, each in terms.items()}
    largest = max(logs.values())
    return _normalised(sources[0].frame, {focal: math.exp(log - largest) for focal, log in logs.items()})


def _log_sum(logs: Sequence[float]) -> float:
    largest = max(logs)
    return largest + math.log(math.fsum(math.exp(log - largest) for log in logs))


def _conflict_moved(sources: Sequence[MassFunction], *, to_union: bool) -> MassFunction:
    masses: dict[Focal, float] = defaultdict(float)
    for (common, union), mass in _joint(sources, track_union=to_union).items():
        masses[common or union or frozenset(sources[0].frame)] += mass
    return _normalised(sources[0].frame, masses)


def _averaged(sources: Sequence[MassFunction], weights: Sequence[float]) -> MassFunction:
    mean: dict[Focal, float] = defaultdict(float)
    for source, weight in zip(sources, weights, strict=True):
        for focal, mass in source.masses.items():
            mean[focal] += weight * mass
    return _dempster([_normalised(sources[0].frame, mean)] * len(sources))


def _pcr6(sources: Sequence[MassFunction]) -> MassFunction:
    """Each conflicting product goes back to its focal sets, in proportion to their masses."""
    if math.prod(len(source.masses) for source in sources) > MAX_PCR6_COMBINATIONS:
        cause = _("PCR6 tries every combination of focal sets, and these sources have more than {most:,}.")
        raise InputError(cause.format(most=MAX_PCR6_COMBINATIONS))
    masses: dict[Focal, float] = defaultdict(float)
    for taken in product(*(source.masses.items() for source in sources)):
        joint = math.prod(mass for _focal, mass in taken)
        if common := frozenset.intersection(*(focal for focal, _mass in taken)):
            masses[common] += joint
            continue
        total = sum(mass for _focal, mass in taken)
        for focal, mass in taken:
            masses[focal] += joint * mass / total
    return _normalised(sources[0].frame, masses)


RULES: dict[str, Callable[[Sequence[MassFunction]], MassFunction]] = {
    "dempster": _dempster,
    "yager": lambda sources: _conflict_moved(sources, to_union=False),
    "dubois-prade": lambda sources: _conflict_moved(sources, to_union=True),
    "murphy": lambda sources: _averaged(sources, [1.0] * len(sources)),
    "deng": lambda sources: _averaged(sources, deng_weights(sources)),
    "pcr6": _pcr6,
}
