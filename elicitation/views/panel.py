from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from elicitation import panel, rounds
from elicitation.forms import ExpertForm, NewExpertsForm, reporting_to
from elicitation.models import Expert, Study
from elicitation.views.pages import flash_notes, flashing_refusals, study_page


def index(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    form = NewExpertsForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        with reporting_to(form):
            notes: list[str] = []
            newcomers = panel.read_lines(form.cleaned_data["lines"])
            if source := form.cleaned_data["table"]:
                newcomers += panel.read_table(source, notes)
            added = len(panel.add(study, newcomers))
            messages.success(
                request, ngettext("{count} expert added.", "{count} experts added.", added).format(count=added)
            )
            if repeated := len(newcomers) - added:
                note = ngettext("{count} was already on the panel.", "{count} were already on the panel.", repeated)
                notes.append(note.format(count=repeated))
            flash_notes(request, notes)
            return redirect("panel", study.id)
    experts = list(study.experts.all())
    unweighted = sum(expert.weight is None for expert in experts)
    return study_page(
        request,
        study,
        "elicitation/panel.html",
        form=form,
        experts=experts,
        partly_weighted=0 < unweighted < len(experts),
        open_round=rounds.current(study),
    )


def change(request: HttpRequest, expert_id: UUID) -> HttpResponse:
    expert = get_object_or_404(Expert.objects.coordinated_by(request.user), pk=expert_id)
    form = ExpertForm(request.POST or None, instance=expert)
    if form.is_valid():
        with reporting_to(form, "email"):
            panel.change(expert)
            messages.success(request, _("{expert} is saved.").format(expert=expert.identity))
            return redirect("panel", expert.study_id)
    return study_page(request, expert.study, "elicitation/expert.html", form=form, expert=expert)


@require_POST
def remove(request: HttpRequest, expert_id: UUID) -> HttpResponse:
    expert = get_object_or_404(Expert.objects.coordinated_by(request.user), pk=expert_id)
    with flashing_refusals(request):
        panel.remove(expert)
        messages.success(request, _("{expert} is removed from the panel.").format(expert=expert.identity))
    return redirect("panel", expert.study_id)
