"""A study's stored tree: looking at it, uploading it, and taking it elsewhere."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from elicitation.forms import meanings
from elicitation.models import Study
from elicitation.questions import questions
from elicitation.rounds import rounds
from elicitation.views.pages import flash_notes, flashing_refusals, study_page
from elicitation.views.previews.preview import Outcome, Preview
from elicitation.views.tabs import Tab
from riskmodel.assessing import assessments
from riskmodel.editor import drafts, versions
from riskmodel.engine import BowTie, FaultTree, Model
from riskmodel.engine.bowtie.structure import KINDS
from riskmodel.engine.fault_tree.id_lists import joined
from riskmodel.formats import draw, write_mef, write_yaml
from riskmodel.forms.trees import SolveForm, UploadForm
from riskmodel.models import ModelVersion
from riskmodel.tables.harm import stated
from riskmodel.views import diagrams
from riskmodel.views.kinds import pages_of, to_model
from tabular import InputError, Source
from tabular.wording import listing

EXAMPLE_FILES = {"gates.csv": "cavern-well", "events.csv": "cavern-well", "model.yaml": "pressure-protection"}
EXAMPLE_MODELS = {"bow-tie.yaml": "tank-overfill", "event-tree.yaml": "salt-cavern", "wells.yaml": "storage-wells"}


def uploaded(request: HttpRequest, study: Study, preview: Preview, sources: list[Source]) -> Outcome | HttpResponse:
    """Preview a model of any kind, or store it and lead to its page."""
    with preview.trial(), meanings.deciding(preview.data) as decisions:
        version = versions.upload(study, *sources, notes=preview.notes, decisions=decisions)
        count = questions.current(study).filter(from_model=True).count()
    if not preview.is_confirmed or meanings.must_ask(preview.data, decisions):
        preview.notes += replace(decisions, undecided=[]).notes
        summary = _("This will be version {number} of the model. Questions for the experts: {count}.")
        summary, headings = summary.format(number=version.number, count=count), (_("Part"), _("Label"), _("Read as"))
        return Outcome(summary, headings, list(_parts(version.content)), decisions)
    messages.success(request, pages_of(version).stored(count))
    flash_notes(request, preview.notes + decisions.notes)
    return to_model(version)


def _parts(model: Model) -> Iterator[tuple[str, str, str]]:
    yield from ((x.id, x.label, f"{x.logic}: {listing(x.distinct_inputs)}") for x in model.structure.gates)
    for event in model.inputs:
        source = event.notation or _("Asked of the experts")
        yield event.id, event.label, _("{source}, per demand").format(source=source) if event.on_demand else source
    yield from ((x.id, x.label, _("Outcome")) for x in model.outcomes)
    yield from ((x.id, x.text("label"), "; ".join(f"{a}: {b}" for a, b in stated(x))) for x in model.scene)
    yield from ((joined(x.members), "", x.notation) for x in model.structure.links)


def of_study(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.visible_to(request.user), pk=study_id)
    is_bowtie = study.risk_models.filter(kind__in=KINDS).exists() or isinstance(drafts.current(study)[0].tree, BowTie)
    return redirect("riskmodel:bowtie" if is_bowtie else "riskmodel:tree", study.id)


def tree(request: HttpRequest, study_id: UUID) -> HttpResponse:
    studies = Study.objects.coordinated_by if request.method == "POST" else Study.objects.visible_to
    study = get_object_or_404(studies(request.user), pk=study_id)
    preview = Preview(request, study, Tab.MODEL)
    form = preview.bind(UploadForm)
    if response := preview.respond(form, lambda: uploaded(request, study, preview, form.sources)):
        return response
    context: dict[str, Any] = {"form": form, "open_round": rounds.current(study)}
    context["has_draft"] = study.risk_models.filter(draft_json__isnull=False).exists()
    if (version := versions.latest(study)) and version.bowtie:
        return study_page(request, study, Tab.MODEL, "riskmodel/within_bowtie.html", version=version, form=form)
    if version:
        node = diagrams.selected(request, version.tree)
        roots = list(dict.fromkeys([version.top, *version.tree.roots]))
        drawn = diagrams.diagram(request, version.tree, roots, node=node)
        if diagrams.is_all_that_is_wanted(request):
            return HttpResponse(drawn)
        context |= {
            "version": version,
            "diagram": drawn,
            "node": version.tree.gate.get(node or "") or version.tree.event.get(node or ""),
            "aggregation": assessments.feeding(version),
            "solve_form": SolveForm(
                None, version.tree, top=version.top, samples=assessments.usual_samples(version), seed=0
            ),
            "assessments": assessments.listed(study).reverse()[:20],
        }
    return study_page(request, study, Tab.MODEL, "riskmodel/tree.html", **context)


@require_POST
def solve(request: HttpRequest, version_id: UUID) -> HttpResponse:
    version = get_object_or_404(ModelVersion.objects.analysed_by(request.user), pk=version_id)
    with flashing_refusals(request):
        if "harm" in request.POST:
            return redirect("riskmodel:harm", assessments.request_current(version).id)
        if version.content.has_one_top:
            return redirect(assessments.request_current(version))
        chosen = SolveForm(request.POST, version.tree).chosen()
        if not (aggregation := assessments.feeding(version)):
            _check_needs_no_experts(version.tree, chosen["top"])
        return redirect(assessments.request(aggregation, version, **chosen))
    return to_model(version)


def _check_needs_no_experts(tree: FaultTree, top: str) -> None:
    needed = tree.with_partners(tree.beneath(top))
    if asked := [name for name in tree.questions if name in needed]:
        cause = _(
            "{top} cannot be solved yet, because the experts have given no result for {events}. "
            "Run a round and close it, or give each a probability in the editor."
        )
        raise InputError(cause.format(top=top, events=listing(asked)))


def export(request: HttpRequest, version_id: UUID) -> HttpResponse:
    """The page that offers each format, or with `?as=` one of the files."""
    version = get_object_or_404(ModelVersion.objects.visible_to(request.user), pk=version_id)
    study, wanted = version.model.study, request.GET.get("as")
    model, name = versions.as_model(version), f"{pages_of(version).file_name}-{version.number}.{wanted}"
    if wanted == "yaml":
        return diagrams.download(study, name, write_yaml(model), "application/yaml")
    if version.bowtie:
        return diagrams.of_bowtie(request, version) or redirect("riskmodel:bowtie", study.id)
    if wanted == "svg":
        return diagrams.download(study, name, draw(version.tree, version.top), "image/svg+xml")
    aggregation = assessments.feeding(version)
    results = {x.id: x.estimate for x in aggregation.result.events if x.estimate} if aggregation else {}
    try:
        text, notes = write_mef(model, results)
    except InputError as error:
        text, notes = "", error.lines()
    if text and aggregation:
        notes += [each.message for each in aggregation.result.warnings]
    if text and wanted == "xml":
        return diagrams.download(study, name, text, "application/xml")
    return study_page(
        request,
        study,
        Tab.MODEL,
        "riskmodel/export.html",
        version=version,
        notes=notes,
        has_mef=bool(text),
        source=aggregation,
    )


def example(request: HttpRequest, name: str) -> FileResponse:
    if name in EXAMPLE_MODELS:
        path = settings.EXAMPLES_DIR / EXAMPLE_MODELS[name] / "model.yaml"
        return FileResponse(path.open("rb"), as_attachment=True, filename=name)
    if name not in EXAMPLE_FILES:
        raise Http404
    return FileResponse((settings.EXAMPLES_DIR / EXAMPLE_FILES[name] / name).open("rb"), as_attachment=True)
