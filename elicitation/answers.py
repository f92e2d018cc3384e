"""Saving what experts answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation.models import Answer, Participation, Round
from fuzzy import Scale
from fuzzy.scales import CANNOT_JUDGE
from tabular import InputError
from tabular.wording import quoted


class RoundClosed(InputError):
    pass


@dataclass(frozen=True)
class Given:
    """A term's code or `CANNOT_JUDGE`, and when it was chosen, if not just now."""

    question: UUID
    choice: str
    at: datetime | None = None


def choice_of(value: dict[str, Any]) -> str:
    return CANNOT_JUDGE if value.get("cannot_judge") else str(value["term"])


def choices(participation: Participation) -> dict[UUID, str]:
    """What an expert has stored, by the id of the round's question."""
    return {question: choice_of(value) for question, value in participation.answers.values_list("question", "value")}


@transaction.atomic
def save(participation: Participation, given: Sequence[Given]) -> dict[UUID, str]:
    """Store answers, all or none, and return what now stands for those questions.

    The choice made last wins, not the one that arrives last: a phone that comes back online must not undo what
    its owner has since answered elsewhere.
    """
    now = timezone.now()
    Participation.objects.select_for_update().get(pk=participation.pk)  # see rounds.close
    round_ = Round.objects.get(pk=participation.round_id)
    if not round_.is_open:
        raise RoundClosed(_("{round} has closed, so this change was not saved.").format(round=round_))
    questions = {each.question for each in given}
    if round_.questions.filter(pk__in=questions).count() != len(questions):
        raise InputError(_("This question is not part of the round."))
    stored = {answer.question_id: answer for answer in participation.answers.filter(question__in=questions)}
    changed = {}
    for each in given:
        answer = Answer(
            participation=participation,
            question_id=each.question,
            value=_value(each.choice, round_.scale),
            given_at=min(each.at or now, now),
        )
        if each.question not in stored or stored[each.question].given_at <= answer.given_at:
            stored[each.question] = changed[each.question] = answer
    Answer.objects.bulk_create(
        changed.values(),
        update_conflicts=True,
        unique_fields=["participation", "question"],
        update_fields=["value", "given_at"],
    )
    return {question: choice_of(answer.value) for question, answer in stored.items()}


@transaction.atomic
def submit(participation: Participation, given: Sequence[Given] = ()) -> None:
    """Say that an expert has finished. They can still amend their answers until the round closes."""
    save(participation, given)
    if not participation.answers.exists():
        raise InputError(_("Answer at least one question before you submit."))
    participation.submitted_at = timezone.now()
    participation.save(update_fields=["submitted_at"])


def _value(choice: str, scale: Scale) -> dict[str, Any]:
    if choice == CANNOT_JUDGE:
        return {"cannot_judge": True}
    if all(choice != term.code for term in scale.terms):
        raise InputError(_("{choice} is not one of the possible answers.").format(choice=quoted(choice)))
    return {"term": choice}
