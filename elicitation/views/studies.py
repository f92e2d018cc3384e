from uuid import UUID

from django.contrib import messages
from django.db import transaction
from django.db.models import Count, OuterRef, Q, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from elicitation import questions, studies
from elicitation.forms import StudyForm
from elicitation.models import Question, Round, Study
from elicitation.views.pages import flash_notes, signed_in, study_page


def index(request: HttpRequest) -> HttpResponse:
    latest = Round.objects.filter(study=OuterRef("pk")).order_by("-number")
    mine = Study.objects.visible_to(request.user).annotate(
        panel_size=Count("experts"),
        round_number=Subquery(latest.values("number")[:1]),
        round_state=Subquery(latest.values("state")[:1]),
    )
    return render(request, "elicitation/studies.html", {"studies": mine.order_by("-created_at")})


def create(request: HttpRequest) -> HttpResponse:
    form = StudyForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        flash_notes(request, form.notes)
        return redirect(studies.create(form.instance, owner=signed_in(request)))
    return render(request, "elicitation/new_study.html", {"form": form})


def overview(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.visible_to(request.user), pk=study_id)
    rounds = list(
        study.rounds.annotate(
            invited=Count("participations"),
            submitted=Count("participations", filter=~Q(participations__submitted_at=None)),
        ).order_by("-number")
    )
    return study_page(
        request,
        study,
        "elicitation/overview.html",
        rounds=rounds,
        latest=rounds[0] if rounds else None,
        latest_closed=next((round_ for round_ in rounds if not round_.is_open), None),
        question_count=questions.current(study).exclude(kind__in=Question.BACKGROUND).count(),
        expert_count=study.experts.count(),
    )


def change(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    with transaction.atomic():
        study.lock()
        form = StudyForm(request.POST or None, request.FILES or None, instance=Study.objects.get(pk=study.pk))
        if form.is_valid():
            form.save()
            flash_notes(request, form.notes)
            messages.success(request, _("The settings are saved."))
            return redirect(study)
    return study_page(request, study, "elicitation/settings.html", form=form)
