from typing import ClassVar

from django.db import models
from django.urls import reverse

from elicitation.models import Job, Study, User
from elicitation.models.scoping import StudyQuerySet


class Export(Job):
    """A file that a worker writes for one user, as they may see the study in their `role`. It is kept for a day.

    `subject` is the id of the study, or of its round, aggregation or assessment.
    """

    study = models.ForeignKey(Study, models.CASCADE, related_name="exports")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    role = models.CharField(max_length=20)
    subject = models.UUIDField()
    kind = models.CharField(max_length=20)
    name = models.CharField(max_length=255)
    percent = models.PositiveSmallIntegerField(default=0)
    content = models.BinaryField(null=True)

    task_name = "reports.tasks.export"
    path_to_study = "study"
    objects: ClassVar[StudyQuerySet["Export"]] = StudyQuerySet.as_manager()  # type: ignore[assignment]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("reports:export", args=[self.id])
