"""Bringing in a study whose rounds were run elsewhere."""

from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from aggregation.methods import Estimates, Quantity, Ratings
from aggregation.methods.readers.history import History
from elicitation.models import Answer, Question, Spec, Study, User
from elicitation.panel import panel
from elicitation.questions import kinds, questions
from elicitation.questions.quantities import LEVELS
from elicitation.rounds import rounds
from elicitation.runtime.documents import dump
from elicitation.studies import audit, studies
from fuzzy import NUMBERED, SCALES
from fuzzy.scales import CANNOT_JUDGE
from tabular import InputError

Stored = tuple[kinds.Value, kinds.Fields | None]


@transaction.atomic
def import_study(study: Study, history: History, origin: str, owner: User) -> Study:
    """Each round is opened, filled and closed as any other is, but nobody is written to."""
    every = list(history.rounds.values())
    study.scale = every[0].scale if isinstance(every[0], Ratings) and not _is_likert(every[0]) else SCALES["common-7"]
    study.credit = _("Imported from {file}. The rules of consensus were applied afterwards.").format(file=origin)
    studies.create(study, owner, imported_from=origin)
    names = list(dict.fromkeys(name for given in every for name in given.experts))
    if too_long := [name for name in names if len(name) > 200 or len(history.groups.get(name, "")) > 100]:
        raise InputError(_("The name or the group of {expert}… is far too long.").format(expert=too_long[0][:30]))
    panel.add(study, [panel.Newcomer(name, group=history.groups.get(name, "")) for name in names])
    asked = _questions(history)
    questions.add(study, list(asked.values()))
    for given in every:
        rows = dict(_answers(given))
        rounds.plan(
            study, [question.id for key, question in asked.items() if key not in rows and not question.is_background]
        )
        round_ = rounds.open_next(study, by_mail=False)
        parts, ids = (
            dict(round_.participations.values_list("expert__name", "id")),
            dict(round_.questions.values_list("key", "id")),
        )
        stored = Answer.objects.bulk_create(
            (
                Answer(
                    participation_id=parts[name],
                    question_id=ids[asked[key].key],
                    value=each[0],
                    typed=each[1],
                    given_at=study.created_at,
                )
                for key, row in rows.items()
                for name, each in zip(given.experts, row, strict=True)
                if each
            ),
            batch_size=2_000,
        )
        round_.participations.exclude(answers=None).update(submitted_at=round_.opened_at)
        audit.record(study, "answers-imported", round=round_.number, file=origin, answers=len(stored))
        rounds.close(round_)
    return study


def _is_likert(ratings: Ratings) -> bool:
    return ratings.scale in NUMBERED.values()


def _questions(history: History) -> dict[str, Question]:
    every, forms = list(history.rounds.values()), dict[str, dict[str, Any]]()
    rated = [given for given in every if isinstance(given, Ratings)]
    ranges = any(given.confidences or ".." in "".join(set().union(*given.answers)) for given in rated)
    for given in every:
        if isinstance(given, Estimates):
            for each in given.questions:
                if each.form == "quantiles" and given.levels != LEVELS:
                    raise InputError(
                        _("A study holds quantiles as q5, q50 and q95. “tholos cooke” reads other levels.")
                    )
                if forms.setdefault(each.id, _form(each)) != _form(each):
                    raise InputError(
                        _("{id} has another unit, scale or true value in a later round.").format(id=each.id)
                    )
        elif not _is_likert(given):
            forms |= {key: {"spec_json": dump(Spec(ranges))} for key in given.events}
        elif ranges:
            raise InputError(_("A rating on a numbered scale can have no range and no confidence."))
        else:
            spec = dump(Spec(options=tuple(term.label for term in given.scale.terms)))
            forms |= {key: {"kind": Question.Kind.LIKERT, "spec_json": spec} for key in given.events}
    # A question that is named by its wording is given an id.
    return {
        key: Question(key=key if questions.is_id(key) else "", text=label or key, **forms[key])
        for key, label in history.labels.items()
    }


def _form(quantity: Quantity) -> dict[str, Any]:
    kind = quantity.form if quantity.true_value is None else Question.Kind.SEED
    return {"kind": kind, "spec_json": dump(Spec(measure=quantity.measure)), "known_value": quantity.true_value}


def _answers(given: Ratings | Estimates) -> Iterator[tuple[str, list[Stored | None]]]:
    """Each question's answers: the value, and the fields that would have given it."""
    if isinstance(given, Estimates):
        for question, row in zip(given.questions, given.answers, strict=True):
            values = (dict(zip((*kinds.ENDS, "confidence"), numbers, strict=False)) for numbers in row)
            yield (
                question.id,
                [
                    (x, {name: f"{100 * y:g} %" if name == "confidence" and y else repr(y) for name, y in x.items()})
                    if x
                    else None
                    for x in values
                ],
            )
        return
    likert = _is_likert(given)
    for index, event in enumerate(given.events):
        sure = given.confidences[index] if given.confidences else [1.0] * len(given.experts)
        yield event, [_rating(*each, likert=likert) for each in zip(given.answers[index], sure, strict=True)]


def _rating(text: str, confidence: float, *, likert: bool) -> Stored | None:
    if text in ("", CANNOT_JUDGE):
        return ({"cannot_judge": True}, None) if text else None
    if likert:
        return {"option": int(text)}, None
    value: kinds.Value = dict(zip(("term", "to"), text.split(".."), strict=False)) | (
        {"confidence": confidence} if confidence < 1 else {}
    )
    return value, {"choice" if name == "term" else name: str(each) for name, each in value.items()} if len(
        value
    ) > 1 else None
