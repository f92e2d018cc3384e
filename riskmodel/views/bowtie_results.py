"""The page of a bow-tie's or an event tree's assessment."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from elicitation.views.pages import study_page
from elicitation.views.tabs import Tab
from riskmodel.assessing import assessments
from riskmodel.drawing.top_event import top_membership_plot
from riskmodel.editor import versions
from riskmodel.engine import BowTie
from riskmodel.models import Assessment
from riskmodel.tables.bowtie import BowTieTables
from riskmodel.views import diagrams
from riskmodel.views.results import poll
from tabular import fold


def detail(request: HttpRequest, assessment_id: UUID) -> HttpResponse:
    assessment = get_object_or_404(Assessment.objects.visible_to(request.user), pk=assessment_id)
    if not assessment.version.bowtie:
        return redirect(assessment)
    if request.headers.get("HX-Request"):
        return poll(assessment)
    study, context = assessment.version.model.study, {}
    if assessment.is_done and (bowtie := assessment.bowtie):
        if download := diagrams.of_bowtie(request, assessment.version, assessment):
            return download
        result, node = assessment.result, diagrams.selected(request, bowtie)
        tables = BowTieTables(bowtie, result)
        curves = [(words, each.top.estimate) for words, each in tables.result.situations]
        context = {
            "result": result,
            "tables": tables,
            # The headings say that these are frequencies.
            "warnings": [each for each in result.warnings if each.code != "frequencies"],
            "plot": top_membership_plot(result, curves),
            "diagrams": diagrams.bowtie_diagrams(bowtie, result, node),
            "latest": versions.latest(study),
            "others": assessments.listed(study).filter(state="done").exclude(pk=assessment.pk).reverse()[:50],
            "node": _node(assessment, bowtie, node) if node else None,
        }
    return study_page(request, study, Tab.MODEL, "riskmodel/bowtie_assessment.html", assessment=assessment, **context)


def _node(assessment: Assessment, bowtie: BowTie, name: str) -> dict[str, Any]:
    """Where the figures of a part come from."""
    fork, outcome = bowtie.fork.get(name), bowtie.outcome.get(name)
    own = fork.events if fork else [outcome.condition] if outcome else [name]
    behind = {*own, *bowtie.beneath(*own)}
    sources = {event.id: event for event in bowtie.inputs}
    rated = assessment.aggregation.result.events if assessment.aggregation else ()
    numbers = {fold(event.id): number for number, event in enumerate(rated)}
    inputs = [
        (each, sources[each.id], [(key, numbers[fold(key)]) for key in bowtie.asked(each.id) if fold(key) in numbers])
        for each in assessment.result.solution.events
        if each.id in behind and each.id in sources
    ]
    return {"id": name, "label": bowtie.label_of(name), "inputs": inputs, "is_barrier": name in bowtie.barrier}
