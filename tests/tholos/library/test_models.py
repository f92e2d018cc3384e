import pandas as pd
import pytest

import tholos
from tests.support import ROOT, close_to
from tests.tholos.library.support import ESTIMATES, GATES, both, estimates

pytestmark = pytest.mark.filterwarnings("error::tholos.InputWarning")

STORE = ROOT / "examples/storage-ratings"


def tank():
    return tholos.read_model(ROOT / "examples/tank-overfill/model.yaml")


@pytest.mark.parametrize("function", [tholos.solve, tholos.assess])
def test_probabilities_come_from_a_panel_or_by_name(function):
    panel = tholos.aggregate(ESTIMATES)
    for given in (panel, panel.to_frame()["probability"], {"b": 0.02, "a": 0.2}):
        result = function(both(), given, importance=True, cut_sets=1)
        assert result["TOP"].probability == close_to(0.004)
        assert "what-if" not in repr(result)
        assert result.to_frame("importance")["birnbaum"].to_dict() == close_to({"A": 0.02, "B": 0.2})
        assert list(result.to_frame("cut_sets").index) == ["A B"]


@pytest.mark.parametrize("function", [tholos.solve, tholos.assess])
def test_overruling_the_model_is_called_a_what_if(function):
    model = tholos.read_model(GATES, pd.DataFrame({"event": ["A", "B"], "probability": [0.5, None]}))
    result = function(model, {"A": 0.25, "B": 0.5})
    assert result["TOP"].probability == 0.125
    assert "what-if, and not the model as it stands: A = 0.25." in repr(result)


def test_an_event_that_no_gate_takes_is_not_dropped_in_silence():
    model = tholos.read_model(GATES, pd.DataFrame({"event": ["A", "B", "C"], "probability": 0.5}), notes=[])
    with pytest.warns(tholos.InputWarning, match="No gate takes C"):
        assert tholos.solve(model)["TOP"].probability == 0.25


def test_a_solution_carries_the_panels_warnings():
    assert "Fewer than three experts rated B" in repr(
        tholos.solve(both(), tholos.aggregate(estimates(A=[0.1, 0.1, 0.1], B=[0.1])))
    )


def test_the_top_event_and_the_limit_can_be_chosen():
    gates = pd.DataFrame({"gate": ["TOP", "ANY"], "type": ["and", "or"], "inputs": "A B"})
    model, given = tholos.read_model(gates, pd.DataFrame({"event": ["A", "B"]})), {"A": 0.5, "B": 0.5}
    tops = pd.concat(tholos.assess(model, given, top=x, limit=0.5).to_frame("top") for x in ("top", "any"))
    assert tops[["value", "verdict"]].to_dict("index") == {
        "TOP": {"value": 0.25, "verdict": "acceptable"},
        "ANY": {"value": 0.75, "verdict": "not-acceptable"},
    }


def test_a_pass_that_rests_on_an_expert_having_left_is_doubted():
    rounds = [estimates(A=[1e-3, 1e-3, 0.5], B=[1e-3, 1e-3, 0.5]), estimates(A=[1e-3, 1e-3], B=[1e-3, 1e-3])]

    def doubts(answers, *weights):
        verdict = tholos.assess(both(), tholos.aggregate(answers, *weights, notes=[])).verdict
        return {each.code for each in verdict.doubts}

    lost = doubts(rounds) - doubts(rounds[1])
    assert len(lost) == 1
    assert lost <= doubts(tholos.read_history(rounds), {"Ana": 1, "Bo": 1, "Cy": 1})
    assert not lost & doubts(rounds, {"Ana": 1, "Bo": 1, "Cy": 0})


def test_severities_are_read_on_the_matrixs_own_scale():
    model = tholos.read_model(STORE / "model.yaml")
    panel = tholos.aggregate(STORE / "ratings.csv", scale="five-point", conversion="direct")
    result = tholos.assess(model, panel, severities=pd.read_csv(STORE / "severities.csv"))
    # Both experts chose the lowest class, the triangle (0, 0, 0.25).
    assert result.to_frame("risks").loc[("C3", "safety"), "severity"] == close_to(0.25 / 3)
    with pytest.raises(tholos.InputError, match="another scale"):
        tholos.assess(model, panel, severities=tholos.read_ratings(STORE / "severities.csv", "1-9"))


def test_analyses_that_frequencies_do_not_allow_are_not_dropped_in_silence():
    with pytest.warns(tholos.InputWarning, match="importance and samples are left out"):
        tholos.assess(tank(), importance=True)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: tholos.solve(tank()), "which assess"),
        (lambda: tholos.assess(tank(), top="TRIP"), "has one top event"),
        (lambda: tholos.assess(tank(), severities=ESTIMATES), "asks the experts for no severity"),
        (lambda: tholos.assess(tank(), time_basis="yearly"), "not one of year, demand"),
        (lambda: tholos.assess(both(), tholos.aggregate(ESTIMATES), time_basis="demand"), "experts’ are per year"),
        (lambda: tholos.solve(both(), {"A": 0.1}), "no probability for B"),
        (lambda: tholos.solve(both(), {"A": 0.1, "B": 0.1, "C": 0.1}), "“C” is not a basic event"),
        (lambda: tholos.solve(both(), {"A": 0.1, "B": 2}), "not a probability"),
        (lambda: tholos.solve(both(), pd.Series({"A": 0.1, "B": None})), "B is missing"),
        (lambda: tholos.solve(both(), {"A": 0.1, "B": 0.1}, cut_sets=-1), "cannot be negative"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(tholos.InputError, match=words):
        call()


def test_gates_alone_make_a_model_and_ids_with_spaces_stay_apart():
    model = tholos.read_model(GATES.assign(inputs="Hose bursts, Spark"), notes=[])
    result = tholos.solve(model, {"Hose bursts": 0.5, "Spark": 0.25}, cut_sets=1)
    assert model.to_frame().loc["TOP", "inputs"] == "Hose bursts, Spark"
    assert result.to_frame("cut_sets")["probability"].to_dict() == {"Hose bursts, Spark": 0.125}
