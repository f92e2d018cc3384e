"""From a graph to its decision diagram, module by module and within a budget."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from riskmodel.engine.bdd import building
from riskmodel.engine.bdd.building import Builder, Step
from riskmodel.engine.bdd.diagram import Diagram, Level
from riskmodel.engine.bdd.graph import TRUE, Graph, Node
from riskmodel.engine.bdd.ordering import Region, orders
from riskmodel.engine.budget import Budget, OverBudget
from tabular.wording import gettext as _

# The nodes that each order may use in this process, heat by heat, and how many orders go on after each heat.
HEATS = ((1 << 15, 4), (1 << 18, 4), (1 << 20, 2))
_SMALL_VOTE = 2_000


def compiled(graph: Graph, roots: Sequence[int], budget: Budget, proven: Sequence[int] = ()) -> Diagram:
    """The diagram whose outputs are these literals. `proven` is another's `order`, to be tried first."""
    graph, roots = graph.reduced(roots)
    diagram = Diagram(graph.variables)
    rows = {0: 0} | {variable + 1: variable + 2 for variable in range(graph.variables)}
    ranks = {number: place for place, number in enumerate(proven)}
    leaves: dict[int, list[int]] = {}
    with tempfile.TemporaryDirectory(prefix="tholos-") as folder:
        for region, outputs in _regions(graph, roots):
            budget.check()
            order = list(dict.fromkeys(x >> 1 for node in region.values() for x in node.inputs if x >> 1 not in region))
            ranks[outputs[-1]] = min(ranks.get(leaf, len(proven)) for leaf in order)
            if len(region) == 1 and _is_plain(node := region[outputs[0]]):
                rows[outputs[0]] = _add_threshold(diagram, node, rows)
            else:
                path = Path(folder) / "diagram.dddmp"
                favoured = [sorted(order, key=lambda leaf: ranks.get(leaf, len(proven)))] if proven else []
                order = _build(region, outputs, favoured, str(path), budget)
                rows.update(zip(outputs, _add_dump(diagram, path, [rows[leaf] for leaf in order], budget), strict=True))
            leaves[outputs[-1]] = order
    waiting = [root >> 1 for root in roots]
    while waiting:
        if (number := waiting.pop()) in leaves:
            waiting += reversed(leaves.pop(number))
        elif 0 < number <= graph.variables:
            diagram.order.append(number)
    for number in {root >> 1 for root in roots if 0 < root >> 1 <= graph.variables}:
        rows[number] = diagram.add(Level(rows[number], np.array([[1], [0]])))  # so that every output is a node
    diagram.outputs = np.array([rows[root >> 1] for root in roots], dtype=np.intp)
    diagram.negated = np.array([root & 1 for root in roots], dtype=bool)
    diagram.is_monotone = not any(root & 1 for root in roots if root != TRUE) and all(
        node.logic != "xor" and not any(each & 1 for each in node.inputs) for node in graph.reachable(roots).values()
    )
    return diagram


def _regions(graph: Graph, roots: Sequence[int]) -> Iterator[tuple[Region, list[int]]]:
    """Each module's own nodes and those of them that are needed, after the modules within it."""
    nodes, modules = graph.reachable(roots), graph.modules(roots)
    owner: dict[int, int] = {}
    outside = max(nodes, default=0) + 1
    for number, node in reversed(nodes.items()):
        owner[number] = number if number in modules else owner.get(number, outside)
        owner.update((each >> 1, owner[number]) for each in node.inputs)
    regions: dict[int, dict[int, Node]] = {}
    for number, node in nodes.items():
        regions.setdefault(owner[number], {})[number] = node
    needed = modules | {root >> 1 for root in roots}
    for _head, region in sorted(regions.items()):
        yield region, [number for number in region if number in needed]


def _is_plain(node: Node) -> bool:
    distinct = len({each >> 1 for each in node.inputs}) == len(node.inputs)
    return distinct and node.logic not in ("xor", "if") and node.minimum * len(node.inputs) <= _SMALL_VOTE


def _add_threshold(diagram: Diagram, node: Node, rows: dict[int, int]) -> int:
    """A gate over independent inputs needs no search: its diagram only counts how many more must occur."""
    needed = {"or": 1, "and": len(node.inputs)}.get(node.logic, node.minimum)
    below = {0: 1}
    for taken, literal in enumerate(reversed(node.inputs), start=1):
        counts = range(max(1, needed - (len(node.inputs) - taken)), min(taken, needed) + 1)
        branches = [[below.get(count - 1, 0) for count in counts], [below.get(count, 0) for count in counts]]
        first = diagram.add(Level(rows[literal >> 1], np.array(branches[::-1] if literal & 1 else branches)))
        below = {0: 1} | {count: first + place for place, count in enumerate(counts)}
    return below[needed]


def _build(region: Region, outputs: list[int], favoured: list[list[int]], path: str, budget: Budget) -> list[int]:
    """Write the region's diagram to `path`, and return the order of its leaves.

    The orders compete in heats, and those that came furthest go on. Heats are measured in nodes and not in seconds,
    so that every machine takes the same order, and gets the same last digit.
    """
    steps: list[Step] = [(number, *node) for number, node in region.items()]
    candidates: Iterable[list[int]] = chain(favoured, orders(region, outputs))
    furthest = 0
    for nodes, going_on in HEATS:
        limit, stopped = min(nodes, budget.nodes), []
        for order in candidates:
            builder = Builder(steps, order, outputs, limit + limit // 4 + 2 * len(order) + 1024)
            if _finishes(builder, limit, budget):
                builder.export(path)
                return order
            stopped.append((order in favoured, builder.done, order))
            furthest = max(furthest, builder.done)
        candidates = [order for *_merit, order in sorted(stopped, key=lambda each: each[:2], reverse=True)[:going_on]]
    for share, order in zip((0.6, 0.8), candidates, strict=False):
        finished, done = _build_apart([steps, order, outputs, budget.nodes], path, budget.left * share)
        if finished:
            return order
        furthest = max(furthest, done)
    cause = _(
        "The tree is too large to solve exactly within {nodes:,} nodes and {seconds:.3g} s: its decision diagram was "
        "built for {done:,} of {gates:,} merged gates. Solve an inner gate, or give a subtree a value of its own."
    )
    raise OverBudget(cause.format(nodes=budget.nodes, seconds=budget.seconds, done=furthest, gates=len(steps)))


def _finishes(builder: Builder, limit: int, budget: Budget) -> bool:
    manager, every = builder.manager, 1 + len(builder.order) // 200  # counting visits each variable
    try:
        for count, _operation in enumerate(builder.work):
            budget.check()
            if not count % every and (manager.num_inner_nodes() > limit or manager.gc_count()):
                return False
    except MemoryError:
        return False
    return not manager.gc_count()


def _build_apart(arguments: list[object], path: str, seconds: float) -> tuple[bool, int]:
    """Whether a process of its own finished the diagram, and how many nodes of the graph it did."""
    command = [sys.executable, "-P", building.__file__, path, str(int(max(seconds, 0)) + 5)]
    try:
        ended = subprocess.run(
            command, input=json.dumps(arguments).encode(), capture_output=True, timeout=max(seconds, 0)
        )
    except subprocess.TimeoutExpired as expired:
        return False, int([b"0", *(expired.stdout or b"").split()][-1])
    if ended.returncode == 1:
        raise RuntimeError(ended.stderr.decode(errors="replace"))
    return not ended.returncode, int([b"0", *ended.stdout.split()][-1])


def _add_dump(diagram: Diagram, path: Path, sources: list[int], budget: Budget) -> list[int]:
    """Add OxiDD's dump, and return the rows of its roots. `sources` holds the row of each of its variables.

    The dump numbers its nodes from the bottom up, with 1 for "true" and a minus sign for "not". A node that is used
    both ways becomes two here, so that no probability is ever taken from 1.
    """
    with path.open() as file:
        header = {words[0]: words[1:] for words in map(str.split, iter(file.readline, ".nodes\n"))}
        file.readline()
        count = int(header[".nnodes"][0]) - 1
        if diagram.size + count > budget.nodes:
            raise OverBudget(
                _("The tree is too large to solve exactly within {nodes:,} nodes.").format(nodes=budget.nodes)
            )
        table = np.loadtxt(file, np.int32, max_rows=count, ndmin=2).T if count else np.zeros((4, 0), np.int32)
    if (np.diff(table[1]) > 0).any() or (np.diff(table[0]) != 1).any():
        raise RuntimeError("OxiDD did not export the diagram level by level")
    edges = 2 * np.abs(table[2:]) + (table[2:] < 0)
    roots = [2 * abs(root) + (root < 0) for root in map(int, header[".rootids"])]
    starts = np.flatnonzero(np.diff(table[1], prepend=-1)).tolist()

    used = np.zeros(2 * count + 4, bool)
    used[roots] = True
    levels = []
    for start, stop in reversed(list(zip(starts, [*starts[1:], count], strict=False))):
        literals = np.flatnonzero(used[2 * start + 4 : 2 * stop + 4]).astype(np.int32) + (2 * start + 4)
        branches = edges[:, (literals >> 1) - 2] ^ literals & 1
        used[branches] = True
        levels.append((sources[int(header[".ids"][table[1, start]])], literals, branches))
    rows = np.zeros(len(used), np.intp)
    rows[2] = 1
    for source, literals, branches in reversed(levels):
        first = diagram.add(Level(source, rows[branches]))
        rows[literals] = np.arange(first, first + len(literals))
    return [int(rows[root]) for root in roots]
