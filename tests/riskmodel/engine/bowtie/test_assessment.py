import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from aggregation.methods import Inputs, Ratings, aggregate, compare, onisawa
from aggregation.methods import Settings as Pooling
from fuzzy import SCALES
from riskmodel.engine import (
    Change,
    Dependence,
    Expression,
    Headline,
    Matrix,
    Network,
    Panel,
    assess_bowtie,
    bowtie_impact,
    changed_bowtie,
)
from riskmodel.engine.bowtie import network
from riskmodel.formats import read_model
from tabular import InputError
from tests.riskmodel.engine.bowtie_truth import bowtie_of, by_enumeration, figures, random_bowtie, with_values
from tests.support import ROOT, close_to

THREE_WAYS = """
initiating_event: {I: {frequency: 2}}
forks:
  F:
    branches: [{probability: "%s", then: A}, {probability: "%s", then: B}, {then: %s}]
outcomes: {A: , B: , %s}
"""


def three_ways(first, second, last="C"):
    return bowtie_of(THREE_WAYS % (first, second, last, "C: " * (last == "C")), "event-tree")


def points(situation):
    return {name: figure.point for name, figure in figures(situation).items() if figure}


def corners(figure):
    return [figure.support.lower, figure.core.lower, figure.support.upper]


def panel_of(answers, severities=None, **settings):
    experts = tuple(f"E{number}" for number in range(len(next(iter(answers.values())))))
    weights = dict(zip(experts, settings.pop("weights", ()), strict=False))
    inputs = Inputs(
        Ratings(SCALES["five-point"], tuple(answers), experts, tuple(map(tuple, answers.values()))), weights
    )
    given = severities and Ratings(Matrix().severity, tuple(severities), experts, tuple(severities.values()))
    return Panel(aggregate(inputs, weighting="given" if weights else "equal", **settings), inputs, given)


def codes(result):
    return {each.code for each in result.warnings}


def test_random_bow_ties_agree_with_following_every_state():
    rng = random.Random(7)
    for _ in range(40):
        bowtie = random_bowtie(rng)
        result = assess_bowtie(bowtie).bowtie
        assert points(result.standing) == pytest.approx(by_enumeration(bowtie), abs=1e-12), bowtie
        for situation, status in ((result.designed, "working"), (result.unprotected, "out-of-service")):
            every = replace(bowtie, barriers=tuple(replace(x, status=status) for x in bowtie.barriers))
            assert points(situation or result.standing) == pytest.approx(by_enumeration(every), abs=1e-12), bowtie
        for each in result.barriers:
            lost = by_enumeration(bowtie.with_barrier(replace(bowtie.barrier[each.id], status="out-of-service")))
            assert (each.top_if_lost, each.risk_if_lost) == pytest.approx((lost["top"], lost["risk"]), abs=1e-12)
        costs = [round(each.risk_if_lost, 10) for each in result.barriers]
        assert costs == sorted(costs, reverse=True)


def fuzzy_case(rng):
    """Three inputs are triangles. What following every state gives at each corner of their supports comes with it."""
    bowtie = random_bowtie(rng)
    ends = {x: sorted(rng.random() / 2 for _ in range(3)) for x in rng.sample(["F.1", "F.2", "x", "B0", "B1"], 3)}
    found = [
        by_enumeration(with_values(bowtie, dict(zip(ends, corner, strict=True))))
        for corner in product(*(each[::2] for each in ends.values()))
    ]
    return with_values(bowtie, {name: Expression("fuzzy", tuple(each)) for name, each in ends.items()}), found


def test_fuzzy_ranges_are_exact_though_a_branch_raises_one_sequence_and_lowers_another():
    rng = random.Random(8)
    for _ in range(15):
        bowtie, found = fuzzy_case(rng)
        result = assess_bowtie(bowtie).bowtie
        assert not result.is_enclosure
        for name, figure in figures(result.standing).items():
            extremes = [min(x[name] for x in found), max(x[name] for x in found)]
            assert [figure.support.lower, figure.support.upper] == pytest.approx(extremes, abs=1e-12), (name, bowtie)


def test_with_too_many_corners_the_ranges_enclose_every_value_and_say_so(monkeypatch):
    monkeypatch.setattr(network, "_MOST_CELLS", 0)
    rng = random.Random(9)
    for _ in range(8):
        bowtie, found = fuzzy_case(rng)
        result = assess_bowtie(bowtie)
        for name, figure in figures(result.bowtie.standing).items():
            low, high = min(x[name] for x in found), max(x[name] for x in found)
            assert figure.support.lower - 1e-12 <= low <= high <= figure.support.upper + 1e-12
            assert "enclosure" in codes(result) or figure.support.upper == pytest.approx(high)


def test_a_shared_barrier_counts_once_and_an_escalation_factor_raises_its_failure():
    bowtie = bowtie_of("""
threats: {T1: {probability: 0.2, barriers: B}, T2: {probability: 0.5, barriers: [B, B]}}
barriers: {B: {probability: 0.1, escalation_factors: E}, K: {probability: 0.3}}
escalation_factors: {E: {probability: 0.4, controls: K}}
outcomes: {C: {barriers: B}}
""")
    failure = 1 - (1 - 0.1) * (1 - 0.4 * 0.3)
    assert points(assess_bowtie(bowtie).bowtie.standing) == close_to({"top": 0.6 * failure, "C": 0.6 * failure})


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ("threats: {A: {probability: p}, B: {probability: p}}", [0.448, 0.575, 0.696]),
        ("threats: {A: {probability: p, barriers: B}}\nbarriers: {B: {probability: p}}", [0.304, 0.425, 0.552]),
    ],
)
def test_lis_dependence_example(parts, expected):
    shared = (
        "parameters:\n  p: fuzzy(0.4, 0.5, 0.6)\ndependences: [{events: [A, B], strength: 'd=fuzzy(0.6, 0.7, 0.8)'}]"
    )
    assert corners(assess_bowtie(bowtie_of(f"{parts}\n{shared}")).bowtie.standing.top) == close_to(expected)


def test_a_dependence_between_the_two_sides_reaches_the_outcomes():
    bowtie = bowtie_of("""
threats: {T: {frequency: 2, barriers: A}}
barriers: {A: {probability: "fuzzy(0.1, 0.2, 0.3)"}, B: {probability: 0.25}}
forks: {F: {branches: [{when: B, then: BAD}, {then: GOOD}]}}
outcomes: {BAD: , GOOD: }
""")
    unknown = assess_bowtie(replace(bowtie, dependences=(Dependence("A", "B", "unknown"),))).bowtie.standing
    assert [x for each in unknown.outcomes for x in corners(each.likelihood)[::2]] == pytest.approx([0, 0.5, 0, 0.6])
    always = assess_bowtie(replace(bowtie, dependences=(Dependence("A", "B", "factor", 1.0),))).bowtie.standing
    assert [corners(x.likelihood) for x in always.outcomes] == [
        pytest.approx(x) for x in ([0.2, 0.4, 0.5], [0, 0, 0.1])
    ]


def test_the_salt_caverns_event_tree():
    """Portarapillo and Di Benedetto 2021, Table 11, which prints three digits."""
    result = assess_bowtie(read_model(ROOT / "examples/salt-cavern/model.yaml").bowtie)
    found = [each.likelihood.point for each in result.bowtie.standing.outcomes]
    assert found == close_to([6.5e-5 * 0.1, 6.5e-5 * 0.9 * 0.9, 6.5e-5 * 0.9 * 0.1])
    assert found == close_to([6.5e-6, 5.27e-5, 5.85e-6], 1e-3)
    assert (result.bowtie.measure, result.verdict) == ("frequency", None)


def test_an_event_trees_crisp_outcomes_sum_to_its_initiating_frequency():
    rng = random.Random(10)
    for _ in range(30):
        drawn = random_bowtie(rng)
        start = replace(drawn.threat["T1"], barriers=(), frequency=10 ** rng.uniform(-9, 2))
        events = tuple(replace(x, value=None, state=True) if x.id == "T1" else x for x in drawn.events)
        outcomes = tuple(replace(x, barriers=(), condition="") for x in drawn.outcomes if x.id in drawn.reached)
        tree = replace(drawn, kind="event-tree", threats=(start,), events=events, outcomes=outcomes)
        result = assess_bowtie(tree).bowtie
        assert sum(each.likelihood.point for each in result.standing.outcomes) == close_to(start.frequency, 1e-12)
        assert sum(each.point for each in result.sequences) == close_to(start.frequency, 1e-12)


def test_the_last_branch_is_the_complement_of_fuzzy_ones():
    first, second = "fuzzy(0.1, 0.2, 0.4)", "fuzzy(0.2, 0.3, 0.5)"
    a, b, c = (corners(x.likelihood) for x in assess_bowtie(three_ways(first, second)).bowtie.standing.outcomes)
    assert [*a, *b, *c] == close_to([0.2, 0.4, 0.8, 0.4, 0.6, 1.0, 0.2, 1.0, 1.4])
    # With the last one leading to A too, A is all but the second branch, whatever the first may be.
    merged = assess_bowtie(three_ways(first, second, "A")).bowtie.standing.outcomes[0]
    assert corners(merged.likelihood) == close_to([1.0, 1.4, 1.6])


def test_branches_that_exceed_one_are_refused_at_their_fork():
    with pytest.raises(InputError, match=r"line 7: its branches can add up to 1\.1,"):
        three_ways("0.5", "fuzzy(0.1, 0.2, 0.6)")
    asked = three_ways("0.5", "question(Q)")
    with pytest.raises(InputError, match=r"^F: its branches can add up to 1\.25,"):
        assess_bowtie(asked, panel_of({"Q": "33"}, conversion="direct"))
    with pytest.raises(InputError, match=r"^F: its branches can add up to 1\.2,"):
        changed_bowtie(three_ways("0.5", "0.1"), [Change("F.2", factor=7)])


def test_frequencies_add_where_probabilities_would_saturate():
    bowtie = bowtie_of(
        "threats: {A: {frequency: 10, barriers: B}, C: {frequency: 3}}\nbarriers: {B: {probability: 0.01}}"
    )
    result = assess_bowtie(bowtie)
    assert (result.solution.top.probability, result.bowtie.unprotected.top.point) == close_to((3.1, 13))
    assert assess_bowtie(changed_bowtie(bowtie, [Change("c", factor=2)])).solution.top.probability == close_to(6.1)
    with pytest.raises(InputError, match="are per year, but the experts’ are per demand"):
        assess_bowtie(bowtie, panel_of({"Q": "33"}, time_basis="demand"))


RATED = """
threats: {T: {barriers: B}}
barriers: {B: {probability: 1}}
outcomes: {C: {severity: {safety: question(S), money: Moderate}}}
"""


@pytest.mark.parametrize("conversion", ["direct", "onisawa"])
@pytest.mark.parametrize("term", "12345")
def test_a_risk_that_is_a_rules_own_product_takes_that_level_under_any_conversion(term, conversion):
    result = assess_bowtie(bowtie_of(RATED), panel_of({"T": term}, {"S": (term,)}, conversion=conversion)).bowtie
    risk = result.standing.outcomes[0].risks[0]
    assert (result.conversion, risk.level, risk.cell) == (conversion, int(term) - 1, (int(term) - 1,) * 2)
    assert sum(risk.memberships) == pytest.approx(1)


def test_severities_take_the_experts_weights_and_are_not_converted():
    panel = panel_of({"T": "333"}, {"S": ("2", "4", "cannot judge")}, weights=(3, 1, 4))
    risk = assess_bowtie(bowtie_of(RATED), panel).bowtie.standing.outcomes[0].risks[0]
    assert (*corners(risk.severity), risk.answers) == close_to((0.125, 0.375, 0.625, 2))
    assert corners(risk.risk) == close_to(list(onisawa(np.array([0.25, 0.5, 0.75])) * [0.125, 0.375, 0.625]))
    with pytest.raises(InputError, match="has rated the severity S"):
        assess_bowtie(bowtie_of(RATED), panel_of({"T": "3"}, {"S": ("cannot judge",)}))
    with pytest.raises(InputError, match="no probability for T"):
        assess_bowtie(bowtie_of(RATED), panel_of({"OTHER": "3"}, {"S": ("1",)}))


def test_raw_ratings_that_saturate_and_converted_barriers_each_get_a_warning():
    bowtie, answers = bowtie_of("threats: {T: {barriers: B}, U: }\nbarriers: {B: }"), dict.fromkeys("TUB", "444")
    assert codes(assess_bowtie(bowtie, panel_of(answers, conversion="direct"))) == {"saturated"}
    assert codes(assess_bowtie(bowtie, panel_of(answers))) == {"converted-demands"}


def test_evidence_that_is_too_vague_gives_ranges_but_no_point_value_or_ranking():
    bowtie = bowtie_of("threats: {T: {barriers: B}}\nbarriers: {B: }")
    result = assess_bowtie(bowtie, panel_of({"T": ["3", "3"], "B": ["1..5", "1..5"]}, method="dempster"))
    assert (result.solution.top.probability, result.verdict, result.bowtie.barriers[0].factor) == (None, None, None)
    assert result.bowtie.standing.top.support.upper > 0


def test_the_headline_takes_many_vectors_of_probabilities_at_once():
    rng = random.Random(11)
    for _ in range(10):
        bowtie = random_bowtie(rng)
        vectors = {name: np.array([rng.random() / 2 for _ in range(3)]) for name in ("x", "B0", "F.1")}
        compiled = Network(with_values(bowtie, dict.fromkeys(vectors)))
        truth = [by_enumeration(with_values(bowtie, {x: float(y[n]) for x, y in vectors.items()})) for n in range(3)]
        harm = {outcome.id: outcome.severities[0].value for outcome in bowtie.outcomes}
        assert Headline(compiled)(vectors) == pytest.approx([each["top"] for each in truth], abs=1e-12)
        assert Headline(compiled, harm)(vectors) == pytest.approx([each["risk"] for each in truth], abs=1e-12)
    with pytest.raises(InputError, match="no probabilities for the question"):
        Headline(compiled)({"x": np.zeros(2)})
    with pytest.raises(InputError, match="not between 0 and 1"):
        Headline(compiled)(vectors | {"F.1": np.ones(3)})


def test_a_comparison_of_methods_gives_the_top_events_frequency_under_each():
    bowtie = bowtie_of("threats: {T: {frequency: 400, barriers: B}}\nbarriers: {B: }")
    comparison = compare(panel_of({"B": "234"}).inputs, Pooling(), "methods")
    found = bowtie_impact(bowtie, comparison)
    for top, variant in zip((found.base, *found.variants), (comparison.base, *comparison.variants), strict=True):
        (failure,) = variant.probabilities
        assert top.probability == (None if failure is None else close_to(400 * failure))
