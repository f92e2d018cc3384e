from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from django.urls import reverse

from aggregation.methods import METHODS, Estimates, Inputs, Panels, Quantity, Ratings, Settings, aggregate, resample
from aggregation.methods.computation import Computation
from elicitation.rounds import rounds
from elicitation.runtime import jobs
from fuzzy import SCALES
from riskmodel.engine import BasicEvent, FaultTree, Gate, Model, assess
from riskmodel.engine.uncertainty.ask_next import Lever, SteeringResult, levers, top_event
from tests.support import close_to

TREE = FaultTree((Gate("TOP", "or", ("BOTH", "C")), Gate("BOTH", "and", ("A", "B"))), tuple(map(BasicEvent, "ABC")))


def rated(*rows):
    return Ratings(
        SCALES["common-7"],
        tuple("ABC"),
        tuple(f"E{n}" for n in range(len(rows[0].split()))),
        tuple(tuple(row.split()) for row in rows),
    )


def seated(given, seats):
    return replace(
        given,
        experts=tuple(map(str, range(len(seats)))),
        answers=tuple(tuple(row[n] for n in seats) for row in given.answers),
    )


@pytest.mark.parametrize(
    ("method", "form"), [(x, y) for x, each in METHODS.items() for y in ("words", "numbers") if getattr(each, y)]
)
def test_a_resampled_panel_equals_one_that_really_had_those_experts(method, form):
    given, weights, seats = rated("L M H VH", "FL FL M L..M", "VL L M M"), [1, 2, 3, 4], [0, 0, 2, 3]
    if form == "numbers":
        answers = (tuple((x / 2, x, 2 * x) for x in (0.01, 0.02, 0.1, 0.3)),)
        given = Estimates((Quantity("A", form="quantiles"),), given.experts, answers)
    inputs = Inputs(
        **{"ratings" if form == "words" else "estimates": given},
        given_weights=dict(zip(given.experts, weights, strict=True)),
    )
    drawn = Computation(inputs, Settings(method, "given")).repeating(np.bincount(seats))
    expected = aggregate(seated(given, seats), {str(n): weights[seat] for n, seat in enumerate(seats)}, method=method)
    # A mixture's range comes from everyone's answers, so the experts at both ends are seated.
    assert np.nan_to_num(drawn.probabilities).tolist() == close_to(
        [x.estimate.probability if x.estimate else 0 for x in expected.events]
    )


def test_shares_equal_varying_each_question_alone_in_the_formula():
    drawn = 10 ** np.random.default_rng(1).normal([[-2], [-1.5], [-4]], [[0.3], [0.1], [0.4]], (3, 301))
    variances = []
    for row in range(3):
        a, b, c = (drawn[n, 1:] if n == row else drawn[n, 0] for n in range(3))
        variances.append(np.log(1 - (1 - a * b) * (1 - c)).var())
    found = {each.id: each.share for each in levers(top_event(TREE, "TOP"), Panels(tuple("ABC"), drawn))}
    assert [found[name] for name in "ABC"] == close_to(list(np.array(variances) / sum(variances)), 1e-6)


def test_a_quarrel_that_hardly_moves_the_top_event_ranks_below_a_doubt_that_does():
    given = rated("VL VH VL VH", "VL VL VL VL", "M M FH FH")
    result = Model(TREE).steering(assess(TREE, aggregate(given)), resample(Inputs(given), Settings()))
    assert ([each.id for each in result.levers], result.levers[-1].share) == (["C", "A", "B"], 0)
    assert [[each.id for each in result.fewest(share)] for share in (0.9, 1)] == [["C"], ["C", "A"]]


def test_the_share_with_the_same_verdict_is_that_of_all_possible_panels():
    given, tree = rated("L L L", "L L L", "VL L H"), replace(TREE, limit=1e-3)
    exceeds = [
        assess(tree, aggregate(seated(given, seats))).verdict.outcome == "not-acceptable"
        for seats in product(range(3), repeat=3)
    ]
    expected = np.mean(np.array(exceeds) == exceeds[5])  # the sixth is (0, 1, 2)
    found = Model(tree).steering(assess(tree, aggregate(given)), resample(Inputs(given), Settings(), 4_000)).same_side
    assert 0.3 < expected < 0.9
    assert found == pytest.approx(expected, abs=4 * (0.25 / 4_000) ** 0.5)


def test_a_unanimous_panel_leaves_nothing_to_ask():
    given = rated("M M M", "L L L", "H H H")
    result = Model(TREE).steering(
        assess(TREE, aggregate(given, {"E0": 1, "E1": 3, "E2": 7})),
        resample(Inputs(given, {"E0": 1, "E1": 3, "E2": 7}), Settings(weighting="given")),
    )
    assert (result.fewest(0.99), result.same_side) == ((), 1)


def test_the_fewest_questions_just_reach_the_share():
    result = SteeringResult(
        "top", 1, 1, 1, 1, tuple(Lever(x, y, 0, 0) for x, y in zip("abc", (0.5, 0.3, 0.2), strict=True))
    )
    assert [len(result.fewest(share)) for share in (0.5, 0.51, 0.8, 0.81)] == [1, 2, 2, 3]


@pytest.mark.parametrize("tell", [False, True])
def test_one_click_drafts_the_round_and_experts_see_the_result_only_if_told(
    open_round, answer, owners_client, link_of, tell
):
    for who, a, c in (("ana", "VL", "M"), ("bo", "M", "FH"), ("chidi", "L", "H")):
        answer(open_round, who, A=a, B="L", C=c)
    rounds.close(open_round)
    jobs.perform_queued(open_round.study)
    page = owners_client.get(reverse("riskmodel:ask_next", args=[open_round.id])).text
    assert all(x in page for x in ("The verdict is in doubt", "1 of 3 questions carries 80 %", "0.5 minutes"))
    owners_client.post(
        reverse("riskmodel:draft_next", args=[open_round.id]), {"share": "80"} | ({"tell": "on"} if tell else {})
    )
    second = rounds.open_next(open_round.study)
    assert ([x.key for x in second.questions.all()], second.carried.count()) == (["C"], 2)
    assert ("the model gives" in owners_client.get(link_of(second.study, "ana")).text) == tell
