from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from elicitation import invitations, rounds
from elicitation.models import Answer, Message, Round, Study
from elicitation.views.pages import flashing_refusals, study_page


@require_POST
def open_next(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    with flashing_refusals(request):
        round_ = rounds.open_next(study)
        messages.success(request, _("{round} is open.").format(round=round_))
        return redirect(round_)
    return redirect(study)


def detail(request: HttpRequest, round_id: UUID) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=round_id)
    return study_page(request, round_.study, "elicitation/round.html", **_progress(round_))


def progress(request: HttpRequest, round_id: UUID) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=round_id)
    if not round_.is_open:
        return HttpResponseClientRefresh()
    return study_page(request, round_.study, "elicitation/_progress.html", **_progress(round_))


@require_POST
def remind(request: HttpRequest, round_id: UUID) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=round_id)
    with flashing_refusals(request):
        count = invitations.remind(round_)
        message = ngettext("{count} reminder is in the outbox.", "{count} reminders are in the outbox.", count)
        messages.success(request, message.format(count=count))
    return redirect(round_)


def close(request: HttpRequest, round_id: UUID) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=round_id)
    if request.method == "POST":
        rounds.close(round_)
    if not round_.is_open:
        return redirect("aggregation:round", round_.id)
    judged = Answer.objects.filter(question__round=round_, value__isnull=False).exclude(value__has_key="cannot_judge")
    unanswered = rounds.main_questions(round_).exclude(pk__in=judged.values("question"))
    return study_page(
        request,
        round_.study,
        "elicitation/close.html",
        unanswered=unanswered,
        lacking=rounds.lacking_background(round_),
        **_progress(round_),
    )


def _progress(round_: Round) -> dict[str, Any]:
    parts = list(rounds.progress(round_))
    submitted = sum(part.submitted_at is not None for part in parts)
    started = sum(part.submitted_at is None and part.begun > 0 for part in parts)  # type: ignore[attr-defined]
    return {
        "round": round_,
        "parts": parts,
        "submitted": submitted,
        "started": started,
        "not_started": len(parts) - submitted - started,
        "question_count": rounds.main_questions(round_).count(),
        "held_mail": round_.messages.filter(held=True).exists(),
        "failed_mail": round_.messages.filter(state=Message.State.FAILED).count(),
    }
