"""A study's stored bow-tie or event tree, and the register of its barriers."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from elicitation.forms import reporting_to, show_only_for
from elicitation.models import Study
from elicitation.views.pages import study_page
from elicitation.views.previews.preview import Preview
from elicitation.views.tabs import Tab
from riskmodel.assessing import assessments
from riskmodel.editor import barriers, bowtie_changes, drafts, versions
from riskmodel.engine import BowTie
from riskmodel.forms.bowtie_editor import StatusForm
from riskmodel.forms.trees import ModelUploadForm
from riskmodel.views import diagrams
from riskmodel.views.trees import uploaded


def _study(request: HttpRequest, study_id: UUID) -> Study:
    studies = Study.objects.coordinated_by if request.method == "POST" else Study.objects.visible_to
    return get_object_or_404(studies(request.user), pk=study_id)


def model(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = _study(request, study_id)
    preview = Preview(request, study, Tab.MODEL)
    form = preview.bind(ModelUploadForm)
    if response := preview.respond(form, lambda: uploaded(request, study, preview, form.cleaned_data["model"])):
        return response
    (draft, stored), version = drafts.current(study), versions.latest(study)
    context: dict[str, Any] = {"form": form, "version": version, "model": stored}
    context["is_editable"] = isinstance(draft.tree, BowTie)
    if version and (bowtie := version.bowtie):
        node, listed = diagrams.selected(request, bowtie), assessments.listed(study).reverse()
        context |= {
            "bowtie": bowtie,
            "diagrams": diagrams.bowtie_diagrams(bowtie, None, node),
            "node": node and {"id": node, "label": bowtie.label_of(node)},
            "is_ready": assessments.is_ready(version),
            "current": assessments.current(version),
            "assessments": listed[:20],
        }
    return study_page(request, study, Tab.MODEL, "riskmodel/bowtie.html", **context)


def register(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = _study(request, study_id)
    version = versions.latest(study)
    if not version or not (bowtie := version.bowtie):
        return redirect("riskmodel:bowtie", study.id)
    chosen, form = bowtie.barrier.get(request.GET.get("node", "")), None
    if chosen:
        form = StatusForm(request.POST or None, initial=vars(chosen))
        show_only_for(form, "status", ["degraded"], "if_degraded")
        if form.is_valid():
            with reporting_to(form):
                _version, assessment = barriers.mark(study, chosen.id, **form.cleaned_data)
                messages.success(request, _("{barrier} is up to date.").format(barrier=chosen.id))
                return redirect(assessment or request.path)
    rows = [(x, bowtie.label_of(x.id), bowtie_changes.holders(bowtie, x.id)) for x in bowtie.barriers]
    node = chosen and {"id": chosen.id, "label": bowtie.label_of(chosen.id)}
    return study_page(request, study, Tab.MODEL, "riskmodel/barrier_register.html", rows=rows, node=node, form=form)
