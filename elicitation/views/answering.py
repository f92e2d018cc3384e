"""The expert's pages.

The token in the address is the only credential. No cookie is involved, so there is no sign-in to lapse and
no request to forge, and a GET, such as a mail scanner's, changes nothing.
"""

from collections.abc import Callable
from dataclasses import asdict
from datetime import UTC, datetime
from functools import wraps
from typing import Annotated, Any
from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe
from pydantic import AwareDatetime, BaseModel, Field, ValidationError

from elicitation import answers, kinds, links, questionnaire
from elicitation.models import Expert, Participation
from tabular import InputError

View = Callable[..., HttpResponse]


class _Sent(BaseModel):
    question: UUID
    choice: str | dict[str, str]
    given_at: Annotated[AwareDatetime, Field(gt=datetime(2000, 1, 1, tzinfo=UTC))] | None = None


class _Batch(BaseModel):
    answers: Annotated[list[_Sent], Field(max_length=10_000)]


def _by_link(view: View) -> View:
    @login_not_required
    @csrf_exempt
    @never_cache
    @wraps(view)
    def guarded(request: HttpRequest, token: str, **kwargs: Any) -> HttpResponse:
        if expert := links.holder(token):
            response = view(request, token, expert, **kwargs)
        else:
            response = render(request, "elicitation/answering/unknown_link.html", status=404)
        response["Referrer-Policy"] = "no-referrer"
        response["X-Robots-Tag"] = "noindex"
        return response

    return guarded


@_by_link
@require_safe
def show(request: HttpRequest, token: str, expert: Expert) -> HttpResponse:
    """Any of an expert's links leads to their latest round."""
    participation = expert.participations.select_related("round").order_by("round__number").last()
    if participation and participation.round.is_open:
        return _page(request, "questionnaire", token, expert, participation)
    return _page(request, "closed", token, expert, participation)


@_by_link
@require_POST
def save(request: HttpRequest, token: str, expert: Expert, number: int) -> HttpResponse:
    participation = get_object_or_404(expert.participations, round__number=number)
    try:
        batch = _Batch.model_validate_json(request.body)
        given = [answers.Given(each.question, each.choice, each.given_at) for each in batch.answers]
        stored = answers.save(participation, given)
    except ValidationError:
        return JsonResponse({"error": _("The answer could not be read.")}, status=400)
    except InputError as error:
        return JsonResponse({"error": str(error)}, status=409 if isinstance(error, answers.RoundClosed) else 400)
    return JsonResponse({"saved": {str(question): asdict(state) for question, state in stored.items()}})


@_by_link
def submit(request: HttpRequest, token: str, expert: Expert, number: int) -> HttpResponse:
    participation = get_object_or_404(expert.participations, round__number=number)
    if request.method != "POST":
        if participation.submitted_at and participation.round.is_open:
            return _page(request, "submitted", token, expert, participation)
        return redirect("questionnaire", token)
    # Only what changed on this page counts, so that an old tab cannot undo what was answered elsewhere.
    given = []
    for question in participation.round.questions.all():
        kind = kinds.KINDS[question.kind]
        fields = {
            name: request.POST.get(f"{'answer' if name == 'choice' else name}-{question.id}", "")
            for name in kind.fields
        }
        if kind.signature(fields) != request.POST.get(f"saved-{question.id}", ""):
            given.append(answers.Given(question.id, fields))
    try:
        if "save" in request.POST:
            answers.save(participation, given)
            return redirect("questionnaire", token)
        answers.submit(participation, given)
    except answers.RoundClosed as error:
        return _page(request, "closed", token, expert, participation, str(error) if given else "", status=409)
    except InputError as error:
        return _page(request, "questionnaire", token, expert, participation, str(error), status=400)
    return redirect("submit", token, number)


def _page(
    request: HttpRequest,
    name: str,
    token: str,
    expert: Expert,
    participation: Participation | None,
    error: str = "",
    status: int = 200,
) -> HttpResponse:
    context: dict[str, Any] = {"token": token, "expert": expert, "study": expert.study, "error": error}
    if participation:
        items = questionnaire.items(participation)
        answered = sum(item.state.counts for item in items)
        context |= {
            "participation": participation,
            "round": participation.round,
            "now": timezone.now(),
            "items": items,
            "answered": answered,
            "unanswered": len(items) - answered,
            "has_earlier": any(item.earlier.counts for item in items),
            "unfinished": [item for item in items if item.state.problem],
            "unconnected": questionnaire.unconnected(items),
            "sureness": list(kinds.SURENESS.items()),
            "strengths": kinds.STRENGTHS.items(),
        }
    return render(request, f"elicitation/answering/{name}.html", context, status=status)
