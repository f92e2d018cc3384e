"""The report's plots and diagrams, as SVG that fits the page."""

import re
from collections.abc import Iterator

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from aggregation.plots import FitPlot
from fuzzy import FuzzyProbability
from fuzzy.plots import LogAxis
from riskmodel.drawing.layout import COLUMN, ROW, lay_out
from riskmodel.drawing.svg import ACCENT, INK, LIMIT, RULE, picture, tag, text
from riskmodel.engine import FaultTree, Solution
from riskmodel.formats import draw

PAGE_WIDTH, PAGE_HEIGHT = 650, 860  # CSS pixels within the margins of A4
LEAST_SCALE, MOST_DIAGRAMS = 0.6, 30


def fitted(svg: str, room: float = PAGE_WIDTH) -> SafeString:
    def scaled(size: re.Match[str]) -> str:
        width, height = int(size[1]), int(size[2])
        scale = min(room / width, PAGE_HEIGHT / height, 1)
        return f'width="{width * scale:.0f}" height="{height * scale:.0f}"'

    return mark_safe(re.sub(r'width="(\d+)" height="(\d+)"', scaled, svg, count=1))  # the drawings escape every text


def _ticks(axis: LogAxis, left: float, width: float, bottom: float, limit: float | None) -> Iterator[str]:
    for x, label in axis.ticks:
        yield tag("path", d=f"M{left + x * width / 100:.1f} 0V{bottom}", stroke=RULE) + text(
            label, x=left + x * width / 100, y=bottom + 15
        )
    if limit:
        x = left + axis.x(limit) * width / 100
        yield tag("path", d=f"M{x:.1f} 0V{bottom}", stroke=LIMIT, stroke_dasharray="3 3") + text(
            _("Limit"), x=x, y=-4, fill=LIMIT
        )


def membership(estimate: FuzzyProbability, limit: float | None) -> SafeString:
    axis, width, height = LogAxis.around([estimate], [limit / 3, limit * 3] if limit else []), 600, 130
    points = (map(float, point.split(",")) for point in axis.outline(estimate).split())
    outline = " ".join(f"{10 + x * width / 100:.1f},{y * height / 100:.1f}" for x, y in points)
    parts = [
        *_ticks(axis, 10, width, height, limit),
        tag("polygon", points=outline, fill=ACCENT, fill_opacity=0.16, stroke=ACCENT, stroke_width=2),
        tag("circle", cx=10 + axis.x(estimate.probability) * width / 100, cy=height, r=4, fill=INK),
        *(text(words, x=-2, y=y) for words, y in (("1", 5), ("0", height))),
    ]
    return fitted(picture(width + 50, height + 40, *parts, on_paper=False))


def ranges(rows: list[tuple[str, float, float, float]], limit: float | None = None) -> SafeString:
    """Each row is a name, a lowest value, a point and a highest value, on one logarithmic axis."""
    ends = [end for _name, low, point, high in rows for end in (max(low, point / 1000), high)]
    axis, left, width = LogAxis.around([], [*ends, *([limit] if limit else [])], most_ticks=6), 210, 400
    parts = list(_ticks(axis, left, width, 16 * len(rows), limit))
    for index, (name, *figures) in enumerate(rows):
        (low, point, high), y = (left + axis.x(each) * width / 100 for each in figures), 16 * index + 8
        parts.append(
            text(name if len(name) < 40 else f"{name[:38]}…", x=left - 10, y=y + 4, text_anchor="end", font_size=10)
        )
        parts.append(tag("path", d=f"M{low:.1f} {y}H{high:.1f}", stroke=ACCENT, stroke_width=2))
        parts.append(tag("circle", cx=f"{point:.1f}", cy=y, r=3, fill=INK))
    return fitted(picture(left + width + 40, 16 * len(rows) + 40, *parts, on_paper=False))


def anchors(fit: FitPlot) -> SafeString:
    left, width, height = 40, 380, 170

    def placed(points: str) -> str:
        pairs = (map(float, point.split(",")) for point in points.split())
        return " ".join(f"{left + x * width / 100:.1f},{y * height / 100:.1f}" for x, y in pairs)

    parts = [
        tag("path", d=f"M{left} {y * height / 100:.1f}h{width}", stroke=RULE)
        + text(label, x=left - 6, y=y * height / 100 + 4, text_anchor="end")
        for y, label in fit.rows
    ]
    parts += [tag("polygon", points=placed(fit.band), fill=ACCENT, fill_opacity=0.16)] if fit.band else []
    parts.append(tag("polyline", points=placed(fit.line), fill="none", stroke=ACCENT, stroke_width=2))
    for each in fit.anchors:
        x, y = left + each.x * width / 100, each.y * height / 100
        parts.append(
            tag("circle", cx=f"{x:.1f}", cy=f"{y:.1f}", r=3.5, fill=INK)
            + text(each.id[:10], x=x - 7, y=y, text_anchor="end")
        )
    names = (("0", 0), (_("The panel’s score"), width / 2), ("1", width))
    parts += [text(words, x=left + x, y=height + 16) for words, x in names]
    return fitted(picture(left + width + 40, height + 40, *parts, on_paper=False))


def tree_parts(tree: FaultTree, solution: Solution) -> list[tuple[str, SafeString]]:
    """The tree in parts that can be read on a page. A gate that is shut in one is the top of a later one."""

    def fits(top: str, opened: set[str]) -> bool:
        places = lay_out(tree, [top], opened)
        return (max(x.x for x in places) + COLUMN) * LEAST_SCALE <= PAGE_WIDTH and (
            max(x.y for x in places) + ROW
        ) * LEAST_SCALE <= PAGE_HEIGHT

    tops, drawn, parts = [solution.top.id], set[str](), list[tuple[str, SafeString]]()
    for top in tops:
        if top in drawn or len(parts) == MOST_DIAGRAMS:
            continue
        opened, waiting = {top}, [top]
        for gate in waiting:
            for name in (x for x in tree.gate[gate].distinct_inputs if x in tree.gate and x not in drawn | opened):
                if fits(top, opened | {name}):
                    opened.add(name)
                    waiting.append(name)
                else:
                    tops.append(name)
        drawn |= opened
        parts.append((top, fitted(draw(tree, top, solution, opened=opened))))
    return parts
