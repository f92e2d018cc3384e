"""What the pages of a study have in common, in this app and those above it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from elicitation import links
from elicitation.models import Study, User
from elicitation.models.scoping import ANALYSING, COORDINATING
from tabular import InputError


def signed_in(request: HttpRequest) -> User:
    assert isinstance(request.user, User)
    return request.user


def study_page(request: HttpRequest, study: Study, template: str, **context: Any) -> HttpResponse:
    role = study.memberships.get(user=signed_in(request)).role
    shared = {
        "study": study,
        "coordinates": role in COORDINATING,
        "analyses": role in ANALYSING,
        "links_work_only_here": links.work_only_here(),
    }
    return render(request, template, shared | context)


@contextmanager
def flashing_refusals(request: HttpRequest) -> Iterator[None]:
    """Show on the next page why an action was refused."""
    try:
        yield
    except InputError as error:
        messages.error(request, str(error))


def flash_notes(request: HttpRequest, notes: Iterable[str]) -> None:
    for note in dict.fromkeys(notes):
        messages.warning(request, note)
