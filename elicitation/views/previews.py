"""Showing what an import will do before it is done. Its form is posted twice, the second time with `confirm`."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from elicitation.models import Study, Upload
from elicitation.questions.meanings import Decisions
from elicitation.views.pages import signed_in, study_page
from elicitation.views.tabs import Tab

MOST_ROWS = 200
_KEPT = "kept-"


def files(request: HttpRequest) -> MultiValueDict[str, UploadedFile[Any]] | None:
    """Those just uploaded, or those kept for the preview. A kept one serves once; without it, the form is empty."""
    found: MultiValueDict[str, UploadedFile[Any]] = MultiValueDict(dict(request.FILES.lists()))
    for key in (key for key in request.POST if key.startswith(_KEPT)):
        try:
            kept = Upload.objects.filter(user=signed_in(request), pk__in=request.POST.getlist(key))
        except ValidationError:
            continue
        if kept.count() < len(request.POST.getlist(key)):
            messages.error(request, _("The preview has lapsed, or was already confirmed. Choose the file again."))
            request.POST = QueryDict()
            return None
        for upload in kept.order_by("created_at"):
            found.appendlist(key.removeprefix(_KEPT), SimpleUploadedFile(upload.name, bytes(upload.content)))
        kept.delete()
    return found or None


def confirmed(request: HttpRequest) -> bool:
    return "confirm" in request.POST


@contextmanager
def trial(request: HttpRequest) -> Iterator[None]:
    """Until it is confirmed, do the import and take it back. So the preview finds every fault that the import would."""
    with transaction.atomic():
        yield
        transaction.set_rollback(not confirmed(request))


def page(
    request: HttpRequest,
    study: Study | None,
    tab: Tab | None,
    given: MultiValueDict[str, UploadedFile[Any]] | None,
    summary: str,
    headings: Sequence[str],
    rows: Sequence[Sequence[object]],
    notes: Iterable[str] = (),
    decisions: Decisions | None = None,
) -> HttpResponse:
    """With `decisions`, it asks about each question whose guidance the import changes."""
    posted = ((key, x) for key, values in request.POST.lists() for x in values)
    carried = [(key, x) for key, x in posted if key != "csrfmiddlewaretoken" and not key.startswith(_KEPT)]
    for key, uploads in given.lists() if given else ():
        for upload in uploads:
            upload.seek(0)
            kept = Upload.objects.create(user=signed_in(request), name=upload.name or "", content=upload.read())
            carried.append((_KEPT + key, str(kept.id)))
    context = {"summary": summary, "headings": headings, "rows": rows[:MOST_ROWS], "more": len(rows[MOST_ROWS:])}
    context |= {
        "notes": list(dict.fromkeys(notes)),
        "carried": carried,
        "decisions": decisions,
        "frame": "study.html" if study else "base.html",
    }
    return (
        study_page(request, study, tab, "parts/preview.html", **context)
        if study and tab
        else render(request, "parts/preview.html", context)
    )
