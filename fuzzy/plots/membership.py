"""Membership functions: those of fuzzy probabilities, and those of a scale's terms."""

from collections.abc import Sequence
from itertools import chain, cycle

from fuzzy.notation import scientific
from fuzzy.numbers import FuzzyProbability
from fuzzy.plots.axes import LinearAxis, LogAxis, extent
from fuzzy.plots.marks import Dot, Label, Line, Mark, Point, limit_marks, shortened
from fuzzy.plots.plot import Key, Plot
from fuzzy.plots.styles import CURVES
from fuzzy.scales import Scale
from tabular.wording import gettext as _

_FILLED = f"{CURVES[0]} area"


def membership_plot(estimate: FuzzyProbability, limit: float | None = None) -> Plot:
    """How possible each probability is, with the point value and the limit."""
    return memberships_plot([("", estimate)], limit)


def memberships_plot(estimates: Sequence[tuple[str, FuzzyProbability]], limit: float | None = None) -> Plot:
    """Each has a name for the legend. The first is the subject, and the others are for comparison."""
    subject = estimates[0][1]
    values = [value for _name, each in estimates for value in extent(each)]
    styled = list(zip(estimates, chain([_FILLED], cycle(CURVES[1:])), strict=False))
    curves = [Line(_outline(each), style) for (_name, each), style in reversed(styled)]
    title = _("The fuzzy probability, from {lower} to {upper}, on a logarithmic axis")
    return Plot(
        "membership",
        title.format(lower=scientific(subject.support.lower), upper=scientific(subject.support.upper)),
        across=LogAxis.around([*values, *([limit / 3, limit * 3] if limit else [])]),
        up=LinearAxis(0, 1),
        marks=[*curves, *limit_marks(limit), Dot((subject.probability, 0))],
        height=180,
        caption=_("How possible each probability is, from 0 to 1. The dot is the point value."),
        keys=[Key(name, style) for (name, _each), style in styled] if len(styled) > 1 else (),
    )


def _outline(estimate: FuzzyProbability) -> list[Point]:
    rising = [(cut.lower, cut.alpha) for cut in estimate.alpha_cuts]
    return rising + [(cut.upper, cut.alpha) for cut in reversed(estimate.alpha_cuts)]


def scale_plot(scale: Scale) -> Plot:
    marks: list[Mark] = []
    for term in scale.terms:
        a, b, c, d = term.corners
        marks.append(Line([(a, 0), (b, 1), (c, 1), (d, 0)], _FILLED))
        marks.append(Label(((b + c) / 2, 1), shortened(term.code, 4), "above"))
    across = LinearAxis(0, 1, 0.5, is_ruled=False)
    return Plot("scale", _("The trapezoid behind each term, from 0 to 1"), across, LinearAxis.unmarked(), marks, 90)
