"""Asking for an assessment, and computing it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import receiver
from django.utils.translation import gettext as _

from aggregation import runs, stored_inputs
from aggregation.models import Aggregation
from elicitation.models import Round, Study
from elicitation.rounds import rounds
from elicitation.runtime import jobs
from elicitation.runtime.documents import dump
from elicitation.studies import studies
from riskmodel.assessing import stored_answers
from riskmodel.editor import versions
from riskmodel.engine import AssessmentResult, Change, Panel
from riskmodel.engine.fault_tree.valuation import DISTRIBUTIONS
from riskmodel.models import Assessment, Impact, ModelVersion, Settings
from tabular import Caveat, InputError, fold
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
    if version and version.content.severity_questions and not stored_inputs.forms(round):
        request(None, version, version.top)


@receiver(studies.criterion_changed)
def _assess_by_the_new_criterion(study: Study, **kwargs: Any) -> None:
    version = versions.latest(study)
    if version and version.assessments.exists() and is_ready(version):
        request_current(version)


def criterion_of(version: ModelVersion) -> tuple[str, float | None]:
    """The study's criterion and limit, if the model takes them."""
    study = version.model.study
    return (study.criterion, study.limit) if version.content.takes_criterion else ("", None)


def _is_judged_by(assessment: Assessment, criterion: tuple[str, float | None]) -> bool:
    return (assessment.settings.criterion, assessment.settings.limit) == criterion


def outdated(assessment: Assessment, of_aggregation: Sequence[Caveat] | None = None) -> list[Caveat]:
    """Why a finished assessment no longer stands. `of_aggregation` is what `runs.outdated` gives, if at hand."""
    aggregation, version = assessment.aggregation, assessment.version
    if of_aggregation is None:
        of_aggregation = runs.outdated(aggregation) if aggregation else []
    found = [each for each in of_aggregation if each.code != "earlier-release"]
    if (latest := version.model.versions.values_list("number", flat=True).last()) != version.number:
        message = _("This used version {used} of the model, which is now at version {now}.")
        found.append(Caveat("model-changed", message.format(used=version.number, now=latest)))
    elif not _is_judged_by(assessment, criterion_of(version)):
        found.append(Caveat("criterion-changed", _("The study’s criterion has changed since this was computed.")))
    if assessment.software != settings.THOLOS_VERSION:
        found.append(Caveat("earlier-release", _("An earlier release of Tholos made this assessment.")))
    return found


def usual_samples(version: ModelVersion) -> int:
    """A tree with distributions is sampled unless someone says otherwise."""
    model = version.content
    return 0 if model.in_frequencies or model.tree.kinds.isdisjoint(DISTRIBUTIONS) else USUAL_SAMPLES


def feeding(version: ModelVersion) -> Aggregation | None:
    """The finished result that stands for the study's latest closed round, if this tree asks anything."""
    round_ = _last_closed(version) if version.content.questions else None
    aggregation = runs.leading(round_) if round_ else None
    return aggregation if aggregation and aggregation.is_done else None


def _last_closed(version: ModelVersion) -> Round | None:
    return version.model.study.rounds.filter(state=Round.State.CLOSED).last()


def is_ready(version: ModelVersion) -> bool:
    """Whether the experts have been heard, where the model asks them anything."""
    if version.content.questions:
        return feeding(version) is not None
    return not version.content.severity_questions or _last_closed(version) is not None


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
    wanted = Settings(
        version.tree.find_top(top), samples, seed if samples else 0, changes, time_basis, None, *criterion_of(version)
    )
    model = version.content
    if (model.has_one_top and wanted.top != version.top) or (samples and model.in_frequencies):
        raise InputError(_("A bow-tie is assessed from its own top event, and frequencies are not sampled."))
    if model.severity_questions and (round_ := aggregation.round if aggregation else _last_closed(version)):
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
    unchanged, criterion = (each for each in found if not each.settings.changes), criterion_of(version)
    return max(unchanged, key=lambda each: _is_judged_by(each, criterion), default=None)


def leading(aggregation: Aggregation) -> Assessment | None:
    """The assessment that stands for an aggregation: its latest of the tree's own top event. Never a what-if."""
    candidates = aggregation.assessments.select_related("version").defer("version__tree_json", "result_json").reverse()
    unchanged = (each for each in candidates if not each.settings.changes)
    criterion = aggregation.round.study.criterion, aggregation.round.study.limit
    return max(
        unchanged,
        key=lambda x: (
            x.settings.top == x.version.top,
            x.version.number,
            not x.has_failed,
            _is_judged_by(x, criterion),
        ),
        default=None,
    )


def judging(impact: Impact) -> Assessment | None:
    """The finished assessment whose verdict a comparison's cases are judged like."""
    version, aggregation = impact.version, impact.analysis.aggregation_id
    found, criterion = (
        version.assessments.filter(aggregation=aggregation, state="done").reverse(),
        criterion_of(version),
    )
    plain = (each for each in found if each.settings.top == version.top and not each.settings.changes)
    return max(plain, key=lambda each: _is_judged_by(each, criterion), default=None)


def alongside(assessment: Assessment, round_: Round) -> list[Assessment]:
    """The finished assessments of this round with the same tree, top event and criterion: one for each aggregation."""
    same_tree = assessment.version.assessments.filter(
        aggregation__round=round_, aggregation__closing=round_.closings, state="done"
    )
    found = same_tree.select_related("aggregation").defer("aggregation__inputs_json")
    criterion = assessment.settings.criterion, assessment.settings.limit
    alike = (
        each
        for each in found.order_by("aggregation__created_at", "created_at")
        if each.settings.top == assessment.settings.top and not each.settings.changes and _is_judged_by(each, criterion)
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
    result = result_of(assessment, stored_answers.panel(assessment))
    return {"result_json": dump(result), "software": settings.THOLOS_VERSION}


def _not_asked_per_demand(assessment: Assessment) -> list[str]:
    """Tholos did not see how the questions of an imported study were put, so there the mark stands."""
    model, aggregation = assessment.model, assessment.aggregation
    marked = [event.id for event in model.inputs if event.on_demand and event.id in model.questions]
    if not (marked and aggregation) or aggregation.round.time_basis == "demand":
        return []
    round_ = aggregation.round
    if round_.study.entries.filter(action="answers-imported", detail__round=round_.number).exists():
        return []
    keys = set(map(fold, rounds.questions_in_force(round_).filter(on_demand=False).values_list("key", flat=True)))
    return [name for name in marked if keys.intersection(map(fold, model.questions[name]))]


def result_of(assessment: Assessment, panel: Panel) -> AssessmentResult:
    chosen, model = assessment.settings, assessment.model
    if misread := _not_asked_per_demand(assessment):
        # A mark that came after the answers does not change what the experts meant.
        events = tuple(replace(x, on_demand=False) if x.id in misread else x for x in model.structure.events)
        model = model.with_structure(replace(model.structure, events=events))
    if chosen.limit:
        model = model.with_limit(chosen.limit)
    result = model.assessed(
        panel,
        None if panel.aggregation else chosen.time_basis,
        judged=chosen.criterion != Study.Criterion.NONE,
        cut_sets=CUT_SETS_LISTED,
        importance=True,
        samples=chosen.samples,
        seed=chosen.seed,
    )
    if misread:
        message = _("{events} are marked as per demand, but the experts were not asked so. Ask them again.")
        caveat = Caveat("not-asked-per-demand", message.format(events=listing(misread)), tuple(misread))
        result = replace(result, warnings=(caveat, *result.warnings))
    if not chosen.changes:
        return result
    message = _("This is a what-if, and not the tree as it stands: {changes}.")
    caveat = Caveat("what-if", message.format(changes=listing(map(str, chosen.changes))))
    return replace(result, warnings=(caveat, *(x for x in result.warnings if x.code != "unused-events")))
