"""Where fuzzy probabilities fall on a logarithmic axis, in percent of a plot's width."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from fuzzy.notation import power_of_ten
from fuzzy.numbers import FuzzyProbability

MOST_DECADES = 16


@dataclass(frozen=True)
class Bar:
    """A fuzzy probability in one line: its support, its core and its point value."""

    start: float
    core_start: float
    point: float
    core_end: float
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
