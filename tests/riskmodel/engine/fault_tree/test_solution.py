import math
import random
from dataclasses import replace
from decimal import Decimal, localcontext

import pytest

from fuzzy import ALPHAS, FuzzyProbability
from riskmodel.engine import (
    BasicEvent,
    Budget,
    CommonCause,
    Dependence,
    FaultTree,
    Gate,
    OverBudget,
    Parameter,
    assess,
    parse_value,
    solve,
)
from riskmodel.engine.bdd import compiling
from tabular import InputError
from tests.riskmodel.engine.truth import by_truth_table, random_tree, tree_of
from tests.support import close_to


def pair_gate(logic, a, b, kind, value=None):
    return solve(tree_of(Gate("T", logic, ("A", "B")), pairs=[Dependence("A", "B", kind, value)]), {"A": a, "B": b})


def test_every_gate_of_random_trees_equals_the_truth_table():
    rng = random.Random(1)
    for _ in range(500):
        tree = random_tree(rng, negating=rng.random() < 0.5)
        p = {event.id: rng.choice([rng.random()] * 6 + [0.0, 1.0]) for event in tree.events}
        lower, upper = by_truth_table(tree, p)
        gates = solve(tree, p).gates
        assert [gate.lower for gate in gates] == pytest.approx(lower, abs=1e-12), tree
        assert [gate.upper for gate in gates] == pytest.approx(upper, abs=1e-12), tree
        alone = solve(tree, p, tree.gates[-1].id, gates=False).top
        assert [alone.lower, alone.upper] == pytest.approx([lower[-1], upper[-1]], abs=1e-12), tree


@pytest.mark.parametrize("negating", [False, True])
def test_the_fuzzy_top_event_encloses_every_choice_of_inputs_and_no_more_unless_it_says_so(negating):
    rng = random.Random(2)
    for _ in range(120):
        tree = random_tree(rng, negating)
        inputs = {}
        for event in tree.events:
            a, b, c, d = sorted(rng.random() for _ in range(4))
            inputs[event.id] = FuzzyProbability.from_ends(b, a + ALPHAS * (b - a), d - ALPHAS * (d - c))
        level = rng.randrange(len(ALPHAS))
        cuts = {name: value.alpha_cuts[level] for name, value in inputs.items()}
        solution = solve(tree, inputs, tree.gates[-1].id)
        top = solution.estimate.alpha_cuts[level]
        assert solution.is_enclosure == ("enclosure" in [warning.code for warning in solution.warnings])
        assert negating or not solution.is_enclosure
        if not solution.is_enclosure:
            least = by_truth_table(tree, {name: cut.lower for name, cut in cuts.items()})[0][-1]
            most = by_truth_table(tree, {name: cut.upper for name, cut in cuts.items()})[1][-1]
            assert [top.lower, top.upper] == pytest.approx([least, most], abs=1e-12), tree
        for _ in range(12):
            p = {n: rng.choice([c.lower, c.upper, rng.uniform(c.lower, c.upper)]) for n, c in cuts.items()}
            lower, upper = by_truth_table(tree, p)
            assert top.lower - 1e-12 <= lower[-1] <= upper[-1] + 1e-15 <= top.upper + 1e-12, tree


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


def wide_vote(size=120):
    names = tuple(f"X{i}" for i in range(size))
    return tree_of(Gate("T", "atleast", names, minimum=size // 2)), dict.fromkeys(names, 0.5)


def test_a_tree_past_the_node_or_time_budget_is_refused_and_the_next_is_solved():
    with pytest.raises(OverBudget, match="too large to solve exactly within 1,500 nodes"):
        solve(*wide_vote(), budget=Budget(nodes=1_500))
    with pytest.raises(OverBudget, match="did not finish within 0 s"):
        solve(*wide_vote(), budget=Budget(seconds=0))
    assert solve(*wide_vote()).top.probability == close_to(0.5 + math.comb(120, 60) / 2**121)


def test_a_large_diagram_is_built_in_a_process_that_can_be_stopped(monkeypatch):
    monkeypatch.setattr(compiling, "HEATS", ((16, 2),))
    assert solve(*wide_vote()).top.probability == close_to(0.5 + math.comb(120, 60) / 2**121)
    with pytest.raises(OverBudget, match="built for 0 of 1 merged gates"):
        solve(*wide_vote(4000), budget=Budget(seconds=3))


def test_an_extra_past_the_budget_is_left_out_with_a_warning():
    solution = solve(*wide_vote(), cut_sets=1, budget=Budget(nodes=12_000))
    assert (solution.cut_sets, solution.top.probability > 0.5) == (None, True)
    assert "Left out: the cut sets" in solution.warnings[0].message


def test_a_rare_event_keeps_its_digits_under_two_negations():
    gates = [
        Gate("T", "not", ("G",)),
        Gate("G", "and", ("NA", "NB")),
        Gate("NA", "not", ("A",)),
        Gate("NB", "not", ("B",)),
    ]
    assert solve(tree_of(*gates), {"A": 1e-20, "B": 2e-20}).top.probability == close_to(3e-20)


@pytest.mark.parametrize(("logic", "expected"), [("and", (0.304, 0.425, 0.552)), ("or", (0.448, 0.575, 0.696))])
def test_lis_example_with_a_fuzzy_dependence_factor(logic, expected):
    events = tuple(BasicEvent(name, value=parse_value("fuzzy(0.4, 0.5, 0.6)")) for name in "AB")
    tree = FaultTree((Gate("T", logic, ("A", "B")),), events, (Dependence.parse("A", "B", "d=fuzzy(0.6, 0.7, 0.8)"),))
    estimate = solve(tree).estimate
    assert (estimate.support.lower, estimate.probability, estimate.support.upper) == close_to(expected)
    assert (estimate.core.lower, estimate.core.upper) == close_to([expected[1]] * 2)


def one_event(text, **fields):
    return FaultTree((Gate("T", "or", ("A",)),), (BasicEvent("A", value=parse_value(text)),), **fields)


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("exponential(1e-6)", [1 - math.exp(-1e-3)] * 2),
        ("exponential(1e-20, 10)", [1e-19] * 2),
        ("exponential(interval(1e-6, 2e-6))", [1 - math.exp(-1e-3), 1 - math.exp(-2e-3)]),
        ("periodic_test(1e-5, 300, 0)", [1 - math.exp(-1e-3)] * 2),
        ("glm(0, 1e-3, 1)", [1 / 1001] * 2),
        ("1 - interval(0.9, 0.99)", [0.01, 0.1]),
        ("half * question(Q) + uniform(0, 0.2)", [0.2, 0.3]),
        ("beta(1, 3) * gamma(2, 0.25) / mission_time", [1.25e-4] * 2),
    ],
)
def test_inputs_of_every_kind_mix(text, ends):
    top = solve(one_event(text, parameters=(Parameter("half", 0.5),), mission_time=1000), {"q": (0.2, 0.4)}).top
    assert [top.lower, top.upper] == close_to(ends)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1.5", "not a probability"),
        ("2 * interval(0.1, 0.6)", "not a probability"),
        ("exponential(-1e-6)", "negative"),
        ("fuzzy(0.3, 0.2, 0.4)", "must rise"),
        ("lognormal(1e-3, 0.5)", "no such distribution"),
        ("1 / interval(0, 2)", "divide by 0"),
        ("often", "neither a number nor a parameter"),
        ("weibull(1, 2)", "not one of"),
        ("interval(0.1", "unfinished"),
        ("(" * 500, "nested"),
    ],
)
def test_a_value_that_is_no_probability_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        one_event(text)


def test_a_common_cause_is_the_beta_factor_model():
    tree = replace(tree_of(Gate("T", "and", ("A", "B"))), common_causes=(CommonCause("C", ("A", "B"), 0.1),))
    assert solve(tree, {"A": 0.01, "B": 0.01}).top.probability == close_to(0.001 + 0.999 * 0.009**2)


def test_a_models_own_limit_replaces_dnvs_ranks():
    verdict = assess(one_event("fuzzy(1e-4, 1e-3, 1e-2)", limit=5e-3), time_basis="demand").verdict
    assert (verdict.rank, verdict.outcome) == (None, "borderline")
    assert verdict.possibility == pytest.approx(5 / 9, abs=0.005)
    assert assess(one_event("1e-3")).verdict is None


def test_too_many_open_ended_pairs_under_a_vote_are_refused_by_name():
    names = tuple(f"X{i}" for i in range(22))
    pairs = [Dependence(a, b, "unknown") for a, b in zip(names[::2], names[1::2], strict=True)]
    inputs = dict.fromkeys(names, 0.01)
    assert solve(tree_of(Gate("T", "or", names), pairs=pairs), inputs).top.upper == close_to(1 - 0.98**11)
    with pytest.raises(InputError, match="X0 X1: unknown"):
        solve(tree_of(Gate("T", "atleast", names, minimum=2), pairs=pairs), inputs)
