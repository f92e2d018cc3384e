"""The spread through a model, each doubt raised and not raised, and where the spread comes from."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from aggregation.methods import (
    Estimates,
    Inputs,
    Measure,
    Quantity,
    Ratings,
    aggregate,
    read_estimates,
    with_lost_answers,
)
from fuzzy import SCALES
from riskmodel.engine import BasicEvent, Budget, FaultTree, Gate, Model, Panel, assess, assess_bowtie, parse_value
from riskmodel.formats import read_model
from tabular import InputError
from tests.support import ROOT, close_to, source

Z = stats.norm.ppf(0.95)
YEARLY = Measure(False, unit="per year")


def around(median, sigma=0.5):
    return median * np.exp(-Z * sigma), median, median * np.exp(Z * sigma)


def panel(measures=None, **rows):
    questions = tuple(Quantity(x, "", "quantiles", (measures or {}).get(x, Measure())) for x in rows)
    experts = tuple(f"E{n}" for n in range(len(next(iter(rows.values())))))
    return Estimates(questions, experts, tuple(map(tuple, rows.values())))


def rated(scale="qin-7", **rows):
    answers = tuple(tuple(row.split()) for row in rows.values())
    return Ratings(SCALES[scale], tuple(rows), tuple(f"E{n}" for n in range(len(answers[0]))), answers)


def tree(kind, names, limit=1e-5, on_demand="", **values):
    events = (
        BasicEvent(x, value=parse_value(values[x]) if x in values else None, on_demand=x in on_demand) for x in names
    )
    return FaultTree((Gate("TOP", kind, tuple(names)),), tuple(events), limit=limit)


def judged(model, given=None, **settings):
    result = assess(model, aggregate(given, **settings)) if given else assess(model, time_basis="year")
    return result.verdict.outcome, {each.code for each in result.verdict.doubts}


def test_a_product_of_lognormals_has_its_closed_form():
    given = panel(A=[around(1e-5, 0.6)] * 3, B=[around(1e-4, 0.8)] * 3)
    spread, law = assess(tree("and", "AB", 2e-9), aggregate(given)).spread, stats.lognorm(1, scale=1e-9)
    assert [spread.mean, spread.p05, spread.p50, spread.p95] == close_to(
        [law.mean(), *law.ppf([0.05, 0.5, 0.95])], 0.02
    )
    assert spread.above_limit == pytest.approx(law.sf(2e-9), abs=0.004)


def test_a_pessimist_stays_one_on_every_input_and_counts_by_weight():
    low, high = (1e-4,) * 3, (1e-1,) * 3
    result = assess(
        tree("and", "AB"), aggregate(panel(A=[low, high, high], B=[low, high, low]), {"E0": 3, "E1": 1, "E2": 0})
    )
    assert (result.spread.above_limit, result.spread.mean) == (0.25, close_to(0.75e-8 + 0.25e-2))
    assert [(x.weight, x.median) for x in result.by_expert] == [
        (0.75, close_to(1e-8)),
        (0.25, close_to(1e-2)),
        (0, close_to(1e-5)),
    ]


def test_a_missing_answer_is_drawn_from_those_who_gave_one():
    a, b = [(x,) * 3 for x in (0.1, 0.2, 0.4)], [(0.01,) * 3, (0.05,) * 3, ()]
    result = assess(tree("and", "AB"), aggregate(panel(A=a, B=b), {"E0": 1, "E1": 3, "E2": 4}))
    assert result.spread.mean == close_to((0.1 * 0.01 + 3 * 0.2 * 0.05 + 4 * 0.4 * (0.01 + 3 * 0.05) / 4) / 8, 0.01)


@pytest.mark.parametrize("weighting", ["equal", "score", "performance", "performance-item"])
def test_draws_through_a_model_agree_with_the_events_own_spread_under_any_weights(weighting):
    given = read_estimates(ROOT / "examples/compressor/estimates.csv")
    result = aggregate(given, weighting=weighting)
    for event in (each for each in result.events if each.estimate):
        top = assess(FaultTree((Gate("TOP", "or", (event.id,)),), (BasicEvent(event.id),)), result).spread
        assert [top.p05, top.p50, top.p95] == close_to([event.spread.p05, event.spread.p50, event.spread.p95], 0.04)


def test_the_spread_repeats_and_a_fixed_tree_has_a_point():
    given, model = aggregate(rated(A="S M L", B="M M VL")), tree("or", "ABC", C="lognormal(1e-3, 3)")
    assert assess(model, given) == assess(model, given)
    fixed = assess(tree("or", "A", A="1e-6"), time_basis="year")
    assert (fixed.spread.p05, fixed.spread.p95, fixed.spread.above_limit, fixed.verdict.doubts) == (1e-6, 1e-6, 0, ())


def test_a_unanimous_panel_well_below_the_limit_is_plainly_acceptable_and_well_above_it_plainly_not():
    for method in ("linear", "mixture"):
        assert judged(tree("or", "AB"), panel(A=[around(1e-8)] * 3, B=[around(1e-7)] * 3), method=method) == (
            "acceptable",
            set(),
        )
    assert judged(tree("or", "A"), panel(A=[around(1e-2)] * 3)) == ("not-acceptable", set())


@pytest.mark.parametrize(("calm", "codes"), [(19, {"spread"}), (24, set())])
def test_a_chance_of_one_in_twenty_is_a_doubt(calm, codes):
    assert judged(tree("or", "A"), panel(A=[(1e-8,) * 3] * calm + [(2e-5,) * 3]), method="median")[1] == codes


def test_a_mean_that_reaches_the_limit_is_a_doubt_however_small_the_chance():
    assert judged(tree("or", "A"), panel(A=[(1e-8,) * 3] * 49 + [(1e-2,) * 3]), method="median") == (
        "borderline",
        {"spread"},
    )


def test_without_the_experts_own_answers_or_the_time_to_draw_nothing_is_plainly_acceptable(monkeypatch):
    model, given = tree("or", "A"), aggregate(panel(A=[around(1e-9)] * 3))
    assert assess(model, replace(given)).verdict.outcome == "borderline"
    monkeypatch.setattr(Budget, "part", lambda self, share: Budget(0))
    starved = assess(model, given)
    assert (starved.spread, starved.verdict.outcome, starved.warnings[-1].code) == (None, "borderline", "no-spread")


def test_words_are_uncalibrated_only_where_they_could_change_the_verdict_by_onisawas_formula():
    words = rated(A="M M M")
    assert "uncalibrated" in judged(tree("and", "AB", on_demand="B", B="2e-4"), words)[1]
    assert judged(tree("and", "AB", on_demand="B", B="1e-7"), words) == ("acceptable", set())
    assert judged(tree("or", "AB", B="0.1"), words) == ("not-acceptable", set())
    assert judged(tree("or", "A"), rated("decades", A="1 1 1")) == ("acceptable", set())
    assert judged(tree("or", "A", 0.9), words, conversion="direct") == ("acceptable", set())


def test_the_scale_decides_where_no_term_could_change_the_verdict():
    assert "scale-limits" in judged(tree("or", "A", 0.5), rated(A="S S S"))[1]
    assert "scale-limits" not in judged(tree("or", "A", 0.01), rated(A="S S S"))[1]
    assert judged(tree("or", "A", 1e-8), rated("decades", A="4 4 4")) == ("not-acceptable", {"scale-limits"})


def test_the_evidences_upper_expectation_goes_through_the_model_though_it_is_not_too_vague():
    given = aggregate(rated("decades", A="1 1 1", B="2 2 2"), method="dempster", reliability=0.5)
    (a_low, a_high), (b_low, b_high) = (event.interval for event in given.events)
    found = assess(tree("or", "AB", 1e-3), given)
    assert found.evidence == close_to((1 - (1 - a_low) * (1 - b_low), 1 - (1 - a_high) * (1 - b_high)), 1e-8)
    assert found.verdict.doubts == ()
    between = (found.solution.top.upper + found.evidence[1]) / 2
    assert "evidence" in {each.code for each in assess(tree("or", "AB", between), given).verdict.doubts}


def test_few_answers_are_a_doubt_only_on_an_event_that_matters():
    def doubts(lone):
        given = aggregate(panel(A=[around(1e-7)] * 3, B=[around(lone), (), ()], C=[around(1e-14), (), ()]))
        return [(each.code, each.events) for each in assess(tree("or", "ABC"), given).verdict.doubts]

    assert doubts(1e-7) == doubts(8e-9) == [("few-answers", ("B",))]
    assert doubts(1e-12) == []


@pytest.mark.parametrize(
    ("model", "basis", "is_raised"),
    [
        (tree("and", "AB"), "year", True),
        (tree("and", "AB"), "demand", False),
        (tree("and", "AB", on_demand="B"), "year", False),
        (tree("and", "ABC", on_demand="B", B="0.1", C="1e-3"), "year", True),
        (tree("and", "AC", C="periodic_test(1e-6, 720, 0)"), "year", False),
        (tree("or", "AB"), "year", False),
        (FaultTree((Gate("TOP", "atleast", tuple("ABC"), minimum=2),), tuple(map(BasicEvent, "ABC"))), "year", True),
        (
            FaultTree((Gate("TOP", "and", ("A", "G")), Gate("G", "or", tuple("BC"))), tuple(map(BasicEvent, "ABC"))),
            "year",
            True,
        ),
    ],
)
def test_two_probabilities_per_year_must_not_meet_under_and(model, basis, is_raised):
    given = panel(**{name: [around(1e-8)] * 3 for name in "ABC"})
    assert judged(model, given, time_basis=basis)[1] == ({"time-basis"} if is_raised else set())


@pytest.mark.parametrize(("earlier", "codes"), [(1e-3, {"lost-answers"}), (2e-5, {"lost-answers"}), (1e-7, set())])
def test_lost_answers_are_a_doubt_only_if_they_change_the_verdict(earlier, codes):
    now = aggregate(panel(A=[around(1e-8)] * 4 + [()]))
    restored = with_lost_answers(now, [Inputs(estimates=panel(A=[around(1e-8)] * 4 + [around(earlier, 0.1)]))])
    assert {each.code for each in assess(tree("or", "A"), now, with_lost=restored).verdict.doubts} == codes


def test_a_frequency_becomes_a_probability_after_its_arithmetic():
    given = panel({"F": YEARLY}, F=[around(2)] * 3)
    top = assess(tree("or", "A", A="0.1 * question(F)"), aggregate(given)).solution.top
    assert top.probability == close_to(1 - np.exp(-0.2))
    with pytest.raises(InputError, match="takes a rate an hour"):
        assess(tree("or", "A", A="exponential(question(F))"), aggregate(given))
    with pytest.raises(InputError, match="how often F occurs in a year"):
        assess(tree("or", "F"), aggregate(given, time_basis="demand"))


def test_a_frequency_whose_widened_range_reaches_below_0_stops_there():
    given = Estimates((Quantity("F", measure=YEARLY),), ("E1",), (((0.5, 2, 5, 0.6),),))
    support = assess(tree("or", "F"), aggregate(given)).solution.estimate.support
    assert (support.lower, support.upper) == (0, close_to(1 - np.exp(-6.5)))


def test_a_frequent_event_that_a_gate_counts_once_is_a_doubt():
    model = tree("and", "FB", 1e-3, "B", B="1e-4")
    assert judged(model, panel({"F": YEARLY}, F=[around(50)] * 3)) == ("borderline", {"time-basis"})
    assert judged(model, panel({"F": YEARLY}, F=[around(0.5)] * 3)) == ("acceptable", set())


BOW_TIE = """
format: 1
kind: bow-tie
time_basis: year
threats:
  T: {frequency: question(F), barriers: [B]}
barriers:
  B: {}
outcomes:
  FIRE: {when: IGNITES}
events:
  IGNITES: 0.1
"""


def test_a_bow_ties_outcomes_carry_the_spread_and_a_threat_takes_a_frequency_as_it_is():
    bowtie = read_model(source(BOW_TIE, "model.yaml")).bowtie
    given = panel({"F": YEARLY}, F=[around(3, 0.6)] * 3, B=[around(1e-6, 0.8)] * 3)
    result = assess_bowtie(bowtie, Panel(aggregate(given), Inputs(estimates=given)))
    fire, law = result.bowtie.standing.outcomes[0].likelihood, stats.lognorm(1, scale=3e-7)
    assert [fire.point, fire.spread.p05, fire.spread.p95] == close_to([3e-7, *law.ppf([0.05, 0.95])], 0.03)
    assert result.spread.above_limit == pytest.approx(law.sf(1e-6), abs=0.005)
    assert [each.code for each in result.verdict.doubts] == ["spread"]
    assert "probabilities-as-frequencies" not in {each.code for each in result.warnings}


def advice(model, given):
    result = aggregate(given)
    return Model(model).steering(assess(model, result), None, result)


def test_the_shares_of_an_and_of_lognormals_are_their_variances():
    sigmas = {"A": 0.5, "B": 1, "C": 2}
    found = advice(tree("and", "ABC"), panel(**{x: [around(1e-6, sigma)] * 3 for x, sigma in sigmas.items()}))
    assert {x.id: x.share for x in found.levers} == close_to({x: y**2 / 5.25 for x, y in sigmas.items()}, 0.02)
    assert {x.advice for x in found.levers} == {"get-data"}


def test_a_share_splits_by_the_law_of_total_variance_also_through_a_formula():
    a = [around(1e-4 * np.exp(shift), 0.5) for shift in (-1, -1, 1, 1)]
    found = advice(tree("and", "AC", C="question(B) * question(B)"), panel(A=a, B=[around(1e-4, 0.5)] * 4))
    first, second = found.levers
    assert [first.between, first.within, second.within] == close_to([1 / 2.25, 0.25 / 2.25, 1 / 2.25], 0.04)
    assert [(x.id, x.advice) for x in found.levers] == [("A", "ask-again"), ("B", "get-data")]


def test_shares_under_an_or_equal_a_nested_simulation():
    random, laws = np.random.default_rng(0), {"A": (1e-4, 1.5), "B": (3e-4, 0.7), "C": (1e-5, 2)}
    drawn = np.array(
        [
            median * np.exp(sigma * random.permutation(stats.norm.ppf((np.arange(1500) + 0.5) / 1500)))
            for median, sigma in laws.values()
        ]
    )
    variances = np.array([np.log(own[:, None] + (drawn.sum(axis=0) - own)).mean(axis=1).var() for own in drawn])
    found = advice(tree("or", "ABC"), panel(**{name: [around(*law)] * 3 for name, law in laws.items()}))
    assert [{x.id: x.share for x in found.levers}[name] for name in laws] == pytest.approx(
        variances / variances.sum(), abs=0.03
    )


def test_a_question_of_no_consequence_gets_no_share_for_telling_the_experts_apart():
    given = panel(A=[around(x) for x in (1e-6, 1e-4, 1e-2)], B=[around(x) for x in (1e-16, 1e-14, 1e-12)])
    assert advice(tree("or", "AB"), given).levers[1].share < 1e-6


def test_a_lone_answer_and_a_shared_ignorance_are_not_left_out():
    split, wide = [around(x) for x in (1e-6, 1e-5, 3e-5)], [(1e-9, 3e-6, 1e-2)] * 3
    given = panel(A=split, B=wide, C=[(1e-8,) * 3, (), ()], D=[(1e-8,) * 3] * 3, E=[around(0.1), (), ()])
    found = advice(tree("or", "ABCD"), given).fewest(0.5)
    assert [(x.id, x.advice, x.is_thin) for x in found] == [("B", "get-data", False), ("C", "ask-again", True)]
