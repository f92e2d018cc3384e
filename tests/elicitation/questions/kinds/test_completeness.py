"""What must hold of every kind of question. The answers are made from its prompts, so a new kind is tested unasked."""

import itertools
import json
import re
from contextlib import suppress
from pathlib import Path

import pytest
from django.apps import apps
from django.core.exceptions import ImproperlyConfigured
from django.template.loader import render_to_string

from aggregation.methods import Estimates, Quantity, Ratings
from elicitation.answering import on_behalf
from elicitation.answering.answers import State
from elicitation.answering.questionnaire import Item
from elicitation.consensus import describe
from elicitation.models import Answer, Question, Round, RoundQuestion, Spec
from elicitation.panel.profiles import SCORE_TABLE
from elicitation.questions import formats, kinds
from elicitation.questions.kinds.base.kind import InNumbers, InWords
from elicitation.rounds import consensus_input
from elicitation.runtime.documents import dump
from fuzzy import SCALES
from fuzzy.scales import CANNOT_JUDGE
from tabular import InputError

SCALE = SCALES["decades"]
TYPED = ("0.2", "0.5", "3", "50")


def asked(name):
    """A question in the format of this name, or else of the kind of this name, which has no format."""
    if chosen := formats.offered().get(name):
        options = ("a", "b", "c")[: chosen.listed[1]] if chosen.listed else ()
        kind, spec = formats.specified(name, options, probability=False, unit="m")
    else:
        kind, spec = name, Spec(options=("a", "b"), score_table=SCORE_TABLE)
    return RoundQuestion(key="Q", kind=kind, spec_json=dump(spec))


def prompts_of(question):
    return {each.field: each for each in kinds.of(question).prompts(question.spec, SCALE)}


def judgements(question):
    """The fields and the value of each distinct answer that can be given through the prompts."""
    prompts, found = prompts_of(question), {}
    for texts in itertools.product(*(("", *(each.choices.values() or TYPED)) for each in prompts.values())):
        with suppress(InputError):
            fields = on_behalf.understood(question, dict(zip(prompts, texts, strict=True)), SCALE)
            if (value := kinds.read(question, fields, SCALE)) and not value.get("cannot_judge"):
                found[repr(value)] = fields, value
    assert len(found) > 1
    return list(found.values())


def page_of(question, answer=None):
    item = Item(question, 1, SCALE, State.of(question, answer, SCALE))
    context = {"item": item, "id": "ID", "fields": item.state.fields, "round": Round(time_basis="year")}
    return render_to_string(item.kind.template, context)


@pytest.fixture(params=[*formats.offered(), *Question.BACKGROUND, "how-many"])
def question(request):
    if request.param == "how-many":
        request.getfixturevalue("new_kind")
    return asked(request.param)


def test_the_template_and_the_workbook_ask_for_the_same_fields(question):
    page = page_of(question)
    controls = set(re.findall(r'name="(\w+)-ID"\s+data-field="(\w+)"', page))
    # Without JavaScript a control is read by its name, and with it by its data-field.
    assert controls == {("answer" if field == "choice" else field, field) for field in prompts_of(question)}
    assert prompts_of(question).keys() <= set(kinds.fields_of(question))
    assert (f'value="{CANNOT_JUDGE}"' in page) == ("choice" in kinds.fields_of(question))


def test_different_answers_read_differently_and_can_be_stored(question):
    values = [value for _fields, value in judgements(question)]
    assert json.loads(json.dumps(values)) == values
    assert len({kinds.describe(question, value, SCALE) for value in values} - {""}) == len(values)


def test_the_page_shows_a_saved_answer_again(question):
    (fields, value), *_others = judgements(question)
    controls = re.compile(r"<(?:input|option)[^>]*>|<textarea.*?</textarea>", re.DOTALL)
    assert controls.findall(page_of(question, Answer(value=value, typed=fields))) != controls.findall(page_of(question))


def test_a_kind_has_consensus_unless_it_is_asked_only_once(question):
    """A question with no consensus is never settled, and would otherwise come back in every round."""
    items = consensus_input.items_of(question, SCALE)
    assert bool(items) != (question.is_background or question.is_asked_once)
    assert [item.id for item in items[:1]] in ([], ["Q"])
    assert {consensus_input.key_of(item) for item in items} <= {"Q"}
    assert len({item.id for item in items}) == len(items)


def test_every_answer_counts_towards_each_item_of_its_consensus(question):
    values = [*(value for _fields, value in judgements(question)), {"cannot_judge": True}]
    by_item = zip(*(consensus_input.responses_of(question, value, SCALE) for value in values), strict=True)
    for item, responses in zip(consensus_input.items_of(question, SCALE), by_item, strict=True):
        found = describe(item, responses)
        assert (found.count, found.abstained) == (len(values) - 1, 1)
        assert len(set(responses) - {()}) > 1
        if item.options:
            assert {place for each in responses for place in each} == set(range(1, len(item.options) + 1))


def test_every_answer_of_a_kind_that_is_aggregated_is_one_that_the_methods_take(question):
    way, values = kinds.of(question).aggregated, [value for _fields, value in judgements(question)]
    experts = tuple(f"E{number}" for number in range(len(values)))
    if isinstance(way, InWords):
        terms, confidences = tuple(map(way.terms, values)), tuple(map(way.confidence, values))
        assert Ratings(SCALE, ("Q",), experts, (terms,), confidences=(confidences,)).votes.rated.all()
    elif isinstance(way, InNumbers):
        quantity = Quantity("Q", "", way.form, question.spec.measure)
        assert Estimates((quantity,), experts, (tuple(map(way.numbers, values)),)).answered.all()
    else:
        assert (way, question.asks_probability) == (None, False)


@pytest.mark.parametrize("name", formats.offered())
def test_a_question_knows_the_format_that_it_was_made_in(name):
    assert formats.format_of(asked(name)).name == name


@pytest.mark.parametrize("name", formats.offered(for_events=True))
def test_a_format_for_basic_events_asks_for_a_probability(name):
    assert formats.question(name, "Q", "The seal leaks").asks_probability


def test_a_coordinator_can_choose_every_kind_but_those_that_weight_the_experts():
    assert kinds.names_where(lambda kind: not kind.formats) == Question.BACKGROUND == ("profile", "seed", "pair")


def test_every_kind_that_other_code_names_exists():
    assert set(Question.Kind) <= kinds.by_name().keys()


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        *((f"def {x}(", "def other(", f"lacks {x}") for x in ("fields", "prompts", "read", "describe", "aspects")),
        *(
            (f"    {x} = ", "    other = ", f"lacks {x}")
            for x in ("name", "label", "position", "formats", "aggregated")
        ),
        ('name = "count"', 'name = "rating"', "kinds of question have the same name: rating"),
        ('"how-many"', '"1-9"', "formats have the same name: 1-9"),
        ('name = "count"', f'name = "{"n" * 21}"', "over 20 characters"),
        ("class Count(Kind)", "class Count", "must define one subclass of Kind"),
    ],
)
def test_an_incomplete_kind_stops_tholos_and_says_what_it_lacks(among_the_kinds, tmp_path, old, new, complaint):
    whole = (Path(__file__).parent / "new_kind" / "count.py").read_text()
    (tmp_path / "count.py").write_text(whole.replace(old, new))
    among_the_kinds(tmp_path)
    with pytest.raises(ImproperlyConfigured, match=complaint):
        apps.get_app_config("elicitation").ready()
