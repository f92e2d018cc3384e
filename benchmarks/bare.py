"""Tholos's routes, with two bare views that upsert one row, to measure a save against."""

import json
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.urls import include, path
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt

from elicitation.models import Answer


def _row(request: HttpRequest, part: int) -> tuple[dict[str, Any], dict[str, Any]]:
    (sent,) = json.loads(request.body)["answers"]
    return {"participation_id": part, "question_id": sent["question"]}, {
        "value": {"term": sent["choice"]},
        "given_at": timezone.now(),
    }


@login_not_required
@csrf_exempt
def update_or_create(request: HttpRequest, part: int) -> JsonResponse:
    key, values = _row(request, part)
    Answer.objects.update_or_create(**key, defaults=values)
    return JsonResponse({})


@login_not_required
@csrf_exempt
def one_statement(request: HttpRequest, part: int) -> JsonResponse:
    key, values = _row(request, part)
    Answer.objects.bulk_create(
        [Answer(**key, **values)], update_conflicts=True, unique_fields=list(key), update_fields=list(values)
    )
    return JsonResponse({})


urlpatterns = [
    path("", include("tholos.urls")),
    path("usual/<int:part>/", update_or_create),
    path("single/<int:part>/", one_statement),
]
