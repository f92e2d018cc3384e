import uuid
from dataclasses import dataclass, field
from typing import Any, ClassVar

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from elicitation.models.accounts import User
from elicitation.models.documents import Document, dump
from elicitation.models.scoping import Role, StudyQuerySet
from elicitation.profiles import SCORE_TABLE, ScoreTable
from elicitation.quantities import Measure
from fuzzy import Scale


@dataclass(frozen=True)
class Spec:
    """What a question needs besides its text. Each kind reads its own part.

    `ranges` lets a rating be a range of terms with a confidence. `options` holds the two alternatives of a pair.
    """

    ranges: bool = False
    measure: Measure = field(default_factory=Measure)
    options: tuple[str, ...] = ()
    score_table: ScoreTable | None = None


def plain_spec() -> dict[str, Any]:
    return dump(Spec())


def standard_score_table() -> dict[str, Any]:
    return dump(SCORE_TABLE)


class Study(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    title = models.CharField(_("title"), max_length=200)
    briefing = models.TextField(_("briefing for the experts"), max_length=10_000, blank=True)
    credit = models.TextField(blank=True, help_text="Where the data come from, if not from this study's own panel.")
    time_basis = models.CharField(max_length=20, default="year")
    scale_json = models.JSONField()
    score_table_json = models.JSONField(default=standard_score_table)
    created_at = models.DateTimeField(auto_now_add=True)

    scale = Document(Scale)
    score_table = Document(ScoreTable)
    path_to_study = ""
    objects: ClassVar[StudyQuerySet["Study"]] = StudyQuerySet.as_manager()  # type: ignore[assignment]

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("study", args=[self.id])

    def lock(self) -> None:
        """Make others who change this study wait for the end of the current transaction."""
        self.refresh_from_db(from_queryset=Study.objects.select_for_update(no_key=True))


class Membership(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "user"], name="one_role_in_a_study")]

    def __str__(self) -> str:
        return f"{self.role} of {self.study_id}"


class Wording(models.Model):
    """What an expert is asked. A risk model refers to a question by its `key`."""

    class Kind(models.TextChoices):
        RATING = "rating", _("Rating in words")
        ESTIMATE = "estimate", _("Lowest, highest and best estimate")
        QUANTILES = "quantiles", _("Quantiles")
        SEED = "seed", _("Seed question")
        PAIR = "pair", _("Pairwise comparison")
        PROFILE = "profile", _("Profile")

    # These serve to weight the experts. An expert answers each once, and never sees the panel's answers to it.
    BACKGROUND = (Kind.PROFILE, Kind.SEED, Kind.PAIR)

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    key = models.CharField(max_length=100)
    kind = models.CharField(max_length=20, choices=Kind, default=Kind.RATING)
    text = models.TextField()
    guidance = models.TextField(blank=True)
    position = models.PositiveIntegerField()
    spec_json = models.JSONField(default=plain_spec)

    spec = Document(Spec)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.key

    @property
    def is_background(self) -> bool:
        return self.kind in self.BACKGROUND


class Question(Wording):
    """A question as the next round will put it. A retired one is kept for the rounds that asked it.

    `known_value` is a seed's true value, or the known probability of an event that serves as an anchor. It is not
    copied into a round, which is all that an expert's pages read.
    """

    study = models.ForeignKey(Study, models.CASCADE, related_name="questions")
    retired = models.BooleanField(default=False)
    from_model = models.BooleanField(default=True, help_text="A basic event, which the fault tree words and retires.")
    known_value = models.FloatField(null=True, blank=True)

    path_to_study = "study"
    objects: ClassVar[StudyQuerySet["Question"]] = StudyQuerySet.as_manager()  # type: ignore[assignment]

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["study", "key"], name="one_question_for_a_key")]
