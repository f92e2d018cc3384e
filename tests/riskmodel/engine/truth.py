"""Random small trees, and what enumerating every state of their events says of them."""

import math
from itertools import product

import numpy as np

from riskmodel.engine import BasicEvent, CommonCause, Dependence, FaultTree, Gate


def tree_of(*gates, pairs=()):
    ids = {gate.id for gate in gates}
    events = dict.fromkeys(name for gate in gates for name in gate.inputs if name not in ids)
    return FaultTree(gates, tuple(map(BasicEvent, events)), tuple(pairs))


def random_tree(rng, negating=False, kinds=("correlation", "factor", "positive", "negative", "unknown"), groups=True):
    """Its gates are listed from the bottom up."""
    names = [f"e{index}" for index in range(rng.randint(2, 8))]
    houses = [BasicEvent(f"h{state}", state=state) for state in (True, False) if rng.random() < 0.15]
    gates = []
    for index in range(rng.randint(1, 9)):
        pool = names + [house.id for house in houses] + [gate.id for gate in gates] * 2
        logic = rng.choice(["and", "or", "or", "atleast", *(["not", "xor"] if negating else [])])
        inputs = tuple(rng.choices(pool, k=rng.randint(1, 4)))
        if logic in ("not", "xor"):
            inputs = tuple(rng.sample(sorted(set(pool)), 1 + (logic == "xor")))
        gates.append(
            Gate(f"g{index}", logic, inputs, minimum=rng.randint(1, len(set(inputs))) if logic == "atleast" else None)
        )
    free = rng.sample(names, len(names))
    common = [CommonCause("cc", (free.pop(), free.pop()), rng.random())] if groups and rng.random() < 0.25 else []
    pairs = [
        Dependence(a, b, kind, rng.uniform(0.1, 0.9) if kind in ("correlation", "factor") else None)
        for a, b in zip(free[::2], free[1::2], strict=False)
        if kinds and rng.random() < 0.5
        for kind in [rng.choice(kinds)]
    ]
    return FaultTree(tuple(gates), (*map(BasicEvent, names), *houses), tuple(pairs), tuple(common))


def joints(pair, a, b):
    """The ends and the middle of P(A and B), straight from the textbook formulas."""
    value = pair.value or 0.5
    s = math.tan(math.pi * (1 - value) / 4)
    low, high = {
        "correlation": [math.log(1 + (s**a - 1) * (s**b - 1) / (s - 1), s)] * 2,
        "factor": [(1 - (1 - value) * (1 - max(a, b))) * min(a, b)] * 2,
        "positive": (a * b, min(a, b)),
        "negative": (max(a + b - 1, 0), a * b),
        "unknown": (max(a + b - 1, 0), min(a, b)),
    }[pair.kind]
    return {low, (low + high) / 2, high}


def truth_table(tree):
    """The states of the causes, and those of all events and gates, for every combination."""
    names = [event.id for event in tree.events if event.state is None] + [group.id for group in tree.common_causes]
    causes = dict(zip(names, np.array(list(product([0, 1], repeat=len(names)))).T, strict=True))
    states = causes | {x.id: np.full(2 ** len(names), int(x.state)) for x in tree.events if x.state is not None}
    for group in tree.common_causes:
        states |= {member: states[member] | states[group.id] for member in group.members}
    for gate in tree.gates:
        count, size = sum(states[name] for name in set(gate.inputs)), len(set(gate.inputs))
        occurs = {"or": count >= 1, "and": count == size, "not": count == 0, "xor": count == 1}
        states[gate.id] = (count >= gate.minimum if gate.type == "atleast" else occurs[gate.type]).astype(int)
    return causes, states


def by_truth_table(tree, p):
    """Each gate's least and greatest probability."""
    causes, states = truth_table(tree)
    p = dict(p)
    for group in tree.common_causes:
        p[group.id] = group.beta * max(p[member] for member in group.members)
        p |= {member: (1 - group.beta) * p[member] for member in group.members}
    paired = {name for pair in tree.dependences for name in pair.members}
    totals = []
    for choice in product(*(joints(pair, p[pair.first], p[pair.second]) for pair in tree.dependences)):
        chance = math.prod(np.where(causes[name], p[name], 1 - p[name]) for name in causes if name not in paired)
        for pair, both in zip(tree.dependences, choice, strict=True):
            a, b = p[pair.first], p[pair.second]
            cells = np.array([[1 - a - b + both, b - both], [a - both, both]])
            chance = chance * cells[states[pair.first], states[pair.second]]
        totals.append([chance @ states[gate.id] for gate in tree.gates])
    return np.min(totals, axis=0), np.max(totals, axis=0)


def minimal_cut_sets(tree, top):
    causes, states = truth_table(tree)
    failing = [frozenset(name for name in causes if causes[name][row]) for row in np.flatnonzero(states[top])]
    return {each for each in failing if not any(other < each for other in failing)}
