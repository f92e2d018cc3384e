"""Saving what experts answer."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation import kinds
from elicitation.kinds import Fields, Value
from elicitation.models import Answer, Expert, Participation, Round, RoundQuestion
from fuzzy import Scale
from fuzzy.scales import CANNOT_JUDGE
from tabular import InputError
from tabular.text import clean

LONGEST_FIELD = 200


class RoundClosed(InputError):
    pass


@dataclass(frozen=True)
class Given:
    """A question's fields, or just a term's code or `CANNOT_JUDGE`; and when that was entered, if not just now."""

    question: UUID
    choice: str | Fields
    at: datetime | None = None


@dataclass(frozen=True)
class State:
    """An answer as its expert sees it. `reading` says what counts, and `problem` why the `fields` do not."""

    fields: Fields = field(default_factory=dict)
    signature: str = ""
    counts: bool = False
    reading: str = ""
    problem: str = ""

    @classmethod
    def of(cls, question: RoundQuestion, value: Value | None, typed: Fields | None, scale: Scale) -> "State":
        fields = typed if typed is not None else {"choice": choice_of(value)} if value else {}
        reading, problem = kinds.describe(question, value, scale) if value else "", ""
        try:
            if typed:
                kinds.read(question, typed, scale)
        except kinds.Unfinished as error:
            problem = _("Not counted yet: {cause}").format(cause=error)
        return cls(fields, kinds.KINDS[question.kind].signature(fields), bool(value), reading, problem)


def choice_of(value: Value) -> str:
    """A rating as a ratings table writes it."""
    return CANNOT_JUDGE if value.get("cannot_judge") else "..".join(value[x] for x in ("term", "to") if x in value)


@transaction.atomic
def save(participation: Participation, given: Sequence[Given]) -> dict[UUID, State]:
    """Store answers, all or none, and return what now stands for those questions.

    The choice made last wins, not the one that arrives last: a phone that comes back online must not undo what
    its owner has since answered elsewhere.
    """
    now = timezone.now()
    Participation.objects.select_for_update().get(pk=participation.pk)  # see rounds.close
    round_ = Round.objects.get(pk=participation.round_id)
    if not round_.is_open:
        raise RoundClosed(_("{round} has closed, so this change was not saved.").format(round=round_))
    questions = round_.questions.in_bulk({each.question for each in given})
    if any(each.question not in questions for each in given):
        raise InputError(_("This question is not part of the round."))
    stored = {answer.question_id: answer for answer in participation.answers.filter(question__in=questions)}
    changed = {}
    for each in given:
        answer = Answer(participation=participation, question_id=each.question, given_at=min(each.at or now, now))
        before = stored.get(each.question)
        fields = _fields(each.choice)
        try:
            answer.value = kinds.read(questions[each.question], fields, round_.scale)
        except kinds.Unfinished:
            # What stood before may be a number that was only half typed, so it cannot stand in.
            answer.value = None
        plain = answer.value and fields == {"choice": choice_of(answer.value)}
        answer.typed = None if plain or not fields else fields
        if not before or before.given_at <= answer.given_at:
            stored[each.question] = changed[each.question] = answer
    Answer.objects.bulk_create(
        changed.values(),
        update_conflicts=True,
        unique_fields=["participation", "question"],
        update_fields=["value", "typed", "given_at"],
    )
    for key, answer in changed.items():
        if questions[key].kind == RoundQuestion.Kind.PROFILE and answer.value:
            Expert.objects.filter(pk=participation.expert_id).update(**answer.value)
    return {key: State.of(questions[key], each.value, each.typed, round_.scale) for key, each in stored.items()}


@transaction.atomic
def submit(participation: Participation, given: Sequence[Given] = ()) -> None:
    """Say that an expert has finished. They can still amend their answers until the round closes."""
    save(participation, given)
    if not participation.answers.filter(value__isnull=False).exists():
        raise InputError(_("Answer at least one question before you submit."))
    participation.submitted_at = timezone.now()
    participation.save(update_fields=["submitted_at"])


def _fields(choice: str | Fields) -> dict[str, str]:
    if choice == "":
        raise InputError(_("The answer could not be read."))
    fields = {"choice": choice} if isinstance(choice, str) else choice
    return {name: kept for name, text in fields.items() if (kept := clean(text[:LONGEST_FIELD]))}
