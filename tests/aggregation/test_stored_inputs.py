from aggregation import stored_inputs
from elicitation.models import Question
from elicitation.questions import formats, questions
from elicitation.rounds import rounds


def held(study, answer, **given):
    """A closed round that asked everything. Each keyword is an expert, with their answers."""
    rounds.plan(study, [])
    round_ = rounds.open_next(study, by_mail=False)
    for who, choices in given.items():
        answer(round_, who, **choices)
    rounds.close(round_)
    return round_


def test_whoever_left_is_given_the_last_of_their_earlier_answers(study, answer):
    stays = {"A": "M", "B": "M", "C": "M"}
    held(study, answer, ana=stays, bo={"A": "VH", "B": "H", "C": "FH"})
    held(study, answer, ana=stays, bo={"A": "VL", "B": "cannot judge"})
    third = held(study, answer, ana=stays)
    earlier = stored_inputs.earlier_answers(third, stored_inputs.inputs(third)).ratings
    assert (earlier.experts, earlier.answers) == (("E2",), (("VL",), ("H",), ("FH",)))


def test_a_seed_that_is_answered_in_a_later_round_does_not_reach_back(study, answer):
    seed = formats.question("quantiles", "S", "How deep?", unit="m")
    seed.kind, seed.known_value = Question.Kind.SEED, 5
    questions.add(study, [seed])
    narrow, wide = {"lowest": "4", "best": "5", "highest": "6"}, {"lowest": "1", "best": "2", "highest": "9"}
    first = held(study, answer, ana={"A": "M", "S": narrow}, bo={"A": "M"})
    second = held(study, answer, ana={"A": "M"}, bo={"A": "M", "S": wide})
    assert stored_inputs.inputs(first).estimates.answers == (((4, 5, 6), ()),)
    assert stored_inputs.inputs(second).estimates.answers == (((4, 5, 6), (1, 2, 9)),)
