"""Where fuzzy probabilities fall on an axis, in percent of a plot's width."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from fuzzy.notation import amount, power_of_ten
from fuzzy.numbers import FuzzyProbability

MOST_DECADES = 16


@dataclass(frozen=True)
class Bar:
    """A fuzzy probability in one line: its support, its core and its point value."""

    start: float
    core_start: float | None
    point: float | None
    core_end: float | None
    end: float


@dataclass(frozen=True)
class LogAxis:
    """From 10^low to 10^high, with a tick every `step` decades. Smaller values, 0 too, sit at the left edge."""

    low: int
    high: int
    step: int

    @classmethod
    def around(
        cls, estimates: Iterable[FuzzyProbability], also: Iterable[float] = (), most_ticks: int = 7
    ) -> "LogAxis":
        values = list(also)
        for estimate in estimates:
            lowest = next((cut.lower for cut in estimate.alpha_cuts if cut.lower > 0), 0)
            # A side that falls to 0 has a tail of any length; three decades below the point show its slope.
            values += [estimate.probability, estimate.support.upper]
            values += [lowest if estimate.support.lower > 0 else max(lowest, estimate.probability / 1000)]
        decades = [math.log10(value) for value in values if value > 0] or [0.0]
        high = math.ceil(max(decades))
        span = min(max(high - math.floor(min(decades) - 0.05), 1), MOST_DECADES)
        step = math.ceil(span / (most_ticks - 1))
        return cls(high - step * math.ceil(span / step), high, step)

    def x(self, value: float) -> float:
        share = (math.log10(value) - self.low) / (self.high - self.low) if value > 0 else 0
        return round(100 * min(max(share, 0.0), 1.0), 2)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        return [(self.x(10.0**power), power_of_ten(power)) for power in range(self.low, self.high + 1, self.step)]

    def bar(self, estimate: FuzzyProbability) -> Bar:
        support, core = estimate.support, estimate.core
        return Bar(*map(self.x, (support.lower, core.lower, estimate.probability, core.upper, support.upper)))

    def outline(self, estimate: FuzzyProbability) -> str:
        """The membership function as SVG points in a 100 × 100 box."""
        rising = [(cut.lower, cut.alpha) for cut in estimate.alpha_cuts]
        falling = [(cut.upper, cut.alpha) for cut in reversed(estimate.alpha_cuts)]
        return " ".join(f"{self.x(value)},{100 * (1 - alpha):.0f}" for value, alpha in rising + falling)


@dataclass(frozen=True)
class LinearAxis:
    """From `low` to `high`, with a tick every `step`."""

    low: float
    high: float
    step: float

    @classmethod
    def around(cls, values: Iterable[float]) -> "LinearAxis":
        values = list(values)
        low, high = min(values), max(values)
        rough = max(high - low, abs(high) * 1e-3) / 3 or 1
        decade = 10.0 ** math.floor(math.log10(rough))
        step = next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= rough)
        return cls(step * math.floor(low / step), step * (math.floor(high / step) + 1), step)

    def x(self, value: float) -> float:
        return round(100 * (value - self.low) / (self.high - self.low), 2)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        values = (self.low + self.step * index for index in range(round((self.high - self.low) / self.step) + 1))
        return [(self.x(value), amount(value if abs(value) > self.step / 2 else 0)) for value in values]


def bar(axis: LogAxis | LinearAxis, low: float, high: float, point: float | None = None) -> Bar:
    """A plain range, with or without a point in it."""
    return Bar(axis.x(low), None, None if point is None else axis.x(point), None, axis.x(high))


@dataclass(frozen=True)
class Curve:
    title: str
    outline: str
    point: float | None


@dataclass(frozen=True)
class MembershipPlot:
    """The first curve is the subject, and the others are for comparison. `limit` is a criterion's place."""

    axis: LogAxis | LinearAxis
    curves: list[Curve]
    limit: float | None = None

    @classmethod
    def of(cls, estimates: Sequence[tuple[str, FuzzyProbability]], limit: float | None = None) -> "MembershipPlot":
        axis = LogAxis.around([each for _title, each in estimates], also=[limit / 3, limit * 3] if limit else [])
        curves = [Curve(title, axis.outline(each), axis.x(each.probability)) for title, each in estimates]
        return cls(axis, curves, axis.x(limit) if limit else None)
