"""Asking for an assessment of an aggregation, and computing it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.conf import settings
from django.db import transaction
from django.dispatch import receiver

from aggregation.models import Aggregation
from elicitation import jobs
from elicitation.models.documents import dump
from riskmodel import versions
from riskmodel.engine import assess
from riskmodel.models import Assessment, ModelVersion, Settings


@receiver(jobs.job_done, sender=Aggregation)
def _assess_when_aggregated(job: Aggregation, **kwargs: Any) -> None:
    if version := versions.latest(job.round.study):
        request(job, version, version.top)


@transaction.atomic
def request(aggregation: Aggregation, version: ModelVersion, top: str) -> Assessment:
    """Queue an assessment, unless this release has made the same one."""
    wanted = Settings(version.tree.find_top(top))
    for earlier in aggregation.assessments.filter(version=version, software__in=["", settings.THOLOS_VERSION]):
        if earlier.settings == wanted:
            jobs.retry(earlier)
            return earlier
    assessment = aggregation.assessments.create(version=version, settings_json=dump(wanted))
    jobs.dispatch(assessment)
    return assessment


def leading(aggregation: Aggregation) -> Assessment | None:
    """The assessment that stands for an aggregation: its latest of the tree's own top event."""
    candidates = aggregation.assessments.select_related("version").defer("version__tree_json").reverse()
    return max(candidates, key=lambda each: each.settings.top == each.version.top, default=None)


def alongside(assessment: Assessment) -> list[Assessment]:
    """The finished assessments of the same round, tree and top event: one for each aggregation."""
    same_tree = assessment.version.assessments.filter(aggregation__round=assessment.aggregation.round_id, state="done")
    found = (
        same_tree.select_related("aggregation")
        .defer("aggregation__inputs_json")
        .order_by("aggregation__created_at", "created_at")
    )
    return list({each.aggregation_id: each for each in found if each.settings == assessment.settings}.values())


def pool_ratio(assessments: Sequence[Assessment]) -> float | None:
    """How many times higher the top event is by the linear pool than as published, with the same weights."""
    tops = {
        (each.aggregation.settings, each.aggregation.result.weights): each.result.solution.top.probability or 0
        for each in assessments
    }
    for (chosen, weights), published in reversed(tops.items()):
        linear = tops.get((replace(chosen, method="linear"), weights), 0)
        if chosen.method == "linear-as-published" and 0 < published < linear:
            return linear / published
    return None


def compute(assessment: Assessment) -> dict[str, Any]:
    result = assess(assessment.version.tree, assessment.aggregation.result, assessment.settings.top)
    return {"result_json": dump(result), "software": settings.THOLOS_VERSION}
