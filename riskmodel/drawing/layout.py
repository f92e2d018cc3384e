"""Where each part of a fault tree's diagram goes."""

import math
from collections import deque
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from riskmodel.engine import Structure

COLUMN, ROW = 156, 140
STACKED_ROW = 104
# More events than this under one gate are stacked, so that a large tree stays narrow.
IN_A_ROW, IN_A_STACK = 1, 5
COLUMNS_AT_FIRST, GATES_AT_FIRST = 8, 30


@dataclass
class Place:
    """One appearance of a gate or event. `x` is its middle and `y` its top.

    A shared gate is drawn out once, and `is_transfer` marks its other appearances.
    """

    id: str
    is_transfer: bool = False
    is_stacked: bool = False
    columns: list[list["Place"]] = field(default_factory=list)
    width: float = 1
    x: float = 0
    y: float = 0


def _columns(tree: Structure, inputs: list[Place]) -> list[list[Place]]:
    events = [each for each in inputs if each.id not in tree.gate]
    if len(events) <= IN_A_ROW:
        return [[each] for each in inputs]
    for event in events:
        event.is_stacked = True
    height = math.ceil(len(events) / math.ceil(len(events) / max(IN_A_STACK, math.isqrt(len(events)))))
    stacks = [events[start : start + height] for start in range(0, len(events), height)]
    return [[each] for each in inputs if each.id in tree.gate] + stacks


def first_open(tree: Structure, roots: Sequence[str], focus: str | None = None) -> set[str]:
    """The gates nearest the top that fill one screen, and a way down to `focus`."""
    opened: set[str] = set()
    width, waiting = 1, deque(roots)
    while waiting and len(opened) < GATES_AT_FIRST:
        gate = tree.gate.get(waiting.popleft())
        if gate and gate.id not in opened:
            wider = width - 1 + len(_columns(tree, [Place(name) for name in gate.distinct_inputs]))
            if not opened or wider <= max(width, COLUMNS_AT_FIRST):
                opened.add(gate.id)
                width = wider
                waiting += gate.inputs
    reachable = tree.beneath(*roots) | set(roots) if focus else set()
    while focus:
        opened.add(focus)
        focus = next((parent for parent in tree.parents.get(focus, ()) if parent in reachable), None)
    return opened


def lay_out(tree: Structure, roots: Sequence[str], opened: Collection[str]) -> list[Place]:
    """Each place comes after that of its parent. The roots stand side by side."""
    frame = Place("", columns=[[Place(root)] for root in roots], y=-ROW)
    places, drawn = [column[0] for column in frame.columns], set()
    for place in places:
        if place.id not in tree.gate:
            continue
        place.is_transfer = place.id in drawn
        drawn.add(place.id)
        if place.id in opened and not place.is_transfer:
            inputs = [Place(name) for name in tree.gate[place.id].distinct_inputs]
            place.columns = _columns(tree, inputs)
            places += inputs

    everything = [frame, *places]
    for place in reversed(everything):
        place.width = max(1, sum(column[0].width for column in place.columns))
    for place in everything:  # x is for now the left edge, in columns
        left = place.x
        for column in place.columns:
            for depth, each in enumerate(column):
                each.x, each.y = left, place.y + ROW + depth * STACKED_ROW
            left += column[0].width
    for place in reversed(places):
        place.x = (place.columns[0][0].x + place.columns[-1][0].x) / 2 if place.columns else (place.x + 0.5) * COLUMN
    return places
