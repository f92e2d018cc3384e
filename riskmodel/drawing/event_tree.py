"""An event tree as SVG: a row for each sequence, and a column for each question that is asked on the way."""

import textwrap
from graphlib import CycleError, TopologicalSorter

from fuzzy.plots.svg import MARGIN, picture, tag, text
from riskmodel.drawing.boxes import HEIGHT, ROW, WIDE, Boxes, wire
from riskmodel.drawing.fault_tree import View
from riskmodel.engine import AssessmentResult, BowTie
from tabular.text import clean
from tabular.wording import gettext as _

_START, _COLUMN, _HEAD = 150, 150, 44

Steps = tuple[tuple[str, int], ...]


def _columns(bowtie: BowTie) -> dict[str, int]:
    """Each fork's. Forks with one label share a column, unless they come in different orders."""
    for key in ({x.id: x.label or x.id for x in bowtie.forks}, {x: x for x in bowtie.fork}):
        order = TopologicalSorter[str]()
        for route in bowtie.routes:
            keys = [key[name] for name, _place in route.steps]
            for place, each in enumerate(keys):
                order.add(each, *keys[:place][-1:])
        try:
            places = {each: place for place, each in enumerate(order.static_order())}
        except CycleError:
            continue
        return {name: places[key[name]] for route in bowtie.routes for name, _place in route.steps}
    return {name: place for place, name in enumerate(bowtie.fork)}


def draw_event_tree(bowtie: BowTie, assessment: AssessmentResult | None = None, view: View | None = None) -> str:
    """Of a bow-tie, it starts at the top event and leaves out the consequences that follow that directly."""
    boxes, columns = Boxes(bowtie, assessment, view), _columns(bowtie)
    result, is_whole = boxes.result, bowtie.kind == "event-tree"
    routes = [(number, route) for number, route in enumerate(bowtie.routes) if route.steps or is_whole]
    chances = {(each.fork, each.place): each.figure.ranged.short_text for each in result.branches} if result else {}
    rows: dict[Steps, list[float]] = {}
    for row, (_number, route) in enumerate(routes):
        for depth in range(len(route.steps) + 1):
            rows.setdefault(route.steps[:depth], []).append(_HEAD + HEIGHT / 2 + ROW * row)
    heights = {steps: (found[0] + found[-1]) / 2 for steps, found in rows.items()}

    def edge(fork: str) -> int:
        return _START + 24 + _COLUMN * columns[fork]

    end, middle = _START + 24 + _COLUMN * (max(columns.values(), default=-1) + 1), heights.get((), _HEAD + HEIGHT / 2)
    start = bowtie.threats[0].id if is_whole and bowtie.threats else bowtie.id
    wires, parts = [], [boxes.box(start, 0, middle, _START, "top", boxes.figures.get(bowtie.id) or boxes.figure(start))]
    heads = {_START // 2: _("Initiating event") if is_whole else _("Top event")}
    heads[end + WIDE // 2] = ", ".join(filter(None, (_("Outcome"), boxes.basis)))
    heads |= {edge(name) + _COLUMN // 2: bowtie.fork[name].label or name for name in columns}
    for x, words in heads.items():
        lines = textwrap.wrap(clean(words), 22 if x < end else 30, max_lines=3, placeholder="…")
        parts += [text(line, x=x, y=8 + 13 * n, font_weight=600) for n, line in enumerate(lines)]
    for steps, y in heights.items():
        if not steps:
            continue
        (name, place), before = steps[-1], heights[steps[:-1]]
        branch, x = bowtie.fork[name].branches[place], edge(name)
        wires.append(f"M{x} {before:.0f}V{y:.0f}H{edge(branch.then) if branch.then in columns else end}")
        wires += [f"M{_START} {before:.0f}H{x}"] * (len(steps) == 1 and not place)
        chance = chances.get((name, place)) or (boxes.figure(branch.event) if branch.event else _("the rest"))
        label = clean(branch.label)
        label = label if len(label) <= 22 else f"{label[:21]}…"
        reach = tag("rect", x=6, y=-20, width=_COLUMN - 16, height=38, rx=4, fill="none", class_="reach")
        words = text(label, x=12, y=-6, text_anchor="start") + text(
            chance, x=12, y=14, text_anchor="start", font_weight=600
        )
        parts.append(boxes.linked(name, x, y, "branch", reach, words))
    for row, (number, route) in enumerate(routes):
        figure = result.sequences[number] if result else None
        parts.append(boxes.outcome(route.outcome, end, _HEAD + HEIGHT / 2 + ROW * row, figure))
    size = end + WIDE + 2 * MARGIN, _HEAD + ROW * max(len(routes), 1) + 2 * MARGIN
    return picture(*size, wire("".join(wires)), *parts, on_paper=not view)
