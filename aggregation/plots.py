"""The plots of an aggregation, of one of its events, and of a comparison. They need no Django."""

from collections.abc import Sequence

import numpy as np

from aggregation.methods import AggregationResult, CookeResult, EventResult
from aggregation.methods.comparison.shifts import EventSpread
from aggregation.methods.conversion import AnchorLine
from aggregation.methods.explanation import Working
from fuzzy import Corners, FloatArray, Scale
from fuzzy.notation import TIME_BASES
from fuzzy.plots.axes import Axis, LinearAxis, LogAxis, cut_short, extent
from fuzzy.plots.marks import Area, Dot, Label, Line, Mark, shortened
from fuzzy.plots.plot import Plot
from fuzzy.plots.ranges import TICKS_IN_LIST, TICKS_IN_TABLE, Bar, RangePlot
from tabular.wording import gettext as _

_ZERO_TO_ONE = LinearAxis(0, 1, 0.25)
# A triangle's core is a single value, and would not be seen.
_LEAST_CORE = 0.005


def events_plot(result: AggregationResult, most: int | None = None) -> RangePlot:
    """A bar for each of `result.ranked()`. With `most`, it is a list of just so many of those with a point value."""
    events = result.ranked() if most is None else [x for x in result.ranked() if x.estimate][:most]
    if any(x.spread for x in events):
        caption = _(
            "The line is the panel’s range, which holds 90 % of what the experts believe. The dot is the pooled value."
        )
    else:
        caption = _(
            "The thin line spans the possible values, the bar the most possible ones, and the dot is the point value."
        )
    values = [value for event in events for value in _event_extent(event)]
    return RangePlot(
        "events",
        _("The most probable events {basis}").format(basis=_(TIME_BASES[result.time_basis])),
        LogAxis.around(values, TICKS_IN_TABLE if most is None else TICKS_IN_LIST),
        list(map(_event_bar, events)),
        caption=caption,
    )


def _event_bar(event: EventResult) -> Bar | None:
    """The panel's range, or in a result from before there was one, the fuzzy number."""
    label = event.id if event.label == event.id else f"{event.id} {event.label}"
    if not (estimate := event.estimate):
        return Bar(label, *event.interval) if event.interval else None
    if event.spread:
        return Bar(label, event.spread.p05, event.spread.p95, estimate.probability)
    support, core = estimate.support, estimate.core
    return Bar(label, support.lower, support.upper, estimate.probability, (core.lower, core.upper))


def _event_extent(event: EventResult) -> tuple[float, ...]:
    if not (estimate := event.estimate):
        return event.interval or ()
    if event.spread:
        return cut_short(event.spread.p05, estimate.probability), estimate.probability, event.spread.p95
    return extent(estimate)


def answers_plot(working: Working, event: EventResult) -> RangePlot:
    """A bar for each expert, and last the panel's."""
    shapes = [*((row.expert, row.corners) for row in working.rows), (_("The panel"), event.fuzzy)]
    values = [value for _name, corners in shapes if corners for value in corners]
    axis: Axis = _ZERO_TO_ONE
    if values and not working.in_words:
        spans_decades = min(values) >= 0 and max(values) > 100 * min((x for x in values if x), default=max(values))
        axis = LogAxis.around(values, TICKS_IN_TABLE) if spans_decades else LinearAxis.around(values)
    bars = [_answer_bar(name, corners, working.in_words) if corners else None for name, corners in shapes]
    return RangePlot("answers", _("The answers on {event}").format(event=event.id), axis, bars)


def _answer_bar(name: str, corners: Corners, in_words: bool) -> Bar:
    a, b, c, d = corners
    if in_words:
        return Bar(name, a, d, core=(min(b, c - _LEAST_CORE), max(c, b + _LEAST_CORE)))
    return Bar(name, a, d, point=b)


def evidence_plot(scale: Scale, event: EventResult) -> RangePlot | None:
    """A bar for each term. None unless an evidence rule gave the event a result."""
    if not ((found := event.evidence) and found.belief):
        return None
    figures = zip(scale.terms, found.belief, found.pignistic, found.plausibility, strict=False)
    bars = [Bar(term.label, 0, plausible, pignistic, (0, belief)) for term, belief, pignistic, plausible in figures]
    caption = _(
        "The bar is the belief: the evidence for exactly this term. The thin line goes on to the plausibility: all "
        "that does not contradict it. The dot is the pignistic probability, which the fuzzy number is built from."
    )
    return RangePlot("evidence", _("Belief and plausibility of each term"), _ZERO_TO_ONE, bars, caption=caption)


def comparison_plot(spreads: Sequence[EventSpread]) -> RangePlot:
    """How far the variants of a comparison move each event."""
    axis = LogAxis.around([end for each in spreads for end in (each.lowest, each.highest)], TICKS_IN_TABLE)
    bars = [Bar(each.id, each.lowest, each.highest, each.probability) for each in spreads]
    return RangePlot("comparison", _("Each event’s range"), axis, bars)


def performance_plot(result: CookeResult) -> RangePlot:
    """Each expert's weight by Cooke's model, the heaviest first."""
    experts = sorted(result.experts, key=lambda each: -each.weight)
    bars = [Bar(each.expert, 0, each.weight, each.weight) for each in experts]
    return RangePlot("performance", _("Each expert’s weight"), _ZERO_TO_ONE, bars)


def anchors_plot(result: AggregationResult) -> Plot | None:
    """The line from a score to a probability, through the anchors. None under any other conversion."""
    if not (line := result.line):
        return None
    scores = np.linspace(0, 1, 41)
    marks: list[Mark] = [_error_band(line, scores)] if line.scatter else []
    marks.append(Line(list(zip(scores.tolist(), line(scores).tolist(), strict=True)), "curve subject"))
    for event in result.events:
        if event.known and event.score is not None:
            at, is_above = (event.score, event.known), event.known > line(np.array(event.score))
            # An anchor's name stands on the side away from the line, unless it would leave the frame there.
            is_left = event.score > (0.2 if is_above else 0.8)
            marks += [Dot(at), Label(at, shortened(event.id, 10), "left" if is_left else "right")]
    caption = [_("Each dot is an anchor’s known probability.")]
    if line.scatter:
        caption.append(_("The band should hold nine in ten events."))
    return Plot(
        "anchors",
        _("The anchors’ known probabilities against the panel’s scores, with the fitted line"),
        across=LinearAxis(0, 1, 0.5, title=_("The panel’s score"), is_ruled=False),
        up=LogAxis.around([*line(scores[[0, -1]]), min(line.known) / 3, min(max(line.known) * 3, 1)], most_ticks=6),
        marks=marks,
        height=190,
        width=480,
        caption=" ".join(caption),
    )


def _error_band(line: AnchorLine, scores: FloatArray) -> Area:
    """The line's 90 % prediction interval."""
    from scipy.special import stdtrit  # slow to import

    fitted, reach = line.intercept + line.slope * scores, stdtrit(len(line.scores) - 2, 0.95) * line.error(scores)
    low, high = 10 ** np.clip([fitted - reach, fitted + reach], -300, 0)
    return Area.between(scores.tolist(), low.tolist(), high.tolist())
