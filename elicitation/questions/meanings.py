"""Whether the answers to a question still count once its guidance has changed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from uuid import UUID

from django.db.models import OuterRef, QuerySet, Subquery
from django.utils.translation import gettext as _

from elicitation.models import Question, RoundQuestion, Study
from elicitation.studies import audit
from tabular import InputError, fold
from tabular.wording import listing


@dataclass(frozen=True)
class Change:
    """New guidance for a question that experts have been asked. `before` is what they were last told."""

    key: str
    text: str
    before: str
    after: str
    is_seed: bool = False


@dataclass
class Decisions:
    """Whether new guidance changes a question's meaning: `by_key`, or else `for_all`.

    Where nobody has said, it is taken to, since asking again costs time but carrying on may give a wrong figure.
    Such changes are gathered in `undecided`. `rebased` gathers the questions that were asked on another time basis.
    """

    for_all: bool | None = None
    by_key: Mapping[str, bool] = field(default_factory=dict)
    undecided: list[Change] = field(default_factory=list)
    rebased: list[str] = field(default_factory=list)

    @property
    def notes(self) -> list[str]:
        """What the change has led to without anybody choosing it."""
        found = {
            _(
                "The guidance of {ids} changed, and nothing says that the meaning is the same. The next round asks "
                "afresh."
            ): [each.key for each in self.undecided if not each.is_seed],
            _(
                "The experts answered {ids} on another time basis. The next round asks afresh; until then, results "
                "rest on the old answers."
            ): self.rebased,
        }
        return [note.format(ids=listing(keys)) for note, keys in found.items() if keys]


def last_askings(questions: QuerySet[Question]) -> dict[UUID, RoundQuestion]:
    """Each as the latest round that asked it put it, by the question's id."""
    latest = RoundQuestion.objects.filter(question=OuterRef("pk")).order_by("-round__number").values("pk")[:1]
    found = RoundQuestion.objects.filter(pk__in=questions.annotate(last=Subquery(latest)).values("last"))
    return {each.question_id: each for each in found}


def outdated(study: Study) -> set[UUID]:
    """The questions whose last answers were given under another meaning or time basis, and so cannot be carried."""
    current = study.questions.filter(retired=False)
    now = {pk: rest for pk, *rest in current.values_list("id", "meaning", "on_demand")}
    return {pk for pk, last in last_askings(current).items() if now.get(pk) != [last.meaning, last.on_demand]}


def settle(study: Study, edited: Iterable[Question], group: QuerySet[Question], decisions: Decisions) -> None:
    """Give questions that are about to be stored their `meaning`. `group` holds them as they stand."""
    stored, askings = {each.pk: each for each in group}, last_askings(group)
    for question in edited:
        if not (before := stored.get(question.pk)):
            continue
        question.meaning = before.meaning
        if not (last := askings.get(before.pk)):
            continue
        if is_rebased := question.on_demand not in (before.on_demand, last.on_demand):
            decisions.rebased.append(question.key)
        if fold(question.guidance) == fold(last.guidance):
            question.meaning = last.meaning
        elif fold(question.guidance) != fold(before.guidance) and before.meaning == last.meaning:
            question.meaning += is_rebased or _has_changed(study, question, last, decisions)


def _has_changed(study: Study, question: Question, last: RoundQuestion, decisions: Decisions) -> bool:
    said = decisions.by_key.get(question.key, decisions.for_all)
    if last.is_background and said:
        raise InputError(
            _(
                "An expert answers a seed question only once. To ask something else, remove {id} and add a new one."
            ).format(id=question.key)
        )
    if said is None:
        decisions.undecided.append(
            Change(question.key, question.text, last.guidance, question.guidance, last.is_background)
        )
    afresh = said is not False and not last.is_background
    audit.record(
        study,
        "guidance-changed",
        question=question.key,
        before=last.guidance,
        after=question.guidance,
        meaning={True: "changed", False: "the same", None: "not stated"}[said],
        starts_afresh=afresh,
    )
    return afresh
