from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from elicitation.forms import meanings, reporting_to
from elicitation.models import Question, Study
from elicitation.views.pages import flash_notes, flashing_refusals, study_page
from elicitation.views.tabs import Tab
from riskmodel.editor import drafts, versions
from riskmodel.engine import BowTie, CommonCause, Dependence, Structure
from riskmodel.forms.editor import Kinds, Selection, kinds_for
from riskmodel.models import Draft, RiskModel
from riskmodel.views import diagrams
from riskmodel.views.kinds import pages_of, to_model


def edit(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    draft, model = drafts.current(study)
    if isinstance(tree := draft.tree, BowTie):
        return redirect("riskmodel:bowtie_editor", study.id)
    # A tree that nobody has touched yet is empty, but has nothing to mend.
    node, faults = diagrams.selected(request, tree) or draft.top, faults_of(tree) if model.draft_json else {}
    roots = dict.fromkeys([draft.top, *tree.roots, *tree.unused_events])
    drawn = diagrams.diagram(request, tree, list(roots), node=node, faulty=faults)
    if diagrams.is_all_that_is_wanted(request):
        return HttpResponse(drawn)
    return editor_page(request, model, draft, node, faults, kinds_for, "riskmodel/editor.html", diagram=drawn)


def revision_seen(request: HttpRequest) -> int:
    return int(text) if (text := request.POST.get("revision", "")).isdecimal() and len(text) < 10 else -1


def _publish(request: HttpRequest, study: Study, revision: int) -> HttpResponse:
    with meanings.deciding(request.POST) as decisions:
        version = drafts.publish(study, revision, decisions)
    if meanings.must_ask(request.POST, decisions):
        return study_page(request, study, Tab.MODEL, "riskmodel/meanings.html", decisions=decisions, revision=revision)
    messages.success(request, _(pages_of(version).saved).format(number=version.number))
    flash_notes(request, decisions.notes)
    return to_model(version)


def editor_page(
    request: HttpRequest,
    model: RiskModel,
    draft: Draft,
    node: str,
    faults: dict[str, list[str]],
    kinds: Callable[[Selection], Kinds],
    template: str,
    **context: Any,
) -> HttpResponse:
    """Carry out what was posted to either editor, or else show it with the selected node's forms."""
    study, tree, action, seen = model.study, draft.tree, request.POST.get("action"), revision_seen(request)
    if action in ("publish", "undo", "discard"):
        with flashing_refusals(request):
            if action == "publish":
                return _publish(request, study, seen)
            (drafts.undo if action == "undo" else drafts.discard)(study, seen)
        return redirect(request.get_full_path())

    questions = study.questions.exclude(kind__in=Question.BACKGROUND)
    asked = frozenset(questions.exclude(askings=None).values_list("key", flat=True))
    selection = Selection(draft, node, dict(questions.values_list("key", "text")), asked, study.time_basis)
    forms = []
    for name, (heading, button, kind) in kinds(selection).items():
        form = kind(request.POST if name == action else None, selection, name)
        if form.is_valid():
            with reporting_to(form):
                drafts.edit(study, seen, form.apply)
                edited = drafts.current(study)[0].tree
                return redirect(request.path + diagrams.state_after_edit(request, tree, edited, form.following))
        forms.append((name, heading, button, form))
    if action and not any(form.is_bound for *_words, form in forms):
        messages.error(
            request, _("The tree was changed elsewhere since this page was loaded. Look at it, and try again.")
        )
    return study_page(
        request,
        study,
        Tab.MODEL,
        template,
        model=model,
        draft=draft,
        latest=versions.latest(study),
        node={"id": node, "label": tree.label_of(node)},
        node_faults=faults.get(node, ()),
        faults=[(name, diagrams.state(request, name), causes) for name, causes in faults.items()],
        parents=[(name, diagrams.state(request, name)) for name in tree.parents.get(node, ())],
        links=[link for link in tree.links if node in link.members],
        nodes=selection.choices(tree.selectable),
        forms=forms,
        **context,
    )


def faults_of(tree: Structure) -> dict[str, list[str]]:
    """By the node at which each shows."""
    found: dict[str, list[str]] = {}
    for part, cause in tree.faults():
        for name in part.members if isinstance(part, Dependence | CommonCause) else [part.id]:
            found.setdefault(name, []).append(cause)
    return found
