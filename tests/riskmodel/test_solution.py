import math
import random
from decimal import Decimal, localcontext
from itertools import product
from xml.etree import ElementTree

import numpy as np
import pytest

from fuzzy import ALPHAS, FuzzyProbability
from riskmodel.engine import BasicEvent, Dependence, FaultTree, Gate, diagram, solve
from tabular import InputError
from tests.support import close_to, reference, rows


def tree_of(*gates, pairs=()):
    ids = {gate.id for gate in gates}
    events = dict.fromkeys(name for gate in gates for name in gate.inputs if name not in ids)
    return FaultTree(gates, tuple(map(BasicEvent, events)), tuple(pairs))


def pair_gate(logic, a, b, kind, value=None):
    return solve(tree_of(Gate("T", logic, ("A", "B")), pairs=[Dependence("A", "B", kind, value)]), {"A": a, "B": b})


def random_tree(rng):
    names = [f"e{index}" for index in range(rng.randint(2, 7))]
    gates = []
    for index in range(rng.randint(1, 7)):
        inputs = tuple(rng.choices(names + [gate.id for gate in gates] * 2, k=rng.randint(1, 4)))
        logic = rng.choice(["and", "or", "atleast"])
        gates.append(Gate(f"g{index}", logic, inputs, minimum=rng.randint(1, len(set(inputs)))))
    rng.shuffle(names)
    pairs = [
        Dependence(
            a, b, rng.choice(["correlation", "factor", "positive", "negative", "unknown"]), rng.uniform(0.1, 0.9)
        )
        for a, b in zip(names[::2], names[1::2], strict=False)
        if rng.random() < 0.6
    ]
    return FaultTree(tuple(gates), tuple(map(BasicEvent, names)), tuple(pairs))


def joints(pair, a, b):
    """The ends and the middle of P(A and B), straight from the textbook formulas."""
    s = math.tan(math.pi * (1 - pair.value) / 4)
    low, high = {
        "correlation": [math.log(1 + (s**a - 1) * (s**b - 1) / (s - 1), s)] * 2,
        "factor": [(1 - (1 - pair.value) * (1 - max(a, b))) * min(a, b)] * 2,
        "positive": (a * b, min(a, b)),
        "negative": (max(a + b - 1, 0), a * b),
        "unknown": (max(a + b - 1, 0), min(a, b)),
    }[pair.kind]
    return {low, (low + high) / 2, high}


def by_truth_table(tree, p):
    """Each gate's least and greatest probability. The gates must be listed from the bottom up."""
    names = [event.id for event in tree.events]
    states = dict(zip(names, np.array(list(product([0, 1], repeat=len(names)))).T, strict=True))
    for gate in tree.gates:
        count = sum(states[name] for name in set(gate.inputs))
        states[gate.id] = (count >= {"or": 1, "and": len(set(gate.inputs))}.get(gate.type, gate.minimum)).astype(int)
    paired = {name for pair in tree.dependences for name in (pair.first, pair.second)}
    totals = []
    for choice in product(*(joints(pair, p[pair.first], p[pair.second]) for pair in tree.dependences)):
        chance = math.prod(np.where(states[name], p[name], 1 - p[name]) for name in names if name not in paired)
        for pair, both in zip(tree.dependences, choice, strict=True):
            a, b = p[pair.first], p[pair.second]
            cells = np.array([[1 - a - b + both, b - both], [a - both, both]])
            chance = chance * cells[states[pair.first], states[pair.second]]
        totals.append([chance @ states[gate.id] for gate in tree.gates])
    return np.min(totals, axis=0), np.max(totals, axis=0)


def test_every_gate_of_random_trees_equals_the_truth_table():
    rng = random.Random(1)
    for _ in range(400):
        tree = random_tree(rng)
        p = {event.id: rng.choice([rng.random()] * 6 + [0.0, 1.0]) for event in tree.events}
        lower, upper = by_truth_table(tree, p)
        gates = solve(tree, p).gates
        assert [gate.lower for gate in gates] == pytest.approx(lower, abs=1e-12), tree
        assert [gate.upper for gate in gates] == pytest.approx(upper, abs=1e-12), tree


def test_the_fuzzy_top_event_encloses_every_choice_of_inputs_and_no_more():
    rng = random.Random(2)
    for _ in range(60):
        tree = random_tree(rng)
        inputs = {}
        for event in tree.events:
            a, b, c, d = sorted(rng.random() for _ in range(4))
            inputs[event.id] = FuzzyProbability.from_ends(b, a + ALPHAS * (b - a), d - ALPHAS * (d - c))
        level = rng.randrange(len(ALPHAS))
        cuts = {name: value.alpha_cuts[level] for name, value in inputs.items()}
        top = solve(tree, inputs, tree.gates[-1].id).estimate.alpha_cuts[level]
        assert top.lower == pytest.approx(by_truth_table(tree, {n: c.lower for n, c in cuts.items()})[0][-1], abs=1e-12)
        assert top.upper == pytest.approx(by_truth_table(tree, {n: c.upper for n, c in cuts.items()})[1][-1], abs=1e-12)
        for _ in range(5):
            lower, upper = by_truth_table(tree, {n: rng.uniform(c.lower, c.upper) for n, c in cuts.items()})
            assert top.lower - 1e-12 <= lower[-1] <= upper[-1] <= top.upper + 1e-12


def test_a_repeated_event_counts_once():
    tree = tree_of(Gate("T", "or", ("A", "G", "A")), Gate("G", "and", ("A", "B")))
    assert solve(tree, {"A": 0.3, "B": 0.5}).top.probability == close_to(0.3)
    assert solve(tree, {"A": 0.3, "B": 0.5}, top="g").top.probability == close_to(0.15)


@pytest.mark.parametrize(
    ("a", "b", "r", "expected"),
    [(0.3, 0.4, 0.5, 0.5577395635), (1e-15, 2e-15, 0.5, 3e-15), (0.3, 0.4, -0.5, 0.6017420111)]
    + [(0.3, 0.4, r, either) for r, either in ((1, 0.4), (0, 0.58), (-1, 0.7))],
)
def test_franks_or(a, b, r, expected):
    assert pair_gate("or", a, b, "correlation", r).top.probability == close_to(expected)


@pytest.mark.parametrize("r", [-0.999999, -0.3, 1e-7, 0.9, 0.999999999])
@pytest.mark.parametrize(("a", "b"), [(1e-12, 1e-9), (0.9, 0.95), (1e-9, 0.99)])
def test_franks_and_agrees_with_eighty_digit_arithmetic(r, a, b):
    with localcontext(prec=80):
        s = Decimal(math.tan(math.pi * (1 - r) / 4))
        exact = (1 + (s ** Decimal(a) - 1) * (s ** Decimal(b) - 1) / (s - 1)).ln() / s.ln()
    assert pair_gate("and", a, b, "correlation", r).top.probability == close_to(float(exact))


def test_lis_dependence_factor():
    assert pair_gate("and", 0.5, 0.5, "factor", 0.7).top.probability == close_to(0.425)
    assert pair_gate("or", 0.5, 0.5, "factor", 0.7).top.probability == close_to(0.575)


def test_a_correlation_is_warned_of_under_and_but_not_under_or():
    assert [each.code for each in pair_gate("and", 1e-4, 1e-4, "correlation", 0.9).warnings] == ["frank-under-and"]
    assert pair_gate("or", 1e-4, 1e-4, "correlation", 0.9).warnings == ()


def test_an_impossible_top_event_is_zero_with_a_warning():
    solution = solve(tree_of(Gate("T", "and", ("A", "B"))), {"A": 0.0, "B": 0.5})
    assert (solution.top.probability, solution.warnings[0].code) == (0, "impossible-top")


def test_a_missing_input_stops_only_the_gates_that_need_it():
    tree = tree_of(Gate("T", "or", ("G", "C")), Gate("G", "and", ("A", "B")))
    with pytest.raises(InputError, match=r"T cannot be solved.*no probability for C"):
        solve(tree, {"A": 0.5, "B": 0.5})
    assert [(gate.id, gate.probability) for gate in solve(tree, {"A": 0.5, "B": 0.5}, "G").gates] == [("G", 0.25)]


@pytest.mark.parametrize("shared", [(), ("S",)])
def test_a_tree_five_thousand_gates_deep(shared):
    gates = [Gate(f"G{i}", "or", (f"G{i + 1}", f"X{i}", *shared)) for i in range(5000)]
    tree = tree_of(*gates)
    top = solve(tree, dict.fromkeys((event.id for event in tree.events), 1e-5)).top
    assert top.probability == close_to(1 - (1 - 1e-5) ** len(tree.events))


def test_a_wide_vote_is_the_binomial_tail():
    names = tuple(f"X{i}" for i in range(60))
    tail = sum(math.comb(60, k) * 1e-3**k * (1 - 1e-3) ** (60 - k) for k in range(20, 61))
    top = solve(tree_of(Gate("T", "atleast", names, minimum=20)), dict.fromkeys(names, 1e-3)).top
    assert top.probability == close_to(tail)


def test_a_tree_past_the_node_budget_is_refused(monkeypatch):
    monkeypatch.setattr(diagram, "NODE_BUDGETS", (256,))
    names = tuple(f"X{i}" for i in range(60))
    with pytest.raises(InputError, match="too large to solve exactly"):
        solve(tree_of(Gate("T", "atleast", names, minimum=30)), dict.fromkeys(names, 0.1))


def test_too_many_open_ended_pairs_under_a_vote_are_refused_by_name():
    names = tuple(f"X{i}" for i in range(22))
    pairs = [Dependence(a, b, "unknown") for a, b in zip(names[::2], names[1::2], strict=True)]
    inputs = dict.fromkeys(names, 0.01)
    assert solve(tree_of(Gate("T", "or", names), pairs=pairs), inputs).top.upper == close_to(1 - 0.98**11)
    with pytest.raises(InputError, match="X0 X1: unknown"):
        solve(tree_of(Gate("T", "atleast", names, minimum=2), pairs=pairs), inputs)


@pytest.mark.parametrize("name", ["baobab1", "baobab2", "chinese", "das9204", "das9209", "edf9205", "ftr10", "isp9601"])
def test_industrial_trees_agree_with_scram(name):
    folder = reference("aralia")
    root = ElementTree.parse(folder / f"{name}.xml").getroot()
    gates = [
        Gate(
            gate.get("name"),
            gate[0].tag,
            tuple(each.get("name") for each in gate[0]),
            minimum=int(gate[0].get("min", 0)),
        )
        for gate in root.iter("define-gate")
    ]
    inputs = {event.get("name"): float(event[0].get("value")) for event in root.iter("define-basic-event")}
    expected = next(row["probability"] for row in rows(folder / "expected.csv") if row["tree"] == name)
    assert float(f"{solve(tree_of(*gates), inputs).top.probability:.5e}") == float(expected)
