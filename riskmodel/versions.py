"""Storing a study's fault tree."""

from typing import Any

from django.db import transaction
from django.dispatch import receiver
from django.utils.translation import gettext as _

from elicitation import questions
from elicitation.models import Question, Study
from elicitation.models.documents import dump
from riskmodel.engine import FaultTree
from riskmodel.formats import read_events, read_tree
from riskmodel.models import ModelVersion, RiskModel
from tabular import Source
from tabular.wording import listing


def latest(study: Study) -> ModelVersion | None:
    return ModelVersion.objects.filter(model__study=study).last()


@transaction.atomic
def upload(
    study: Study, gates: Source, events: Source, top: str | None = None, notes: list[str] | None = None
) -> ModelVersion:
    """Store a new version of the tree, and make one question of each basic event. All of it, or nothing."""
    tree = read_tree(gates, read_events(events, notes), notes)
    version = _store(study, tree, tree.find_top(top), ", ".join(dict.fromkeys([gates.name, events.name])))
    wanted = [Question(key=event.id, text=event.label or event.id, guidance=event.description) for event in tree.events]
    questions.set_events(study, wanted)
    if notes is not None and top is None and len(tree.roots) > 1:
        note = _("{gates} feed no other gate. {top} was taken as the top event; you can choose another below.")
        notes.append(note.format(gates=listing(tree.roots), top=version.top))
    return version


@transaction.atomic
def choose_top(version: ModelVersion, top: str) -> ModelVersion:
    top = version.tree.find_top(top)
    return version if top == version.top else _store(version.model.study, version.tree, top, version.origin)


@receiver(questions.alternatives_wanted)
def _main_branches(study: Study, **kwargs: Any) -> list[str]:
    """The inputs of the first gate from the top that has several."""
    if not (version := latest(study)):
        return []
    tree = version.tree
    inputs = tree.gate[version.top].distinct_inputs
    while len(inputs) == 1 and inputs[0] in tree.gate:
        inputs = tree.gate[inputs[0]].distinct_inputs
    labels = {gate.id: gate.label for gate in tree.gates} | {event.id: event.label for event in tree.events}
    return [labels[name] or name for name in inputs]


def _store(study: Study, tree: FaultTree, top: str, origin: str) -> ModelVersion:
    study.lock()
    model, _created = study.risk_models.get_or_create(kind=RiskModel.Kind.FAULT_TREE)
    return model.versions.create(number=model.versions.count() + 1, tree_json=dump(tree), top=top, origin=origin)
