"""What the pages of a study have in common, in this app and those above it."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from elicitation.models import Question, Study, User
from elicitation.models.scoping import ANALYSING, COORDINATING, Role
from elicitation.panel import links
from elicitation.runtime import throttling, workers
from tabular import InputError

# Each tab's words, its route, who has it, and what marks the name of a page that belongs to it.
_TABS = (
    (_("Overview"), "study", Role, "study|round|close_round|plan|transfer:.*"),
    (_("Questions"), "questions", Role, ".*questions?|.*section"),
    (_("Risk model"), "riskmodel:model", Role, "riskmodel:.*"),
    (_("Panel"), "panel", COORDINATING, "panel|expert"),
    (_("Weights"), "aggregation:weights", COORDINATING, "new_seed"),
    (_("Outbox"), "outbox", COORDINATING, "outbox|letter"),
    (_("Comments"), "reasons", COORDINATING, "reasons|suggestions"),
    (_("Consensus"), "consensus", Role, "consensus|agreement|finding"),
    (_("Results"), "aggregation:study", Role, "(aggregation|reports):.*"),
    (_("Record"), "record", ANALYSING, "record"),
    (_("Settings"), "settings", COORDINATING, "settings|scale|images|team"),
)


def signed_in(request: HttpRequest) -> User:
    assert isinstance(request.user, User)
    return request.user


def _quantifies(study: Study) -> bool:
    """Unless it is a plain Delphi study, whose questions give no probability or quantity."""
    kinds = set(study.questions.order_by().values_list("kind", flat=True).distinct())
    aggregated = {*Question.IN_WORDS, *Question.IN_NUMBERS, *Question.BACKGROUND}
    return not kinds or bool(kinds & aggregated) or study.risk_models.exists()


def study_page(request: HttpRequest, study: Study, template: str, **context: Any) -> HttpResponse:
    role = study.memberships.get(user=signed_in(request)).role
    name = request.resolver_match.view_name if request.resolver_match else ""
    name = (
        "new_seed"
        if "/weights/" in request.path.removesuffix("/compare/weights/")
        or getattr(context.get("form"), "is_seed", False)
        else name
    )
    hidden = () if _quantifies(study) else ("riskmodel:model", "aggregation:weights", "aggregation:study")
    shared = {
        "tabs": [
            (words, reverse(route, args=[study.id]), re.fullmatch(pages, name))
            for words, route, roles, pages in _TABS
            if role in roles and (route not in hidden or re.fullmatch(pages, name))
        ],
        "study": study,
        "quantifies": not hidden,
        "coordinates": role in COORDINATING,
        "owns": role == Role.OWNER,
        "analyses": role in ANALYSING,
        "silent": [workers.QUEUES[x] for x in workers.silent()]
        if role in ANALYSING and not request.headers.get("HX-Request")
        else [],
        "links_work_only_here": links.work_only_here(),
    }
    return render(request, template, shared | context)


def too_often(request: HttpRequest, seconds: int) -> HttpResponse:
    response = render(request, "elicitation/too_often.html", {"minutes": math.ceil(seconds / 60)}, status=429)
    response["Retry-After"] = seconds
    return response


def guessed(request: HttpRequest, template: str) -> HttpResponse:
    """The page for a link that does not work. One that works is never held up, so nobody can lock an expert out."""
    wait = throttling.GUESSES.spend(throttling.address(request))
    return too_often(request, wait) if wait else render(request, template, status=404)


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
