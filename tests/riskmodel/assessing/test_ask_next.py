from elicitation.studies import studies
from riskmodel.assessing import ask_next
from tests.riskmodel.support import run_round


def test_only_the_methods_that_suit_decisions_are_counted_for_or_against_the_verdict(study):
    # Medium is 0.005. The published pool divides it by three experts and gets 0.0001, on the limit's other side.
    studies.set_criterion(study, "own", 1e-3)
    advice = ask_next.advice(ask_next.of_round(run_round(study, lambda *_: "M")))
    agreeing, compared = advice.methods
    assert advice.verdict.outcome == "not-acceptable"
    assert agreeing == compared > 1
