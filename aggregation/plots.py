"""The plots of an event's page and of a comparison."""

from collections.abc import Sequence
from dataclasses import dataclass

from aggregation.methods import EventResult
from aggregation.methods.working import Working
from fuzzy import Corners, Scale
from fuzzy.plots import Bar, LinearAxis, LogAxis, bar

_SCALE_AXIS = LinearAxis(0, 1, 0.25)


def answer_bars(working: Working, event: EventResult) -> tuple[LogAxis | LinearAxis, list[Bar | None]]:
    """A bar for each expert, and last the panel's."""
    shapes: Sequence[Corners | None] = [*(row.corners for row in working.rows), event.fuzzy]
    values = [value for shape in shapes if shape for value in shape]
    axis: LogAxis | LinearAxis = _SCALE_AXIS
    if values and not working.in_words:
        spans_decades = min(values) >= 0 and max(values) > 100 * min((x for x in values if x), default=max(values))
        axis = LogAxis.around([], values, most_ticks=4) if spans_decades else LinearAxis.around(values)
    bars: list[Bar | None] = []
    for shape in shapes:
        if shape and working.in_words:
            a, b, c, d = map(axis.x, shape)
            bars.append(Bar(a, min(b, c - 0.5), None, max(c, b + 0.5), d))
        else:
            bars.append(bar(axis, shape[0], shape[3], shape[1]) if shape else None)
    return axis, bars


@dataclass(frozen=True)
class Band:
    """The evidence for one term, in percent: what supports it, and up to where nothing contradicts it."""

    label: str
    belief: float
    pignistic: float
    plausibility: float

    @property
    def bar(self) -> Bar:
        return Bar(0, 0, round(self.pignistic, 2), round(self.belief, 2), round(self.plausibility, 2))


def bands(scale: Scale | None, event: EventResult) -> list[Band]:
    if not (scale and event.evidence):
        return []
    figures = zip(
        scale.terms, event.evidence.belief, event.evidence.pignistic, event.evidence.plausibility, strict=False
    )
    return [Band(term.label, 100 * low, 100 * middle, 100 * high) for term, low, middle, high in figures]
