from uuid import UUID

from celery import shared_task

from elicitation import invitations, jobs
from elicitation.models import Message


@shared_task
def send(message_id: UUID) -> None:
    for message in Message.objects.filter(pk=message_id):
        jobs.perform(message, invitations.send)


@shared_task
def sweep() -> None:
    jobs.recover_abandoned()
    jobs.redispatch_waiting()
