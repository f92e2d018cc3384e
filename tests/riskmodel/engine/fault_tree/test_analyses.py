"""Cut sets, importance and Monte Carlo."""

import math
import random
from dataclasses import replace
from statistics import NormalDist

import pytest

from riskmodel.engine import BasicEvent, Dependence, FaultTree, Gate, Parameter, parse_value, solve
from riskmodel.engine.fault_tree import solution
from tabular import InputError
from tests.riskmodel.engine.truth import by_truth_table, joints, minimal_cut_sets, random_tree, tree_of
from tests.support import close_to

KNOWN = ("correlation", "factor")


def test_the_cut_sets_of_random_trees_are_the_truth_tables_minimal_failures():
    rng = random.Random(3)
    for _ in range(400):
        tree = random_tree(rng, negating=rng.random() < 0.4)
        p, top = {event.id: rng.choice([rng.random(), 0.1, 0.1, 0.0]) for event in tree.events}, tree.gates[-1].id
        found, expected = solve(tree, p, top, gates=False, cut_sets=1000).cut_sets, minimal_cut_sets(tree, top)
        assert found.count == len(found.leading) == len(expected), tree
        assert {frozenset(each.events) for each in found.leading} == expected, tree


def test_the_leading_cut_sets_are_the_most_probable_also_with_dependence():
    rng = random.Random(4)
    for _ in range(300):
        tree = random_tree(rng, kinds=KNOWN, groups=False)
        p, top = {event.id: 10 ** rng.uniform(-4, 0) for event in tree.events}, tree.gates[-1].id

        def chance(members, tree=tree, p=p):
            pairs = [x for x in tree.dependences if members.issuperset(x.members)]
            alone = members.difference(*(x.members for x in pairs))
            return math.prod(p[x] for x in alone) * math.prod(max(joints(x, p[x.first], p[x.second])) for x in pairs)

        expected = sorted(map(chance, minimal_cut_sets(tree, top)), reverse=True)[:2]
        assert [x.probability for x in solve(tree, p, top, cut_sets=2).cut_sets.leading] == close_to(expected, 1e-6), (
            tree
        )


def test_billions_of_equally_probable_cut_sets_are_counted_and_a_few_listed():
    gates = [Gate(f"G{i}", "or", tuple(f"X{i}_{j}" for j in range(10))) for i in range(25)]
    tree = tree_of(Gate("T", "and", tuple(gate.id for gate in gates)), *gates)
    found = solve(tree, dict.fromkeys(tree.event, 0.1), cut_sets=5).cut_sets
    assert (found.count, len({each.events for each in found.leading})) == (10**25, 5)


def test_asking_for_a_probability_computes_no_cut_sets(monkeypatch):
    monkeypatch.delattr(solution, "find_cut_sets")
    assert solve(tree_of(Gate("T", "or", ("A",))), {"A": 0.5}).cut_sets is None


def test_a_tree_five_thousand_gates_deep_has_its_cut_sets_and_importance():
    tree = tree_of(
        *(Gate(f"G{i}", "and" if i % 2 else "or", (f"X{i}", f"G{i + 1}", *(["S"] * (i % 2 == 0)))) for i in range(5000))
    )
    found = solve(tree, dict.fromkeys(tree.event, 0.1), cut_sets=2, importance=True)
    assert (found.cut_sets.count, len(found.gates), len(found.importance)) == (2502, 5000, 5002)
    assert {each.events for each in found.cut_sets.leading} == {("X0",), ("S",)}


def test_every_importance_measure_follows_from_the_truth_table():
    rng = random.Random(5)
    for _ in range(200):
        tree = random_tree(rng, negating=rng.random() < 0.3, kinds=KNOWN, groups=False)
        p = {event.id: rng.uniform(0.01, 0.99) for event in tree.events}
        q = by_truth_table(tree, p)[0][-1]
        for each in solve(tree, p, tree.gates[-1].id, importance=True).importance:
            q1, q0 = (by_truth_table(tree, p | {each.id: value})[0][-1] for value in (1, 0))
            assert [each.birnbaum, each.if_certain, each.if_impossible] == pytest.approx([q1 - q0, q1, q0], abs=1e-12)
            if q > 1e-9:
                found = [each.criticality, each.fussell_vesely, each.achievement_worth, each.reduction_worth]
                expected = [(q1 - q0) * p[each.id] / q, (q - q0) / q, q1 / q, q / q0 if q0 > 1e-13 else math.inf]
                assert found == pytest.approx(expected, abs=1e-7), tree


def test_an_event_in_every_cut_set_has_infinite_reduction_worth_and_a_remote_one_keeps_its_digits():
    tree = tree_of(Gate("T", "and", ("E", "G")), Gate("G", "or", ("A", "H")), Gate("H", "and", ("B", "C", "D")))
    found = solve(tree, {"E": 0.3, "A": 0.1, "B": 1e-9, "C": 1e-9, "D": 1e-9}, importance=True).importance
    worths = {each.id: each.reduction_worth for each in found}
    assert (worths["E"], worths["A"]) == (math.inf, close_to(1e26))
    assert found[-1].birnbaum == close_to(0.3 * 0.9 * 1e-18)


def with_values(gate, parameters=(), **values):
    events = tuple(BasicEvent(name, value=parse_value(text)) for name, text in values.items())
    return FaultTree((Gate("T", gate, tuple(values)),), events, parameters=parameters)


def test_fuzzy_importance_is_the_narrowing_when_an_input_is_made_crisp():
    tree = with_values("and", A="fuzzy(0.1, 0.2, 0.5)", B="interval(0.4, 0.6)", C="0.5")
    found = {each.id: each.narrowing for each in solve(tree, importance=True).importance}
    assert found.pop("C") is None
    assert found == close_to({"A": 1 - 0.2 * 0.2 / 0.26, "B": 1 - 0.4 * 0.5 / 0.26})


def test_samples_of_a_product_of_lognormals_follow_its_law_and_their_seed():
    tree = with_values("and", A="lognormal(1e-3, 3)", B="lognormal(2e-3, 2, 0.9)")
    samples = solve(tree, samples=200_000, seed=7, limit=5e-6).samples
    sigma = math.hypot(math.log(3) / NormalDist().inv_cdf(0.95), math.log(2) / NormalDist().inv_cdf(0.9))
    law = NormalDist(math.log(2e-6) - sigma**2 / 2, sigma)
    assert [samples.p05, samples.p50, samples.p95] == close_to(
        [math.exp(law.inv_cdf(x)) for x in (0.05, 0.5, 0.95)], 0.015
    )
    assert samples.above_limit == close_to(1 - law.cdf(math.log(5e-6)), 0.03)
    assert abs(samples.mean - 2e-6) < 4 * samples.standard_error < 2e-8 * 2
    assert solve(tree, samples=100, seed=7).samples == solve(tree, samples=100, seed=7).samples
    assert solve(tree, samples=100, seed=7).samples.mean != solve(tree, samples=100, seed=8).samples.mean


def test_events_that_share_a_parameter_share_its_draw():
    shared = with_values("and", (Parameter("p", parse_value("uniform(0, 1)")),), A="p", B="p")
    apart = with_values("and", A="uniform(0, 1)", B="uniform(0, 1)")
    assert [solve(tree, samples=100_000).samples.mean for tree in (shared, apart)] == close_to([1 / 3, 1 / 4], 0.015)


def test_sampled_ranges_stay_within_the_support_and_say_what_was_assumed():
    tree = with_values("and", A="fuzzy(0.1, 0.2, 0.7)", B="0.5")
    found = solve(tree, samples=50_000)
    assert found.samples.mean == close_to(0.5 * (0.1 + 2 * 0.2 + 0.7) / 4, 0.01)
    assert [warning.code for warning in found.warnings] == ["sampled-ranges"]
    paired = solve(replace(tree, dependences=(Dependence("A", "B", "unknown"),)), samples=1_000)
    assert paired.estimate.support.lower < paired.samples.p05 < paired.samples.p95 < paired.estimate.support.upper
    assert solve(with_values("or", A="lognormal(0.5, 10)"), samples=1_000).warnings[-1].code == "clipped-samples"


def test_a_periodic_test_warns_that_it_is_no_mean_over_time():
    found = solve(with_values("or", A="periodic_test(1e-6, 8750, 0)"))
    assert found.top.probability == close_to(1e-5, 1e-4)  # ten hours after the test; the mean is 4.4e-3
    assert [warning.code for warning in found.warnings] == ["periodic-test"]


def test_a_repairable_parts_failure_on_demand_must_be_a_probability():
    with pytest.raises(InputError, match="cannot exceed 1"):
        with_values("or", A="glm(2, 1e-2, 1)")
