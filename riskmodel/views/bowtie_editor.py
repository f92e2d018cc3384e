from dataclasses import replace
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from elicitation.forms import reporting_to
from elicitation.models import Study
from elicitation.views.pages import flashing_refusals, study_page
from elicitation.views.tabs import Tab
from riskmodel.editor import drafts
from riskmodel.engine import BowTie
from riskmodel.forms.bowtie_editor import kinds_for
from riskmodel.forms.matrix import MatrixForm
from riskmodel.views import diagrams
from riskmodel.views.editor import editor_page, faults_of, revision_seen


@require_POST
def start(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    with flashing_refusals(request):
        drafts.start_bowtie(study, revision_seen(request), request.POST.get("kind", ""))
    return redirect("riskmodel:bowtie_editor", study.id)


def edit(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    draft, model = drafts.current(study)
    if not isinstance(bowtie := draft.tree, BowTie):
        return redirect("riskmodel:bowtie", study.id)
    node, faults = diagrams.selected(request, bowtie) or bowtie.id, faults_of(bowtie)
    if node == bowtie.id and bowtie.kind == "event-tree":
        node = bowtie.threats[0].id
    # The fault trees that the selected node heads or lies in.
    roots = [name for name in bowtie.roots if name == node or node in bowtie.beneath(name)]
    tree = diagrams.diagram(request, bowtie, roots, node=node, faulty=faults) if roots else None
    if diagrams.is_all_that_is_wanted(request):
        return HttpResponse(tree or "")
    drawn = diagrams.bowtie_diagrams(bowtie, None, node, faults)
    template = "riskmodel/bowtie_editor.html"
    return editor_page(request, model, draft, node, faults, kinds_for, template, diagrams=drawn, diagram=tree)


def matrix(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    draft, model = drafts.current(study)
    if not isinstance(bowtie := draft.tree, BowTie):
        return redirect("riskmodel:bowtie", study.id)
    form = MatrixForm(request.POST or None, bowtie.matrix)
    if form.is_valid():
        with reporting_to(form):
            edited = replace(draft, tree=replace(bowtie, matrix=form.matrix))
            drafts.edit(study, revision_seen(request), lambda _draft: edited)
            messages.success(request, _("The matrix is in the draft. Save the draft to use it."))
            return redirect("riskmodel:bowtie_editor", study.id)
    return study_page(request, study, Tab.MODEL, "riskmodel/matrix.html", form=form, model=model)
