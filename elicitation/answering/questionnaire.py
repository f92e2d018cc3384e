"""What an expert sees: each question, their answer, and how the panel answered. Nothing here reads a true value."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from elicitation.answering import answers, feedback
from elicitation.answering.answers import State
from elicitation.answering.feedback import Feedback
from elicitation.models import Answer, Participation, Round, RoundQuestion
from elicitation.questions import kinds
from elicitation.questions.kinds.base.fields import Prompt
from elicitation.questions.kinds.base.kind import Background, InWords
from fuzzy import Scale
from fuzzy.scales import CANNOT_JUDGE

PAGE = 60


@dataclass(frozen=True)
class Option:
    """`stands_for` is a term's range, where the scale states one."""

    choice: str
    label: str
    count: int = 0
    percent: int = 0
    stands_for: str = ""

    @property
    def abstains(self) -> bool:
        return self.choice == CANNOT_JUDGE


@dataclass(frozen=True)
class Item:
    """`earlier` is the expert's own answer in the round before. `is_live` says that the feedback is of this round."""

    question: RoundQuestion
    number: int
    scale: Scale
    state: State = field(default_factory=State)
    earlier: State = field(default_factory=State)
    feedback: Feedback = field(default_factory=Feedback)
    is_live: bool = False

    @property
    def kind(self) -> kinds.Kind:
        return kinds.of(self.question)

    @cached_property
    def prompts(self) -> dict[str, Prompt]:
        """By the field's name."""
        return {prompt.field: prompt for prompt in self.kind.prompts(self.question.spec, self.scale)}

    @property
    def page(self) -> int:
        return (self.number - 1) // PAGE + 1

    @property
    def heading(self) -> Background | str:
        """What starts a new part of the page when it changes."""
        return self.kind.background or self.question.section_title

    @property
    def asks_likelihood(self) -> bool:
        return isinstance(self.kind.aggregated, InWords)

    @property
    def ranges(self) -> Mapping[str, str]:
        """By a term's code, the range that the scale states for it."""
        return self.prompts["choice"].ranges

    @property
    def takes_reason(self) -> bool:
        return not (self.kind.background or self.kind.is_personal)

    @property
    def shows_panel(self) -> bool:
        """Whether the panel's counts stand within the options."""
        return self.kind.shows_counts_in_options and not self.is_live and self.feedback.overall is not None

    @property
    def options(self) -> list[Option]:
        """Those of the field "choice"."""
        labels = self.prompts["choice"].choices
        overall = self.feedback.overall if self.shows_panel else None
        counts = [*overall.counts, overall.abstained] if overall else [0] * len(labels)
        peers, ranges = self.feedback.peers or 1, self.ranges
        return [
            Option(choice, label, count, round(100 * count / peers), ranges.get(choice, ""))
            for (choice, label), count in zip(labels.items(), counts, strict=True)
        ]

    @property
    def entries(self) -> list[tuple[str, str, str]]:
        """Each option's place, its label, and what is entered in its own field."""
        options = self.question.spec.options_by_place
        return [(place, label, self.state.fields.get(f"o{place}", "")) for place, label in options.items()]

    @property
    def earlier_json(self) -> str:
        return json.dumps(self.earlier.fields) if self.earlier.counts else ""


def listed(participation: Participation) -> list[Item]:
    """Every question that is put to this expert, with their answer alone."""
    round_ = participation.round
    own = {answer.question_id: answer for answer in participation.answers.all()}
    past = Answer.objects.filter(
        participation__expert=participation.expert_id,
        participation__round__number__lt=round_.number,
        question__kind__in=RoundQuestion.BACKGROUND,
        value__isnull=False,
    )
    done = set(past.exclude(value__has_key="cannot_judge").values_list("question__question", flat=True))
    asked = (
        question
        for question in answers.asked_of(participation)
        if question.question_id not in done
        and (question.id in own or not kinds.of(question).is_known_of(participation.expert, question.spec))
    )
    return [
        Item(x, number, round_.scale, State.of(x, own.get(x.id), round_.scale)) for number, x in enumerate(asked, 1)
    ]


def with_feedback(participation: Participation, shown: Sequence[Item]) -> list[Item]:
    """Add the expert's earlier answers and the panel's: of the round before, or in real time of this one."""
    round_ = participation.round
    before = Round.objects.filter(study=round_.study_id, number=round_.number - 1).first()
    now = {item.question.question_id: item.question for item in shown if not item.question.is_background}
    then = {
        each.question_id: each
        for each in (before.questions.filter(question__in=now) if before else ())
        if each.asks_the_same_as(now[each.question_id])
    }
    own = Answer.objects.filter(participation__expert=participation.expert_id, question__in=then.values())
    earlier = {answer.question_id: answer for answer in own}
    source, asked = before, then
    if round_.real_time:
        source, asked = round_, {x.question.question_id: x.question for x in shown if x.state.counts and x.takes_reason}
    panels = feedback.gather(source, list(asked.values()), participation) if source else {}

    found = []
    for item in shown:
        key = item.question.question_id
        state = State.of(then[key], earlier.get(then[key].id), item.scale) if key in then else State()
        panel = panels[asked[key].id] if key in asked else Feedback()
        found.append(replace(item, earlier=state, feedback=panel, is_live=round_.real_time))
    return found


def unconnected(items: Sequence[Item]) -> list[str]:
    """The alternatives that an expert's comparisons do not link to the rest, if they see every pair."""
    pairs = [item for item in items if item.question.kind == RoundQuestion.Kind.PAIR]
    names = list(dict.fromkeys(name for item in pairs for name in item.question.spec.options))
    if not names or 2 * len(pairs) < len(names) * (len(names) - 1):
        return []
    links = [
        set(x.question.spec.options) for x in pairs if x.state.counts and x.state.fields.get("choice") != CANNOT_JUDGE
    ]
    reached = set(links[0]) if links else set()
    for _step in names:
        reached = reached.union(*(link for link in links if link & reached))
    return [name for name in names if name not in reached]


def all_likelihoods(items: Sequence[Item]) -> bool:
    """Whether one heading can say what every main question asks. Stated ranges need their time basis beside them."""
    return all(
        (x.asks_likelihood and not x.question.on_demand and not x.scale.is_stated) or x.question.is_background
        for x in items
    )


def asks_for_numbers(items: Sequence[Item]) -> bool:
    return any(item.kind.offers_practice for item in items)
