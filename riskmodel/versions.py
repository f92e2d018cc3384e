"""Storing a study's fault tree."""

from typing import Any

from django.db import transaction
from django.dispatch import receiver
from django.utils.translation import gettext as _

from elicitation import audit, questions, studies
from elicitation.models import Question, Study
from elicitation.models.documents import dump
from elicitation.templatetags.figures import basis
from riskmodel.engine import BasicEvent, FaultTree
from riskmodel.engine.tree import id_fault
from riskmodel.formats import read_model
from riskmodel.models import ModelVersion, RiskModel
from tabular import InputError, Source, fold
from tabular.wording import listing


def latest(study: Study) -> ModelVersion | None:
    return ModelVersion.objects.filter(model__study=study).last()


@transaction.atomic
def upload(study: Study, *sources: Source, top: str | None = None, notes: list[str] | None = None) -> ModelVersion:
    """Store a new version of the tree from its files. All of it, or nothing."""
    model = read_model(*sources, notes=notes)
    if model.time_basis not in (None, study.time_basis):
        cause = _("its probabilities are {file}, but the study’s are {study}")
        raise sources[0].error(cause.format(file=basis(model.time_basis), study=basis(study.time_basis)))
    tree, top = model.tree, top or model.top
    version = store(study, tree, tree.find_top(top), ", ".join(dict.fromkeys(source.name for source in sources)))
    if notes is not None and top is None and len(tree.roots) > 1:
        note = _("{gates} feed no other gate. {top} was taken as the top event; you can choose another in the editor.")
        notes.append(note.format(gates=listing(tree.roots), top=version.top))
    return version


@transaction.atomic
def store(study: Study, tree: FaultTree, top: str, origin: str) -> ModelVersion:
    """Make this the study's tree, and what it asks the study's questions."""
    study.lock()
    model, _created = study.risk_models.get_or_create(kind=RiskModel.Kind.FAULT_TREE)
    model.revision += 1
    model.save(update_fields=["revision"])
    questions.set_events(study, _questions(study, tree))
    version = model.versions.create(number=model.versions.count() + 1, tree_json=dump(tree), top=top, origin=origin)
    audit.record(study, "tree-saved", version=version.number, origin=origin)
    return version


@receiver(studies.study_copied)
def _copy_the_tree(original: Study, copy: Study, **kwargs: Any) -> None:
    if version := latest(original):
        store(copy, version.tree, version.top, version.origin)


def _questions(study: Study, tree: FaultTree) -> list[Question]:
    """An event words the question with its id. Any other that it draws on keeps its wording, if it has one."""
    known = {fold(question.key): question for question in study.questions.all()}
    own: dict[str, BasicEvent] = {}
    for event in (event for event in tree.events if not event.notation):
        if (other := own.setdefault(fold(event.id), event)) is not event:
            cause = _("{first} and {second} differ only in letter case, so they would be one question.")
            raise InputError(cause.format(first=other.id, second=event.id))
    wanted = {key: Question(key=x.id, text=x.label or x.id, guidance=x.description) for key, x in own.items()}
    for name, keys in tree.questions.items():
        for key in keys:
            if fault := id_fault(key):
                raise InputError(f"{name}: {fault}")
            earlier, event = known.get(fold(key)), tree.event[name]
            if earlier is None or earlier.from_model or earlier.retired or earlier.is_background:
                text, guidance = (
                    (earlier.text, earlier.guidance) if earlier else (event.label or key, event.description)
                )
                wanted.setdefault(fold(key), Question(key=key, text=text, guidance=guidance))
    return list(wanted.values())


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
