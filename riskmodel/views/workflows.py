"""Starting a study from a template, and the steps that its coordinator then takes."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from elicitation.forms import reporting_to
from elicitation.models import Study
from elicitation.views.pages import flash_notes, signed_in, study_page
from elicitation.views.tabs import Tab
from riskmodel.editor import versions
from riskmodel.forms.workflows import BarriersForm, GenerateForm, RiskTemplateForm, TemplateForm
from riskmodel.study_templates import catalogue, delphi_bowtie


def choose_template(request: HttpRequest) -> HttpResponse:
    offered = []
    for name, template in catalogue.TEMPLATES.items():
        posted = request.POST if request.POST.get("template") == name else None
        kind = RiskTemplateForm if template.kind else TemplateForm
        form = kind(posted, request.FILES if posted else None, prefix=name, initial={"title": template.title})
        if form.is_valid():
            flash_notes(request, form.notes if isinstance(form, RiskTemplateForm) else ())
            return redirect(catalogue.create(name, form.study, signed_in(request)))
        offered.append((name, template, form))
    return render(request, "riskmodel/templates.html", {"offered": offered})


def next_step(request: HttpRequest, study_id: UUID) -> HttpResponse:
    """A fragment of the study's overview."""
    study = get_object_or_404(Study.objects.visible_to(request.user), pk=study_id)
    steps = catalogue.steps(study)
    step = next((each for each in steps if not each.is_done), None)
    return study_page(request, study, Tab.OVERVIEW, "riskmodel/_next_step.html", steps=steps, step=step)


def generate(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    if not delphi_bowtie.can_generate(study):
        return redirect(study)
    form = GenerateForm(request.POST or None, delphi_bowtie.candidates(study), delphi_bowtie.draft())
    if form.is_valid():
        with reporting_to(form):
            given = form.cleaned_data
            delphi_bowtie.generate(study, form.kept(), top=given["top"], categories=given["categories"])
            messages.success(request, _("The bow-tie is generated, and the questions of Delphi II are ready."))
            return redirect(study)
    return study_page(request, study, Tab.MODEL, "riskmodel/generate.html", form=form)


def choose_barriers(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    version = versions.latest(study)
    if not delphi_bowtie.can_choose_barriers(study) or not version or not version.bowtie:
        return redirect(study)
    form = BarriersForm(
        request.POST if request.method == "POST" else None, delphi_bowtie.proposals(study), version.bowtie
    )
    if form.is_valid():
        with reporting_to(form):
            delphi_bowtie.add_barriers(study, form.kept())
            messages.success(request, _("The barriers are in the bow-tie, and the next round asks about each."))
            return redirect(study)
    return study_page(request, study, Tab.MODEL, "riskmodel/choose_barriers.html", form=form)
