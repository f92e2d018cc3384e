"""Asking for an assessment, and computing it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import receiver
from django.utils.translation import gettext as _

from aggregation import gathering, runs
from aggregation.models import Aggregation
from elicitation import jobs, rounds
from elicitation.models import Round, Study
from elicitation.models.documents import dump
from riskmodel import severities, versions
from riskmodel.engine import Change, assess, assess_bowtie
from riskmodel.engine.valuation import DISTRIBUTIONS
from riskmodel.models import Assessment, ModelVersion, Settings
from tabular import Caveat, InputError
from tabular.wording import listing

USUAL_SAMPLES = 10_000
CUT_SETS_LISTED = 200


@receiver(jobs.job_done, sender=Aggregation)
def _assess_when_aggregated(job: Aggregation, **kwargs: Any) -> None:
    if version := versions.latest(job.round.study):
        request(job, version, version.top)


@receiver(rounds.round_closed)
def _assess_when_severities_are_in(round: Round, **kwargs: Any) -> None:
    """Severities alone are not aggregated, so nothing else would start this."""
    version = versions.latest(round.study)
    if version and version.bowtie and version.bowtie.severity_questions and not gathering.forms(round):
        request(None, version, version.top)


def usual_samples(version: ModelVersion) -> int:
    """A tree with distributions is sampled unless someone says otherwise."""
    if version.bowtie and version.bowtie.in_frequencies:
        return 0
    return 0 if version.tree.kinds.isdisjoint(DISTRIBUTIONS) else USUAL_SAMPLES


def feeding(version: ModelVersion) -> Aggregation | None:
    """The finished result that stands for the study's latest closed round, if this tree asks anything."""
    round_ = _last_closed(version) if version.asks_likelihoods else None
    aggregation = runs.leading(round_) if round_ else None
    return aggregation if aggregation and aggregation.is_done else None


def _last_closed(version: ModelVersion) -> Round | None:
    return version.model.study.rounds.filter(state=Round.State.CLOSED).last()


def is_ready(version: ModelVersion) -> bool:
    """Whether the experts have been heard, where a bow-tie asks them anything."""
    if version.asks_likelihoods:
        return feeding(version) is not None
    return not (version.bowtie and version.bowtie.severity_questions) or _last_closed(version) is not None


def request_current(version: ModelVersion) -> Assessment:
    """Of its own top event, with the result that stands for the latest closed round."""
    if not is_ready(version):
        raise InputError(
            _("The experts have given no result yet. Run a round and close it, or give each part a value of its own.")
        )
    return request(feeding(version), version, version.top)


@transaction.atomic
def request(
    aggregation: Aggregation | None,
    version: ModelVersion,
    top: str,
    samples: int | None = None,
    seed: int = 0,
    changes: tuple[Change, ...] = (),
) -> Assessment:
    """Queue an assessment, unless this release has made the same one."""
    samples = usual_samples(version) if samples is None else samples
    time_basis = (aggregation.round if aggregation else version.model.study).time_basis
    wanted = Settings(version.tree.find_top(top), samples, seed if samples else 0, changes, time_basis)
    if bowtie := version.bowtie:
        if wanted.top != version.top or (samples and bowtie.in_frequencies):
            raise InputError(_("A bow-tie is assessed from its own top event, and frequencies are not sampled."))
        if bowtie.severity_questions and (round_ := aggregation.round if aggregation else _last_closed(version)):
            closing = aggregation.closing if aggregation else round_.closings
            wanted = replace(wanted, severities_from=(round_.number, closing))
    same_inputs = version.assessments.filter(aggregation=aggregation, software__in=["", settings.THOLOS_VERSION])
    for earlier in same_inputs.defer("result_json"):
        if earlier.settings == wanted:
            jobs.retry(earlier)
            return earlier
    assessment = version.assessments.create(aggregation=aggregation, settings_json=dump(wanted))
    jobs.dispatch(assessment)
    return assessment


def listed(study: Study) -> QuerySet[Assessment]:
    """With just what is needed to name each."""
    found = Assessment.objects.filter(version__model__study=study).select_related("version", "aggregation__round")
    return found.defer(
        "result_json",
        "version__tree_json",
        "version__bowtie_json",
        "aggregation__inputs_json",
        "aggregation__result_json",
    )


def current(version: ModelVersion) -> Assessment | None:
    """Its latest with the result that stands for the latest closed round. Never a what-if."""
    found = listed(version.model.study).filter(version=version, aggregation=feeding(version)).reverse()
    return next((each for each in found if not each.settings.changes), None)


def leading(aggregation: Aggregation) -> Assessment | None:
    """The assessment that stands for an aggregation: its latest of the tree's own top event. Never a what-if."""
    candidates = aggregation.assessments.select_related("version").defer("version__tree_json", "result_json").reverse()
    unchanged = (each for each in candidates if not each.settings.changes)
    return max(
        unchanged, key=lambda x: (x.settings.top == x.version.top, x.version.number, not x.has_failed), default=None
    )


def alongside(assessment: Assessment, round_: Round) -> list[Assessment]:
    """The finished assessments of this round with the same tree and top event: one for each aggregation."""
    same_tree = assessment.version.assessments.filter(
        aggregation__round=round_, aggregation__closing=round_.closings, state="done"
    )
    found = same_tree.select_related("aggregation").defer("aggregation__inputs_json")
    alike = (
        each
        for each in found.order_by("aggregation__created_at", "created_at")
        if each.settings.top == assessment.settings.top and not each.settings.changes
    )
    return list({each.aggregation_id: each for each in alike}.values())


def pool_ratio(assessments: Sequence[Assessment]) -> float | None:
    """How many times higher the top event is by the linear pool than as published, with the same weights."""
    tops = {
        (each.aggregation.settings, each.aggregation.result.weights): each.result.solution.top.probability or 0
        for each in assessments
        if each.aggregation
    }
    for (chosen, weights), published in reversed(tops.items()):
        linear = tops.get((replace(chosen, method="linear"), weights), 0)
        if chosen.method == "linear-as-published" and 0 < published < linear:
            return linear / published
    return None


def compute(assessment: Assessment) -> dict[str, Any]:
    chosen, aggregation = assessment.settings, assessment.aggregation
    wanted: dict[str, Any] = {"cut_sets": CUT_SETS_LISTED, "importance": True, "samples": chosen.samples}
    wanted |= {"seed": chosen.seed, "time_basis": None if aggregation else chosen.time_basis}
    if assessment.bowtie:
        result = assess_bowtie(assessment.bowtie, severities.panel(assessment), **wanted)
    else:
        result = assess(assessment.tree, aggregation.result if aggregation else None, chosen.top, **wanted)
    if chosen.changes:
        message = _("This is a what-if, and not the tree as it stands: {changes}.")
        caveat = Caveat("what-if", message.format(changes=listing(map(str, chosen.changes))))
        result = replace(result, warnings=(caveat, *(x for x in result.warnings if x.code != "unused-events")))
    return {"result_json": dump(result), "software": settings.THOLOS_VERSION}
