import uuid
from datetime import timedelta
from typing import ClassVar

from django.db import models
from django.utils import timezone

from elicitation.models.scoping import Role, StudyQuerySet
from elicitation.models.studies import Study

INVITATION_LASTS = timedelta(days=14)


class Invitation(models.Model):
    """An offer of a role to a colleague. As with an expert's link, only a digest of its token is stored."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    study = models.ForeignKey(Study, models.CASCADE, related_name="invitations")
    email = models.EmailField()
    role = models.CharField(max_length=20, choices=Role)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True, help_text="When it was accepted or withdrawn.")

    path_to_study = "study"
    objects: ClassVar[StudyQuerySet["Invitation"]] = StudyQuerySet.as_manager()  # type: ignore[assignment]

    def __str__(self) -> str:
        return self.email

    @property
    def is_open(self) -> bool:
        return not self.revoked_at and timezone.now() < self.created_at + INVITATION_LASTS
