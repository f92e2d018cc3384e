"""Each gate's share of the top event: (Q − Q₀)/Q, where Q₀ is the top event if the gate could not occur.

That is an event's Fussell-Vesely importance, asked of a gate. The events beneath the gate still act wherever else they
appear. Each gate gets a switch that can hold it false. Q is linear in each switch's probability, so one gradient gives
Q − Q₀ for them all. These field names are part of the stored format.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzy import FloatArray
from riskmodel.engine.budget import Budget, OverBudget
from riskmodel.engine.fault_tree.solver import Solver
from riskmodel.engine.fault_tree.structure import BasicEvent, FaultTree, Gate

# The work is measured in nodes and not in seconds, so that every machine leaves out the same gates.
NODES_IN_ALL, NODES_AT_ONCE = 1 << 20, 1 << 18
_NODES_PER_PART = 30  # what it costs to prepare a gate or an event
_FIRST_BATCH = 12


@dataclass(frozen=True)
class Share:
    """Of a gate, or of a member of a common cause group, by either cause. Beneath NOT or XOR it can be below 0."""

    id: str
    share: float


def wanting_shares(tree: FaultTree, top: str) -> list[str]:
    """The top gate, and the gates and the members of common cause groups beneath it, the nearest first."""
    names, waiting = [top], {*tree.gate, *(x for group in tree.common_causes for x in group.members)} - {top}
    for name in names:
        new = [x for x in tree.gate[name].distinct_inputs if x in waiting] if name in tree.gate else []
        waiting.difference_update(new)
        names += new
    return names


def shares(solver: Solver, top: str, events: FloatArray) -> Iterator[Share]:
    """As many as the budget allows, from the top down. `events` holds the probabilities, and the top's must be above 0.

    Switches on gates that share events can multiply the diagram's size, so those go in batches.
    """
    yield Share(top, 1.0)
    tree, names = solver.tree, wanting_shares(solver.tree, top)[1:]
    parts, tangled = len(tree.gates) + len(tree.events), _tangled(tree, solver.within)
    free, waiting = [x for x in names if x not in tangled], [x for x in names if x in tangled]
    budget = replace(solver.budget, nodes=min(solver.budget.nodes, NODES_AT_ONCE + 16 * parts))
    if 2 * solver.diagram.size > budget.nodes:
        return
    whole = float(solver.probability(solver.split(events[:, None]))[0])
    left, count = NODES_IN_ALL, _FIRST_BATCH
    while (batch := free + waiting[:count]) and left > 0 and budget.left > 0:
        try:
            decreases, size = _decreases(solver, top, events, batch, budget)
        except OverBudget:
            if not count:
                return
            left, count = left - 2 * NODES_AT_ONCE, min(count, len(waiting)) // 4
            continue
        yield from map(Share, batch, np.minimum(decreases / whole, 1).tolist())
        free, waiting, left = [], waiting[count:], left - size - _NODES_PER_PART * parts
        if size < NODES_AT_ONCE // 64 + 8 * parts:
            count *= 2
        elif size > NODES_AT_ONCE // 4:
            count = (count + 1) // 2


def _tangled(tree: FaultTree, within: set[str]) -> set[str]:
    """All that has a repeated or dependent part beneath it. Any other gate acts as one event, so its switch is free."""
    repeated = {x for x in within if sum(parent in within for parent in tree.parents.get(x, ())) > 1}
    linked = {name for link in tree.links for name in link.members}
    return tree.above(linked.union(*(tree.parents[x] for x in repeated)))


def _decreases(
    solver: Solver, top: str, events: FloatArray, names: Sequence[str], budget: Budget
) -> tuple[FloatArray, int]:
    """Q − Q₀ for each of these, and the size of the diagram that it took."""
    tree = solver.tree
    # No id holds a comma, so these cannot be taken.
    through = {name: f"{name}, unless held" for name in names}
    gates = [replace(x, inputs=tuple(through.get(name, name) for name in x.inputs)) for x in tree.gates]
    for name, gate in through.items():
        gates += Gate(gate, "and", (name, f"{name}, not held")), Gate(f"{name}, not held", "not", (f"{name}, held",))
    inputs = (*(BasicEvent(x.id, state=x.state) for x in tree.events), *(BasicEvent(f"{x}, held") for x in names))
    switched = Solver(FaultTree(tuple(gates), inputs, tree.dependences, tree.common_causes), [top], budget)
    causes = switched.split(np.r_[events, np.zeros(len(names))][:, None])
    slopes = switched.diagram.gradient(switched.variables(causes)[:, 0])
    return 0 - slopes[len(events) : len(inputs)], switched.diagram.size
