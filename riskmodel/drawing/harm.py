"""The plots of individual and societal risk."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from fuzzy.notation import amount, measure
from fuzzy.plots import LinearAxis, LogAxis
from riskmodel.consequences.results import Case, Curve, HarmResult
from riskmodel.drawing.svg import ACCENT, INK, LIMIT, LINE, RULE, picture, tag, text
from tabular.wording import gettext as _

WIDTH, HEIGHT, LEFT, ROW = 340, 220, 34, 17
PLOTS = ("transect", "contours", "f-n")
MOST_CURVES = 7
COLOURS = (ACCENT, "#b4540a", "#6b4fa8", "#3d7a1f", "#a8327d", "#2563b0", "#66767b")
_DASHES = ("2 3", "7 3", "7 3 2 3")

Axis = LogAxis | LinearAxis
Key = tuple[str, dict[str, object]]


@dataclass(frozen=True)
class _Frame:
    across: Axis
    up: LogAxis

    def point(self, x: float, y: float) -> str:
        return f"{LEFT + WIDTH * min(self.across.x(x), 100) / 100:.1f},{HEIGHT * (1 - self.up.x(y) / 100):.1f}"

    def points(self, xs: Sequence[float], ys: Sequence[float]) -> str:
        found = list(map(self.point, xs, ys))
        return " ".join(point for point, before in zip(found, ["", *found], strict=False) if point != before)

    def path(self, xs: Sequence[float], ys: Sequence[float]) -> str:
        """A curve, without the stretches that lie below the axis."""
        floor, steps = 10.0**self.up.low, list(zip(xs, ys, strict=False))
        drawn = (
            f"{'L' if n and max(y, ys[n - 1]) > floor else 'M'}{self.point(x, y)}" for n, (x, y) in enumerate(steps)
        )
        return "".join(step for step, _same in groupby(drawn))

    def grid(self, name: str) -> Iterator[str]:
        for place, label in self.up.ticks:
            y = round(HEIGHT * (1 - place / 100), 1)
            yield tag("path", d=f"M{LEFT} {y}h{WIDTH}", stroke=RULE, class_="rule")
            yield text(label, x=LEFT - 5, y=y + 4, text_anchor="end")
        across = self.across
        plain = (
            [amount(10.0**x) for x in range(across.low, across.high + 1, across.step)]
            if isinstance(across, LogAxis)
            else []
        )
        for index, (place, label) in enumerate(across.ticks):
            x = round(LEFT + WIDTH * place / 100, 1)
            yield tag("path", d=f"M{x} 0V{HEIGHT}", stroke=RULE, class_="rule")
            yield text(plain[index] if plain else label, x=x, y=HEIGHT + 16)
        yield text(name, x=LEFT + WIDTH / 2, y=HEIGHT + 34)


def _series(number: int, width: float = 1.3) -> dict[str, object]:
    number %= len(COLOURS)
    return {"fill": "none", "stroke": COLOURS[number], "stroke_width": width, "class_": f"series-{number}"}


def _limit(number: int) -> dict[str, object]:
    return {"fill": "none", "stroke": LIMIT, "stroke_dasharray": _DASHES[number % len(_DASHES)], "class_": "bound"}


def _finished(parts: Sequence[str], keys: Sequence[Key], height: float, on_paper: bool) -> str:
    legend = [
        tag("path", d=f"M{LEFT} {height + ROW * row - 4}h22", **style)
        + text(words if len(words) < 50 else f"{words[:48]}…", x=LEFT + 28, y=height + ROW * row, text_anchor="start")
        for row, (words, style) in enumerate(keys)
    ]
    return picture(LEFT + WIDTH + 40, height + ROW * len(keys) + 16, *parts, *legend, on_paper=on_paper)


def _band(curve: Curve) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """That of its spread, or with none or no point value, its possible values."""
    return (curve.p05, curve.p95) if curve.p95 and curve.value else (curve.lowest, curve.highest)


def _curves(frame: _Frame, curves: Sequence[tuple[str, Curve]], keys: list[Key]) -> Iterator[str]:
    """The first is the subject, and has its band."""
    first = curves[0][1]
    low, high = _band(first)
    if low != high:
        outline = frame.points([*first.x, *first.x[::-1]], [*high, *low[::-1]])
        yield tag("polygon", points=outline, fill=COLOURS[0], fill_opacity=0.16, class_="spread")
    for number, (words, curve) in reversed(list(enumerate(curves))):
        keys.insert(0, (words, style := _series(number, 1.3 if number else 2.4)))
        yield tag("path", d=frame.path(curve.x, curve.value), **style)
        if curve.value and curve.x[-1] == 1:  # an F-N curve that ends at one death has no width
            yield tag("path", d=f"M{frame.point(1, curve.value[0])}h0.1", **_series(number, 8), stroke_linecap="round")
    if low != high:
        name = _("90\u00a0% of its spread") if high is first.p95 else _("Its possible values")
        keys.insert(1, (name, _series(0, 9) | {"stroke_opacity": 0.2}))


def _risk_axis(curves: Sequence[tuple[str, Curve]], limits: Sequence[float]) -> LogAxis:
    highest = max(max(curve.highest + curve.p95) for _words, curve in curves) or min(limits, default=1e-6)
    return LogAxis.around(
        [], [highest * 1.01, min([highest / 1000, *(x / 5 for x in limits)]), *(x * 1.5 for x in limits)], 8
    )


def draw_transect(harm: HarmResult, cases: Sequence[Case], *, on_paper: bool = False) -> str:
    curves = [(case.label, case.transect) for case in cases[:MOST_CURVES]]
    names, setbacks = {each.id: each.label for each in harm.criteria}, cases[0].setbacks
    up = _risk_axis(curves, [each.limit for each in setbacks])
    reach = (
        max(
            (x for _words, each in curves for x, y in zip(each.x, each.highest, strict=True) if y > 10.0**up.low),
            default=10,
        )
        or 10
    )
    across: Axis = LogAxis(1, math.ceil(math.log10(reach * 1.01)), 1) if reach > 500 else LinearAxis.around([0, reach])
    frame, keys = _Frame(across, up), list[Key]()
    parts = [*frame.grid(_("Distance from the source, m")), *_curves(frame, curves, keys)]
    for number, each in enumerate(setbacks):
        keys.append((f"{names[each.criterion]}: {_(each.name)}", _limit(number)))
        parts.append(tag("polyline", points=frame.points([0, 1e9], [each.limit] * 2), **keys[-1][1]))
    return _finished(parts, keys, HEIGHT + 56, on_paper)


def _steps(curve: Curve) -> Curve:
    """The frequency of N or more holds from the N before it, and falls to 0 after the last."""
    x = [1.0, *(n for n in curve.x for _twice in range(2))]

    def doubled(values: Sequence[float]) -> tuple[float, ...]:
        return (*(value for value in values for _twice in range(2)), 0) if values else ()

    return Curve(tuple(x), *map(doubled, (curve.value, curve.lowest, curve.highest, curve.p05, curve.p95)))


def draw_societal(harm: HarmResult, cases: Sequence[Case], *, on_paper: bool = False) -> str:
    curves = [(case.label, _steps(case.societal)) for case in cases[:MOST_CURVES] if case.societal]
    criteria = [each for each in harm.criteria if each.slope is not None]
    decades = max(math.ceil(math.log10(max(curve.x[-1] for _words, curve in curves) * 1.01)), 2)
    counts = np.geomspace(1, 10.0**decades, 60)
    ends = [float(y) for x in criteria for y in (x.line(x.upper, counts)[0], x.line(x.lower, counts)[-1])]
    least = min((y for _words, curve in curves for y in curve.highest if y), default=1)
    frame, keys = _Frame(LogAxis(0, decades, 1), _risk_axis(curves, [*ends, max(least, 1e-11)])), list[Key]()
    parts = list(frame.grid(_("Deaths, N")))
    for number, each in enumerate(criteria):
        lower, upper = (each.line(limit, counts).tolist() for limit in (each.lower, each.upper))
        outline = frame.points([*counts.tolist(), *counts[::-1].tolist()], [*upper, *lower[::-1]])
        keys.append((_("{criterion}: the ALARP band").format(criterion=each.label), _limit(number)))
        parts.append(tag("polygon", points=outline, fill="#d9a013", fill_opacity=0.1))
        parts += [tag("polyline", points=frame.points(counts.tolist(), y), **keys[-1][1]) for y in (lower, upper)]
    parts += _curves(frame, curves, keys)
    return _finished(parts, keys, HEIGHT + 56, on_paper)


def draw_contours(case: Case, *, on_paper: bool = False) -> str:
    """From above, with north up."""
    radius, middle = HEIGHT / 2 + 10, (LEFT + WIDTH / 2 - 10, HEIGHT / 2 + 16)
    rings = LinearAxis.around([0, max(max(contour.distances) for contour in case.contours) or 1])

    def at(distance: float, degrees: float) -> tuple[float, float]:
        size, angle = radius * distance / rings.high, math.radians(degrees)
        return round(middle[0] + size * math.sin(angle), 1), round(middle[1] - size * math.cos(angle), 1)

    parts, keys = [text(_("North"), x=middle[0], y=0)], list[Key]()
    for place, label in rings.ticks[1:]:
        parts.append(
            tag("circle", cx=middle[0], cy=middle[1], r=radius * place / 100, fill="none", stroke=RULE, class_="rule")
        )
        parts.append(text(f"{label} m", x=middle[0], y=middle[1] + radius * place / 100 + 11, fill=LINE))
    for number, contour in enumerate(case.contours):
        corners = (at(x, 360 * step / len(contour.distances)) for step, x in enumerate(contour.distances))
        keys.append((_("{risk} a year").format(risk=measure(contour.level)), _series(number, 1.6)))
        parts.append(tag("polygon", points=" ".join(f"{x},{y}" for x, y in corners), **keys[-1][1]))
    for each in (x for x in case.places if x.direction is not None and x.distance <= rings.high):
        x, y = at(each.distance, each.direction or 0)
        parts.append(
            tag("circle", cx=x, cy=y, r=3, fill=INK) + text(each.label[:20], x=x + 6, y=y + 4, text_anchor="start")
        )
    return _finished(parts, keys, HEIGHT + 66, on_paper)


def draw_plots(harm: HarmResult, cases: Sequence[Case], *, on_paper: bool = False) -> dict[str, tuple[str, str]]:
    """Those that the first case has, each with its title. The other cases are drawn beside it."""
    case = cases[0]
    towards = (
        _("in the worst direction")
        if case.direction is None
        else _("towards {bearing:g}°").format(bearing=case.direction)
    )
    plots = {
        "transect": (
            _("Individual risk a year, {towards}").format(towards=towards),
            draw_transect(harm, cases, on_paper=on_paper),
        )
    }
    if case.contours:
        plots["contours"] = (
            _("The farthest that each individual risk reaches"),
            draw_contours(case, on_paper=on_paper),
        )
    if case.societal:
        plots["f-n"] = (_("Frequency a year of N or more deaths"), draw_societal(harm, cases, on_paper=on_paper))
    return plots
