from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from django.db import models
from django.urls import reverse

from aggregation.methods import METHODS, AggregationResult, Comparison, Inputs, Opinions, Preference, Settings
from aggregation.methods.results import title
from elicitation.models import Computed, Expert, Round, User
from elicitation.models.scoping import StudyQuerySet
from elicitation.runtime.documents import Document


class Aggregation(Computed):
    """Once done, a record that never changes. Other settings, or changed weights, make another.

    Its inputs name the experts by pseudonym, and hold the score of a profile but not the profile.
    """

    round = models.ForeignKey(Round, models.CASCADE, related_name="aggregations")
    settings_json = models.JSONField()
    inputs_json = models.JSONField(null=True)
    closing = models.PositiveIntegerField(default=1, help_text="Which of the round's closings it is of.")
    adopted_at = models.DateTimeField(null=True, help_text="When an analyst chose these settings for the study.")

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
        return title(self.settings)

    def get_absolute_url(self) -> str:
        return reverse("aggregation:detail", args=[self.id])

    @cached_property
    def with_opinions(self) -> AggregationResult:
        """The result, ready for a model to draw from each expert's own answers."""
        return self.result.with_opinions(Opinions.of(self.inputs, self.settings))

    @property
    def is_superseded(self) -> bool:
        return self.round.is_open or self.closing != self.round.closings

    @property
    def suits_decisions(self) -> bool:
        return METHODS[self.settings.method].caveat is None


class Analysis(Computed):
    """An aggregation compared with its variants on one of `SUBJECTS`."""

    aggregation = models.ForeignKey(Aggregation, models.CASCADE, related_name="analyses")
    subject = models.CharField(max_length=20)

    result = Document(Comparison)
    task_name = "aggregation.tasks.analyse"
    path_to_study = "aggregation__round__study"
    objects: ClassVar[StudyQuerySet["Analysis"]] = StudyQuerySet.as_manager()  # type: ignore[assignment]

    class Meta:
        constraints = [models.UniqueConstraint(fields=["aggregation", "subject"], name="one_analysis_of_a_subject")]

    def __str__(self) -> str:
        return f"analysis of {self.subject}"

    def get_absolute_url(self) -> str:
        return reverse("aggregation:comparison", args=[self.aggregation_id, self.subject])


class Standing(models.Model):
    """One coordinator's rating of one expert, as a word of `STANDINGS`."""

    expert = models.ForeignKey(Expert, models.CASCADE, related_name="standings")
    rater = models.ForeignKey(User, models.PROTECT, related_name="+", null=True, help_text="None in an imported study.")
    word = models.CharField(max_length=20)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["expert", "rater"], name="one_standing_from_a_rater")]

    def __str__(self) -> str:
        return self.word


@dataclass(frozen=True)
class Relation:
    origin: str
    preferences: tuple[Preference, ...]


class UploadedRelation(models.Model):
    """An expert's pairwise comparisons from a table. They take the place of any from the questionnaire."""

    expert = models.OneToOneField(Expert, models.CASCADE, related_name="uploaded_relation")
    relation_json = models.JSONField()

    relation = Document(Relation)

    def __str__(self) -> str:
        return self.relation.origin
