"""A tree's diagram on a page. Its state is in the address: the selected node, and the gates opened or shut."""

from collections.abc import Collection, Sequence
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import slugify
from django.utils.translation import gettext as _

from elicitation.models import Study
from riskmodel.drawing.bowtie import draw_bowtie
from riskmodel.drawing.event_tree import draw_event_tree
from riskmodel.drawing.fault_tree import View, draw
from riskmodel.drawing.layout import first_open
from riskmodel.engine import AssessmentResult, BowTie, Solution, Structure
from riskmodel.engine.bowtie.structure import KINDS
from riskmodel.formats import diagrams_of, draw_diagram
from riskmodel.models import Assessment, ModelVersion


def selected(request: HttpRequest, tree: Structure) -> str | None:
    name = request.GET.get("node")
    return name if name in tree.selectable else None


def state(request: HttpRequest, node: str) -> str:
    """The query that selects a node and keeps the rest of the diagram as it is."""
    return "?" + urlencode({"node": node, **{x: request.GET[x] for x in ("all", "open", "shut") if request.GET.get(x)}})


def state_after_edit(request: HttpRequest, before: Structure, after: Structure, node: str) -> str:
    """The address holds gates by their numbers, which an edit can shift. The way down to `node` is opened."""
    numbers = {name: str(number) for number, name in enumerate(after.gate)}
    way_down = after.above([node])
    gates = {"open": _gates(request, before, "open"), "shut": _gates(request, before, "shut") - way_down}
    kept = {key: "-".join(number for x, number in numbers.items() if x in names) for key, names in gates.items()}
    query = {"node": node, "all": request.GET.get("all"), **kept}
    return "?" + urlencode({key: value for key, value in query.items() if value})


def _gates(request: HttpRequest, tree: Structure, key: str) -> set[str]:
    numbers = set(request.GET.get(key, "").split("-"))
    return {name for number, name in enumerate(tree.gate) if str(number) in numbers}


def diagram(
    request: HttpRequest,
    tree: Structure,
    roots: Sequence[str],
    solution: Solution | None = None,
    *,
    node: str | None = None,
    faulty: Collection[str] = (),
    anchor: str = "",
) -> SafeString:
    opened, shut = (_gates(request, tree, key) for key in ("open", "shut"))
    start = set(tree.gate) if request.GET.get("all") else first_open(tree, roots, node)
    view = View((start | opened) - shut, lambda name: state(request, name) + anchor, node, faulty)
    return mark_safe(draw(tree, roots, solution, view))  # which escapes every text


def is_all_that_is_wanted(request: HttpRequest) -> bool:
    """Opening or shutting a gate fetches the diagram alone."""
    return "only-diagram" in request.GET


def download(study: Study, name: str, content: str, content_type: str) -> HttpResponse:
    disposition = f'attachment; filename="{slugify(study.title)[:60] or "study"}-{name}"'
    return HttpResponse(content, f"{content_type}; charset=utf-8", headers={"Content-Disposition": disposition})


def bowtie_diagrams(
    bowtie: BowTie, assessment: AssessmentResult | None, node: str | None, faulty: Collection[str] = ()
) -> list[tuple[str, str, SafeString]]:
    """The name, the title and the picture of each that a page shows."""
    view = View((), lambda name: "?" + urlencode({"node": name}), node, faulty)
    drawers = {"bow-tie": draw_bowtie, "event-tree": draw_event_tree}
    names = (name for name in diagrams_of(bowtie) if name in drawers)
    return [(x, _(KINDS[x]), mark_safe(drawers[x](bowtie, assessment, view))) for x in names]  # which escape every text


def of_bowtie(request: HttpRequest, version: ModelVersion, assessment: Assessment | None = None) -> HttpResponse | None:
    """The file that `?diagram=` asks for, if the model has it."""
    name, bowtie = request.GET.get("diagram", ""), (assessment.model if assessment else version.content).bowtie
    if not bowtie or name not in diagrams_of(bowtie):
        return None
    drawn = draw_diagram(name, bowtie, assessment.result if assessment else None)
    return download(version.model.study, f"{name}-{version.number}.svg", drawn, "image/svg+xml")
