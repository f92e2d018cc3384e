from typing import ClassVar

from django.db import models

from elicitation.models.jobs import Job
from elicitation.models.panel import Link
from elicitation.models.rounds import Round
from elicitation.models.scoping import StudyQuerySet


class Message(Job):
    """A mail to an expert. The link follows the body and is rebuilt when needed, never stored."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="messages")
    link = models.ForeignKey(Link, models.CASCADE, related_name="messages")
    recipient = models.EmailField(blank=True)
    reply_to = models.EmailField(blank=True)
    subject = models.TextField()
    body = models.TextField()
    held = models.BooleanField(help_text="Kept in the outbox for the coordinator to pass on, instead of sent.")

    task_name = "elicitation.tasks.send"
    path_to_study = "round__study"
    objects: ClassVar[StudyQuerySet["Message"]] = StudyQuerySet.as_manager()  # type: ignore[assignment]

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.subject
