from dataclasses import astuple, replace

import numpy as np
import pytest

from aggregation.methods import (
    Estimates,
    Inputs,
    Measure,
    Quantity,
    Ratings,
    aggregate,
    compare,
    fit_cooke,
    read_excalibur,
    robustness,
)
from aggregation.methods.cooke.fitting import SCHEMES
from aggregation.methods.inputs import Settings
from benchmarks.plain_cooke import plain_cooke
from fuzzy import SCALES
from tabular import InputError, Source
from tests.support import close_to, source


def random_study(seed, experts=6, seeds=7, targets=3):
    random = np.random.default_rng(seed)
    questions = [
        Quantity(f"Q{i}", "", "quantiles", Measure(False, i % 2 == 1), random.lognormal() if i < seeds else None)
        for i in range(seeds + targets)
    ]
    answers = tuple(
        tuple(
            tuple(np.sort(random.lognormal(0, 1 + k / 4, 3))) if random.random() > 0.1 else () for k in range(experts)
        )
        for _question in questions
    )
    return Estimates(tuple(questions), tuple(f"E{k}" for k in range(experts)), answers)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("leave", ["experts", "items"])
def test_every_case_of_a_robustness_run_equals_a_plain_refit(scheme, leave):
    for seed in range(4):
        study = random_study(seed)
        for refit in robustness(study, scheme, leave, most=2):
            experts = [k for k, name in enumerate(study.experts) if name not in refit.left_out]
            items = [i for i, question in enumerate(study.questions) if question.id not in refit.left_out]
            assert astuple(refit)[:3] == pytest.approx(plain_cooke(study, scheme, experts, items)), (seed, refit)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_order_of_the_experts_is_irrelevant(scheme):
    study = random_study(9, experts=12)
    backwards = replace(study, experts=study.experts[::-1], answers=tuple(row[::-1] for row in study.answers))
    one, other = fit_cooke(study, scheme), fit_cooke(backwards, scheme)
    assert astuple(one.decision_maker) == close_to(astuple(other.decision_maker))
    assert [each.weight for each in one.experts] == close_to([each.weight for each in other.experts][::-1])


@pytest.mark.parametrize("suffix", ["", "-opt", "-item", "-item-opt"])
def test_performance_weights_with_the_mixture_are_cookes_decision_maker(suffix):
    study = random_study(3)
    result = aggregate(study, method="cooke", weighting=f"performance{suffix}")
    expected = fit_cooke(study, suffix.removeprefix("-") if "item" in suffix else f"global{suffix}")
    for event, item in zip(result.events, expected.items[7:], strict=True):
        assert [event.fuzzy[i] for i in (0, 1, 3)] == close_to(item.quantiles)


def test_performance_weights_can_weight_answers_in_words_and_be_left_out_seed_by_seed():
    study = random_study(1, targets=0)
    ratings = Ratings(SCALES["five-point"], ("X",), study.experts[::-1], (("1", "2", "3", "4", "5", "3"),))
    weights = {each.expert: each.calibration * each.information for each in fit_cooke(study).experts}
    inputs = Inputs(ratings, estimates=study)
    assert aggregate(inputs, weighting="performance").events[0].fuzzy == close_to(
        aggregate(ratings, weights).events[0].fuzzy
    )
    without = compare(inputs, Settings(weighting="performance"), "seeds").variants[0]
    rest = Inputs(ratings, estimates=replace(study, questions=study.questions[1:], answers=study.answers[1:]))
    expected = aggregate(rest, weighting="performance")
    assert without.probabilities == close_to([expected.events[0].estimate.probability])
    assert astuple(without.performance) == close_to(astuple(expected.calibration.decision_maker))


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("answers", [[(5, 5, 5)], [(5, 5, 5), (5, 5, 5)], [(0, 0, 0), (1, 5, 5), ()], [(1, 5, 9)]])
def test_zero_width_unanimous_and_lone_answers_give_finite_scores(scheme, answers):
    seed = Quantity("S", "", "quantiles", Measure(False), 5)
    result = fit_cooke(Estimates((seed,), tuple("ABC"[: len(answers)]), (tuple(answers),)), scheme)
    assert np.isfinite([*astuple(result.decision_maker), *result.items[0].quantiles]).all()
    assert sum(each.weight for each in result.experts) == close_to(1)


def test_an_expert_who_skips_the_seeds_does_not_make_everyone_calibrated():
    study = random_study(2)
    idle = replace(study, experts=(*study.experts, "idle"), answers=tuple((*row, ()) for row in study.answers))
    result = fit_cooke(idle)
    assert [x.weight for x in result.experts] == close_to([*(x.weight for x in fit_cooke(study).experts), 0])
    assert "idle answered no seed question" in result.warnings[0].message


def dtt(*lines):
    rows = [f"{k:5}{expert:>9}{i:5} {item:>14} {rest}" for k, expert, i, item, rest in lines]
    return "\r\n".join(["* CLASS ASCII OUTPUT FILE. NQ=   3   QU=   5  50  95", *rows, ""])


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
def test_excalibur_files_with_spaces_gaps_and_repeated_ids(encoding):
    text = dtt(
        (1, "Zoë", 1, "max log red", "uni  1.00000E+0000  2.00000E+0001  3.00000E+0002  a note"),
        (1, "Zoë", 2, "max log red", "LOG 1 2 3"),
        (2, "B 2", 1, "max log red", "UNI -9.99500E+0002 -9.99500E+0002 -9.99500E+0002"),
        (2, "B 2", 2, "max log red", "Log -999.5 2 7"),
    )
    notes, truths = [], "    1 max log red -9.99600E+0002 uni\n    2 max log red 2.5 LOG why\n    3 other 1 UNI\n"
    study = read_excalibur(Source("a.dtt", text.encode(encoding)), source(truths, "a.rls"), notes)
    assert study.experts == ("Zoë", "B 2")
    assert [(x.id, x.measure.log, x.true_value) for x in study.questions] == [
        ("max log red", False, None),
        ("max log red (2)", True, 2.5),
    ]
    assert (study.answers[0], study.answered.tolist()) == (((1, 20, 300), ()), [[True, False], [True, False]])
    assert "no expert was asked about other" in notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("event,E1\nA,M", "not an EXCALIBUR .dtt file"),
        (dtt((1, "A", 1, "Q", "UNI 3 2 4")), "line 2: the values must rise"),
        (dtt((1, "A", 1, "Q", "LOG 0 2 4")), "line 2: this question is on a log scale"),
        (dtt((1, "A", 1, "Q", "UNI 1 2")), "line 2: the answer needs 3 numbers"),
        (dtt((1, "A", 1, "Q", "UNI 1 x 3")), "line 2: “x” is not a number"),
        (dtt(*[(1, "A", 1, "Q", "UNI 1 2 3")] * 2), "line 3: A already answered Q"),
        (dtt().replace("50", "5"), "line 1: Quantiles need at least two levels"),
    ],
)
def test_a_faulty_excalibur_file_is_refused_at_its_line(text, message):
    with pytest.raises(InputError, match=f"a.dtt.*{message}"):
        read_excalibur(source(text, "a.dtt"))
