"""The panel's spread, against SciPy, brute force and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, special, stats

from aggregation.methods import (
    METHODS,
    Estimates,
    Inputs,
    Measure,
    Quantity,
    Ratings,
    aggregate,
    onisawa,
    read_estimates,
    with_lost_answers,
)
from benchmarks import coverage
from fuzzy import SCALES, Scale, Term, read_scale
from tabular import InputError
from tests.support import close_to, reference, source

PROBABILITY, LENGTH, LOGS = Measure(), Measure(False, unit="m"), Measure(False, True, "m")
Z = stats.norm.ppf(0.95)


def numbers(*answers, form="quantiles", measure=PROBABILITY):
    return Estimates((Quantity("A", "", form, measure),), tuple(f"E{n}" for n in range(len(answers))), (answers,))


def words(*rows, scale=SCALES["qin-7"]):
    answers = tuple(tuple("" if x == "-" else x for x in row.split()) for row in rows)
    return Ratings(scale, tuple("ABCDEF"[: len(rows)]), tuple(f"E{n}" for n in range(len(answers[0]))), answers)


def points(event):
    return [event.spread.p05, event.spread.p50, event.spread.p95]


def drawn_scores(corners, random, count):
    """A uniform α, then a uniform score in that cut."""
    (a, b, c, d), (alphas, places) = corners, random.random((2, count))
    return a + alphas * (b - a) + places * ((d - a) - alphas * (b - a + d - c))


@pytest.mark.parametrize("seed", range(12))
def test_a_mixture_of_two_piece_normals_has_the_quantiles_that_scipy_finds(seed):
    random = np.random.default_rng(seed)
    measure, fold = [(PROBABILITY, special.expit), (LOGS, np.exp), (LENGTH, np.asarray)][seed % 3]
    middle, below, above = random.normal(-6, 2, 6), *random.uniform(0.3, 2, (2, 6))
    weights = random.dirichlet(np.ones(6))
    given = numbers(*map(tuple, fold(np.array([middle - Z * below, middle, middle + Z * above]).T)), measure=measure)

    def quantile(level):
        def miss(x):
            return weights @ stats.norm.cdf((x - middle) / np.where(x < middle, below, above)) - level

        return float(fold(optimize.brentq(miss, -40, 30, xtol=1e-12)))

    event = aggregate(given, dict(zip(given.experts, weights, strict=True)), method="mixture").events[0]
    assert points(event) == close_to([quantile(level) for level in (0.05, 0.5, 0.95)], 1e-3)
    assert event.fuzzy == close_to([quantile(level) for level in (0.005, 0.5, 0.5, 0.995)], 1e-3)
    z = stats.norm.ppf((np.arange(400_000) + 0.5) / 400_000)[:, None]
    assert event.spread.mean == close_to(weights @ fold(middle + z * np.where(z < 0, below, above)).mean(axis=0), 0.01)
    for cut in event.estimate.alpha_cuts[1:] if event.estimate else ():
        assert [cut.lower, cut.upper] == close_to([quantile(cut.alpha / 2), quantile(1 - cut.alpha / 2)], 1e-3)


@pytest.mark.parametrize("method", [name for name, each in METHODS.items() if each.numbers])
def test_a_unanimous_panel_gets_its_own_quantiles_back_under_every_method(method):
    assert points(aggregate(numbers(*[(1e-7, 3e-6, 1e-5)] * 3), method=method).events[0]) == [1e-7, 3e-6, 1e-5]


@pytest.mark.parametrize(("confidence", "read_as"), [((0.5,), 0.5), ((0.8,), 0.8), ((), 0.9), ((1,), 0.99)])
def test_an_estimates_confidence_says_which_quantiles_its_ends_are(confidence, read_as):
    event = aggregate(numbers((90, 100, 110, *confidence), form="estimate", measure=LENGTH)).events[0]
    assert points(event) == close_to(
        stats.norm(100, 10 / stats.norm.ppf(0.5 + read_as / 2)).ppf([0.05, 0.5, 0.95]), 1e-5
    )


@pytest.mark.parametrize(
    "answer", [(0, 1e-3, 1), (0, 0, 1e-3), (0, 0, 0), (1, 1, 1), (0, 1, 1), (0.2, 0.2, 0.2), (0.1, 0.1, 0.4)]
)
def test_ends_at_0_or_1_and_equal_quantiles_come_back_as_stated(answer):
    event = aggregate(numbers(answer), method="mixture").events[0]
    assert points(event) == close_to(list(answer), 1e-12)
    assert 0 <= event.fuzzy[0] <= event.spread.mean <= event.fuzzy[3] <= 1


@pytest.mark.parametrize("seed", range(25))
def test_awkward_answers_mix_as_the_experts_own_quantile_functions_do(seed):
    random, levels = np.random.default_rng(seed), (np.arange(400) + 0.5) / 400
    answers = [tuple(np.sort(random.choice([0, 1e-6, 1e-3, 0.02, 0.3, 1], 3)).tolist()) for _ in range(3)]
    values = np.sort([PROBABILITY.quantile(x, (0.05, 0.5, 0.95), level) for x in answers for level in levels])
    event = aggregate(numbers(*answers, ()), method="mixture").events[0]
    for level, found in zip((0.05, 0.5, 0.95), points(event), strict=True):
        low, high = values[int(1200 * level) - 4], values[int(1200 * level) + 4]
        assert low * (1 - 1e-6) - 1e-12 <= found <= high * (1 + 1e-6) + 1e-12, answers
    assert event.spread.mean == pytest.approx(values.mean(), abs=0.01)


def test_a_quantity_stays_within_its_questions_limits():
    measure = Measure(False, unit="bar", lowest=0, highest=10)
    assert aggregate(numbers((0.5, 5, 9.9), measure=measure), method="mixture").events[0].fuzzy == (0, 5, 5, 10)


def test_the_median_of_two_equal_camps_lies_between_them_and_a_twentieth_is_within_the_range():
    assert aggregate(numbers((1, 1, 1), (9, 9, 9), measure=LENGTH)).events[0].spread.p50 == close_to(5, 1e-6)
    assert aggregate(numbers(*[(1, 1, 1)] * 19, (9, 9, 9), measure=LENGTH)).events[0].spread.p95 == close_to(9)


@pytest.mark.parametrize("seed", range(8))
def test_words_mix_as_random_draws_from_their_fuzzy_numbers_do(seed):
    random = np.random.default_rng(seed)
    scale = SCALES[("qin-7", "common-7", "five-point")[seed % 3]]
    answers = ["..".join(random.choice([x.code for x in scale.terms], random.integers(1, 3))) for _ in range(5)]
    counts = random.integers(20_000, 100_000, 5)
    drawn = onisawa(
        np.concatenate([drawn_scores(scale.trapezoid(x), random, n) for x, n in zip(answers, counts, strict=True)])
    )
    given = words(" ".join(answers), scale=scale)
    event = aggregate(given, dict(zip(given.experts, counts.tolist(), strict=True))).events[0]
    assert [(drawn <= point).mean() for point in points(event)] == pytest.approx([0.05, 0.5, 0.95], abs=0.004)
    assert event.spread.mean == close_to(drawn.mean(), 0.02)


def test_crisp_terms_are_steps():
    scale = Scale("crisp", tuple(Term(x, x, (y,) * 4) for x, y in (("a", 0), ("b", 0.3), ("c", 1))))
    event = aggregate(words("a b b b c", scale=scale), conversion="direct").events[0]
    assert [*points(event), event.spread.mean] == pytest.approx([0, 0.3, 1, 1.9 / 5], abs=1e-9)


@pytest.mark.parametrize("method", [name for name, each in METHODS.items() if each.words])
def test_the_spread_of_words_does_not_depend_on_the_method_and_a_split_panel_has_the_wider(method):
    given = words("VS VS VS VL VL VL", "M M M M M M", "- - - - - -")
    (split, agreed, blank), plain = aggregate(given, method=method).events, aggregate(given).events
    assert [*points(split), *points(agreed)] == close_to([*points(plain[0]), *points(plain[1])], 1e-6)
    assert split.spread.p05 < agreed.spread.p05 < agreed.spread.p95 < split.spread.p95
    assert blank.spread is None


def test_the_mixture_of_words_makes_the_spread_the_fuzzy_probability():
    event = aggregate(words("S S M VL L"), method="mixture").events[0]
    cut = next(each for each in event.estimate.alpha_cuts if each.alpha == 0.1)
    assert [cut.lower, event.estimate.probability, cut.upper] == close_to(points(event), 1e-6)


def test_a_stated_range_is_uniform_on_the_log_axis_and_pools_there():
    one, two = aggregate(words("3 3", "2 6", scale=SCALES["decades"])).events
    assert [*points(one), one.spread.mean] == close_to([10**-4.95, 10**-4.5, 10**-4.05, 9e-5 / np.log(10)], 1e-4)
    assert [one.estimate.support.lower, one.estimate.support.upper] == close_to([1e-5, 1e-4])
    assert [one.estimate.probability, two.estimate.probability] == close_to([10**-4.5, 10**-3.5])


def test_stated_ranges_that_meet_at_a_decade_pool_to_exactly_that_decade():
    events = aggregate(words(*(f"{n} {n + 1}" for n in range(1, 7)), scale=SCALES["decades"])).events
    assert [event.estimate.probability for event in events] == [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1]


def test_a_scale_file_states_ranges_as_people_write_them():
    scale = read_scale(source("term,label,lowest,highest\nB,Often,1 in 100,10 %\nA,Rare,1e-6,1e-4\n"))
    assert [(x.code, x.lowest, x.highest) for x in scale.terms] == [("A", 1e-6, 1e-4), ("B", 0.01, 0.1)]
    assert scale.range_of(scale.terms[1]) == "1 in 100 to 1 in 10"
    yearly = read_scale(source("term,lowest,highest,unit\nA,0.01,0.1,per year\nB,10,1000,\n"))
    event = aggregate(words("B B", scale=yearly)).events[0]
    assert [event.frequency.probability, event.frequency.support.upper] == close_to([100, 1000])
    assert aggregate(words("A A", scale=yearly)).events[0].estimate.support.upper == close_to(1 - np.exp(-0.1))
    with pytest.raises(InputError, match="cannot be per demand"):
        aggregate(words("A A", scale=yearly), time_basis="demand")


@pytest.mark.parametrize(
    ("row", "cause"),
    [("0,1e-3", "above 0"), ("1e-2,1e-3", "not be below"), ("0.5,2", "cannot exceed 1"), (",1e-3", "missing")],
)
def test_a_faulty_stated_range_is_refused_with_its_row(row, cause):
    with pytest.raises(InputError, match=f"row 3.*{cause}"):
        read_scale(source(f"term,lowest,highest\nA,1e-7,1e-6\nB,{row}\n"))


def test_the_anchors_prediction_error_is_students_as_in_any_regression():
    scale = Scale("crisp", tuple(Term(str(n), str(n), (n / 10,) * 4) for n in range(1, 10)))
    x, y = np.array([0.1, 0.3, 0.5, 0.8, 0.9]), np.array([-8.2, -6.5, -6.4, -4.1, -4.3])
    given = Inputs(words("1", "3", "5", "8", "9", "6", scale=scale), anchors=dict(zip("ABCDE", 10**y, strict=True)))
    result, fit = aggregate(given, conversion="anchored"), stats.linregress(x, y)
    scatter = np.sqrt(((y - fit.intercept - fit.slope * x) ** 2).sum() / 3)
    error = scatter * np.sqrt(1 + 1 / 5 + (0.6 - x.mean()) ** 2 / ((x - x.mean()) ** 2).sum())
    expected = stats.t(3, fit.intercept + 0.6 * fit.slope, error).ppf([0.05, 0.5, 0.95])
    assert np.log10(points(result.events[5])) == pytest.approx(expected, abs=0.02)
    assert result.line.scatter == close_to(scatter)
    assert [event.known for event in result.events] == [*10**y, None]


def test_two_anchors_have_no_measure_of_fit_and_a_poor_fit_is_named():
    def codes(**anchors):
        result = aggregate(Inputs(words("VS VS VS", "M M M", "L L L"), anchors=anchors), conversion="anchored")
        return {each.code for each in result.warnings} & {"two-anchors", "anchor-misfit"}

    assert codes(A=1e-8, C=1e-3) == {"two-anchors"}
    assert codes(A=1e-8, B=1e-3, C=1e-5) == {"anchor-misfit"}
    assert codes(A=1e-8, B=1e-5, C=1e-3) == set()


def seeded(truths, *experts):
    """Each expert gives one answer to every seed, and to the question."""
    seeds = tuple(Quantity(f"S{n}", "", "quantiles", LENGTH, truth) for n, truth in enumerate(truths))
    questions = (*seeds, Quantity("A", "", "quantiles", LENGTH))
    return Estimates(questions, tuple(f"E{n}" for n in range(len(experts))), (experts,) * len(questions))


def test_score_weights_follow_the_pinball_loss_worked_by_hand():
    # At the truth 10, (8, 10, 12) loses 0.1 + 0 + 0.1, and (12, 14, 16) loses 1.9 + 2 + 0.3.
    ratios = np.array([0.2, 4.2]) / 2.2
    expected = ((4 * ratios + 3) / 7) ** -2.0
    found = aggregate(seeded([10] * 4, (8, 10, 12), (12, 14, 16)), weighting="score").weights
    assert [each.weight for each in found] == close_to(list(expected / expected.sum()))


def test_a_few_lucky_seeds_win_no_large_weight_but_many_do():
    def weight(count):
        return aggregate(seeded([10] * count, (10, 10, 10), *[(5, 11, 20)] * 9), weighting="score").weights[0].weight

    assert 0.1 < weight(1) < weight(2) < 0.3 < 0.9 < weight(40)
    with pytest.raises(InputError, match="need answers to seed questions"):
        aggregate(numbers((0.1, 0.2, 0.3)), weighting="score")


def test_the_spread_holds_about_nine_in_ten_true_values_of_real_studies():
    names = ["The spread, equal weights", "The spread, score weights"]
    equal, scored = coverage.measured(coverage.studies(reference("cooke")), names).values()
    assert 0.87 <= equal[0] <= 0.93
    assert 0.87 <= scored[0] <= 0.93
    assert scored[1] <= 0.92


@pytest.mark.parametrize(("unit", "factor"), [("per year", 1), ("1/yr", 1), ("failures per month", 12), ("mm/year", 0)])
def test_only_a_count_in_time_is_a_frequency(unit, factor):
    event = aggregate(read_estimates(source(f"event,expert,lowest,best,highest,unit\nA,E1,0.5,2,5,{unit}\n"))).events[0]
    assert (event.frequency.probability if event.frequency else 0) == 2 * factor
    assert (event.status, event.fuzzy) == ("quantity", (0.5, 2, 2, 5))


def test_lost_answers_are_each_experts_last_and_the_weights_follow():
    first, second = words("VL VL VL VL", "S S S S"), words("L - L -", "M M - -")
    now = Ratings(first.scale, ("A", "B"), ("E0", "E1"), (("cannot judge", ""), ("RS", "RS")))
    weights = {"E0": 1, "E1": 2, "E2": 3, "E3": 4}
    result = aggregate(now, {"E0": 1, "E1": 2})
    restored = with_lost_answers(result, [Inputs(first, weights), Inputs(second)])
    assert restored.events == aggregate(words("L VL L VL", "RS RS S S"), weights).events
    unweighted = with_lost_answers(result, [Inputs(first)])
    assert [each.weight for each in unweighted.weights] == close_to([1 / 6, 1 / 3, 1 / 4, 1 / 4])
    assert with_lost_answers(aggregate(first), [Inputs(second)]) is None


def test_a_lost_number_counts_only_in_the_same_unit():
    before, now = numbers((1, 2, 3), (7, 8, 9), measure=LENGTH), aggregate(numbers((2, 3, 4), (), measure=LENGTH))
    assert with_lost_answers(now, [Inputs(estimates=before)]).events[0].fuzzy == (4.5, 5.5, 5.5, 6.5)
    in_feet = replace(before, questions=(replace(before.questions[0], measure=Measure(False, unit="ft")),))
    assert with_lost_answers(now, [Inputs(estimates=in_feet)]) is None
