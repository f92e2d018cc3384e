"""Opening and closing rounds."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import Count, Q, QuerySet
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation import invitations, kinds
from elicitation.models import Answer, Expert, Participation, Round, RoundQuestion, Study, Wording
from tabular import InputError

# Sent with `round` inside the transaction that closes it, so that the work it starts cannot be lost.
round_closed = Signal()


def current(study: Study) -> Round | None:
    return study.rounds.filter(state=Round.State.OPEN).first()


@transaction.atomic
def open_next(study: Study) -> Round:
    """Freeze the study's questions in a new round, and invite the panel."""
    study.lock()
    questions, experts = list(study.questions.filter(retired=False)), list(study.experts.all())
    if still_open := current(study):
        raise InputError(_("{round} is still open.").format(round=still_open))
    if all(question.is_background for question in questions):
        raise InputError(_("The study has no questions yet. Build or upload its fault tree first."))
    if not experts:
        raise InputError(_("The panel is empty. Add experts first."))
    round_ = study.rounds.create(
        number=study.rounds.count() + 1,
        briefing=study.briefing,
        time_basis=study.time_basis,
        scale_json=study.scale_json,
        opened_at=timezone.now(),
    )
    questions.sort(key=lambda question: kinds.KINDS[question.kind].section.order)
    wording = ("key", "kind", "text", "guidance", "spec_json")
    RoundQuestion.objects.bulk_create(
        RoundQuestion(round=round_, question=each, position=position, **{x: getattr(each, x) for x in wording})
        for position, each in enumerate(questions)
    )
    admit(round_, experts)
    return round_


def admit(round_: Round, experts: Sequence[Expert]) -> None:
    Participation.objects.bulk_create(Participation(round=round_, expert=expert) for expert in experts)
    invitations.invite(round_, experts)


@transaction.atomic
def close(round_: Round) -> None:
    """End a round. Every saved answer counts, submitted or not. Closing it again does nothing."""
    round_.study.lock()
    # A save holds its participation's lock, so each one either ends before the close or sees it.
    list(round_.participations.select_for_update().values_list("pk"))
    round_.refresh_from_db()
    if round_.is_open:
        round_.state, round_.closed_at = Round.State.CLOSED, timezone.now()
        round_.save()
        round_closed.send(Round, round=round_)


def main_questions(round_: Round) -> QuerySet[RoundQuestion]:
    """Those that get a result, as against those that weight the experts."""
    return round_.questions.exclude(kind__in=Wording.BACKGROUND)


def progress(round_: Round) -> QuerySet[Participation]:
    """Each expert's part, with how many main questions they have `answered`, and how many of any kind `begun`.

    `unfinished` counts what they have typed that does not count as it stands.
    """
    main = [kind for kind in Wording.Kind if kind not in Wording.BACKGROUND]
    counted = Q(answers__value__isnull=False, answers__question__kind__in=main)
    parts = round_.participations.select_related("expert").order_by("expert__number")
    unfinished = Q(answers__value__isnull=True, answers__typed__isnull=False)
    return parts.annotate(
        answered=Count("answers", filter=counted),
        begun=Count("answers"),
        unfinished=Count("answers", filter=unfinished),
    )


def lacking_background(round_: Round) -> list[Participation]:
    """Those who have started but have not met every seed question and pair, in this round or an earlier one."""
    asked = round_.questions.filter(kind__in=(Wording.Kind.SEED, Wording.Kind.PAIR)).values_list("question", flat=True)
    given = Answer.objects.filter(question__question__in=asked, value__isnull=False)
    counts = dict(given.values_list("participation__expert").annotate(Count("question__question", distinct=True)))
    started = round_.participations.exclude(answers=None).select_related("expert").order_by("expert__number")
    return [part for part in started if counts.get(part.expert_id, 0) < len(asked)]
