"""Each gate's share of the top event."""

import random
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from aggregation.methods import aggregate, read_ratings
from fuzzy import SCALES
from riskmodel.engine import BasicEvent, Budget, CommonCause, FaultTree, Gate, assess, solve
from riskmodel.engine.fault_tree import shares as sharing
from riskmodel.formats import draw, read_model
from tests.riskmodel.engine.truth import by_truth_table, random_tree
from tests.support import ROOT


def valued(tree, p):
    return replace(tree, events=tuple(replace(x, value=p.get(x.id)) for x in tree.events))


def tree_at(p, *gates):
    return FaultTree(gates, tuple(BasicEvent(name, value=value) for name, value in p.items()))


def top_without(tree, p, name):
    """By enumeration, with a house event that never occurs wherever `name` stood."""
    gates = tuple(replace(x, inputs=tuple("never" if y == name else y for y in x.inputs)) for x in tree.gates)
    least, most = by_truth_table(replace(tree, gates=gates, events=(*tree.events, BasicEvent("never", state=False))), p)
    return (least[-1] + most[-1]) / 2


@pytest.mark.parametrize("negating", [False, True])
@pytest.mark.parametrize("batch", [1, 12])
def test_every_share_is_what_enumeration_loses_when_that_part_cannot_occur(negating, batch, monkeypatch):
    monkeypatch.setattr(sharing, "_FIRST_BATCH", batch)
    rng, checked = random.Random(batch + negating), 0
    for _ in range(150):
        tree = random_tree(rng, negating)
        if sum(pair.is_open for pair in tree.dependences) > 1:  # the middle of the bounds is then no single case
            continue
        p, top = {x.id: rng.uniform(0.01, 0.9) for x in tree.events if x.state is None}, tree.gates[-1].id
        found, whole = solve(valued(tree, p), top=top, importance=True).share_of, top_without(tree, p, "")
        if whole < 1e-12 or not found:
            continue
        assert found[top] == 1
        for name in tree.beneath(top) - {x.id for x in tree.events if x.state is not None}:
            assert found[name] == pytest.approx(1 - top_without(tree, p, name) / whole, abs=1e-9)
            checked += name in tree.gate
    assert checked > 100


def test_a_gate_gets_no_share_for_what_its_events_cause_by_another_path():
    gates = Gate("TOP", "or", ("A", "BOTH")), Gate("BOTH", "and", ("A", "B"))
    assert solve(tree_at({"A": 0.1, "B": 0.5}, *gates), importance=True).share_of["BOTH"] == 0


def test_shares_keep_their_digits_when_the_top_event_is_very_rare():
    gates = Gate("TOP", "or", ("G", "H")), Gate("G", "and", ("A", "B")), Gate("H", "and", ("A", "C"))
    found = solve(tree_at({"A": 1e-30, "B": 3e-20, "C": 1e-20}, *gates), importance=True).share_of
    assert (found["G"], found["H"]) == pytest.approx((0.75, 0.25))


def test_an_impossible_top_event_has_no_shares():
    gates = Gate("TOP", "and", ("G", "B")), Gate("G", "or", ("A",))
    assert solve(tree_at({"A": 0.0, "B": 0.5}, *gates), importance=True).share_of == {}


def test_a_chain_of_2000_gates_gets_every_share():
    count = 2000
    gates = [Gate(f"G{n}", "or", (f"E{n}", f"G{n + 1}")[: 1 + (n + 1 < count)]) for n in range(count)]
    found = solve(tree_at({f"E{n}": 1e-15 for n in range(count)}, *gates), importance=True).share_of
    assert [found[x.id] for x in gates] == pytest.approx([1 - n / count for n in range(count)])


def ring(count):
    gates = [Gate(f"G{n}", "and", (f"E{n}", f"E{(n + 1) % count}")) for n in range(count)]
    return tree_at({f"E{n}": 1e-9 for n in range(count)}, Gate("TOP", "or", tuple(x.id for x in gates)), *gates)


def test_shares_past_the_allowance_are_left_out_with_a_warning_and_the_rest_are_right(monkeypatch):
    monkeypatch.setattr(sharing, "NODES_IN_ALL", 1)
    solution = solve(ring(40), importance=True)
    assert [x.share for x in solution.shares] == pytest.approx([1] + [1 / 40] * 12)
    assert [(x.code, "leaves 28 " in x.message) for x in solution.warnings] == [("shares-left-out", True)]


def test_too_few_nodes_for_the_shares_still_give_the_top_event_and_the_importance():
    solution = solve(ring(40), importance=True, budget=Budget(nodes=300))
    assert (solution.top.probability, len(solution.importance)) == (pytest.approx(40e-18), 40)
    assert "shares-left-out" in {x.code for x in solution.warnings}


def painted(svg):
    """Each box's shade, and the share that is written beside it."""
    found = {}
    for node in ElementTree.fromstring(svg).iterfind("{*}g[@class]"):
        written = [x.text for x in node.iterfind("{*}g/{*}text") if "%" in x.text]
        found[node.find("{*}title").text.split(":")[0]] = (node.get("class").split()[1], *written)
    return found


@pytest.mark.parametrize("opened", [(), ("TOP",)])
def test_the_pipelines_cracking_gate_shows_half_of_the_top_event_whether_open_or_shut(opened):
    folder = ROOT / "examples/pipeline"
    tree = read_model(folder / "gates.csv", folder / "events.csv").tree
    solution = assess(tree, aggregate(read_ratings(folder / "ratings.csv", SCALES["qin-7"])), importance=True).solution
    chance = {x.id: x.probability for x in solution.gates}
    # J2 shares no event with the other inputs of the top event, which is an OR.
    without = 1 - (1 - chance["TOP"]) / (1 - chance["J2"])
    assert solution.share_of["J2"] == pytest.approx(1 - without / chance["TOP"], abs=1e-5)
    svg = draw(tree, "TOP", solution, opened=opened)
    assert (painted(svg)["TOP"], painted(svg)["J2"]) == (("shade-0", "100 %"), ("shade-0", "51 %"))
    assert "not computed" not in svg


def test_a_result_stored_without_shares_shows_none_for_its_gates_or_a_common_causes_members():
    gates = Gate("TOP", "or", ("G", "C")), Gate("G", "and", ("A", "B"))
    tree = replace(
        tree_at({"A": 2e-3, "B": 2e-3, "C": 3e-3}, *gates), common_causes=(CommonCause("CC", ("A", "B"), 0.5),)
    )
    solution, quarter = solve(tree, importance=True), ("shade-1", "25 %")
    assert [painted(draw(tree, "TOP", solution))[x] for x in "GAB"] == [quarter] * 3
    svg = draw(tree, "TOP", replace(solution, shares=()))
    assert painted(svg) == dict.fromkeys(("TOP", "G", "A", "B"), ("no-share",)) | {"C": ("shade-0", "75 %")}
    assert "not computed" in svg


def test_shares_are_withheld_with_the_importance():
    tree = ring(3)
    assert "%" not in "".join(
        ElementTree.fromstring(draw(tree, "TOP", replace(solve(tree, importance=True), importance=()))).itertext()
    )
