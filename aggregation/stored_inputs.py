"""Reading an aggregation's inputs from the database."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any
from uuid import UUID

import numpy as np
from django.db.models import QuerySet

from aggregation.methods import Estimates, Inputs, Preference, Quantity, Ratings
from aggregation.methods.answers.estimates import Numbers
from aggregation.methods.inputs import forms_of_words
from aggregation.models import Standing, UploadedRelation
from elicitation.answering import answers
from elicitation.models import Answer, Expert, Participation, Round, RoundQuestion, Wording
from elicitation.panel.profiles import Profile
from elicitation.questions import kinds
from elicitation.questions.kinds import Value
from elicitation.questions.kinds.base.kind import InNumbers, InWords
from elicitation.questions.kinds.quantiles import IN_QUANTILES
from elicitation.rounds import rounds
from fuzzy.scales import CANNOT_JUDGE
from tabular import InputError

Kind = Wording.Kind


def forms(round_: Round) -> set[str]:
    """As `Inputs.forms` would give them, without reading the answers."""
    asked = set(rounds.questions_in_force(round_).values_list("kind", flat=True))
    ways = [kinds.by_name()[name].aggregated for name in asked]
    words = forms_of_words(round_.scale) if any(isinstance(way, InWords) for way in ways) else set()
    return words | {way.form for way in ways if isinstance(way, InNumbers)}


def credentials(round_: Round) -> Inputs:
    """All that can change after a round has closed: what weights the experts, and the anchors."""
    return _credentials(round_, _respondents(round_))


def inputs(round_: Round) -> Inputs:
    return _assembled(round_, _respondents(round_), _main_answers(round_), {})


def earlier_answers(round_: Round, now: Inputs) -> Inputs | None:
    """Each expert's last answer before this round, to the questions that still mean the same. None if none is missed.

    Only experts with a gap in `now` are read. "Cannot judge" does not hide an answer from before it.
    """
    in_force = {each.question_id: each for each in rounds.questions_in_force(round_).select_related("round")}
    askings = RoundQuestion.objects.filter(question__in=in_force, round__number__lt=round_.number)
    successors = {
        each.id: later.id
        for each in askings.select_related("round").defer("round__scale_json", "round__rules_json")
        if each.round.number < (later := in_force[each.question_id]).round.number and later.asks_the_same_as(each)
    }
    given = Answer.objects.filter(question__in=successors, value__isnull=False)
    complete = _with_no_gap(now)
    answering = Expert.objects.filter(pk__in=given.values("participation__expert")) if successors else ()
    if not (experts := [each for each in answering if each.pseudonym not in complete]):
        return None
    given = given.filter(participation__expert__in=experts).order_by("question__round__number")
    return _assembled(round_, experts, given, successors)


def _with_no_gap(given: Inputs) -> set[str]:
    complete = set(given.experts)
    if words := given.ratings:
        complete &= set(compress(words.experts, np.all(words.votes.rated, axis=0).ravel()))
    if numbers := given.estimates:
        complete &= set(compress(numbers.experts, np.all(numbers.answered[~numbers.seeds], axis=0).ravel()))
    return complete


def _assembled(
    round_: Round, experts: Sequence[Expert], given: QuerySet[Answer], successors: dict[UUID, UUID]
) -> Inputs:
    """`successors` holds, for each earlier asking among the answers, the one that stands in this round."""
    known, names = _credentials(round_, experts), tuple(expert.pseudonym for expert in experts)
    places = {expert.id: place for place, expert in enumerate(experts)}
    parts = Participation.objects.filter(round__study=round_.study_id).values_list("id", "expert")
    place_of = {part: places.get(expert) for part, expert in parts}
    values: dict[UUID, dict[int | None, Value]] = defaultdict(dict)
    for question, part, value in answers.counted(given):
        if not (successors and value.get("cannot_judge")):
            values[successors.get(question, question)][place_of.get(part)] = value or {}
    rows = {
        each: [values[each.id].get(x, {}) for x in range(len(experts))] for each in rounds.questions_in_force(round_)
    }

    words = {x: way for x in rows if isinstance(way := kinds.of(x).aggregated, InWords)}
    ratings = Ratings(
        round_.scale,
        tuple(question.key for question in words),
        names,
        tuple(_terms(rows[question], way) for question, way in words.items()),
        tuple(question.text for question in words),
        tuple(_confidences(rows[question], way) for question, way in words.items())
        if any(question.spec.ranges for question in words)
        else (),
    )
    numbers = {x: way for x in rows if isinstance(way := kinds.of(x).aggregated, InNumbers)}
    seeds = known.estimates or Estimates((), names, ())
    estimates = Estimates(
        (*seeds.questions, *(_quantity(question, way) for question, way in numbers.items())),
        names,
        (*seeds.answers, *(_numbers(rows[question], way) for question, way in numbers.items())),
    )
    return replace(known, ratings=ratings if words else None, estimates=estimates if estimates.questions else None)


def _main_answers(round_: Round) -> QuerySet[Answer]:
    return Answer.objects.filter(question__in=rounds.questions_in_force(round_).order_by(), value__isnull=False)


def _respondents(round_: Round) -> list[Expert]:
    return list(Expert.objects.filter(pk__in=_main_answers(round_).values("participation__expert")))


def _credentials(round_: Round, experts: Sequence[Expert]) -> Inputs:
    study, names = round_.study, {expert.id: expert.pseudonym for expert in experts}
    standings: dict[str, tuple[str, ...]] = defaultdict(tuple)
    for expert, word in Standing.objects.filter(expert__in=names).order_by("word").values_list("expert", "word"):
        standings[names[expert]] += (word,)
    scores = {}
    for each in experts:
        with contextlib.suppress(InputError):  # profile weights name whoever is missing
            scores[each.pseudonym] = (
                each.erased_score
                if each.erased_score is not None and each.profile == Profile()
                else study.score_table.score(each.profile)
            )

    # An expert answers a background question once, in whichever round they first meet it.
    earlier = Answer.objects.filter(
        question__round__study=study,
        question__round__number__lte=round_.number,
        question__kind__in=(Kind.SEED, Kind.PAIR),
        value__isnull=False,
    )
    latest = earlier.order_by("question__round__number").values_list(
        "question__question", "participation__expert", "value"
    )
    values: dict[tuple[UUID, UUID], Any] = {(question, expert): value for question, expert, value in latest}
    known = round_.questions.filter(question__known_value__isnull=False).select_related("question")
    seeds = [each for each in known.filter(kind=Kind.SEED) if not each.question.retired]
    rated = (
        rounds.questions_in_force(round_)
        .filter(kind__in=Wording.IN_WORDS, question__known_value__isnull=False)
        .select_related("question")
    )
    estimates = Estimates(
        tuple(replace(_quantity(seed, IN_QUANTILES), true_value=seed.question.known_value) for seed in seeds),
        tuple(names.values()),
        tuple(_numbers([values.get((x.question_id, expert), {}) for expert in names], IN_QUANTILES) for x in seeds),
    )
    return Inputs(
        given_weights={each.pseudonym: each.weight for each in experts if each.weight is not None},
        estimates=estimates if seeds else None,
        profile_scores=scores,
        standings=dict(standings),
        preferences=tuple(_preferences(round_, names, values)),
        anchors={each.key: value for each in rated if (value := each.question.known_value)},
        after_feedback=round_.number > 1 or round_.real_time,
        carried=tuple(rounds.questions_in_force(round_).exclude(round=round_).values_list("key", flat=True)),
    )


def _preferences(round_: Round, names: dict[UUID, str], values: dict[tuple[UUID, UUID], Value]) -> Iterator[Preference]:
    uploaded = {each.expert_id: each.relation for each in UploadedRelation.objects.filter(expert__in=names)}
    pairs = list(round_.questions.filter(kind=Kind.PAIR))
    for expert, name in names.items():
        if expert in uploaded:
            yield from uploaded[expert].preferences
            continue
        for pair in pairs:
            if "strength" in (value := values.get((pair.question_id, expert), {})):
                first, second = pair.spec.options
                yield Preference.stated(name, first, second, value["strength"], value["confidence"])


def _quantity(question: RoundQuestion, way: InNumbers) -> Quantity:
    return Quantity(question.key, question.text, way.form, question.spec.measure)


def _is_judgement(value: Value) -> bool:
    """As against no answer, which is empty, and "cannot judge"."""
    return bool(value) and not value.get("cannot_judge")


def _terms(row: Sequence[Value], way: InWords) -> tuple[str, ...]:
    return tuple(way.terms(value) if _is_judgement(value) else CANNOT_JUDGE if value else "" for value in row)


def _confidences(row: Sequence[Value], way: InWords) -> tuple[float, ...]:
    return tuple(way.confidence(value) if _is_judgement(value) else 1.0 for value in row)


def _numbers(row: Sequence[Value], way: InNumbers) -> tuple[Numbers, ...]:
    return tuple(way.numbers(value) if _is_judgement(value) else () for value in row)
