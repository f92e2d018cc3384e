import pytest
from hypothesis import given
from hypothesis import strategies as st

from elicitation.answering import answers
from elicitation.models import Answer, Spec
from elicitation.questions import questions
from elicitation.rounds import rounds
from fuzzy.notation import amount
from tabular import InputError
from tabular.numbers import parse_typed
from tests.elicitation.support import items
from tests.support import close_to

WHOLE = {"lowest": "0.0001", "best": "0.001", "highest": "0.01"}


@pytest.fixture
def numeric_round(study):
    questions.set_format(study, "estimate", Spec())
    return rounds.open_next(study)


def save(round_, fields, number=1):
    part = round_.participations.get(expert__number=number)
    return next(iter(answers.save(part, [answers.Given(round_.questions.first().id, fields)]).values()))


@pytest.mark.parametrize("text", ["0,001", "1E-3", "0.1 %", "1 in 1000", "1 in 1,000", "1/1 000", "10^-3", "1 × 10⁻³"])
def test_any_way_to_type_a_probability_is_read_and_echoed(numeric_round, text):
    assert save(numeric_round, WHOLE | {"best": text}).reading.startswith("0.001 (about 1 in 1,000), between")
    assert Answer.objects.get().value["best"] == close_to(0.001)


@pytest.mark.parametrize(
    ("best", "sure"),
    [("０．００１", "８０％"), ("٠٫٠٠١", "٨٠٪"), ("۰٫۱ ٪", "۸۰"), ("１ in １０００", "０．８"), ("१e-३", "८० %")],
)
def test_digits_of_any_script_are_read_and_echoed(numeric_round, best, sure):
    reading = save(numeric_round, WHOLE | {"best": best, "confidence": sure}).reading
    assert reading.startswith("0.001 (about 1 in 1,000), between")
    assert reading.endswith("with 80 % confidence")
    assert Answer.objects.get().value["best"] == close_to(0.001)


@given(st.text("0123456789 .,e-+%/^x⁻³in", max_size=12), st.booleans())
def test_typed_text_is_a_number_or_a_refusal(text, probability):
    try:
        value = parse_typed(text, probability=probability)
    except ValueError:
        return
    assert abs(value) < float("inf")


@given(st.floats(1e-30, 999))
def test_a_number_as_the_page_writes_it_can_be_typed_back(value):
    assert parse_typed(amount(float(f"{value:.3g}"))) == close_to(value, 5e-3)


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"best": ""}, "fill in all three values"),
        ({"best": "often"}, "“often” is not a number"),
        ({"lowest": "0.5"}, "0.5 is above 0.001"),
        ({"highest": "20"}, "20 is not a probability"),
        ({"confidence": "4"}, "from 10 to 100"),
    ],
)
def test_an_unfinished_answer_comes_back_as_typed_and_does_not_count(numeric_round, change, problem):
    first = save(numeric_round, WHOLE | change)
    assert (first.counts, problem in first.problem, rounds.progress(numeric_round)[0].answered) == (False, True, 0)
    save(numeric_round, WHOLE)
    save(numeric_round, WHOLE | change)
    state = items(numeric_round)[0].state
    assert state.fields == {name: text for name, text in (WHOLE | change).items() if text}
    assert (Answer.objects.get().value, rounds.progress(numeric_round)[0].unfinished) == (None, 1)


def test_emptying_the_fields_withdraws_an_answer(numeric_round):
    save(numeric_round, WHOLE)
    assert save(numeric_round, {}) == answers.State()
    assert not Answer.objects.filter(value__isnull=False).exists()


def test_a_range_is_refused_where_the_question_offers_none(open_round):
    with pytest.raises(InputError, match="not one of the possible answers"):
        save(open_round, {"choice": "L", "to": "H"})


def test_numbers_can_be_given_without_javascript(numeric_round, link_of, client):
    question = numeric_round.questions.first().id
    data = {f"{name}-{question}": text for name, text in WHOLE.items()}
    assert (
        "about 1 in 1,000"
        in client.post(f"{link_of(numeric_round.study, 'ana')}rounds/1/submit/", data, follow=True).text
    )


def test_round_two_shows_the_panels_medians_unless_the_question_changed(numeric_round):
    for number, best in enumerate(("0.001", "0.002", "0.009"), start=1):
        save(numeric_round, WHOLE | {"best": best}, number)
    rounds.close(numeric_round)
    second = rounds.open_next(numeric_round.study)
    item = items(second)[0]
    assert (item.feedback.overall.median, item.earlier.fields) == (0.002, WHOLE)
    save(second, WHOLE)
    rounds.close(second)
    questions.set_format(second.study, "rating", Spec())
    item = items(rounds.open_next(second.study))[0]
    assert (item.feedback.peers, item.earlier.counts) == (0, False)
