import json
from collections import defaultdict
from fractions import Fraction
from itertools import product
from math import prod

import numpy as np
import pyds
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aggregation.methods import (
    CANNOT_JUDGE,
    MassFunction,
    Ratings,
    TotalConflict,
    aggregate,
    combine,
    conflict,
    deng_weights,
    read_ratings,
    read_weights,
)
from aggregation.methods.evidence.jousselme import summed_distances
from fuzzy import SCALES
from tabular import InputError
from tests.support import PIPELINE, close_to, reference

QIN = SCALES["qin-7"]
CODES = [term.code for term in QIN.terms]
RULES = ["dempster", "yager", "dubois-prade", "murphy", "deng"]
SPANS = [f"{a}..{b}" if a != b else a for i, a in enumerate(CODES) for b in CODES[i:]]
ANSWER = st.tuples(st.sampled_from(SPANS), st.sampled_from([1, 1, 2, 3.7, 0.01]), st.sampled_from([1, 1, 0.8, 0.3, 0]))
ABSTAINER = st.tuples(st.sampled_from([CANNOT_JUDGE, ""]), st.just(9), st.just(1))
PANELS = st.builds(lambda first, rest: [first, *rest], ANSWER, st.lists(ANSWER | ANSWER | ABSTAINER, max_size=6))


def combined(panel, rule, **settings):
    answers, weights, confidences = zip(*panel, strict=True)
    experts = tuple(f"E{index}" for index in range(len(panel)))
    ratings = Ratings(QIN, ("X",), experts, (answers,), confidences=(confidences,))
    return aggregate(ratings, dict(zip(experts, weights, strict=True)), method=rule, **settings)


def general(answer, mass):
    low, high = (0, 6) if answer == CANNOT_JUDGE else QIN.span(answer)
    return MassFunction.of(CODES, {"|".join(CODES[low : high + 1]): 1}).discounted(mass)


@pytest.mark.parametrize("rule", RULES)
@given(PANELS, st.sampled_from([0.9, 0.5, 1]))
def test_the_fast_path_equals_the_rule_on_general_mass_functions(rule, panel, reliability):
    heaviest = max(weight for answer, weight, _sure in panel if answer in SPANS)
    sources = [general(x, min(reliability * (weight / heaviest) * sure, 1)) for x, weight, sure in panel if x]
    event = combined(panel, rule, reliability=reliability).events[0]
    assert event.evidence.conflict == pytest.approx(conflict(sources), abs=1e-12)
    rating = [source for source, x in zip(sources, (x for x, *_rest in panel if x), strict=True) if x in SPANS]
    pairs = [conflict([a, b]) for i, a in enumerate(rating) for b in rating[:i]]
    assert event.evidence.pairwise_conflict == pytest.approx(np.mean(pairs or [0]), abs=1e-12)
    try:
        expected = combine(sources, rule)
    except TotalConflict:
        assert (event.status, event.estimate, event.fuzzy) == ("total-conflict", None, None)
        return
    evidence = event.evidence
    assert evidence.pignistic == pytest.approx(
        list(expected.pignistic().values()), abs=1e-7 if rule == "deng" else 1e-12
    )
    assert evidence.belief == pytest.approx([expected.belief(code) for code in CODES], abs=1e-7)
    assert evidence.plausibility == pytest.approx([expected.plausibility(code) for code in CODES], abs=1e-7)
    assert sum(evidence.pignistic) == pytest.approx(1)
    assert (np.diff([[0] * 7, evidence.belief, evidence.pignistic, evidence.plausibility], axis=0) >= -1e-15).all()
    assert list(event.fuzzy) == sorted(event.fuzzy) == pytest.approx(np.array(evidence.pignistic) @ QIN.corners)
    if event.estimate:
        assert evidence.interval[0] * (1 - 1e-4) <= event.estimate.probability <= evidence.interval[1] * (1 + 1e-4)
    backwards = combined(panel[::-1], rule, reliability=reliability).events[0]
    assert backwards.fuzzy == pytest.approx(event.fuzzy, abs=1e-12)


FOCALS = st.frozensets(st.sampled_from("ABCD"), min_size=1)


@given(st.lists(st.dictionaries(FOCALS, st.integers(1, 9), min_size=1, max_size=4), min_size=1, max_size=4))
def test_the_general_rules_equal_enumeration_in_exact_fractions(counts):
    exact = [{focal: Fraction(n, sum(each.values())) for focal, n in each.items()} for each in counts]
    sources = [MassFunction.of("ABCD", {focal: float(mass) for focal, mass in each.items()}) for each in exact]
    expected = defaultdict(lambda: defaultdict(Fraction))
    for taken in product(*(each.items() for each in exact)):
        focals, masses = zip(*taken, strict=True)
        common = frozenset.intersection(*focals)
        expected["yager"][common or frozenset("ABCD")] += prod(masses)
        expected["dubois-prade"][common or frozenset.union(*focals)] += prod(masses)
        if common:
            expected["dempster"][common] += prod(masses)
    for rule, masses in expected.items():
        total = sum(masses.values())
        assert combine(sources, rule).masses == close_to({x: float(mass / total) for x, mass in masses.items()})


def test_every_reference_case():
    def sets(masses):
        return {frozenset(focal.split("|")): mass for focal, mass in masses.items()}

    for case in json.loads(reference("evidence.json").read_text())["cases"]:
        sources = [MassFunction.of(case["frame"], masses) for masses in case["sources"]]
        sources = [x.discounted(r) for x, r in zip(sources, case["reliability"] or [1] * len(sources), strict=True)]
        results = case["results"]
        assert conflict(sources) == pytest.approx(results.pop("conflict"), abs=1e-11)
        distances = [[a.distance(b) for b in sources] for a in sources]
        assert np.array(distances) == pytest.approx(np.array(results.pop("jousselme_distance")), abs=1e-11)
        for rule, expected in results.items():
            if expected["mass"] is None:
                continue
            found, masses = combine(sources, rule.replace("_", "-")), sets(expected["mass"])
            for focal in {*masses, *found.masses}:
                assert found.masses.get(focal, 0) == pytest.approx(masses.get(focal, 0), abs=1e-11), (case["id"], rule)
            figures = {x: {y: getattr(found, x)(y) for y in case["frame"]} for x in ("belief", "plausibility")}
            figures |= {"pignistic": found.pignistic()} | ({"weights": deng_weights(sources)} if rule == "deng" else {})
            for name in figures.keys() & expected.keys():
                assert figures[name] == pytest.approx(expected[name], abs=1e-11), (case["id"], rule, name)


@pytest.mark.parametrize(("experts", "spread"), [(8, 3), (400, 1), (400, 0.01), (600, 3)])
def test_summed_jousselme_distances_equal_the_sum_over_pairs(experts, spread):
    random = np.random.default_rng(experts)
    answers = random.choice([*SPANS[::3], CANNOT_JUDGE], experts).tolist()
    votes = Ratings(QIN, ("X",), tuple(map(str, range(experts))), (tuple(answers),)).votes
    strength = 0.9 * np.exp(-spread * random.random((1, experts))) * (votes.span > 0)
    sources = [general(answer, mass) for answer, mass in zip(answers, strength[0], strict=True)]
    expected = [sum(source.distance(other) for other in sources) for source in sources[:8]]
    assert summed_distances(votes, strength, np.ones_like(votes.rated))[0, :8] == close_to(expected, 1e-11)


def test_two_hundred_sources_keep_even_their_smallest_masses():
    panel = [(answer, 1, 1) for answer in ["S"] * 71 + ["M"] * 70 + ["L"] * 59]
    sources = [pyds.MassFunction({(answer,): 0.9, tuple(CODES): 0.1}) for answer, *_rest in panel]
    expected = sources[0].combine_conjunctive(sources[1:]).pignistic()
    result = combined(panel, "dempster")
    assert result.events[0].evidence.pignistic == close_to([expected[(code,)] for code in CODES])


def test_a_mass_that_underflows_midway_can_still_win():
    sources = [general("S", 0.9)] * 400 + [general("L", 0.9)] * 401
    assert combine(sources).belief("L") == close_to(10 / 11)
    assert combined([("S", 1, 1)] * 400 + [("L", 1, 1)] * 401, "dempster").events[0].evidence.belief[5] == close_to(
        10 / 11
    )


def test_total_conflict_is_named_and_the_other_events_keep_their_results():
    ratings = Ratings(QIN, ("A", "B"), ("E1", "E2"), (("S", "L"), ("M", "M")))
    result = aggregate(ratings, method="dempster", reliability=1)
    assert [(event.status, event.rank) for event in result.events] == [("total-conflict", None), ("ok", 1)]
    assert result.events[1].estimate.probability == close_to(10**-2.301)
    assert {warning.code: warning.events for warning in result.warnings}["total-conflict"] == ("A",)


@pytest.mark.parametrize("rule", RULES)
def test_on_the_pipeline_only_yager_and_dubois_prade_are_too_vague(rule):
    ratings = read_ratings(PIPELINE / "ratings.csv")
    result = aggregate(ratings, read_weights(PIPELINE / "experts.csv", ratings.experts), method=rule)
    vague = rule in ("yager", "dubois-prade")
    assert min(event.evidence.conflict for event in result.events) > 0.99
    assert {(event.status, event.rank is None) for event in result.events} == {("too-vague" if vague else "ok", vague)}
    assert all(0 < event.interval[0] < event.interval[1] for event in result.events)
    assert ("too-vague" if vague else "collapsed") in [warning.code for warning in result.warnings]


def test_agreement_is_no_collapse_and_a_split_panel_is_high_conflict():
    assert combined([("M", 1, 1)] * 10, "dempster").warnings == ()
    for method in ("linear", "murphy"):
        split = combined([("VS", 1, 1), ("VL", 1, 1)] * 3, method)
        assert "high-conflict" in [warning.code for warning in split.warnings]


@pytest.mark.parametrize("masses", [{"A": 0.5}, {"A": 1.5, "B": -0.5}, {"Z": 1}, {"A": float("nan")}])
def test_what_is_no_mass_function_is_refused(masses):
    with pytest.raises(InputError):
        MassFunction.of("AB", masses)
