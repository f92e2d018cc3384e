import uuid
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, ClassVar

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from pydantic import Field

from aggregation.models import Aggregation, Analysis
from elicitation.models import Computed, Study
from elicitation.models.scoping import StudyQuerySet
from elicitation.runtime.documents import Content, Document
from riskmodel.consequences.inputs.scene import Entries
from riskmodel.engine import (
    AssessmentResult,
    BowTie,
    Change,
    FaultTree,
    ImpactResult,
    Model,
    Structure,
)
from riskmodel.engine.uncertainty.ask_next import SteeringResult
from tabular.wording import listing


@dataclass(frozen=True)
class Draft:
    """`based_on` is the number of the version that it began from, or 0."""

    tree: Annotated[BowTie | Structure, Field(union_mode="left_to_right")]
    top: str
    based_on: int

    def as_model(self) -> Model:
        """One with faults is refused."""
        return Model.of(self.tree) if isinstance(self.tree, BowTie) else Model(FaultTree.of(self.tree), self.top)

    def is_like(self, model: Model) -> bool:
        """Whether the same editor edits both."""
        return isinstance(self.tree, BowTie) == bool(model.bowtie)


class OptionalDocument(Document[Content]):
    def __get__(self, instance: Any, owner: type) -> Content | None:  # type: ignore[override]
        return super().__get__(instance, owner) if instance and getattr(instance, self.field) else None


class RiskModel(models.Model):
    """What a study's questions feed. Its content is in its versions, and its kind is that of the latest."""

    class Kind(models.TextChoices):
        FAULT_TREE = "fault-tree", _("Fault tree")
        BOW_TIE = "bow-tie", _("Bow-tie")
        EVENT_TREE = "event-tree", _("Event tree")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    study = models.ForeignKey(Study, models.CASCADE, related_name="risk_models")
    kind = models.CharField(max_length=20, choices=Kind)
    template = models.CharField(max_length=50, blank=True, help_text="The study template that it began from.")
    draft_json = models.JSONField(null=True)
    undo_json = models.JSONField(null=True)
    revision = models.PositiveIntegerField(default=0, help_text="Counts the changes to the draft, and the versions.")

    draft = Document(Draft)

    def __str__(self) -> str:
        return self.get_kind_display()


class ModelVersion(models.Model):
    """Never changed, so that an assessment keeps the tree that it used.

    `content` is the model, whatever its kind. `tree`, `bowtie` and `top` are the parts that it is stored in.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    model = models.ForeignKey(RiskModel, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    tree_json = models.JSONField()
    bowtie_json = models.JSONField(null=True)
    top = models.CharField(max_length=100)
    origin = models.TextField(help_text="The files that it was read from.")
    created_at = models.DateTimeField(auto_now_add=True)

    tree = Document(FaultTree)
    bowtie = OptionalDocument(BowTie)
    path_to_study = "model__study"
    objects: ClassVar[StudyQuerySet["ModelVersion"]] = StudyQuerySet.as_manager()  # type: ignore[assignment]

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["model", "number"], name="one_version_for_a_number")]

    def __str__(self) -> str:
        return gettext("version {number}").format(number=self.number)

    @cached_property
    def content(self) -> Model:
        """It has no title, and a fault tree has no time basis: the study holds those, and they can change."""
        bowtie = self.bowtie
        return Model(self.tree, self.top, time_basis=bowtie.time_basis if bowtie else None, bowtie=bowtie)

    @property
    def scene(self) -> Entries:
        return self.content.scene


@dataclass(frozen=True)
class Settings:
    """`severities_from` holds the number of the round whose severities a bow-tie takes, and which closing of it.

    `criterion` and `limit` are the study's, where the model has no limit of its own.
    """

    top: str
    samples: int = 0
    seed: int = 0
    changes: tuple[Change, ...] = ()
    time_basis: str = "year"
    severities_from: tuple[int, int] | None = None
    criterion: str = ""
    limit: float | None = None


class Assessment(Computed):
    """Once done, a record that never changes. Another top event or version of the tree makes another.

    A tree that asks no question needs no aggregation.
    """

    version = models.ForeignKey(ModelVersion, models.CASCADE, related_name="assessments")
    aggregation = models.ForeignKey(Aggregation, models.CASCADE, related_name="assessments", null=True)
    settings_json = models.JSONField()

    settings = Document(Settings)
    result = Document(AssessmentResult)
    task_name = "riskmodel.tasks.assess"
    path_to_study = "version__model__study"
    objects: ClassVar[StudyQuerySet["Assessment"]] = StudyQuerySet.as_manager()  # type: ignore[assignment]

    class Meta:
        ordering = ["created_at"]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(state="done") | models.Q(result_json__isnull=False),
                name="done_assessment_has_a_result",
            )
        ]

    def __str__(self) -> str:
        chosen = self.settings
        words = [chosen.top, *([listing(map(str, chosen.changes), 4)] if chosen.changes else []), str(self.version)]
        words += [f"{self.aggregation.round}, {self.aggregation}"] if self.aggregation else []
        words += [gettext("{count:,} samples").format(count=chosen.samples)] if chosen.samples else []
        return " · ".join(words)

    def get_absolute_url(self) -> str:
        return reverse("riskmodel:assessment", args=[self.id])

    @cached_property
    def model(self) -> Model:
        """As it was solved: from the chosen top event, and with the changes of a what-if."""
        return replace(self.version.content, top=self.settings.top).with_changes(self.settings.changes)


class Impact(Computed):
    """The top event under each variant of an analysis."""

    version = models.ForeignKey(ModelVersion, models.CASCADE, related_name="impacts")
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="impacts")

    result = Document(ImpactResult)
    task_name = "riskmodel.tasks.solve_variants"
    path_to_study = "version__model__study"

    class Meta:
        ordering = ["created_at"]
        constraints = [models.UniqueConstraint(fields=["version", "analysis"], name="one_impact_on_a_version")]

    def __str__(self) -> str:
        return f"impact of {self.analysis}"


class Steering(Computed):
    """Which questions an assessment's spread comes from, and whether other panels would give its verdict."""

    assessment = models.OneToOneField(Assessment, models.CASCADE, related_name="steering")

    result = Document(SteeringResult)
    task_name = "riskmodel.tasks.steer"
    path_to_study = "assessment__version__model__study"

    def __str__(self) -> str:
        return f"steering of {self.assessment_id}"
