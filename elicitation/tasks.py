from uuid import UUID

from celery import shared_task

from elicitation.mail import sending
from elicitation.models import Agreement, Message
from elicitation.rounds import agreements, schedule
from elicitation.runtime import jobs, workers


@shared_task
def send(message_id: UUID) -> None:
    for message in Message.objects.filter(pk=message_id):
        jobs.perform(message, sending.send)


@shared_task
def pulse(queue: str) -> None:
    workers.heard(queue)


@shared_task
def sweep(queue: str = "clock") -> None:
    workers.heard(queue)
    jobs.recover_abandoned()
    jobs.redispatch_waiting()
    schedule.tick()


@shared_task
def summarise(agreement_id: UUID) -> None:
    for agreement in Agreement.objects.filter(pk=agreement_id):
        jobs.perform(agreement, agreements.compute)
