"""The experts' reasons and suggestions, before their peers see them."""

import hashlib
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from elicitation.forms import reporting_to
from elicitation.forms.questions import QuestionForm
from elicitation.models import Answer, Question, Study
from elicitation.rounds import moderation
from elicitation.views.pages import flashing_refusals, study_page
from elicitation.views.tabs import Tab


def _seen(answer: Answer) -> str:
    return hashlib.sha256(answer.reason.encode()).hexdigest()[:16]


def _numbers(request: HttpRequest, name: str) -> list[int]:
    return [int(text) for text in request.POST.getlist(name) if text.isdecimal() and len(text) < 18]


def reasons(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    given = moderation.reasons(study)
    if request.method == "POST":
        decisions = []
        for answer in given.filter(pk__in=_numbers(request, "answer")):
            words = request.POST.get(f"words-{answer.pk}", "").replace("\r\n", "\n").replace("\x00", "").strip()
            words = words if f"show-{answer.pk}" in request.POST else ""
            if request.POST.get(f"seen-{answer.pk}") != _seen(answer):
                messages.warning(
                    request,
                    _("A reason on {id} was rewritten meanwhile. Read it again.").format(id=answer.question.key),
                )
            elif answer.awaits_moderation or words != answer.shown:
                decisions.append((answer, words))
        messages.success(request, _("Decisions saved: {count}.").format(count=moderation.moderate(study, decisions)))
        return redirect(request.get_full_path())
    page = Paginator(given, 40).get_page(request.GET.get("page"))
    rows = [(answer, _seen(answer)) for answer in page]
    return study_page(
        request, study, Tab.COMMENTS, "elicitation/reasons.html", page=page, rows=rows, **moderation.waiting(study)
    )


def suggestions(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    chosen, promotes = _numbers(request, "suggestion"), "promote" in request.POST
    made = list(moderation.suggestions(study).select_related("answer__question", "question"))
    data = request.POST.copy() if promotes else None
    if data is not None and not data.get("text", "").strip():
        data["text"] = next((each.text for each in made if each.pk in chosen), "")
    form = QuestionForm(data, Question(study=study, from_model=False))
    if form.is_valid():
        with reporting_to(form):
            # One in no section would come before all others.
            prompt = next((each.answer.question.question for each in made if each.pk in chosen), None)
            form.question.section = form.question.section or (prompt.section if prompt else None)
            moderation.handle(study, chosen, form.question)
            messages.success(request, _("The next round asks this as {id}.").format(id=form.question.key))
            return redirect("suggestions", study.id)
    elif "dismiss" in request.POST:
        with flashing_refusals(request):
            moderation.handle(study, chosen, None)
        return redirect("suggestions", study.id)
    return study_page(
        request,
        study,
        Tab.COMMENTS,
        "elicitation/suggestions.html",
        form=form,
        chosen=chosen,
        open=[each for each in made if not each.handled],
        handled=[each for each in made if each.handled],
        **moderation.waiting(study),
    )
