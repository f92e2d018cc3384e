"""The pages of the consequences: their results, and their inputs."""

from dataclasses import replace
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from elicitation.forms import reporting_to
from elicitation.models import Study
from elicitation.views.pages import study_page
from elicitation.views.previews.preview import Outcome, Preview
from elicitation.views.tabs import Tab
from riskmodel.assessing import assessments
from riskmodel.consequences.criteria import FREQUENCY_CLASSES, LEVELS
from riskmodel.consequences.inputs.catalogue import SECTIONS
from riskmodel.consequences.inputs.scene import SITE, Entry
from riskmodel.consequences.results import Case, HarmResult
from riskmodel.drawing.harm import harm_plots
from riskmodel.editor import scenes, versions
from riskmodel.formats.zone_table import with_zones
from riskmodel.forms.harm import EntryForm, ZonesForm
from riskmodel.models import Assessment, ModelVersion
from riskmodel.tables.harm import harm_tables, stated
from riskmodel.views import diagrams
from riskmodel.views.editor import revision_seen
from riskmodel.views.kinds import pages_of
from riskmodel.views.results import poll
from tabular.wording import listing


def of_study(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.visible_to(request.user), pk=study_id)
    version = versions.latest(study)
    if version and version.scene and (current := assessments.current(version)):
        return redirect("riskmodel:harm", current.id)
    return redirect("riskmodel:harm_inputs", study.id)


def _before(assessment: Assessment, case: Case) -> list[Case]:
    """The same case in the assessment that came before, if its risk differs."""
    found = assessments.listed(assessment.version.model.study).filter(state="done")
    earlier = found.filter(created_at__lt=assessment.created_at).reverse()[:10]
    alike = (x for x in earlier if not x.settings.changes and (not x.aggregation or x.aggregation.suits_decisions))
    if not (job := next(alike, None)) or not job.result.harm:
        return []
    words = [str(job.version), *([str(job.aggregation.round).lower()] if job.aggregation else [])]
    label = _("Before: {assessment}").format(assessment=", ".join(words))
    same = (x for x in job.result.harm.cases if x.id == case.id)
    return [replace(x, label=label) for x in same if (x.transect, x.societal) != (case.transect, case.societal)]


def _beside(assessment: Assessment, harm: HarmResult, case: Case) -> list[Case]:
    """What a plot shows: this case, how it was before, and the others."""
    return [case, *_before(assessment, case), *(x for x in harm.cases if x is not case)]


def _matrix(case: Case) -> list[tuple[float, list[tuple[int, str, list[str]]]]]:
    """From the most deaths down: each cell's shade, its level and its outcomes."""
    rows, limits = [], [deaths for deaths, _levels in case.matrix]
    for deaths, levels in reversed(case.matrix):
        own = [
            x
            for x in case.outcomes
            if x.most_deaths is not None and max(y for y in limits if y <= x.most_deaths) == deaths
        ]
        cells = [
            (
                2 * list(LEVELS).index(level),
                _(LEVELS[level]),
                [x.label or x.id for x in own if x.frequency_class == grade],
            )
            for grade, level in zip(FREQUENCY_CLASSES, levels, strict=True)
        ]
        rows.append((deaths, cells))
    return rows


def detail(request: HttpRequest, assessment_id: UUID) -> HttpResponse:
    assessment = get_object_or_404(Assessment.objects.visible_to(request.user), pk=assessment_id)
    study, context = assessment.version.model.study, dict[str, Any]()
    if request.headers.get("HX-Request"):
        return poll(assessment)
    if assessment.is_done:
        if not (harm := assessment.result.harm):
            return redirect("riskmodel:harm_inputs", study.id)
        case = next((x for x in harm.cases if x.id == request.GET.get("case")), harm.cases[0])
        plots = harm_plots(harm, _beside(assessment, harm, case))
        if plot := plots.get(request.GET.get("plot", "")):
            return diagrams.download(study, f"{plot.name}.svg", plot.svg(), "image/svg+xml")
        tables = {table.name: table for table in harm_tables(harm, [case])}
        context = {
            "harm": harm,
            "case": case,
            "warnings": [each for each in assessment.result.warnings if each.code != "frequencies"],
            "plots": plots.values(),
            "summary": tables.pop("Harm", None),
            "tables": list(tables.values()),
            "matrix": _matrix(case) if case.societal else None,
            "latest": versions.latest(study),
        }
    return study_page(request, study, Tab.MODEL, "riskmodel/harm.html", assessment=assessment, **context)


def inputs(request: HttpRequest, study_id: UUID) -> HttpResponse:
    studies = Study.objects.analysed_by if request.method == "POST" else Study.objects.visible_to
    study = get_object_or_404(studies(request.user), pk=study_id)
    if not (version := versions.latest(study)):
        return study_page(request, study, Tab.MODEL, "riskmodel/harm_inputs.html")
    current = assessments.current(version)
    if current and request.headers.get("HX-Request"):
        return poll(current)
    structure = version.content.structure
    scene, serves = structure.read_scene(), structure.scene_serves
    offered = {name: each for name, each in SECTIONS.items() if each.serves in ("all", serves)}
    entry = scene.entry.get(request.GET.get("entry", ""))
    section = entry.section if entry else request.GET.get("add", "")
    if section == "hazards" and serves == "outcomes" and not scene["releases"]:
        messages.info(request, _("A hazard comes from a release, so add that first."))
        return redirect(f"{request.path}?add=releases")
    preview = Preview(request, study, Tab.MODEL)
    zones = preview.bind(ZonesForm) if "zones" in request.POST else ZonesForm()
    form = EntryForm(request.POST or None, scene, section, entry, structure) if section in offered else None
    if form and serves == "wells" and section == "hazards":  # a well says what its fire comes from
        form.fields["outcomes"].widget = form.fields["outcomes"].hidden_widget()
        form.fields["release"].widget = form.fields["release"].hidden_widget()
    if response := (form and _saved(request, version, form)) or preview.respond(
        zones, lambda: _uploaded(request, version, preview, zones)
    ):
        return response
    harm = current.result.harm if current and current.is_done else None
    return study_page(
        request,
        study,
        Tab.MODEL,
        "riskmodel/harm_inputs.html",
        version=version,
        assessment=current,
        is_ready=assessments.is_ready(version),
        plots=harm_plots(harm, _beside(current, harm, harm.cases[0])).values() if harm and current else (),
        sections=[
            (
                name,
                _(x.title),
                _(x.noun),
                [(y, list(stated(y, defaults=name == SITE))) for y in scene.entry.values() if y.section == name],
            )
            for name, x in offered.items()
        ],
        form=form,
        entry=entry,
        noun=_(SECTIONS[section].noun) if form else "",
        zones=zones if "zones" in offered else None,
        serves=serves,
        example=pages_of(version).harm_example,
    )


def _saved(request: HttpRequest, version: ModelVersion, form: EntryForm) -> HttpResponse | None:
    study, removes = version.model.study, "remove" in request.POST
    if not (form.is_valid() or (removes and form.old)):
        return None
    entry = Entry(form.name, form.old.id) if removes and form.old else form.entry
    if not entry.inputs and not removes and form.name != SITE:
        form.add_error(None, _("Nothing is filled in."))
    faults = version.content.faults_with_scene(scenes.with_entry(version.scene, entry))
    if faults and removes:
        users = listing(dict.fromkeys(each.id for each, _cause in faults))
        form.add_error(None, _("{id} cannot be removed while {others} need it.").format(id=entry.id, others=users))
    else:
        form.report(faults, entry.inputs)
    if not form.errors:
        with reporting_to(form):
            scenes.change(study, revision_seen(request), lambda entries: scenes.with_entry(entries, entry), entry.id)
            messages.success(request, (_("{id} is removed.") if removes else _("{id} is saved.")).format(id=entry.id))
            return redirect("riskmodel:harm_inputs", study.id)
    return None


def _uploaded(request: HttpRequest, version: ModelVersion, preview: Preview, form: ZonesForm) -> Outcome | HttpResponse:
    study, source = version.model.study, form.cleaned_data["table"]
    entries = with_zones(version.scene, source, version.content.faults_with_scene, preview.notes)
    zones = [x for x in entries if x.section == "zones"]
    if not preview.is_confirmed:
        specs, words = SECTIONS["zones"].inputs, _("These {count} zones will replace any that the model has.")
        rows, headings = [list(map(x.text, specs)) for x in zones], [_(x.label) for x in specs.values()]
        return Outcome(words.format(count=len(zones)), headings, rows)
    scenes.change(
        study, revision_seen(request), lambda old: (*(x for x in old if x.section != "zones"), *zones), source.name
    )
    return redirect("riskmodel:harm_inputs", study.id)
