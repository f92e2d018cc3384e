"""Asking for an aggregation of a round or an analysis of one, and computing it."""

from dataclasses import asdict, replace
from typing import Any

from django.conf import settings
from django.db import transaction
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext as _

from aggregation import stored_inputs
from aggregation.methods import (
    SUBJECTS,
    WEIGHTINGS,
    AggregationResult,
    Inputs,
    Settings,
    aggregate,
    compare,
    with_lost_answers,
)
from aggregation.methods.catalogue import for_numbers, resolved
from aggregation.models import Aggregation, Analysis
from elicitation.models import Round
from elicitation.rounds import agreements, rounds
from elicitation.runtime import jobs
from elicitation.runtime.documents import dump
from elicitation.studies import audit
from tabular import Caveat, InputError, choose
from tabular.wording import listing

_CREDENTIALS = {weighting.needs for weighting in WEIGHTINGS.values() if weighting.needs} | {"anchors"}


@receiver(rounds.round_closed)
def _aggregate_on_close(round: Round, **kwargs: Any) -> None:
    if forms := stored_inputs.forms(round):
        chosen = _adopted(round, forms)
        request(round, **(asdict(chosen) if chosen else {"numeric_method": _usual(round, forms).numeric_method}))


def _usual(round_: Round, forms: set[str], settings: Settings | None = None) -> Settings:
    """These settings or the default ones, with the study's own method for numbers where they name none and it suits."""
    settings, own = settings or Settings(), round_.study.numeric_method
    if not settings.numeric_method and own in for_numbers(forms):
        settings = replace(settings, numeric_method=own)
    return resolved(settings, forms)


@receiver(jobs.job_done, sender=Aggregation)
def _compare_methods(job: Aggregation, **kwargs: Any) -> None:
    analyse(job, "methods")


@transaction.atomic
def request(round_: Round, method: str = "linear", weighting: str | None = None, **others: Any) -> Aggregation:
    """Queue an aggregation, unless the round has one that would give the same result. `others` go to `Settings`."""
    round_.study.lock()
    if round_.is_open:
        raise InputError(_("{round} is still open.").format(round=round_))
    weighting = weighting or ("given" if round_.study.experts.exclude(weight=None).exists() else "equal")
    wanted = resolved(Settings(method, weighting, **others), stored_inputs.forms(round_))
    for earlier in round_.aggregations.filter(closing=round_.closings).defer("result_json").reverse():
        if earlier.settings == wanted and (not earlier.is_done or not changes(earlier, used_only=False)):
            jobs.retry(earlier)
            return earlier
    aggregation = round_.aggregations.create(settings_json=dump(wanted), closing=round_.closings)
    jobs.dispatch(aggregation)
    return aggregation


def changes(aggregation: Aggregation, now: Inputs | None = None, *, used_only: bool = True) -> bool:
    """Whether computing it again would use other weights, other anchors or other software."""
    return aggregation.software != settings.THOLOS_VERSION or _credentials_changed(aggregation, now, used_only)


def outdated(aggregation: Aggregation, now: Inputs | None = None) -> list[Caveat]:
    """Why a finished aggregation no longer says what computing it again would."""
    if aggregation.is_superseded:
        message = _("The round was reopened after this was computed, so this no longer stands for it.")
        return [Caveat("superseded", message)]
    found = []
    if _credentials_changed(aggregation, now, used_only=True):
        message = _(
            "The weights or the anchors have changed since this was computed. Aggregate again for a new result."
        )
        found.append(Caveat("weights-changed", message))
    if aggregation.software != settings.THOLOS_VERSION:
        message = _("The release of Tholos has changed since this was computed. Aggregate again for a new result.")
        found.append(Caveat("earlier-release", message))
    return found


def _credentials_changed(aggregation: Aggregation, now: Inputs | None, used_only: bool) -> bool:
    now, then = now or stored_inputs.credentials(aggregation.round), aggregation.inputs
    if then.estimates:
        count = int(then.estimates.seeds.sum())
        seeds = replace(
            then.estimates, questions=then.estimates.questions[:count], answers=then.estimates.answers[:count]
        )
        then = replace(then, estimates=seeds if count else None)
    used = {WEIGHTINGS[aggregation.settings.weighting].needs, "anchors"}
    return any(getattr(now, name) != getattr(then, name) for name in _CREDENTIALS if name in used or not used_only)


@transaction.atomic
def adopt(aggregation: Aggregation) -> None:
    """Let its settings stand for its round, and for later rounds that they suit."""
    if not aggregation.is_done or not aggregation.suits_decisions:
        raise InputError(_("Only a finished result that suits decisions can stand for a round."))
    Aggregation.objects.filter(pk=aggregation.pk).update(adopted_at=timezone.now())
    audit.record(aggregation.round.study, "settings-adopted", round=aggregation.round.number, settings=str(aggregation))


def _adopted(round_: Round, forms: set[str]) -> Settings | None:
    chosen = Aggregation.objects.filter(round__study=round_.study_id, round__number__lte=round_.number)
    latest = chosen.exclude(adopted_at=None).only("settings_json").order_by("round__number", "adopted_at").last()
    try:
        return _usual(round_, forms, latest.settings) if latest else None
    except InputError:
        return None


def leading(round_: Round) -> Aggregation | None:
    """The aggregation that stands for a round: the latest with the adopted settings, or else with the default ones.

    So trying another method never changes what a study's overview reports.
    """
    forms = stored_inputs.forms(round_)
    adopted = _adopted(round_, forms)
    defaults = [_usual(round_, forms, Settings(weighting=name)) for name in ("equal", "given")]
    candidates = (
        []
        if round_.is_open
        else list(round_.aggregations.filter(closing=round_.closings).defer("inputs_json", "result_json"))
    )
    # Equal weights displace given ones only where those never worked.
    if any(each.is_done and each.settings == defaults[1] for each in candidates):
        del defaults[0]
    return max(
        reversed(candidates),
        key=lambda each: (
            each.suits_decisions,
            not each.has_failed,
            each.settings == adopted,
            each.settings in defaults,
            each.is_done,
        ),
        default=None,
    )


def compute(aggregation: Aggregation) -> dict[str, Any]:
    inputs = stored_inputs.inputs(aggregation.round)
    agreements.check_unchanged(aggregation.round, aggregation.closing)
    result = result_of(aggregation, inputs)
    return {"inputs_json": dump(inputs), "result_json": dump(result), "software": settings.THOLOS_VERSION}


def result_of(aggregation: Aggregation, inputs: Inputs) -> AggregationResult:
    round_ = aggregation.round
    result = aggregate(inputs, time_basis=round_.time_basis, **asdict(aggregation.settings))
    keys = tuple(rounds.questions_in_force(round_).filter(on_demand=True).values_list("key", flat=True))
    if not keys or round_.time_basis == "demand":
        return result
    message = _("{events} were asked per demand: each is the chance on one occasion.").format(events=listing(keys))
    return replace(result, warnings=(*result.warnings, Caveat("on-demand", message, keys)))


def with_lost(aggregation: Aggregation) -> AggregationResult | None:
    """What it would be if those who left or skipped a question were given their last answer, if anyone did."""
    earlier = stored_inputs.earlier_answers(aggregation.round, aggregation.inputs)
    return with_lost_answers(aggregation.with_opinions, [earlier]) if earlier else None


@transaction.atomic
def analyse(aggregation: Aggregation, subject: str) -> Analysis:
    choose(SUBJECTS, subject)
    analysis, created = Analysis.objects.defer("result_json").get_or_create(aggregation=aggregation, subject=subject)
    (jobs.dispatch if created else jobs.retry)(analysis)
    return analysis


def compute_analysis(analysis: Analysis) -> dict[str, Any]:
    result = compare(analysis.aggregation.inputs, analysis.aggregation.settings, analysis.subject)
    return {"result_json": dump(result), "software": settings.THOLOS_VERSION}
