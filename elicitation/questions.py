"""Changing the questions that the next round will ask."""

import hashlib
from collections.abc import Sequence
from itertools import combinations

from django.db import transaction
from django.db.models import Max, QuerySet
from django.dispatch import Signal
from django.utils.translation import gettext as _

from elicitation.models import Question, Spec, Study
from elicitation.models.documents import dump
from elicitation.profiles import ScoreTable
from tabular import InputError, fold
from tabular.wording import listing

MAX_QUESTIONS = 5_000
MAX_ALTERNATIVES = 7

# Sent with `study`. A receiver returns what the experts might compare in pairs.
alternatives_wanted = Signal()


def current(study: Study) -> QuerySet[Question]:
    return study.questions.filter(retired=False)


@transaction.atomic
def set_events(study: Study, wanted: Sequence[Question]) -> None:
    """Make these unsaved questions the model's. One with a known key keeps its history and how it is answered."""
    study.lock()
    keys = {fold(question.key) for question in wanted}
    if taken := [x.key for x in study.questions.filter(kind__in=Question.BACKGROUND) if fold(x.key) in keys]:
        raise InputError(_("{ids} is already the id of a seed question.").format(ids=listing(taken)))
    # A new event is answered like the others, if they are all answered alike.
    formats = list(current(study).filter(from_model=True).order_by().values("kind", "spec_json").distinct()[:2])
    for question in wanted if len(formats) == 1 else ():
        question.kind, question.spec_json = formats[0]["kind"], formats[0]["spec_json"]
    _replace(study, study.questions.filter(from_model=True), wanted, ["key", "text", "guidance", "from_model"])


@transaction.atomic
def set_format(study: Study, kind: str, spec: Spec) -> None:
    """Say how every basic event is answered."""
    study.lock()
    study.questions.filter(from_model=True).update(kind=kind, spec_json=dump(spec))


@transaction.atomic
def save(question: Question) -> None:
    """Store a new or changed question."""
    study = question.study
    study.lock()
    if fold(question.key) in map(fold, study.questions.exclude(pk=question.pk).values_list("key", flat=True)):
        raise InputError(_("Another question has, or once had, the id {id}.").format(id=question.key))
    if question._state.adding:
        question.position = max(study.questions.aggregate(last=Max("position", default=0))["last"] + 1, MAX_QUESTIONS)
    question.save()
    _check_count(study)


@transaction.atomic
def remove(question: Question) -> None:
    """Earlier rounds keep it."""
    question.study.lock()
    if question.from_model:
        raise InputError(_("{id} is a basic event. Remove it from the fault tree instead.").format(id=question.key))
    _replace(question.study, question.study.questions.filter(pk=question.pk), [], ["text"])


@transaction.atomic
def set_profile(study: Study, *, asked: bool, table: ScoreTable | None = None) -> None:
    """Say whether experts are asked for their profile, and perhaps change how it is scored."""
    study.lock()
    study.score_table = table or study.score_table
    study.save(update_fields=["score_table_json"])
    question = _background(Question.Kind.PROFILE, "", _("Your background"), Spec(score_table=study.score_table))
    _replace(study, study.questions.filter(kind=question.kind), [question] if asked else [], ["spec_json"])


def asks_profile(study: Study) -> bool:
    return current(study).filter(kind=Question.Kind.PROFILE).exists()


@transaction.atomic
def set_alternatives(study: Study, names: Sequence[str]) -> None:
    """Ask the experts to compare each two of these. With none, they are asked for no comparison."""
    if names and not 2 <= len(names) <= MAX_ALTERNATIVES:
        raise InputError(_("List from 2 to {most} alternatives, one on each line.").format(most=MAX_ALTERNATIVES))
    if len(set(map(fold, names))) < len(names):
        raise InputError(_("An alternative is listed twice."))
    study.lock()
    text = _("Which matters more: “{0}” or “{1}”?")
    pairs = [
        _background(Question.Kind.PAIR, "\n".join(pair), text.format(*pair), Spec(options=pair))
        for pair in combinations(names, 2)
    ]
    _replace(study, study.questions.filter(kind=Question.Kind.PAIR), pairs, ["text"])


def alternatives(study: Study) -> list[str]:
    pairs = current(study).filter(kind=Question.Kind.PAIR)
    return list(dict.fromkeys(name for pair in pairs for name in pair.spec.options))


def suggested_alternatives(study: Study) -> list[str]:
    replies = alternatives_wanted.send(Study, study=study)
    return [name for _receiver, names in replies for name in names or ()][:MAX_ALTERNATIVES]


def _background(kind: str, identity: str, text: str, spec: Spec) -> Question:
    # No event's id holds a space, so this key cannot clash with one.
    key = f"{kind} {hashlib.sha256(identity.encode()).hexdigest()[:16]}"
    return Question(key=key, kind=kind, text=text, spec_json=dump(spec), from_model=False)


def _replace(study: Study, group: QuerySet[Question], wanted: Sequence[Question], fields: list[str]) -> None:
    known = {fold(key): pk for key, pk in study.questions.values_list("key", "id")}
    group.update(retired=True)
    for position, question in enumerate(wanted):
        question.id = known.get(fold(question.key), question.id)
        question.study, question.position = study, position
    changing = [*fields, "position", "retired"]
    Question.objects.bulk_create(wanted, update_conflicts=True, unique_fields=["id"], update_fields=changing)
    study.questions.filter(retired=True, askings=None).delete()
    _check_count(study)


def _check_count(study: Study) -> None:
    if current(study).count() > MAX_QUESTIONS:
        raise InputError(_("A study can have at most {most:,} questions.").format(most=MAX_QUESTIONS))
