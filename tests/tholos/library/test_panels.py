import math

import pandas as pd
import pytest

import tholos
from aggregation import methods
from tests.support import close_to
from tests.tholos.library.support import ESTIMATES, RATINGS, both, estimates, weights_of

pytestmark = pytest.mark.filterwarnings("error::tholos.InputWarning")

WEIGHTS = {"Ana": 1, "Bo": 1, "Cy": 2}
WEIGHED = ESTIMATES.assign(weight=ESTIMATES["expert"].map(WEIGHTS))


@pytest.mark.parametrize("weights", [WEIGHTS, pd.Series({"cy": 4, "ANA": 2, "Bo": 2})])
def test_weights_are_matched_by_name_and_not_by_place(weights):
    for answers in (ESTIMATES, tholos.read_estimates(ESTIMATES), tholos.read_history(ESTIMATES)):
        assert tholos.aggregate(answers, weights)["A"].probability == close_to((0.1 + 0.2 + 2 * 0.3) / 4)


def test_the_released_function_takes_a_series_too_and_still_a_dict_with_strangers():
    ratings = methods.read_ratings(RATINGS)
    for weights in (pd.Series({"Cy": 1, "Bo": 3, "Ana": 0}), {"Ana": 0, "Bo": 3, "Cy": 1, "Dee": 9}):
        assert methods.aggregate(ratings, weights)["A"].fuzzy == close_to((0.175, 0.275, 0.35, 0.45))


def test_experts_who_are_numbered_take_a_series_by_number():
    result = tholos.aggregate(ESTIMATES.replace({"Ana": 1, "Bo": 2, "Cy": 3}), pd.Series([0, 1, 3], [3, 1, 2]))
    assert weights_of(result) == {"1": 0.25, "2": 0.75, "3": 0}


@pytest.mark.parametrize(
    ("weights", "words"),
    [
        ({"Ana": 1, "Bo": 1}, "No weight is given for Cy"),
        ({}, "No weight is given for Ana, Bo, Cy"),
        (pd.Series([1, 2, 3]), "given for 0, 1, 2, but the experts who answered are Ana, Bo, Cy"),
        (WEIGHTS | {"Dee": 1}, "A weight is given for Dee"),
        (pd.Series(WEIGHTS | {"Bo": math.nan}), "Bo is missing or not a number"),
        (pd.Series(WEIGHTS | {"Bo": None}, dtype="Float64"), "Bo is missing or not a number"),
        (WEIGHTS | {"Bo": "high", "Cy": math.inf}, "Bo, Cy is missing or not a number"),
        (WEIGHTS | {"Ana": -1}, "Ana is negative"),
        (pd.Series([1, 1, 1, 2], ["Ana", "Bo", "Cy", "Ana"]), "more than one value for Ana"),
        (dict.fromkeys(WEIGHTS, 0), "has the weight 0"),
    ],
)
def test_bad_weights_are_refused_by_name(weights, words):
    with pytest.raises(tholos.InputError, match=words):
        tholos.aggregate(RATINGS, weights)


@pytest.mark.parametrize("weights", [[1, 1, 2], pd.Series(WEIGHTS).to_frame()])
def test_weights_without_names_are_refused(weights):
    with pytest.raises(TypeError, match="A dict or a Series"):
        tholos.aggregate(RATINGS, weights)


@pytest.mark.parametrize(
    ("answers", "asked", "words", "cy"),
    [
        (WEIGHED, {}, "weighted as the table of answers says", 0.5),
        (tholos.read_history(WEIGHED), {}, "weighted as the table of answers says", 0.5),
        (WEIGHED, {"weighting": "equal"}, "beside the answers are not used", 1 / 3),
        (WEIGHED, {"weights": WEIGHTS | {"Cy": 8}}, "beside the answers are not used", 0.8),
        (ESTIMATES, {"weights": WEIGHTS, "weighting": "equal"}, "The weights are not used", 1 / 3),
        (tholos.Inputs(tholos.read_ratings(RATINGS), profile_scores=WEIGHTS), {}, 'weighting="profile"', 1 / 3),
        (RATINGS, {"reliability": 0.5}, "reliability has no effect", 1 / 3),
    ],
)
def test_whatever_is_given_either_counts_or_is_said_not_to(answers, asked, words, cy):
    with pytest.warns(tholos.InputWarning, match=words):
        assert weights_of(tholos.aggregate(answers, **asked))["Cy"] == close_to(cy)


def test_anchors_bring_their_conversion():
    result = tholos.aggregate(tholos.Inputs(tholos.read_ratings(RATINGS), anchors={"A": 1e-6, "B": 1e-2}))
    assert [result[name].probability for name in "AB"] == close_to([1e-6, 1e-2])


def test_the_wanted_round_is_taken_from_tables_or_from_a_history():
    rounds = [estimates(A=[0.1]), estimates(A=[0.2]), estimates(A=[0.3])]
    for answers in (rounds, tholos.read_history(rounds)):
        assert tholos.aggregate(answers, round_number=2)["A"].probability == close_to(0.2)
        with pytest.warns(tholos.InputWarning, match="the last was read"):
            assert tholos.aggregate(answers)["A"].probability == close_to(0.3)


def test_opinions_are_not_turned_into_probabilities():
    history = tholos.read_history(pd.DataFrame({"Ana": [2], "Bo": [9]}, index=pd.Index(["A"], name="event")), "1-9")
    with pytest.raises(tholos.InputError, match="opinions, and not of likelihoods"):
        tholos.aggregate(history)


@pytest.mark.parametrize("function", [tholos.aggregate, tholos.consensus])
def test_a_scale_for_answers_that_are_read_already_is_refused(function):
    with pytest.raises(TypeError, match="`scale` has no effect"):
        function(tholos.read_ratings(RATINGS), scale="qin-7")


def test_a_comparison_keeps_the_weights_and_judges_the_top_event_in_each_case():
    result = tholos.assess(both(), tholos.aggregate(ESTIMATES, WEIGHTS), limit=0.003)
    compared = tholos.compare(result, "experts")
    assert compared["A"] == close_to({"Ana": 0.8 / 3, "Bo": 0.7 / 3, "Cy": 0.15})
    assert compared.to_frame().loc["B"].to_dict() == close_to(
        {"as_computed": 0.025, "Ana": 0.03, "Bo": 0.03, "Cy": 0.01}
    )
    assert compared.to_frame("top").loc["Cy", "probability"] == close_to(0.15 * 0.01)
    assert "The verdict changes: Without Cy." in repr(compared)


def test_a_model_without_a_panel_has_nothing_to_compare():
    with pytest.raises(TypeError, match="takes what aggregate"):
        tholos.compare(tholos.assess(both(), {"A": 0.1, "B": 0.1}))


def test_consensus_follows_its_rules_and_keeps_every_round():
    first = pd.DataFrame({"Ana": [1, 7], "Bo": [5, 8], "Cy": [9, 9]}, index=pd.Index(["A", "B"], name="event"))
    result = tholos.consensus([first, first.assign(Ana=[3, 7])], scale="1-9", iqr=3, notes=[])
    assert result.to_frame()[["iqr", "agreed", "stable"]].to_dict("list") == {
        "iqr": [3, 1],
        "agreed": [True, True],
        "stable": [False, True],
    }
    assert result.to_frame("rounds")["agreed"].to_dict() == {1: 1, 2: 2}
    assert "Run another round" in repr(result)


def test_consensus_says_that_it_uses_no_weights():
    with pytest.warns(tholos.InputWarning, match="counts every expert once"):
        assert tholos.consensus(WEIGHED)["A"].overall.median == 0.2
