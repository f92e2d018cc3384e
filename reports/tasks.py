from uuid import UUID

from celery import shared_task

from elicitation.runtime import jobs
from reports import exports
from reports.models import Export


@shared_task
def export(export_id: UUID) -> None:
    for job in Export.objects.filter(pk=export_id):
        jobs.perform(job, exports.compute)
