"""What an expert sees: each question, their answer, and how the round before went.

Nothing here carries a peer's name or pseudonym, links one peer's answers across questions, or reads a true value.
"""

import json
from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import median
from uuid import UUID

from django.db.models import Count
from django.utils.translation import gettext as _

from elicitation import kinds
from elicitation.answers import State, choice_of
from elicitation.kinds import Value
from elicitation.models import Answer, Participation, Round, RoundQuestion
from fuzzy import Scale
from fuzzy.scales import CANNOT_JUDGE
from tabular import InputError

# With two answers, an expert could subtract their own and read the other's.
FEWEST_FOR_FEEDBACK = 3

Tally = list[tuple[Value, int]]


@dataclass(frozen=True)
class Option:
    choice: str
    label: str
    count: int = 0
    percent: int = 0

    @property
    def abstains(self) -> bool:
        return self.choice == CANNOT_JUDGE


@dataclass(frozen=True)
class Item:
    """`earlier` is the expert's own answer in the round before, and `peers` how many answered then.

    The panel's earlier answers are in the `options`' counts, or for numbers in `panel_range`.
    """

    question: RoundQuestion
    options: list[Option]
    state: State
    earlier: State
    peers: int
    panel_range: str = ""

    @property
    def kind(self) -> kinds.Kind:
        return kinds.KINDS[self.question.kind]

    @property
    def template(self) -> str:
        return f"elicitation/answering/kinds/{self.kind.template}.html"

    @property
    def shows_panel(self) -> bool:
        return self.peers >= FEWEST_FOR_FEEDBACK

    @property
    def earlier_json(self) -> str:
        return json.dumps(self.earlier.fields) if self.earlier.counts else ""

    @property
    def levels(self) -> dict[str, list[tuple[str, str]]]:
        table = self.question.spec.score_table
        return {name: [(x.level, x.level) for x in table.of(name)] for name in self.kind.fields} if table else {}


def items(participation: Participation) -> list[Item]:
    round_ = participation.round
    scale = round_.scale
    current = {
        key: (value, typed) for key, value, typed in participation.answers.values_list("question", "value", "typed")
    }
    past = Answer.objects.filter(
        question__round__study=round_.study_id,
        question__round__number__lt=round_.number,
        question__round__state=Round.State.CLOSED,
        value__isnull=False,
    )
    own = past.filter(participation__expert=participation.expert_id)
    settled = own.filter(question__kind__in=RoundQuestion.BACKGROUND).exclude(value__has_key="cannot_judge")
    done = set(settled.values_list("question__question", flat=True))
    last = {"question__round__number": round_.number - 1}
    earlier = {
        key: (value, typed) for key, value, typed in own.filter(**last).values_list("question", "value", "typed")
    }
    tallies: dict[UUID, Tally] = defaultdict(list)
    for key, value, count in past.filter(**last).values_list("question", "value").annotate(Count("id")):
        tallies[key].append((value, count))
    before = RoundQuestion.objects.filter(round__study=round_.study_id, round__number=round_.number - 1)
    asked = {each.question_id: each for each in before}

    found = []
    for question in round_.questions.all():
        if question.question_id in done or (question.id not in current and _has_profile(participation, question)):
            continue
        then = asked.get(question.question_id)
        alike = then and not then.is_background and (then.kind, then.spec) == (question.kind, question.spec)
        key = then.id if then and alike else question.id
        states = (State.of(question, *x, scale) if x else State() for x in (current.get(question.id), earlier.get(key)))
        found.append(_item(question, *states, tally=tallies[key], scale=scale))
    return found


def _has_profile(participation: Participation, question: RoundQuestion) -> bool:
    """Whether this asks for a profile that a coordinator has already entered."""
    table = question.spec.score_table
    try:
        return table is not None and table.score(participation.expert.profile) >= 0
    except InputError:
        return False


def _item(question: RoundQuestion, *states: State, tally: Tally, scale: Scale) -> Item:
    state, earlier = states
    if question.kind == RoundQuestion.Kind.RATING:
        peers = sum(count for _value, count in tally)
        return Item(question, _terms(tally if peers >= FEWEST_FOR_FEEDBACK else [], scale), state, earlier, peers)
    if question.kind == RoundQuestion.Kind.PAIR:
        first, second = question.spec.options
        labels = {"first": first, "same": _("About the same"), "second": second, CANNOT_JUDGE: _("Skip this pair")}
        return Item(question, [Option(*each) for each in labels.items()], state, earlier, 0)
    numbers = [value for value, count in tally if "best" in value for _each in range(count)]
    panel_range = ""
    if len(numbers) >= FEWEST_FOR_FEEDBACK:
        lowest, best, highest = (median(value[end] for value in numbers) for end in kinds.ENDS)
        panel_range = kinds.describe_range(lowest, best, highest, question.spec.measure)
    return Item(question, [], state, earlier, len(numbers), panel_range)


def _terms(tally: Tally, scale: Scale) -> list[Option]:
    """A range counts towards each of its terms."""
    counts: Counter[str] = Counter()
    for value, count in tally:
        if value.get("cannot_judge"):
            counts[CANNOT_JUDGE] += count
        else:
            low, high = scale.span(choice_of(value))
            counts.update({term.code: count for term in scale.terms[low : high + 1]})
    peers = sum(count for _value, count in tally) or 1
    labels = {term.code: term.label for term in scale.terms} | {CANNOT_JUDGE: _("Cannot judge")}
    return [Option(code, label, counts[code], round(100 * counts[code] / peers)) for code, label in labels.items()]


def unconnected(items: list[Item]) -> list[str]:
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
