"""Where each kind of model has its pages, and what they call it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext

from riskmodel.models import ModelVersion


@dataclass(frozen=True)
class Pages:
    """`route` leads to a study's model, and `compare_route` to two of its assessments side by side.

    `stored` words an upload, given how many questions it asks. `file_name` begins the name of a download, and
    `harm_example` is a model of this kind that has consequences.
    """

    route: str
    compare_route: str
    file_name: str
    harm_example: str
    saved: str
    stored: Callable[[int], str]


def _tree_stored(count: int) -> str:
    words = ngettext("The tree is stored, with {count} question.", "The tree is stored, with {count} questions.", count)
    return words.format(count=count)


_BOWTIE = Pages(
    route="riskmodel:bowtie",
    compare_route="riskmodel:bowtie_compare",
    file_name="bow-tie",
    harm_example="event-tree.yaml",
    saved=gettext_noop("Saved as version {number}."),
    stored=lambda count: _("The model is stored."),
)
PAGES = {
    "fault-tree": Pages(
        route="riskmodel:tree",
        compare_route="riskmodel:compare",
        file_name="tree",
        harm_example="wells.yaml",
        saved=gettext_noop("The tree is saved as version {number}."),
        stored=_tree_stored,
    ),
    "bow-tie": _BOWTIE,
    "event-tree": replace(_BOWTIE, file_name="event-tree"),
}


def pages_of(version: ModelVersion) -> Pages:
    return PAGES[version.content.kind]


def to_model(version: ModelVersion) -> HttpResponse:
    return redirect(pages_of(version).route, version.model.study_id)
