"""An assessment's own pages: from the top event down, what if, and beside another."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from elicitation.runtime import jobs
from elicitation.views.pages import study_page
from elicitation.views.tabs import Tab
from fuzzy.plots.plot import Plot
from riskmodel.assessing import assessments
from riskmodel.drawing.fault_tree import SHADES
from riskmodel.drawing.harm import harm_plots
from riskmodel.drawing.top_event import top_membership_plot
from riskmodel.editor import versions
from riskmodel.engine import AssessmentResult, BowTieResult, GateResult
from riskmodel.engine.fault_tree.expressions import written
from riskmodel.formats import draw
from riskmodel.forms.trees import SolveForm, read_changes
from riskmodel.models import Assessment
from riskmodel.tables.tree import cut_sets_table, importance_table
from riskmodel.views import diagrams
from riskmodel.views.kinds import pages_of
from tabular import fold

ROWS_AT_FIRST = 15


def _page(request: HttpRequest, assessment: Assessment, template: str, **context: Any) -> HttpResponse:
    return study_page(
        request,
        assessment.version.model.study,
        Tab.MODEL,
        f"riskmodel/{template}.html",
        assessment=assessment,
        **context,
    )


def poll(*waited_for: Assessment) -> HttpResponse:
    return HttpResponse(status=204) if any(each.is_pending for each in waited_for) else HttpResponseClientRefresh()


def detail(request: HttpRequest, assessment_id: UUID, *, top_event: bool = False) -> HttpResponse:
    """With `top_event`, of a bow-tie's left side as a fault tree, which frequencies do not have."""
    assessment = get_object_or_404(Assessment.objects.visible_to(request.user), pk=assessment_id)
    model = assessment.version.content
    if model.bowtie and (not top_event or model.in_frequencies):
        return redirect("riskmodel:bowtie_assessment", assessment.id)
    if request.headers.get("HX-Request"):
        return poll(assessment)
    if not assessment.is_done:
        return _page(request, assessment, "assessment")
    tree, result = assessment.model.tree, assessment.result
    solution, study = result.solution, assessment.version.model.study
    if request.GET.get("as") == "svg":
        return diagrams.download(
            study, f"tree-{assessment.version.number}.svg", draw(tree, solution.top.id, solution), "image/svg+xml"
        )
    node = diagrams.selected(request, tree)
    drawn = diagrams.diagram(request, tree, [solution.top.id], solution, node=node, anchor="#tree")
    if diagrams.is_all_that_is_wanted(request):
        return HttpResponse(drawn)
    latest = versions.latest(study) or assessment.version
    shown = None if "rows" in request.GET else ROWS_AT_FIRST
    importance = importance_table(solution, tree).first(shown)
    return _page(
        request,
        assessment,
        "assessment",
        result=result,
        plot=top_membership_plot(result),
        diagram=drawn,
        shades=[_(words) for _least, _fill, words in SHADES],
        importance=importance.with_links(
            lambda x: f"{diagrams.state(request, x.id)}#tree" if x.id in tree.event else ""
        ),
        cut_sets=cut_sets_table(solution).first(shown),
        has_more=shown and max(len(solution.importance), solution.cut_sets.count if solution.cut_sets else 0) > shown,
        latest=latest,
        others=assessments.listed(study).filter(state="done").exclude(pk=assessment.pk).reverse()[:50],
        solve_form=SolveForm(None, latest.tree, **vars(assessment.settings)),
        **(_node(request, assessment, node) if node else {}),
    )


def _node(request: HttpRequest, assessment: Assessment, name: str) -> dict[str, Any]:
    tree, solution = assessment.model.tree, assessment.result.solution
    figures = {each.id: each for each in (*solution.gates, *solution.events)}
    gate = tree.gate.get(name)
    rated = assessment.aggregation.result.events if assessment.aggregation else ()
    keys = set(map(fold, tree.questions.get(name, ())))

    def listed(names: Any) -> list[Any]:
        return [(tree.gate.get(x) or tree.event[x], diagrams.state(request, x), figures.get(x)) for x in names]

    return {
        "node": gate or tree.event[name],
        "figures": figures.get(name),
        "inputs": listed(gate.distinct_inputs if gate else ()),
        "parents": listed(tree.parents.get(name, ())),
        "node_importance": next((each for each in solution.importance if each.id == name), None),
        "links": [link for link in tree.links if name in link.members],
        "questions": [(number, event) for number, event in enumerate(rated) if fold(event.id) in keys],
    }


@require_POST
def retry(request: HttpRequest, assessment_id: UUID) -> HttpResponse:
    assessment = get_object_or_404(Assessment.objects.analysed_by(request.user), pk=assessment_id)
    jobs.retry(assessment)
    return redirect(assessment)


@require_POST
def again(request: HttpRequest, assessment_id: UUID) -> HttpResponse:
    """The same once more, by this release and the study's present criterion."""
    old = get_object_or_404(Assessment.objects.analysed_by(request.user), pk=assessment_id)
    chosen = old.settings
    return redirect(
        assessments.request(old.aggregation, old.version, chosen.top, chosen.samples, chosen.seed, chosen.changes)
    )


def what_if(request: HttpRequest, assessment_id: UUID) -> HttpResponse:
    """Changes always apply to the stored tree. Those of this assessment are filled in."""
    assessment = get_object_or_404(Assessment.objects.analysed_by(request.user), pk=assessment_id, state="done")
    version, chosen, solution = assessment.version, assessment.settings, assessment.result.solution
    model = version.content
    typed = {x.event: f"x{written(x.factor)}" if x.value is None else written(x.value) for x in chosen.changes}
    faults: dict[str, str] = {}
    if request.method == "POST":
        changes, faults = read_changes(request.POST, model)
        if not faults and changes:
            base, other = (
                assessments.request(
                    assessment.aggregation, assessment.version, chosen.top, chosen.samples, chosen.seed, each
                )
                for each in ((), changes)
            )
            return redirect(pages_of(version).compare_route, base.id, other.id)
        faults = faults or {"": _("Change or remove at least one event.")}
        typed = {
            x.id: "0" if f"remove-{n}" in request.POST else request.POST.get(f"value-{n}", "")
            for n, x in enumerate(model.inputs)
        }
    ranks = {each.id: rank for rank, each in enumerate(solution.importance)}
    figures = {each.id: each for each in solution.events}
    beneath = figures.keys() if model.has_one_top else model.tree.beneath(chosen.top)
    events = sorted(enumerate(model.inputs), key=lambda pair: ranks.get(pair[1].id, len(ranks)))
    worded = ((n, figures.get(x.id, x)) for n, x in events if x.id in beneath)
    rows = [(n, x, figures.get(x.id), typed.get(x.id, ""), faults.get(x.id)) for n, x in worded]
    return _page(request, assessment, "what_if", rows=rows, faults=faults, fault=faults.get(""))


def choose_other(request: HttpRequest, assessment_id: UUID) -> HttpResponse:
    assessment = get_object_or_404(Assessment.objects.visible_to(request.user), pk=assessment_id)
    try:
        return redirect(pages_of(assessment.version).compare_route, assessment.id, UUID(request.GET.get("other", "")))
    except ValueError:
        return redirect(assessment)


def compare(request: HttpRequest, assessment_id: UUID, other_id: UUID) -> HttpResponse:
    visible = Assessment.objects.visible_to(request.user)
    first = get_object_or_404(visible, pk=assessment_id)
    second = get_object_or_404(visible, pk=other_id, version__model=first.version.model_id)
    if request.headers.get("HX-Request"):
        return poll(first, second)
    context: dict[str, Any] = {"pair": (first, second), "unfinished": [x for x in (first, second) if not x.is_done]}
    if not context["unfinished"]:
        one, other = first.result, second.result
        before, after = one.solution.top.probability, other.solution.top.probability
        curves = [
            (f"{letter}: {x}", x.result.solution.estimate) for letter, x in zip("AB", (first, second), strict=True)
        ]
        context |= {
            "warnings": dict.fromkeys((*one.warnings, *other.warnings)),
            "factor": after / before if before and after is not None else None,
            "plot": top_membership_plot(one, curves) if None not in (before, after) else None,
            "harm": _harm(one, other),
            "levels": _levels(one.bowtie, other.bowtie) if one.bowtie and other.bowtie else (),
            "tables": [
                (_("Outcomes that differ"), _differences(_outcomes(one), _outcomes(other))),
                (_("Events that differ"), _differences(one.solution.events, other.solution.events)),
                (_("Gates that differ"), _differences(one.solution.gates, other.solution.gates)),
            ],
        }
    return _page(request, first, "compare", **context)


def _harm(one: AssessmentResult, other: AssessmentResult) -> list[Plot]:
    """The risk curves of both, for the first case."""
    if not (one.harm and other.harm):
        return []
    cases = [
        replace(x.cases[0], label=f"{letter}: {x.cases[0].label}") for letter, x in (("B", other.harm), ("A", one.harm))
    ]
    return [plot for plot in harm_plots(other.harm, cases).values() if plot.name != "contours"]


def _outcomes(result: AssessmentResult) -> list[GateResult]:
    found = result.bowtie.standing.outcomes if result.bowtie else ()
    return [GateResult(x.id, x.label, x.likelihood.point, x.likelihood.lower, x.likelihood.upper) for x in found]


def _levels(first: BowTieResult, second: BowTieResult) -> list[tuple[str, str, str, str]]:
    """Each outcome and category whose risk level differs, with both levels."""
    before, after = (
        {(x.id, risk.category): each.levels[risk.level] for x in each.standing.outcomes for risk in x.risks}
        for each in (first, second)
    )
    return [(*x, before.get(x, "–"), after.get(x, "–")) for x in before | after if before.get(x) != after.get(x)]


def _differences(
    first: Sequence[GateResult], second: Sequence[GateResult]
) -> list[tuple[Any, float | None, float | None, float | None]]:
    """Each node with both probabilities, None where it has none, and their ratio."""
    before, after = ({each.id: each for each in nodes} for nodes in (first, second))
    rows = []
    for name, node in (before | after).items():
        a, b = (each[name].probability if name in each else None for each in (before, after))
        if a is None or b is None or abs(a - b) > 1e-9 * max(a, b):
            rows.append((node, a, b, b / a if a and b is not None else None))
    return rows
