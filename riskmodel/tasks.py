from uuid import UUID

from celery import shared_task

from elicitation import jobs
from riskmodel import assessments
from riskmodel.models import Assessment


@shared_task
def assess(assessment_id: UUID) -> None:
    for assessment in Assessment.objects.filter(pk=assessment_id):
        jobs.perform(assessment, assessments.compute)
