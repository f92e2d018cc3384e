"""What an expert sees: each question, their answer, and how the round before went.

Nothing here carries a peer's name or pseudonym, or links one peer's answers across questions.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from uuid import UUID

from django.db.models import Count
from django.utils.translation import gettext as _

from elicitation import answers
from elicitation.models import Answer, Participation, Round, RoundQuestion
from fuzzy.scales import CANNOT_JUDGE

# With two answers, an expert could subtract their own and read the other's.
FEWEST_FOR_FEEDBACK = 3


@dataclass(frozen=True)
class Option:
    choice: str
    label: str
    count: int
    percent: int

    @property
    def abstains(self) -> bool:
        return self.choice == CANNOT_JUDGE


@dataclass(frozen=True)
class Item:
    """`earlier` is the expert's own choice in the round before, and `peers` how many answered then."""

    question: RoundQuestion
    options: list[Option]
    choice: str
    earlier: str
    peers: int

    @property
    def shows_panel(self) -> bool:
        return self.peers >= FEWEST_FOR_FEEDBACK


def items(participation: Participation) -> list[Item]:
    round_ = participation.round
    labels = {term.code: term.label for term in round_.scale.terms} | {CANNOT_JUDGE: _("Cannot judge")}
    chosen = answers.choices(participation)
    before = Answer.objects.filter(
        question__round__study=round_.study_id,
        question__round__number=round_.number - 1,
        question__round__state=Round.State.CLOSED,
    )
    own = before.filter(participation__expert=participation.expert_id).values_list("question__question", "value")
    earlier = {question: answers.choice_of(value) for question, value in own}
    tallies: dict[UUID, Counter[str]] = defaultdict(Counter)
    for question, value, count in before.values_list("question__question", "value").annotate(Count("id")):
        tallies[question][answers.choice_of(value)] += count

    found = []
    for question in round_.questions.all():
        tally = tallies[question.question_id]
        peers = tally.total()
        shown = tally if peers >= FEWEST_FOR_FEEDBACK else Counter()
        options = [
            Option(code, label, shown[code], round(100 * shown[code] / (peers or 1))) for code, label in labels.items()
        ]
        found.append(Item(question, options, chosen.get(question.id, ""), earlier.get(question.question_id, ""), peers))
    return found
