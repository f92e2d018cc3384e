"""Changing the inputs of a study's consequences."""

from collections.abc import Callable
from dataclasses import replace

from django.db import transaction
from django.utils.translation import gettext as _

from elicitation.models import Study
from riskmodel.assessing import assessments
from riskmodel.consequences.inputs.catalogue import SECTIONS
from riskmodel.consequences.inputs.scene import Entries, Entry, Fault, row_id
from riskmodel.editor import drafts, versions
from riskmodel.engine import Structure
from riskmodel.models import ModelVersion
from tabular import InputError


def faults_with(version: ModelVersion, entries: Entries) -> list[Fault]:
    tree = version.tree
    return replace(version.bowtie or Structure(tree.gates, tree.events), scene=entries).scene_faults()


def with_entry(entries: Entries, entry: Entry) -> Entries:
    """In the place of the one with its section and id. One with no inputs is removed."""
    found = ({(x.section, x.id): x for x in entries} | {(entry.section, entry.id): entry}).values()
    kept: list[Entry] = []
    for name, section in SECTIONS.items():
        own = [x for x in found if x.section == name and x.inputs]
        kept += [replace(x, id=row_id(name, n)) if section.shape == "rows" else x for n, x in enumerate(own, start=1)]
    return tuple(kept)


@transaction.atomic
def change(study: Study, seen: int, edit: Callable[[Entries], Entries], what: str) -> None:
    """Make a new version, and assess it. `seen` is the number of the one that the editor saw."""
    study.lock()
    if not (version := versions.latest(study)) or version.number != seen:
        raise InputError(_("The model was changed elsewhere since this page was loaded. Look at it, and try again."))
    if (entries := edit(version.scene)) != version.scene:
        origin = _("the consequences ({what})").format(what=what)
        if version.bowtie:
            version = versions.store_bowtie(study, replace(version.bowtie, scene=entries), origin)
        else:
            version = versions.store(study, replace(version.tree, scene=entries), version.top, origin)
        drafts.follow(version, lambda tree: replace(tree, scene=edit(tree.scene)))
    if assessments.is_ready(version):
        assessments.request_current(version)
