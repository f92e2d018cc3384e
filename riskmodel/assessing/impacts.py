"""Asking for the top event under each variant of an analysis, and computing it."""

from typing import Any

from django.conf import settings
from django.db import transaction
from django.dispatch import receiver

from aggregation.models import Analysis
from elicitation.runtime import jobs
from elicitation.runtime.documents import dump
from riskmodel.editor import versions
from riskmodel.models import Impact, ModelVersion


@receiver(jobs.job_done, sender=Analysis)
def _solve_when_analysed(job: Analysis, **kwargs: Any) -> None:
    if version := versions.latest(job.aggregation.round.study):
        request(job, version)


@transaction.atomic
def request(analysis: Analysis, version: ModelVersion) -> Impact:
    job, created = analysis.impacts.get_or_create(version=version)
    (jobs.dispatch if created else jobs.retry)(job)
    return job


def compute(job: Impact) -> dict[str, Any]:
    result = job.version.content.impact(job.analysis.result, job.analysis.aggregation.round.time_basis)
    return {"result_json": dump(result), "software": settings.THOLOS_VERSION}
