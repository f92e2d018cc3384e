"""A study's tree while it is being edited. Nothing is asked or solved from it until it is saved as a version."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

from django.db import transaction
from django.dispatch import receiver
from django.utils.translation import gettext as _

from elicitation.models import Question, Study
from elicitation.questions import questions
from elicitation.questions.meanings import Decisions
from elicitation.runtime.documents import dump
from riskmodel.editor import bowtie_changes, demands, versions
from riskmodel.engine import BowTie, Gate, Structure
from riskmodel.engine.bowtie.structure import KINDS, Kind
from riskmodel.models import Draft, ModelVersion, RiskModel
from tabular import InputError, choose


def current(study: Study) -> tuple[Draft, RiskModel]:
    """The stored draft, or else the one that a first change would start from. The model may be unsaved."""
    model = study.risk_models.first() or RiskModel(study=study, kind=RiskModel.Kind.FAULT_TREE)
    if model.draft_json:
        return model.draft, model
    if version := versions.latest(study):
        return Draft(version.content.structure.unchecked(), version.top, version.number), model
    return Draft(Structure((Gate("TOP", "or", ()),), ()), "TOP", 0), model


def _locked(study: Study, revision: int) -> tuple[Draft, RiskModel]:
    study.lock()
    draft, model = current(study)
    if model.revision != revision:
        raise InputError(_("The tree was changed elsewhere since this page was loaded. Look at it, and try again."))
    model.revision += 1
    return draft, model


@transaction.atomic
def edit(study: Study, revision: int, change: Callable[[Draft], Draft]) -> None:
    """`revision` is the one that the editor saw, so that two people cannot overwrite each other unawares."""
    draft, model = _locked(study, revision)
    model.undo_json, model.draft_json = dump(draft), dump(change(draft))
    model.save()


def start_bowtie(study: Study, revision: int, kind: str) -> None:
    """Begin the draft of a bow-tie or an event tree, around the fault tree if there is one."""

    def started(draft: Draft) -> Draft:
        if isinstance(draft.tree, BowTie):
            return draft
        return Draft(bowtie_changes.start(cast(Kind, kind), draft.tree, draft.top), "", draft.based_on)

    choose(KINDS, kind)
    edit(study, revision, started)


@transaction.atomic
def undo(study: Study, revision: int) -> None:
    """Take back the last change, or the discarding of the draft."""
    _draft, model = _locked(study, revision)
    if model.undo_json:
        model.draft_json, model.undo_json = model.undo_json, None
        _draft = model.draft  # a copy that cannot be read must not replace the draft
        model.save()


@transaction.atomic
def discard(study: Study, revision: int) -> None:
    _draft, model = _locked(study, revision)
    model.draft_json, model.undo_json = None, model.draft_json
    model.save()


@transaction.atomic
def publish(study: Study, revision: int, decisions: Decisions | None = None) -> ModelVersion:
    draft, model = _locked(study, revision)
    model.draft_json = model.undo_json = None
    model.save()
    return versions.store(study, draft.as_model(), _("the editor"), decisions)


def follow(version: ModelVersion, change: Callable[[Structure], Structure]) -> None:
    """Make in any open draft the change that has just made this version. Else saving the draft would undo it unseen."""
    model = version.model
    if model.draft_json and model.draft.is_like(version.content):
        based_on = model.draft.based_on + (model.draft.based_on == version.number - 1)
        model.draft = replace(model.draft, tree=change(model.draft.tree), based_on=based_on)
    model.undo_json = None
    model.save()


@receiver(questions.basis_changed)
def _follow_the_question(question: Question, **kwargs: Any) -> None:
    """The events that take its result get its basis, in a new version and in any open draft."""
    study, key, on_demand = question.study, question.key, question.on_demand
    if not (version := versions.latest(study)):
        return
    model = version.content
    if demands.is_fixed(model.structure, key, on_demand):
        cause = _("{key} cannot change: a barrier or a condition is always per demand, and a frequency never.")
        raise InputError(cause.format(key=key))
    if (changed := demands.marked(model.structure, key, on_demand)) == model.structure:
        return
    version = versions.store(study, model.with_structure(changed), _("the question {key}").format(key=key))
    follow(version, lambda draft: demands.marked(draft, key, on_demand))
