from dataclasses import dataclass
from typing import ClassVar

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext

from aggregation.methods import METHODS, WEIGHTINGS, AggregationResult, Ratings
from elicitation.models import Job, Round
from elicitation.models.documents import Document
from elicitation.models.scoping import StudyQuerySet


@dataclass(frozen=True)
class Settings:
    method: str
    weighting: str


@dataclass(frozen=True)
class Inputs:
    """All that the result was computed from, by pseudonym."""

    ratings: Ratings
    given_weights: dict[str, float]


class Aggregation(Job):
    """Once done, a record that never changes. Other settings, or changed weights, make another."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="aggregations")
    settings_json = models.JSONField()
    inputs_json = models.JSONField(null=True)
    result_json = models.JSONField(null=True)
    software = models.CharField(max_length=50, blank=True)

    settings = Document(Settings)
    inputs = Document(Inputs)
    result = Document(AggregationResult)
    task_name = "aggregation.tasks.aggregate"
    path_to_study = "round__study"
    objects: ClassVar[StudyQuerySet["Aggregation"]] = StudyQuerySet.as_manager()  # type: ignore[assignment]

    class Meta:
        ordering = ["created_at"]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(state="done") | models.Q(inputs_json__isnull=False, result_json__isnull=False),
                name="done_aggregation_has_a_result",
            )
        ]

    def __str__(self) -> str:
        return f"{self.method_title}, {self.weighting_title.lower()}"

    def get_absolute_url(self) -> str:
        return reverse("aggregation:detail", args=[self.id])

    @property
    def method_title(self) -> str:
        return gettext(METHODS[self.settings.method].title)

    @property
    def weighting_title(self) -> str:
        return gettext(WEIGHTINGS[self.settings.weighting].title)

    @property
    def suits_decisions(self) -> bool:
        return METHODS[self.settings.method].caveat is None
