from uuid import UUID

from celery import shared_task

from elicitation.runtime import jobs
from riskmodel.assessing import ask_next, assessments, impacts
from riskmodel.models import Assessment, Impact, Steering


@shared_task
def assess(assessment_id: UUID) -> None:
    for assessment in Assessment.objects.filter(pk=assessment_id):
        jobs.perform(assessment, assessments.compute)


@shared_task
def solve_variants(impact_id: UUID) -> None:
    for impact in Impact.objects.filter(pk=impact_id):
        jobs.perform(impact, impacts.compute)


@shared_task
def steer(steering_id: UUID) -> None:
    for job in Steering.objects.filter(pk=steering_id):
        jobs.perform(job, ask_next.compute)
