"""A bow-tie by Delphi: what could go wrong, how likely and how severe it is, and what stands in its way.

Where a study stands follows from its questions and its model, so nothing else has to be kept in step with them.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from elicitation.models import Answer, Question, Round, RoundQuestion, Study, Suggestion
from elicitation.questions import formats, questions
from elicitation.rounds import moderation, rounds
from elicitation.studies import audit
from riskmodel.editor import bowtie_changes, model_questions, tree_changes, versions
from riskmodel.engine import BasicEvent, BowTie, Expression, Model, Outcome, Severity
from riskmodel.formats import read_model
from riskmodel.models import ModelVersion
from riskmodel.study_templates.steps import Step
from tabular import InputError, fold

# The ids of the questions on a draft threat or consequence, on what is missing, and on barriers start with these.
_IS, _MORE_THREATS, _MORE_CONSEQUENCES, _BARRIERS = "is-", "more-threats-", "more-consequences", "barriers-"

Role = Literal["threat", "consequence", ""]


def draft() -> BowTie:
    bowtie = read_model(settings.EXAMPLES_DIR / "hydrogen-storage" / "model.yaml").bowtie
    assert bowtie
    return bowtie


def set_up(study: Study) -> None:
    """The questions of Delphi I."""
    bowtie, asked = draft(), []
    threat, follows = _("Could this lead to the top event, “{top}”?"), _("Could this follow the top event, “{top}”?")
    for number, title in enumerate(dict.fromkeys(each.category for each in bowtie.threats), start=1):
        names = [each.id for each in bowtie.threats if each.category == title]
        asked += [
            (formats.question("yes-no", _IS + x, bowtie.label_of(x), threat.format(top=bowtie.label)), title)
            for x in names
        ]
        asked.append(
            (formats.question("suggest", f"{_MORE_THREATS}{number}", _("Which threats are missing here?")), title)
        )
    title = _("Consequences")
    asked += [
        (formats.question("yes-no", _IS + x.id, x.label, follows.format(top=bowtie.label)), title)
        for x in bowtie.outcomes
    ]
    asked.append((formats.question("suggest", _MORE_CONSEQUENCES, _("Which consequences are missing?")), title))
    asked.append(
        (
            formats.question("suggest", f"{_MORE_THREATS}0", _("Which threats fit none of these groups?")),
            _("Other threats"),
        )
    )
    questions.add(study, [question for question, _title in asked], [title for _question, title in asked])


def _identifying(study: Study) -> QuerySet[Question]:
    return questions.current(study).filter(kind=Question.Kind.YES_NO)


def _suggesting(study: Study, *prefixes: str) -> list[Question]:
    return [x for x in questions.current(study).filter(kind=Question.Kind.SUGGEST) if x.key.startswith(prefixes)]


def _were_asked(asked: Iterable[Question]) -> set[object]:
    closed = RoundQuestion.objects.filter(question__in=list(asked), round__state=Round.State.CLOSED)
    return set(closed.values_list("question", flat=True))


def can_generate(study: Study) -> bool:
    return not versions.latest(study) and not rounds.current(study) and bool(_were_asked(_identifying(study)))


def can_choose_barriers(study: Study) -> bool:
    version = versions.latest(study)
    return bool(version and version.bowtie and not rounds.current(study) and _were_asked(_suggesting(study, _BARRIERS)))


def steps(study: Study) -> list[Step]:
    version, rated = versions.latest(study), list(questions.current(study).filter(from_model=True))
    if version and not version.bowtie:
        return []
    has_barriers = bool(version) and not _suggesting(study, _BARRIERS)
    return [
        Step(
            _("Delphi I: what could go wrong"),
            _("Run a round in which the experts say yes or no to each draft threat and consequence, and suggest more."),
            bool(version) or can_generate(study),
        ),
        Step(
            _("Generate the bow-tie"),
            _("Keep what the panel accepted, or first run another round on what it disputed or suggested."),
            bool(version),
            _("Choose what to keep"),
            "riskmodel:bowtie_generate",
        ),
        Step(
            _("Delphi II: likelihood and severity"),
            _("Run a round in which the experts rate what was kept, and suggest barriers."),
            has_barriers or can_choose_barriers(study),
        ),
        Step(
            _("Choose the barriers"),
            _("Keep those that the site has or will have, from the draft and from the suggestions."),
            has_barriers,
            _("Choose the barriers"),
            "riskmodel:bowtie_barriers",
        ),
        Step(
            _("Delphi II: how likely each barrier is to fail"),
            _("Run a round in which the experts rate the barriers, and look again at what is unsettled."),
            has_barriers and len(_were_asked(rated)) == len(rated),
        ),
        Step(
            _("Read the risk levels"),
            _("Each round that closes assesses the bow-tie again. The bow-tie stays editable."),
            False,
            _("See the bow-tie"),
            "riskmodel:bowtie",
        ),
    ]


@dataclass(frozen=True)
class Candidate:
    """A question of yes or no, or with `suggestion` a line that an expert wrote. `role` is what it would be.

    Yes, no and "cannot judge" are the belief in it, the disbelief and the ignorance. It is accepted, or rejected,
    when the round's agreed share of those who committed themselves said so.
    """

    key: str
    text: str
    category: str
    role: Role
    yes: int = 0
    no: int = 0
    unsure: int = 0
    verdict: Literal["accepted", "disputed", "rejected", "unasked"] = "unasked"
    suggestion: int | None = None

    @property
    def is_kept(self) -> bool:
        """By default. Dropping a threat lowers the risk, so a dispute is not enough for that."""
        return bool(self.role) and self.verdict in ("accepted", "disputed")


def _role(key: str, bowtie: BowTie) -> Role:
    if key.startswith(_MORE_THREATS) or key.removeprefix(_IS) in bowtie.threat:
        return "threat"
    return "consequence" if key == _MORE_CONSEQUENCES or key.removeprefix(_IS) in bowtie.outcome else ""


def _waiting(study: Study, *prefixes: str) -> list[Suggestion]:
    made = moderation.suggestions(study).filter(handled=False).select_related("answer__question")
    return [each for each in made if each.answer.question.key.startswith(prefixes)]


def candidates(study: Study) -> list[Candidate]:
    """Each by the last closed round that asked it. One that was added takes the role of its origin or its section."""
    bowtie, asked = draft(), questions.in_order(_identifying(study).select_related("section"))
    closed = RoundQuestion.objects.filter(question__in=asked, round__state=Round.State.CLOSED).select_related("round")
    last = {x.question_id: x for x in closed.filter(meaning=F("question__meaning")).order_by("round__number")}
    given = Answer.objects.filter(question__in=last.values(), value__isnull=False).values_list("question", "value")
    votes = Counter((question, value.get("option")) for question, value in given if value)
    promoted = moderation.suggestions(study).filter(question__in=asked).select_related("answer__question")
    origins = {each.question_id: each.answer.question for each in promoted}
    by_section = {
        x.section_id: role for x in questions.current(study) if x.section_id and (role := _role(x.key, bowtie))
    }
    found = []
    for each in asked:
        origin = origins.get(each.id)
        role = _role(each.key, bowtie) or (_role(origin.key, bowtie) if origin else "")
        category = str(each.section or (origin.section_title if origin else ""))
        found.append(Candidate(each.key, each.text, category, role or by_section.get(each.section_id, "")))  # type: ignore[arg-type]
        if asking_ := last.get(each.id):
            yes, no, unsure = (votes[asking_.id, option] for option in (1, 2, None))
            needed = max(asking_.round.rules.share * (yes + no) - 1e-9, 1e-9)
            verdict: Literal["accepted", "disputed", "rejected"] = (
                "accepted" if yes >= needed else "rejected" if no >= needed else "disputed"
            )
            found[-1] = replace(found[-1], yes=yes, no=no, unsure=unsure, verdict=verdict)
    for line in _waiting(study, _MORE_THREATS, _MORE_CONSEQUENCES):
        origin = line.answer.question
        role = _role(origin.key, bowtie)
        found.append(Candidate(f"suggestion {line.pk}", line.text, origin.section_title, role, suggestion=line.pk))
    return found


@transaction.atomic
def generate(
    study: Study, kept: Sequence[Candidate] | None = None, *, top: str = "", categories: Sequence[str] = ()
) -> ModelVersion:
    """Make the bow-tie, as yet without barriers, and the questions of Delphi II. By default, as the panel decided."""
    study.lock()
    if not can_generate(study):
        raise InputError(_("The bow-tie is generated once, after a round of Delphi I has closed."))
    offered, source = candidates(study), draft()
    kept = [each for each in offered if each.is_kept] if kept is None else kept
    if {each.role for each in kept} != {"threat", "consequence"}:
        raise InputError(_("Keep at least one threat and one consequence."))
    bowtie, ids = BowTie((), (), kind="bow-tie", label=top or source.label), {}
    reserved = [*source.selectable, *study.questions.values_list("key", flat=True)]
    alike: dict[tuple[str, str], str] = {}
    for each in kept:
        # Two experts who suggest the same thing have named one threat, which must not count twice.
        if (each.role, fold(each.text)) not in alike:
            is_drafted = each.key.startswith(_IS) and _role(each.key, source) == each.role
            name = (
                each.key.removeprefix(_IS)
                if is_drafted
                else tree_changes.free_id(bowtie, each.role[0].upper(), reserved)
            )
            bowtie = _with(bowtie, name, each, categories or source.categories)
            alike[each.role, fold(each.text)] = name
        ids[each.key] = alike[each.role, fold(each.text)]
    for question in (*_identifying(study), *_suggesting(study, _MORE_THREATS, _MORE_CONSEQUENCES)):
        questions.remove(question)
    version = versions.store(study, Model.of(bowtie), _("the panel’s answers in Delphi I"))
    _ask_for_barriers(study, bowtie, source)
    _settle(study, {x.suggestion: ids.get(x.key) for x in offered if x.suggestion})
    left_out = [each.key for each in offered if each.key not in ids and not each.suggestion]
    audit.record(study, "questions-changed", kept=list(alike.values()), left_out=left_out)
    return version


def _with(bowtie: BowTie, name: str, kept: Candidate, categories: Sequence[str]) -> BowTie:
    if kept.role == "threat":
        return bowtie_changes.add_threat(bowtie, name, kept.text, kept.category)
    keys = {category: bowtie_changes.severity_key(name, category) for category in categories}
    severities = tuple(Severity(category, value=Expression("question", name=key)) for category, key in keys.items())
    outcome = Outcome(name, kept.text, condition=name, severities=severities)
    return bowtie_changes.put(bowtie_changes.with_event(bowtie, BasicEvent(name)), outcome)


def _ask_for_barriers(study: Study, bowtie: BowTie, source: BowTie) -> None:
    asked = []
    for name in (*bowtie.threat, *bowtie.outcome):
        threat = bowtie.threat.get(name)
        text = _("What could prevent this: {label}") if threat else _("What could stop or limit this: {label}")
        known = "; ".join(map(source.label_of, bowtie_changes.paths(source).get(name, ())))
        guidance = _("Already in the draft: {barriers}.").format(barriers=known) if known else ""
        asked.append(formats.question("suggest", _BARRIERS + name, text.format(label=bowtie.label_of(name)), guidance))
    title = _("Barriers that are missing")
    model_questions.section(study, title, _("Answer only where you know of a barrier. Write one on each line."))
    questions.add(study, asked, [title] * len(asked))


def _settle(study: Study, became: dict[int, str | None]) -> None:
    """Mark suggestions as handled, each with the question that it became."""
    if became:
        moderation.handle(study, list(became), None)
    for pk, key in became.items():
        moderation.suggestions(study).filter(pk=pk).update(question=study.questions.filter(key=key or "").first())


@dataclass(frozen=True)
class Proposal:
    """A barrier from the draft, or with `suggestion` from an expert, and the paths that it guards."""

    key: str
    text: str
    paths: tuple[str, ...]
    suggestion: int | None = None


def proposals(study: Study) -> list[Proposal]:
    version, source = versions.latest(study), draft()
    known = bowtie_changes.paths(version.bowtie) if version and version.bowtie else {}
    found = [Proposal(x, source.label_of(x), tuple(bowtie_changes.holders(source, x))) for x in source.barrier]
    for line in _waiting(study, _BARRIERS):
        path = line.answer.question.key.removeprefix(_BARRIERS)
        found.append(Proposal(f"suggestion {line.pk}", line.text, (path,), line.pk))
    return [replace(x, paths=paths) for x in found if (paths := tuple(name for name in x.paths if name in known))]


@transaction.atomic
def add_barriers(study: Study, kept: Sequence[Proposal] | None = None) -> ModelVersion:
    """Put these on their paths, and ask how likely each is to fail. Those with the same wording are one barrier.

    By default, those of the draft.
    """
    study.lock()
    version = versions.latest(study)
    if not can_choose_barriers(study) or not version or not (bowtie := version.bowtie):
        raise InputError(_("The barriers are chosen once, after the round that asked for them has closed."))
    offered, ids = proposals(study), {}
    asked = list(study.questions.values_list("key", flat=True))
    reserved = [*draft().barrier, *asked]
    for each in [x for x in offered if not x.suggestion] if kept is None else kept:
        name = next((x for x in bowtie.barrier if fold(bowtie.label_of(x)) == fold(each.text)), "")
        is_free = not each.suggestion and fold(each.key) not in map(fold, (*bowtie.selectable, *asked))
        ids[each.key] = name = name or (each.key if is_free else tree_changes.free_id(bowtie, "B", reserved))
        for path in each.paths:
            bowtie = bowtie_changes.add_barrier(bowtie, path, name, each.text)
    for question in _suggesting(study, _BARRIERS):
        questions.remove(question)
    version = versions.store(study, Model.of(bowtie), _("the barriers chosen in Delphi II"))
    _settle(study, {x.suggestion: ids.get(x.key) for x in offered if x.suggestion})
    return version
