"""Orders of the variables for a decision diagram. None suits every tree, so `compiling` tries several."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from riskmodel.engine.bdd.graph import Node

Region = Mapping[int, Node]


def orders(region: Region, roots: Sequence[int]) -> Iterator[list[int]]:
    """Each lists the region's leaves, the first at the top of the diagram."""
    support: dict[int, int] = {}
    occurrences: dict[int, float] = {}
    for number, node in region.items():
        support[number] = 0
        for each in node.inputs:
            support[number] |= support.get(each >> 1, 1 << (each >> 1))
        occurrences[number] = sum(occurrences.get(each >> 1, 1.0) for each in node.inputs)
    wide_first = _depth_first(region, roots, lambda number: -support.get(number, 1).bit_count())
    yield (drawn := _drawn_together(region, wide_first, 30))
    yield drawn[::-1]
    yield wide_first
    uses = Counter(each >> 1 for node in region.values() for each in node.inputs)
    light_first = _depth_first(region, roots, lambda x: (x not in region, occurrences.get(x, 1), -uses[x]))
    yield _drawn_together(region, light_first, 3)
    # Leaves first keeps a long chain of gates linear, since each adds its variables on top.
    yield _depth_first(region, roots, lambda number: number in region)


def _depth_first(region: Region, roots: Sequence[int], key: Callable[[int], Any]) -> list[int]:
    leaves, seen = [], set()
    waiting = sorted(roots, key=key)[::-1]
    while waiting:
        if (number := waiting.pop()) not in seen:
            seen.add(number)
            if number in region:
                waiting += sorted((each >> 1 for each in region[number].inputs), key=key)[::-1]
            else:
                leaves.append(number)
    return leaves


def _drawn_together(region: Region, start: list[int], steps: int) -> list[int]:
    """Move each node, again and again, to the mean place of the gates that it is part of: the FORCE heuristic."""
    index = {number: place for place, number in enumerate([*start, *region])}
    places = [float(place) for place in range(len(start))]
    members, gates = [], []
    for gate, (number, node) in enumerate(region.items()):
        inputs = [index[each >> 1] for each in node.inputs]
        places.append(sum(places[each] for each in inputs) / len(inputs))
        members += [index[number], *inputs]
        gates += [gate] * (len(inputs) + 1)
    member, edge, place = np.array(members), np.array(gates), np.array(places)
    for _step in range(steps):
        centres = np.bincount(edge, place[member]) / np.bincount(edge)
        pulled = np.bincount(member, centres[edge]) / np.bincount(member)
        place[np.lexsort((place, pulled))] = np.arange(len(place))
    return [start[each] for each in np.argsort(place[: len(start)]).tolist()]
