"""Asking for an aggregation of a round, and computing it."""

from typing import Any

from django.conf import settings
from django.db import transaction
from django.dispatch import receiver
from django.utils.translation import gettext as _

from aggregation.methods import Ratings, aggregate
from aggregation.models import Aggregation, Inputs, Settings
from elicitation import answers, jobs, rounds
from elicitation.models import Answer, Expert, Round
from elicitation.models.documents import dump
from tabular import InputError


@receiver(rounds.round_closed)
def _aggregate_on_close(round: Round, **kwargs: Any) -> None:
    request(round)


@transaction.atomic
def request(round_: Round, method: str = "linear", weighting: str | None = None) -> Aggregation:
    """Queue an aggregation, unless the round has one that would give the same result."""
    round_.study.lock()
    if round_.is_open:
        raise InputError(_("{round} is still open.").format(round=round_))
    weighting = weighting or ("given" if round_.study.experts.exclude(weight=None).exists() else "equal")
    wanted = Settings(method, weighting)
    for earlier in round_.aggregations.defer("result_json").reverse():
        if earlier.settings == wanted and (not earlier.is_done or is_current(earlier)):
            jobs.retry(earlier)
            return earlier
    aggregation = round_.aggregations.create(settings_json=dump(wanted))
    jobs.dispatch(aggregation)
    return aggregation


def is_current(aggregation: Aggregation) -> bool:
    """Whether computing it again would use the same weights and the same software."""
    if aggregation.software != settings.THOLOS_VERSION:
        return False
    weights = _given_weights(_respondents(aggregation.round))
    return aggregation.settings.weighting == "equal" or aggregation.inputs.given_weights == weights


def leading(round_: Round) -> Aggregation | None:
    """The aggregation that stands for a round: its latest, preferring a finished one that suits decisions."""
    candidates = round_.aggregations.defer("inputs_json", "result_json").reverse()
    return max(candidates, key=lambda each: (each.suits_decisions, each.is_done), default=None)


def compute(aggregation: Aggregation) -> dict[str, Any]:
    inputs = _inputs(aggregation.round)
    result = aggregate(
        inputs.ratings,
        inputs.given_weights,
        method=aggregation.settings.method,
        weighting=aggregation.settings.weighting,
        time_basis=aggregation.round.time_basis,
    )
    return {"inputs_json": dump(inputs), "result_json": dump(result), "software": settings.THOLOS_VERSION}


def _respondents(round_: Round) -> list[Expert]:
    answered = round_.participations.exclude(answers=None).values("expert")
    return list(Expert.objects.filter(pk__in=answered))


def _given_weights(experts: list[Expert]) -> dict[str, float]:
    return {expert.pseudonym: expert.weight for expert in experts if expert.weight is not None}


def _inputs(round_: Round) -> Inputs:
    questions, experts = list(round_.questions.all()), _respondents(round_)
    stored = Answer.objects.filter(participation__round=round_).values_list(
        "question", "participation__expert", "value"
    )
    choices = {(question, expert): answers.choice_of(value) for question, expert, value in stored}
    ratings = Ratings(
        round_.scale,
        events=tuple(question.key for question in questions),
        experts=tuple(expert.pseudonym for expert in experts),
        answers=tuple(tuple(choices.get((question.id, expert.id), "") for expert in experts) for question in questions),
        labels=tuple(question.text for question in questions),
    )
    return Inputs(ratings, _given_weights(experts))
