import uuid
from typing import ClassVar

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.models.documents import Document
from elicitation.models.panel import Expert
from elicitation.models.scoping import StudyQuerySet
from elicitation.models.studies import Question, Study, Wording
from fuzzy import Scale


class Round(models.Model):
    """Briefing, scale, time basis and questions are copied when it opens, so later edits do not reach it."""

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        CLOSED = "closed", _("Closed")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    study = models.ForeignKey(Study, models.CASCADE, related_name="rounds")
    number = models.PositiveIntegerField()
    state = models.CharField(max_length=20, choices=State, default=State.OPEN)
    briefing = models.TextField(blank=True)
    time_basis = models.CharField(max_length=20)
    scale_json = models.JSONField()
    opened_at = models.DateTimeField(null=True)
    closed_at = models.DateTimeField(null=True)

    scale = Document(Scale)
    path_to_study = "study"
    objects: ClassVar[StudyQuerySet["Round"]] = StudyQuerySet.as_manager()  # type: ignore[assignment]

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["study", "number"], name="one_round_for_a_number"),
            models.UniqueConstraint(fields=["study"], condition=models.Q(state="open"), name="one_open_round"),
        ]

    def __str__(self) -> str:
        return gettext("Round {number}").format(number=self.number)

    def get_absolute_url(self) -> str:
        return reverse("round", args=[self.id])

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN


class RoundQuestion(Wording):
    """A question as one round put it."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="questions")
    question = models.ForeignKey(Question, models.RESTRICT, related_name="askings")

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["round", "question"], name="asked_once_in_a_round")]


class Participation(models.Model):
    """An expert's part in a round."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="participations")
    expert = models.ForeignKey(Expert, models.CASCADE, related_name="participations")
    submitted_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "expert"], name="one_part_in_a_round")]

    def __str__(self) -> str:
        return f"participation {self.pk}"


class Answer(models.Model):
    """`value` is what counts, in the form that `elicitation.kinds` gives each kind of question.

    `typed` holds the fields as the expert left them, unless they made one plain choice. While that is unfinished,
    `value` is null.
    """

    participation = models.ForeignKey(Participation, models.RESTRICT, related_name="answers")
    question = models.ForeignKey(RoundQuestion, models.RESTRICT, related_name="answers")
    value = models.JSONField(null=True)
    typed = models.JSONField(null=True)
    given_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["participation", "question"], name="one_answer_to_a_question")]

    def __str__(self) -> str:
        return f"answer {self.pk}"
