"""The plots of an event's page and of a comparison."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from aggregation.methods import AggregationResult, EventResult
from aggregation.methods.explanation import Working
from fuzzy import Corners, FloatArray, Scale
from fuzzy.plots import Bar, LinearAxis, LogAxis, bar

_SCALE_AXIS = LinearAxis(0, 1, 0.25)


def event_bars(events: Sequence[EventResult]) -> tuple[LogAxis, list[Bar | None]]:
    """The panel's range of each probability, or in a result from before there was one, its fuzzy number."""
    plain = [x.estimate for x in events if x.estimate and not x.spread]
    ranges = {x.id: (x.spread.p05, x.spread.p95, x.estimate.probability) for x in events if x.estimate and x.spread}
    # A range that falls towards 0 has a tail of any length.
    ends = [end for low, high, point in ranges.values() for end in (max(low, point / 1000), high, point)]
    ends += [end for x in events if x.interval and not x.estimate for end in x.interval]
    axis = LogAxis.around(plain, ends, most_ticks=4)
    return axis, [
        bar(axis, *ranges[x.id])
        if x.id in ranges
        else axis.bar(x.estimate)
        if x.estimate
        else x.interval and bar(axis, *x.interval)
        for x in events
    ]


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


@dataclass(frozen=True)
class Anchor:
    id: str
    known: float
    fitted: float
    x: float
    y: float


@dataclass(frozen=True)
class FitPlot:
    """The anchors' line in a 100 × 100 box, with the score across and the probability up. `band` is its 90 % error."""

    scatter: float | None
    anchors: list[Anchor]
    rows: list[tuple[float, str]]
    line: str
    band: str


def fit_plot(result: AggregationResult) -> FitPlot | None:
    if not (line := result.line):
        return None
    scores = np.linspace(0, 1, 41)
    axis = LogAxis.around([], [*line(scores[[0, -1]]), min(line.known) / 3, min(max(line.known) * 3, 1)], most_ticks=6)

    def y(probability: float) -> float:
        return round(100 - axis.x(probability), 2)

    def points(across: FloatArray, up: FloatArray) -> str:
        return " ".join(f"{100 * x:g},{y(value)}" for x, value in zip(across.tolist(), up.tolist(), strict=True))

    band = ""
    if line.scatter:
        from scipy.special import stdtrit  # slow to import

        fitted, reach = line.intercept + line.slope * scores, stdtrit(len(line.scores) - 2, 0.95) * line.error(scores)
        band = points(
            np.r_[scores, scores[::-1]], 10 ** np.clip(np.r_[fitted + reach, (fitted - reach)[::-1]], -300, 0)
        )
    anchors = [
        Anchor(x.id, x.known, float(line(np.array(x.score))), round(100 * x.score, 2), y(x.known))
        for x in result.events
        if x.known and x.score is not None
    ]
    rows = [(round(100 - place, 2), label) for place, label in axis.ticks]
    return FitPlot(line.scatter, anchors, rows, points(scores, line(scores)), band)
