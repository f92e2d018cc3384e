"""What a panel would say if those who left, or skipped a question, were given their last answer."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import TypeVar

from aggregation.methods.aggregating import aggregate
from aggregation.methods.answers.estimates import Estimates
from aggregation.methods.answers.ratings import Ratings
from aggregation.methods.inputs import Inputs
from aggregation.methods.results import AggregationResult
from fuzzy.scales import CANNOT_JUDGE
from tabular import InputError, fold

Answer = TypeVar("Answer")
Cells = dict[tuple[str, str], Answer]


def with_lost_answers(result: AggregationResult, earlier: Sequence[Inputs]) -> AggregationResult | None:
    """The same aggregation with its gaps filled from earlier rounds, the latest last. None if nothing was lost.

    "Cannot judge" after an earlier answer is a gap too. `earlier` also says what weights those who left. Where that
    does not suffice, the others keep their weights and those who left get the average.
    """
    now = result.inputs
    assert now
    names = {fold(name): name for each in (*earlier, now) for name in each.experts}
    spelled = list(dict.fromkeys([*now.experts, *names.values()]))
    ratings = now.ratings and _words(now.ratings, [x.ratings for x in earlier if x.ratings], spelled)
    before = [x.estimates for x in earlier if x.estimates]
    estimates = now.estimates and _numbers(now.estimates, before, spelled, ratings.experts if ratings else ())
    if not (ratings or estimates):
        return None
    filled = replace(now, ratings=ratings or now.ratings, estimates=estimates or now.estimates)
    left = set(filled.experts) - set(now.experts)
    for other in reversed(earlier):
        filled = replace(
            filled,
            given_weights=other.given_weights | filled.given_weights,
            profile_scores=other.profile_scores | filled.profile_scores,
            standings=other.standings | filled.standings,
        )
    latest = next((other.preferences for other in reversed(earlier) if other.preferences), ())
    filled = replace(filled, preferences=(*now.preferences, *(x for x in latest if x.expert in left)))
    try:
        return aggregate(filled, time_basis=result.time_basis, **asdict(result.settings))
    except InputError:
        weights = dict.fromkeys(left, 1 / len(result.weights)) | {x.expert: x.weight for x in result.weights}
        return aggregate(
            filled, weights, time_basis=result.time_basis, **asdict(result.settings) | {"weighting": "given"}
        )


def _rated(ratings: Ratings) -> Iterator[tuple[tuple[str, str], tuple[str, float]]]:
    experts = list(map(fold, ratings.experts))
    for row, event in enumerate(map(fold, ratings.events)):
        for column, answer in enumerate(ratings.answers[row]):
            if answer not in ("", CANNOT_JUDGE):
                yield (event, experts[column]), (answer, ratings.confidences[row][column] if ratings.confidences else 1)


def _gaps(now: Cells[Answer], before: Cells[Answer], events: Sequence[str]) -> Cells[Answer]:
    asked = set(map(fold, events))
    return {cell: answer for cell, answer in before.items() if cell not in now and cell[0] in asked}


def _seated(own: Sequence[str], everyone: Sequence[str], gaps: Cells[Answer]) -> tuple[str, ...]:
    returning = {expert for _event, expert in gaps} - set(map(fold, own))
    return (*own, *(name for name in everyone if fold(name) in returning))


def _words(now: Ratings, earlier: Sequence[Ratings], everyone: Sequence[str]) -> Ratings | None:
    before = {cell: answer for each in earlier if each.scale == now.scale for cell, answer in _rated(each)}
    if not before or not (gaps := _gaps(cells := dict(_rated(now)), before, now.events)):
        return None
    experts, cells = _seated(now.experts, everyone, gaps), cells | gaps
    keys, blanks = list(map(fold, experts)), [(*row, *[""] * (len(experts) - len(row))) for row in now.answers]
    rows = [
        [cells.get((event, key), (blank, 1)) for key, blank in zip(keys, row, strict=True)]
        for event, row in zip(map(fold, now.events), blanks, strict=True)
    ]
    answers = tuple(tuple(answer for answer, _confidence in row) for row in rows)
    return replace(now, experts=experts, answers=answers, confidences=tuple(tuple(x[1] for x in row) for row in rows))


def _numbers(
    now: Estimates, earlier: Sequence[Estimates], everyone: Sequence[str], raters: Sequence[str]
) -> Estimates | None:
    """An earlier answer counts only if it has the same form and unit. `raters` includes those who return in words."""
    asked = {fold(each.id): (each.form, each.measure) for each in now.questions}

    def given(estimates: Estimates) -> Cells[tuple[float | None, ...]]:
        experts = list(map(fold, estimates.experts))
        return {
            (event, expert): answer
            for question, row in zip(estimates.questions, estimates.answers, strict=True)
            if asked.get(event := fold(question.id)) == (question.form, question.measure)
            and (question.form == "estimate" or estimates.levels == now.levels)
            for expert, answer in zip(experts, row, strict=True)
            if answer and None not in answer
        }

    before = {cell: answer for each in earlier for cell, answer in given(each).items()}
    events = [each.id for each in now.questions if each.true_value is None]
    cells = given(now) if before else {}
    gaps, staying = _gaps(cells, before, events), set(map(fold, now.experts))
    # Those who return bring their seeds along, but nobody else's weight may change.
    returning = {*map(fold, raters), *(expert for _event, expert in gaps)} - staying
    if not (gaps := gaps | {cell: answer for cell, answer in before.items() if cell[1] in returning}):
        return None
    experts, cells = _seated(now.experts, everyone, gaps), cells | gaps
    keys = list(map(fold, experts))
    answers = tuple(tuple(cells.get((event, key), ()) for key in keys) for event in asked)
    return replace(now, experts=experts, answers=answers)
