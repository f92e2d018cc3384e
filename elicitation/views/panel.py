from dataclasses import replace
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models.functions import Lower
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from elicitation.forms import reporting_to
from elicitation.forms.panel import ExpertForm, NewExpertsForm
from elicitation.models import Expert, Study
from elicitation.panel import panel, withdrawal
from elicitation.rounds import rounds
from elicitation.views.pages import flash_notes, flashing_refusals, study_page
from elicitation.views.previews.preview import Outcome, Preview
from elicitation.views.tabs import Tab


def index(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    preview = Preview(request, study, Tab.PANEL)
    form = preview.bind(NewExpertsForm)
    if response := preview.respond(form, lambda: _add(request, study, preview, form)):
        return response
    experts = study.experts.order_by(Lower("name"), "email", "number")
    return study_page(
        request,
        study,
        Tab.PANEL,
        "elicitation/panel.html",
        form=form,
        page=Paginator(experts, 200).get_page(request.GET.get("page")),
        groups=panel.groups(study),
        partly_weighted=experts.filter(weight=None).exists() and experts.exclude(weight=None).exists(),
        open_round=rounds.current(study),
    )


def _add(request: HttpRequest, study: Study, preview: Preview, form: NewExpertsForm) -> Outcome | HttpResponse:
    """Those who are only typed are added at once."""
    given = form.cleaned_data
    newcomers = panel.read_lines(given["lines"], preview.notes)
    newcomers += panel.read_table(given["table"], preview.notes) if given["table"] else []
    newcomers = [replace(each, group=each.group or given["group"]) for each in newcomers]
    if (given["table"] or preview.is_resumed) and not preview.is_confirmed:
        return _outcome(study, panel.preview(study, newcomers))
    added = len(panel.add(study, newcomers, by_lot=True))
    messages.success(request, ngettext("{count} expert added.", "{count} experts added.", added).format(count=added))
    if repeated := len(newcomers) - added:
        note = ngettext("{count} was already on the panel.", "{count} were already on the panel.", repeated)
        messages.warning(request, note.format(count=repeated))
    flash_notes(request, [] if preview.is_resumed else preview.notes)
    return redirect("panel", study.id)


def _outcome(study: Study, found: list[tuple[Expert, bool]]) -> Outcome:
    adding = _("Added, and invited at once") if rounds.current(study) else _("Added")
    rows = [
        (
            x.name or x.email,
            x.email,
            x.group,
            "" if x.weight is None else f"{x.weight:g}",
            adding if new else _("Already listed; stays as it is"),
        )
        for x, new in found
    ]
    summary = _("{new} of these {count} experts will be added.").format(
        new=sum(new for _expert, new in found), count=len(found)
    )
    return Outcome(summary, (_("Expert"), _("Email"), _("Group"), _("Weight"), _("What happens")), rows)


def change(request: HttpRequest, expert_id: UUID) -> HttpResponse:
    expert = get_object_or_404(Expert.objects.coordinated_by(request.user), pk=expert_id)
    form = ExpertForm(request.POST or None, instance=expert)
    if form.is_valid():
        with reporting_to(form):
            panel.change(expert)
            messages.success(request, _("{expert} is saved.").format(expert=expert.identity))
            return redirect("panel", expert.study_id)
    return study_page(
        request,
        expert.study,
        Tab.PANEL,
        "elicitation/expert.html",
        form=form,
        expert=expert,
        groups=panel.groups(expert.study),
        open_round=rounds.current(expert.study),
    )


@require_POST
def remove(request: HttpRequest, expert_id: UUID) -> HttpResponse:
    expert = get_object_or_404(Expert.objects.coordinated_by(request.user), pk=expert_id)
    with flashing_refusals(request):
        panel.remove(expert)
        messages.success(request, _("{expert} is removed from the panel.").format(expert=expert.identity))
    return redirect("panel", expert.study_id)


@require_POST
def end_links(request: HttpRequest, expert_id: UUID) -> HttpResponse:
    expert = get_object_or_404(Expert.objects.coordinated_by(request.user), pk=expert_id)
    with flashing_refusals(request):
        panel.end_links(expert, reissue="reissue" in request.POST)
        messages.success(request, _("Their earlier links have stopped working."))
        if "reissue" in request.POST:
            return redirect("outbox", expert.study_id)
    return redirect("expert", expert.id)


@require_POST
def withdraw(request: HttpRequest, expert_id: UUID) -> HttpResponse:
    expert = get_object_or_404(Expert.objects.coordinated_by(request.user), pk=expert_id)
    if "sure" in request.POST:
        (withdrawal.erase if "erase" in request.POST else withdrawal.withdraw)(expert)
    return redirect("expert", expert.id)
