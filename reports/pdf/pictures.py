"""The report's plots and diagrams, as SVG that fits the page."""

import re
from dataclasses import dataclass

from django.utils.safestring import SafeString, mark_safe

from fuzzy.plots.plot import Plot
from fuzzy.plots.ranges import RangePlot
from riskmodel.drawing.layout import COLUMN, ROW, lay_out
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


@dataclass(frozen=True)
class Figure:
    """A plot on paper, with the words that the report sets beside it."""

    picture: SafeString
    title: str
    caption: str


def figure(plot: Plot | RangePlot | None, room: float = PAGE_WIDTH) -> Figure | None:
    return Figure(fitted(plot.svg(bare=True), room), plot.title, plot.caption) if plot else None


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
