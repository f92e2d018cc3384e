"""A round's answers as the consensus statistics take them."""

from collections import defaultdict
from collections.abc import Iterable
from uuid import UUID

from django.utils.translation import gettext as _

from elicitation.answering.answers import choice_of, counted
from elicitation.consensus import Item, Poll, Response
from elicitation.models import Answer, Round, RoundQuestion, Wording
from elicitation.questions.kinds import Value
from fuzzy import Scale

Kind = Wording.Kind
SEVERITY = " severity"  # no question's id holds a space
FEW = 500  # questions that are worth picking out in the query


def items_of(question: RoundQuestion, scale: Scale) -> list[Item]:
    """None for free text and for the questions that weight the experts, and two for likelihood with severity."""
    key, options = question.key, question.spec.options
    match question.kind:
        case Kind.RATING:
            return [Item.on_scale(key, scale)]
        case Kind.RISK:
            return [Item.on_scale(key, scale), Item(key + SEVERITY, "ordinal", options)]
        case Kind.LIKERT:
            return [Item(key, "ordinal", options)]
        case Kind.ESTIMATE | Kind.QUANTILES:
            return [
                Item(key, "numeric", unit=question.spec.measure.unit, is_probability=question.spec.measure.probability)
            ]
        case Kind.YES_NO | Kind.CHOICE:
            return [Item(key, "nominal", options)]
        case Kind.COMPARISON:
            return [Item(key, "nominal", (options[0], _("About the same"), options[1]))]
        case Kind.CHOICES | Kind.RANKING:
            return [Item(key, "multiple" if question.kind == Kind.CHOICES else "ranking", options)]
    return []


def responses_of(question: RoundQuestion, value: Value, scale: Scale) -> list[Response]:
    """One for each of its items."""
    if value.get("cannot_judge"):
        return [(), ()]
    if "term" in value:
        low, high = scale.span(choice_of(value))
        return [(low + 1, high + 1), (value.get("severity", 0),) * 2]
    if "strength" in value:
        return [(2 + (value["strength"] < 0.5) - (value["strength"] > 0.5),)]
    if "option" in value:
        return [(value["option"],) * (2 if question.kind == Kind.LIKERT else 1)]
    return [tuple(value["options"]) if "options" in value else (value["lowest"], value["best"], value["highest"])]


def poll(round_: Round, questions: Iterable[RoundQuestion] | None = None) -> Poll:
    """By pseudonym. Answers to a section that is not for the expert's group are left out."""
    given = Answer.objects.filter(question__round=round_)
    asked = {question.id: question for question in (round_.questions.all() if questions is None else questions)}
    if questions is not None and len(asked) <= FEW:
        given = given.filter(question__in=asked)
    parts = {
        pk: (f"E{number}", group)
        for pk, number, group in round_.participations.values_list("id", "expert__number", "group")
    }
    items = {pk: found for pk, question in asked.items() if (found := items_of(question, round_.scale))}
    responses: dict[UUID, list[dict[str, Response]]] = defaultdict(lambda: [{}, {}])
    known: dict[tuple[str, str], list[Response]] = {}
    for pk, part, value in counted(given):
        if value and pk in items and part in parts and asked[pk].group in ("", parts[part][1]):
            if (key := (asked[pk].kind, repr(value))) not in known:
                known[key] = responses_of(asked[pk], value, round_.scale)
            for by_expert, response in zip(responses[pk], known[key], strict=False):
                by_expert[parts[part][0]] = response
    found_by_item = {item: each for pk in items for item, each in zip(items[pk], responses[pk], strict=False)}
    return Poll(found_by_item, dict(parts.values()))
