"""An aggregation from end to end: weigh, pool, score, convert, rank."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from aggregation.methods.conversion import left_right_score, onisawa
from aggregation.methods.pools import METHODS
from aggregation.methods.ratings import Ratings
from aggregation.methods.weights import WEIGHTINGS
from fuzzy import Corners, FloatArray, FuzzyProbability, cut_ends
from fuzzy.notation import TIME_BASES
from tabular import Caveat, InputError
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

FEW_ANSWERS = 3

Entry = TypeVar("Entry")


@dataclass(frozen=True)
class EventResult:
    """`answers` counts the ratings that carry weight. With none, the event has no numbers at all."""

    id: str
    label: str
    answers: int
    fuzzy: Corners | None = None
    score: float | None = None
    estimate: FuzzyProbability | None = None
    rank: int | None = None


@dataclass(frozen=True)
class ExpertWeight:
    expert: str
    weight: float


@dataclass(frozen=True)
class AggregationResult:
    method: str
    weighting: str
    time_basis: str
    weights: tuple[ExpertWeight, ...]
    events: tuple[EventResult, ...]
    warnings: tuple[Caveat, ...]

    def ranked(self) -> list[EventResult]:
        """The most probable event first, and events without a result last."""
        return sorted(self.events, key=lambda event: event.rank or len(self.events) + 1)


def aggregate(
    ratings: Ratings,
    given_weights: Mapping[str, float] | None = None,
    *,
    method: str = "linear",
    weighting: str | None = None,
    time_basis: str = "year",
) -> AggregationResult:
    """Pool a panel's ratings. The weighting is "given" by default where weights are given, else "equal"."""
    weighting = weighting or ("given" if given_weights else "equal")
    pool, weigh = _choose(METHODS, method).pool, _choose(WEIGHTINGS, weighting).weigh
    _choose(TIME_BASES, time_basis)
    corners = ratings.corners()
    rated = ~np.isnan(corners[..., 0])
    if not rated.any():
        raise InputError(_("No expert has rated any event, so there is nothing to aggregate. Ask in another round."))
    weights = weigh(ratings.experts, given_weights or {})
    counts = (rated & (weights > 0)).sum(axis=1)

    pooled = np.nan_to_num(pool(corners, weights))
    scores = left_right_score(pooled)
    probabilities = onisawa(scores)
    # The conversion is increasing, so the ends of a cut convert to the ends of the probability's cut.
    lower, upper = map(onisawa, cut_ends(pooled))
    ranks = _ranks(np.where(counts > 0, scores, -1.0))

    labels = ratings.labels or ("",) * len(ratings.events)
    events = tuple(
        EventResult(
            event,
            label,
            int(counts[index]),
            tuple(pooled[index].tolist()),
            float(scores[index]),
            FuzzyProbability.from_ends(probabilities[index], lower[index], upper[index]),
            ranks[index],
        )
        if counts[index]
        else EventResult(event, label, 0)
        for index, (event, label) in enumerate(zip(ratings.events, labels, strict=True))
    )
    shares = tuple(map(ExpertWeight, ratings.experts, weights.tolist()))
    return AggregationResult(method, weighting, time_basis, shares, events, tuple(_caveats(method, events)))


def _choose(table: Mapping[str, Entry], name: str) -> Entry:
    if name not in table:
        raise InputError(_("{name} is not one of {names}").format(name=quoted(name), names=listing(table)))
    return table[name]


def _ranks(scores: FloatArray) -> list[int]:
    """1 for the highest. Scores that differ only by rounding share a rank."""
    falling = -scores.round(12)
    return [int(above) + 1 for above in np.searchsorted(np.sort(falling), falling)]


def _caveats(method: str, events: tuple[EventResult, ...]) -> Iterator[Caveat]:
    if caveat := METHODS[method].caveat:
        yield Caveat(caveat.code, _(caveat.message))
    if unrated := [event.id for event in events if not event.answers]:
        message = _("There is no result for {events}, which no expert with any weight rated.")
        yield Caveat("no-answers", message.format(events=listing(unrated)))
    if thin := [event.id for event in events if 0 < event.answers < FEW_ANSWERS]:
        message = _("Fewer than three experts rated {events}.")
        yield Caveat("few-answers", message.format(events=listing(thin)))
