"""An aggregation from end to end."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from aggregation.methods.catalogue import METHODS
from aggregation.methods.caveats import caveats
from aggregation.methods.computation import Computation, Part, ranks
from aggregation.methods.conversion import CONVERSIONS, SCORES, AnchorLine
from aggregation.methods.cooke import fit_cooke
from aggregation.methods.estimates import Estimates
from aggregation.methods.inputs import Inputs, Settings
from aggregation.methods.ratings import Ratings
from aggregation.methods.results import AggregationResult, EventResult, Evidence, ExpertWeight, Status
from aggregation.methods.weights import WEIGHTINGS
from fuzzy import FuzzyProbability, cut_ends
from fuzzy.notation import TIME_BASES
from tabular import choose
from tabular.wording import gettext as _
from tabular.wording import listing


def aggregate(
    ratings: Ratings | Estimates | Inputs,
    given_weights: Mapping[str, float] | None = None,
    *,
    method: str = "linear",
    weighting: str | None = None,
    time_basis: str = "year",
    **settings: Any,
) -> AggregationResult:
    """Combine a panel's answers. Further keywords are the fields of `Settings`.

    The weighting is "given" by default where weights are given, else "equal".
    """
    if isinstance(ratings, Inputs):
        inputs = ratings
    else:
        inputs = Inputs(ratings) if isinstance(ratings, Ratings) else Inputs(estimates=ratings)
    if given_weights:
        inputs = replace(inputs, given_weights=dict(given_weights))
    choose(TIME_BASES, time_basis)
    weighting = weighting or ("given" if inputs.given_weights else "equal")
    run = Computation(inputs, Settings(method, weighting, **settings))

    events = tuple(_events(run))
    scheme = WEIGHTINGS[weighting].scheme
    calibration = fit_cooke(inputs.estimates, scheme) if scheme and inputs.estimates else None
    return AggregationResult(
        run.settings.method,
        weighting,
        time_basis,
        tuple(map(ExpertWeight, inputs.experts, run.weights.overall.tolist())),
        events,
        (*caveats(run, events), *(calibration.warnings if calibration else ())),
        run.settings,
        tuple(_facts(run)),
        calibration,
    )


def _events(run: Computation) -> Iterator[EventResult]:
    names = zip(run.inputs.events, ranks(run.probabilities), strict=True)
    measures = {each.id: each.measure for each in run.inputs.estimates.questions} if run.inputs.estimates else {}
    for part in run.parts:
        # The conversion is increasing, so the ends of a cut convert to the ends of the probability's cut.
        lower, upper = map(part.convert, cut_ends(part.corners))
        columns = (part.counts.tolist(), part.corners.tolist(), part.scores.tolist(), part.probabilities.tolist())
        for row, (count, corners, score, probability, evidence) in enumerate(
            zip(*columns, _evidence(part), strict=True)
        ):
            (event, label), rank = next(names)
            status: Status = "ok"
            if math.isnan(corners[0]):
                status = "undefined" if event in measures and not measures[event].probability else "total-conflict"
            elif math.isnan(probability):
                status = "quantity" if event in measures else "too-vague"
            yield EventResult(
                event,
                label,
                count,
                None if math.isnan(corners[0]) else tuple(corners),
                None if math.isnan(score) else score,
                FuzzyProbability.from_ends(probability, lower[row], upper[row]) if status == "ok" else None,
                rank,
                status if count else "no-answers",
                evidence if count else None,
                measures[event].unit if event in measures else "",
            )


def _evidence(part: Part) -> list[Evidence | None]:
    if not (part.pooled and (sources := part.pooled.sources) and (body := part.pooled.body)):
        return [None] * len(part.corners)
    conflicts = zip(sources.conflict.tolist(), sources.pairwise_conflict.tolist(), strict=True)
    arrays = (body.belief, body.plausibility, body.pignistic, np.asarray(part.interval))
    columns = (map(tuple, array.tolist()) for array in arrays)
    return [
        Evidence(*conflict) if math.isnan(figures[-1][0]) else Evidence(*conflict, *figures)
        for conflict, *figures in zip(conflicts, *columns, strict=True)
    ]


def _facts(run: Computation) -> Iterator[tuple[str, str]]:
    """The settings in words, as every page and export lists them."""
    settings = run.settings
    method = METHODS[settings.method]
    yield _("Method"), _(method.title)
    if "reliability" in method.reads:
        yield _("Reliability R"), f"{settings.reliability:g}"
    if "beta" in method.reads:
        yield _("Share β of the weights"), f"{settings.beta:g}"
    yield _("Weights"), _(WEIGHTINGS[settings.weighting].title)
    if run.words and run.inputs.ratings:
        conversion = f"{_(SCORES[settings.score].title)}; {_(CONVERSIONS[settings.conversion].title)}"
        if isinstance(line := run.words.convert, AnchorLine):
            anchors = ", ".join(f"{event} = {known:g}" for event, known in run.inputs.anchors.items())
            conversion += f" ({anchors}): log₁₀ P = {line.intercept:.4g} + {line.slope:.4g} × FPS"
        yield _("Score and conversion"), conversion
        if "reliability" not in method.reads and (run.inputs.ratings.votes.confidence < 1).any():
            yield _("Confidence in a rating"), _("Not used: only the evidence rules take it into account")
        yield _("Scale"), run.inputs.ratings.scale.name
    if run.inputs.carried:
        yield _("Answered in an earlier round"), listing(run.inputs.carried, 50)
    if settings.numeric_method:
        numbers = _("{method}, with no conversion").format(method=_(METHODS[settings.numeric_method].title))
        if "estimate" in run.inputs.forms:
            numbers += "; " + _("ranges scaled to a confidence of {level:g} %").format(level=100 * settings.level)
        yield _("Answers in numbers"), numbers
