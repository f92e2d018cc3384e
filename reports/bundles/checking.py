"""Computing a study's stored results again, to see whether they follow from its answers."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from aggregation import gathering, runs
from aggregation.methods import Inputs
from aggregation.models import Aggregation, Analysis
from elicitation import agreements
from elicitation.models import Agreement, Computed, Round, Study
from elicitation.models.documents import dump
from riskmodel import ask_next, assessments, impacts
from riskmodel.models import Assessment, Impact, Steering
from tabular import InputError

TOLERANCE = 1e-9
# These put figures into words, which may change with the release or the language.
_WORDING = {"warnings", "facts", "wording", "conclusion", "refusal", "remark", "title", "options"}


@dataclass(frozen=True)
class Check:
    """`matches` is None for what cannot be checked, and `note` then says why."""

    record: str
    matches: bool | None
    note: str = ""


def checks(study: Study) -> Iterator[Check]:
    def done(model: type[Computed]) -> Iterator[Any]:
        return (
            model._default_manager.filter(state="done", **{model.path_to_study: study})
            .order_by("created_at")
            .iterator(1)
        )

    for job in done(Agreement):
        yield _of_answers(f"{job.round}: consensus", job, job.result_json, lambda x: dump(agreements.live(x.round)))
    for job in done(Aggregation):
        name = f"{job.round}: {job}"
        yield _of_answers(
            f"{name}: its answers", job, _answers(job.inputs), lambda x: _answers(gathering.inputs(x.round))
        )
        yield _compared(
            name,
            job,
            job.result_json,
            lambda x: dump(runs.result_of(x, x.inputs)),
        )
    for job in done(Analysis):
        yield _compared(
            f"{job.aggregation.round}: comparison of {job.subject}",
            job,
            job.result_json,
            lambda x: runs.compute_analysis(x)["result_json"],
        )
    for job in done(Assessment):
        yield _compared(f"Assessment of {job}", job, job.result_json, lambda x: assessments.compute(x)["result_json"])
    for job in done(Steering):
        yield _compared(
            f"Resampling for {job.assessment}", job, job.result_json, lambda x: ask_next.compute(x)["result_json"]
        )
    for job in done(Impact):
        name = f"{job.analysis.aggregation.round}: top event by {job.analysis.subject}, {job.version}"
        yield _compared(name, job, job.result_json, lambda x: impacts.compute(x)["result_json"])


def _answers(inputs: Inputs) -> dict[str, Any]:
    """Weights and seeds' true values may have been changed since, so the stored ones stand."""
    found: dict[str, Any] = {"scale": [list(x.corners) for x in inputs.ratings.scale.terms] if inputs.ratings else None}
    if words := inputs.ratings:
        sure = words.confidences or [[1] * len(words.experts)] * len(words.events)
        for event, row, confidences in zip(words.events, words.answers, sure, strict=True):
            found[f"question {event}"] = [
                list(each) for each in zip(words.experts, row, confidences, strict=True) if each[1]
            ]
    if numbers := inputs.estimates:
        for question, given in zip(numbers.questions, numbers.answers, strict=True):
            if question.true_value is None:
                found[f"question {question.id}"] = [
                    [expert, *each] for expert, each in zip(numbers.experts, given, strict=True) if each
                ]
    return found | {"questions": sorted(found)}


def _of_answers(name: str, job: Agreement | Aggregation, stored: Any, compute: Callable[[Any], Any]) -> Check:
    if job.round.state == Round.State.OPEN or job.closing != job.round.closings:
        return Check(name, None, "the round was reopened, so the answers have changed since")
    return _compared(name, job, stored, compute)


def _compared(name: str, job: Computed, stored: Any, compute: Callable[[Any], Any]) -> Check:
    try:
        difference = next(_differences(stored, compute(job), ""), "")
    except InputError as error:
        difference = str(error)
    return Check(name, not difference, difference)


def _differences(stored: Any, computed: Any, place: str) -> Iterator[str]:
    """What a later release adds to a result is no difference."""
    if isinstance(stored, dict) and isinstance(computed, dict):
        for key in (key for key in stored if key not in _WORDING):
            yield from _differences(stored[key], computed.get(key), f"{place}/{key}")
    elif isinstance(stored, list) and isinstance(computed, list) and len(stored) == len(computed):
        for index, (old, new) in enumerate(zip(stored, computed, strict=True)):
            if old != new:
                yield from _differences(old, new, f"{place}/{old.get('id', index) if isinstance(old, dict) else index}")
    elif stored != computed:
        numbers = all(type(each) in (int, float) for each in (stored, computed))
        if not (numbers and math.isclose(stored, computed, rel_tol=TOLERANCE)):
            yield f"{place}: stored {str(stored)[:60]}, recomputed {str(computed)[:60]}"
