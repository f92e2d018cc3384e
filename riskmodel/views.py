import math
from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from aggregation import runs
from aggregation.methods import SUBJECTS
from aggregation.models import Aggregation, Analysis
from elicitation import jobs, rounds
from elicitation.forms import reporting_to
from elicitation.models import Round, Study
from elicitation.views.pages import flash_notes, flashing_refusals, study_page
from fuzzy.plots import LogAxis, MembershipPlot, bar
from riskmodel import assessments, impacts, versions
from riskmodel.engine.criteria import ACCEPTABLE_BELOW
from riskmodel.forms import UploadForm
from riskmodel.models import Assessment

EXAMPLE_TABLES = ("gates.csv", "events.csv")


def tree(request: HttpRequest, study_id: UUID) -> HttpResponse:
    studies = Study.objects.coordinated_by if request.method == "POST" else Study.objects.visible_to
    study = get_object_or_404(studies(request.user), pk=study_id)
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        with reporting_to(form):
            notes: list[str] = []
            count = len(versions.upload(study, **form.cleaned_data, notes=notes).tree.events)
            message = ngettext(
                "The tree is stored, with {count} question.", "The tree is stored, with {count} questions.", count
            )
            messages.success(request, message.format(count=count))
            flash_notes(request, notes)
            return redirect("riskmodel:tree", study.id)
    version = versions.latest(study)
    return study_page(
        request, study, "riskmodel/tree.html", form=form, version=version, open_round=rounds.current(study)
    )


@require_POST
def choose_top(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    if version := versions.latest(study):
        with flashing_refusals(request):
            version = versions.choose_top(version, request.POST.get("top", ""))
            messages.success(request, _("{top} is the top event.").format(top=version.top))
    return redirect("riskmodel:tree", study.id)


def example(request: HttpRequest, name: str) -> FileResponse:
    if name not in EXAMPLE_TABLES:
        raise Http404
    return FileResponse((settings.EXAMPLES_DIR / "cavern-well" / name).open("rb"), as_attachment=True)


def headline(request: HttpRequest, round_id: UUID) -> HttpResponse:
    """A fragment of the study's overview."""
    round_ = get_object_or_404(Round.objects.visible_to(request.user), pk=round_id)
    aggregation = runs.leading(round_)
    assessment = assessments.leading(aggregation) if aggregation else None
    return study_page(
        request,
        round_.study,
        "riskmodel/_headline.html",
        round=round_,
        aggregation=aggregation,
        assessment=assessment,
        pending=any(job and job.is_pending for job in (aggregation, assessment)),
        **(_comparison(assessment) if assessment and assessment.is_done else {}),
    )


def top_event(request: HttpRequest, aggregation_id: UUID) -> HttpResponse:
    """A fragment of an aggregation's page."""
    aggregation = get_object_or_404(Aggregation.objects.visible_to(request.user), pk=aggregation_id, state="done")
    try:
        wanted = request.GET.get("assessment")
        chosen = get_object_or_404(aggregation.assessments, pk=wanted) if wanted else None
    except ValidationError as error:
        raise Http404 from error
    assessment = chosen or assessments.leading(aggregation)
    study = aggregation.round.study
    context: dict[str, Any] = {"aggregation": aggregation, "assessment": assessment, "latest": versions.latest(study)}
    if assessment:
        context["others"] = aggregation.assessments.exclude(pk=assessment.pk).select_related("version")
        if assessment.is_done:
            context |= _comparison(assessment)
            context["warnings"] = [
                each for each in assessment.result.warnings if each not in aggregation.result.warnings
            ]
    return study_page(request, study, "riskmodel/_top_event.html", **context)


@require_POST
def assess(request: HttpRequest, aggregation_id: UUID) -> HttpResponse:
    aggregation = get_object_or_404(Aggregation.objects.analysed_by(request.user), pk=aggregation_id, state="done")
    if version := versions.latest(aggregation.round.study):
        with flashing_refusals(request):
            return redirect(assessments.request(aggregation, version, request.POST.get("top", version.top)))
    return redirect(aggregation)


@require_POST
def retry(request: HttpRequest, assessment_id: UUID) -> HttpResponse:
    assessment = get_object_or_404(Assessment.objects.analysed_by(request.user), pk=assessment_id)
    jobs.retry(assessment)
    return redirect(assessment)


def impact(request: HttpRequest, analysis_id: UUID) -> HttpResponse:
    """A fragment of a comparison's page. A POST solves the current tree for it."""
    visible = Analysis.objects.visible_to(request.user).defer("result_json")
    analysis = get_object_or_404(visible, pk=analysis_id, state="done")
    if request.method == "POST" or SUBJECTS[analysis.subject].leaves_out:
        get_object_or_404(visible.analysed_by(request.user), pk=analysis_id)
    round_ = Round.objects.get(aggregations=analysis.aggregation_id)
    latest = versions.latest(round_.study)
    if request.method == "POST":
        if latest:
            impacts.request(analysis, latest)
        return redirect(analysis)
    job = analysis.impacts.last()
    context: dict[str, Any] = {"analysis": analysis, "impact": job, "latest": latest, "time_basis": round_.time_basis}
    if job and job.is_done:
        tops = list(job.result.variants)
        if SUBJECTS[analysis.subject].leaves_out:
            tops.sort(key=lambda top: -max(top.factor, 1 / top.factor) if top.factor else -math.inf)
        tops.insert(0, job.result.base)
        limits = [ACCEPTABLE_BELOW / 2] if round_.time_basis == "year" else []
        ends = [
            end
            for top in tops
            for end in (top.lowest if top.suits_decisions else None, top.probability, top.highest)
            if end
        ]
        axis = LogAxis.around([], ends + limits, most_ticks=4)
        context |= {
            "result": job.result,
            "axis": axis,
            "limit": axis.x(ACCEPTABLE_BELOW) if limits else None,
            "rows": [(x, None if x.refusal else bar(axis, x.lowest or 0, x.highest or 0, x.probability)) for x in tops],
        }
    return study_page(request, round_.study, "riskmodel/_impact.html", **context)


def _comparison(assessment: Assessment) -> dict[str, Any]:
    alongside = assessments.alongside(assessment)
    others = [each for each in alongside if each.aggregation_id != assessment.aggregation_id]
    pointed = [each for each in others if each.result.solution.top.probability is not None]
    curves = [(str(each.aggregation), each.result.solution.estimate) for each in (assessment, *pointed[-2:])]
    verdict = assessment.result.verdict
    return {
        "result": assessment.result,
        "alongside": alongside if others else [],
        "plot": MembershipPlot.of(curves, verdict.limit if verdict else None),
        "pool_ratio": assessments.pool_ratio(alongside),
    }
