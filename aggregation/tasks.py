from uuid import UUID

from celery import shared_task

from aggregation import runs
from aggregation.models import Aggregation
from elicitation import jobs


@shared_task
def aggregate(aggregation_id: UUID) -> None:
    for aggregation in Aggregation.objects.filter(pk=aggregation_id):
        jobs.perform(aggregation, runs.compute)
