from uuid import UUID

from celery import shared_task

from aggregation import runs
from aggregation.models import Aggregation, Analysis
from elicitation.runtime import jobs


@shared_task
def aggregate(aggregation_id: UUID) -> None:
    for aggregation in Aggregation.objects.filter(pk=aggregation_id):
        jobs.perform(aggregation, runs.compute)


@shared_task
def analyse(analysis_id: UUID) -> None:
    for analysis in Analysis.objects.filter(pk=analysis_id):
        jobs.perform(analysis, runs.compute_analysis)
