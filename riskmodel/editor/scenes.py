"""Changing the inputs of a study's consequences."""

from collections.abc import Callable
from dataclasses import replace

from django.db import transaction
from django.utils.translation import gettext as _

from elicitation.models import Study
from riskmodel.assessing import assessments
from riskmodel.consequences.inputs.catalogue import SECTIONS
from riskmodel.consequences.inputs.scene import Entries, Entry, row_id
from riskmodel.editor import drafts, versions
from tabular import InputError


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
        version = versions.store(study, version.content.with_scene(entries), origin)
        drafts.follow(version, lambda tree: replace(tree, scene=edit(tree.scene)))
    if assessments.is_ready(version):
        assessments.request_current(version)
