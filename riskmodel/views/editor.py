from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from elicitation.forms import reporting_to
from elicitation.models import Question, Study
from elicitation.views.pages import flashing_refusals, study_page
from riskmodel import drafts, versions
from riskmodel.editor_forms import Selection, kinds_for
from riskmodel.engine import CommonCause, Dependence, Structure
from riskmodel.views import diagrams


def edit(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    draft, model = drafts.current(study)
    tree, action = draft.tree, request.POST.get("action")
    # A tree that nobody has touched yet is empty, but has nothing to mend.
    node, faults = diagrams.selected(request, tree) or draft.top, _faults(tree) if model.draft_json else {}
    roots = dict.fromkeys([draft.top, *tree.roots, *tree.unused_events])
    drawn = diagrams.diagram(request, tree, list(roots), node=node, faulty=faults)
    if diagrams.is_all_that_is_wanted(request):
        return HttpResponse(drawn)

    seen = int(text) if (text := request.POST.get("revision", "")).isdecimal() and len(text) < 10 else -1
    if action in ("publish", "undo", "discard"):
        with flashing_refusals(request):
            if version := {"publish": drafts.publish, "undo": drafts.undo, "discard": drafts.discard}[action](
                study, seen
            ):
                messages.success(request, _("The tree is saved as version {number}.").format(number=version.number))
                return redirect("riskmodel:tree", study.id)
        return redirect(request.get_full_path())

    questions = study.questions.exclude(kind__in=Question.BACKGROUND)
    asked = frozenset(questions.exclude(askings=None).values_list("key", flat=True))
    selection = Selection(draft, node, dict(questions.values_list("key", "text")), asked)
    forms = []
    for name, (heading, button, kind) in kinds_for(selection).items():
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
        "riskmodel/editor.html",
        model=model,
        draft=draft,
        latest=versions.latest(study),
        diagram=drawn,
        node=tree.gate.get(node) or tree.event[node],
        node_faults=faults.get(node, ()),
        faults=[(name, diagrams.state(request, name), causes) for name, causes in faults.items()],
        parents=[(name, diagrams.state(request, name)) for name in tree.parents.get(node, ())],
        links=[link for link in tree.links if node in link.members],
        nodes=selection.choices([*tree.gate, *tree.event]),
        forms=forms,
    )


def _faults(tree: Structure) -> dict[str, list[str]]:
    """By the node at which each shows."""
    found: dict[str, list[str]] = {}
    for part, cause in tree.faults():
        for name in part.members if isinstance(part, Dependence | CommonCause) else [part.id]:
            found.setdefault(name, []).append(cause)
    return found
