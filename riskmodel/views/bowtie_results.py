"""The page of a bow-tie's or an event tree's assessment."""

from dataclasses import replace
from typing import Any
from urllib.parse import quote
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from elicitation.views.pages import study_page
from elicitation.views.tabs import Tab
from fuzzy.tables.table import ResultTable
from riskmodel.assessing import assessments
from riskmodel.drawing.matrix import Placing
from riskmodel.drawing.top_event import top_membership_plot
from riskmodel.editor import versions
from riskmodel.engine import AssessmentResult, BowTie
from riskmodel.models import Assessment
from riskmodel.tables import bowtie as tables
from riskmodel.views import diagrams
from riskmodel.views.results import poll
from tabular import fold


def detail(request: HttpRequest, assessment_id: UUID) -> HttpResponse:
    assessment = get_object_or_404(Assessment.objects.visible_to(request.user), pk=assessment_id)
    if not assessment.version.content.bowtie:
        return redirect(assessment)
    if request.headers.get("HX-Request"):
        return poll(assessment)
    study, context = assessment.version.model.study, {}
    if assessment.is_done and (bowtie := assessment.model.bowtie):
        if download := diagrams.of_bowtie(request, assessment.version, assessment):
            return download
        result, node = assessment.result, diagrams.selected(request, bowtie)
        curves = [(words, each.top.estimate) for words, each in tables.result_of(result).situations]
        context = {
            "result": result,
            "situations": _situations(result),
            "risks": tables.risks_table(result, bowtie),
            "summed_risks": tables.summed_risks(result),
            "placing": Placing(bowtie.matrix, result.bowtie),
            "barriers": tables.barriers_table(result, bowtie).with_links(_to_node),
            "outcomes": tables.outcomes_table(result),
            "threats": tables.threats_table(result, bowtie).with_links(_to_node) if bowtie.kind == "bow-tie" else None,
            # The headings say that these are frequencies.
            "warnings": [each for each in result.warnings if each.code != "frequencies"],
            "plot": top_membership_plot(result, curves),
            "diagrams": diagrams.bowtie_diagrams(bowtie, result, node),
            "latest": versions.latest(study),
            "others": assessments.listed(study).filter(state="done").exclude(pk=assessment.pk).reverse()[:50],
            "node": _node(assessment, bowtie, node) if node else None,
        }
    return study_page(request, study, Tab.MODEL, "riskmodel/bowtie_assessment.html", assessment=assessment, **context)


def _to_node(row: Any) -> str:
    return f"?node={quote(row.id, safe='')}"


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


def _situations(result: AssessmentResult) -> ResultTable:
    """The page shows this table without its title, so the column has to say whose likelihood it holds."""
    table = tables.situations_table(result)
    return table.with_columns(replace(table.pick("likelihood")[0], heading=_("Top event"), style="strong"))
