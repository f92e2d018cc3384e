"""The top event's spread, with a dot for each expert, against the limit."""

from fuzzy.plots import SpreadPlot
from riskmodel.drawing.svg import ACCENT, INK, LIMIT, RULE, picture, tag, text
from riskmodel.engine import AssessmentResult
from tabular.wording import gettext as _

WIDTH = 600


def plot_of(result: AssessmentResult, *, with_experts: bool = True) -> SpreadPlot | None:
    """None where nothing is uncertain, or an earlier release stored the result."""
    if not (result.spread and (result.spread.is_wide or result.is_asked)):
        return None
    experts = [(x.expert, x.median, x.weight > 0) for x in result.by_expert] if with_experts else []
    limit = result.verdict.limit if result.verdict else None
    return SpreadPlot.of(result.spread, result.solution.top.probability, limit, experts)


def draw_spread(plot: SpreadPlot) -> str:
    """For paper. The pages draw the same plot with a template, so that it fills any width."""

    def x(place: float) -> float:
        return round(10 + place * WIDTH / 100, 1)

    parts = [
        tag("path", d=f"M{x(place)} {plot.top}V{plot.bottom}", stroke=RULE)
        + text(label, x=x(place), y=plot.bottom + 15)
        for place, label in plot.axis.ticks
    ]
    band = f"M{x(plot.bar.start)} {plot.middle}H{x(plot.bar.end)}"
    parts.append(tag("path", d=band, stroke=ACCENT, stroke_width=14, stroke_opacity=0.3))
    parts.append(tag("path", d=f"M{x(plot.median)} {plot.middle - 7}v14", stroke=ACCENT, stroke_width=2.5))
    if plot.bar.point is not None:
        parts.append(tag("path", d=f"M{x(plot.bar.point)} {plot.middle + 8}l6 11h-12z", fill=INK))
    for dot in plot.dots:
        colour = LIMIT if dot.is_above else ACCENT
        parts.append(tag("circle", cx=x(dot.x), cy=dot.y, r=4, stroke=colour, fill=colour if dot.counts else "none"))
    if plot.limit is not None:
        parts.append(tag("path", d=f"M{x(plot.limit)} {plot.top}V{plot.bottom}", stroke=LIMIT, stroke_dasharray="3 3"))
        parts.append(text(_("Limit"), x=x(plot.limit), y=plot.top - 5, fill=LIMIT))
    return picture(WIDTH + 50, plot.bottom + 36, *parts, on_paper=False)
