"""An aggregation as arrays: weigh, combine, score, convert. Comparisons run this many times over."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aggregation.methods.catalogue import METHODS, resolved
from aggregation.methods.conversion import CONVERSIONS, SCORES, Curve
from aggregation.methods.in_numbers import Triangles
from aggregation.methods.in_words import Pooled
from aggregation.methods.inputs import Inputs, Settings
from aggregation.methods.ratings import Indices, Mask, Ratings
from aggregation.methods.weights import WEIGHTINGS, Weights, columns
from fuzzy import FloatArray
from tabular import InputError, choose, fold
from tabular.wording import gettext as _
from tabular.wording import listing

# Above this share of the scale left open, a pignistic value describes the scale rather than the answers.
TOO_VAGUE = 0.75


@dataclass(frozen=True)
class Part:
    """The events that were answered in words, or those answered in numbers. Row by row:

    `shares` (events, experts) is each expert's part. `corners` is NaN where nothing could be combined. `scores` and
    `probabilities` are NaN there too, and where they are withheld. `convert` turns corners into probabilities.
    """

    experts: tuple[str, ...]
    shares: FloatArray
    corners: FloatArray
    scores: FloatArray
    probabilities: FloatArray
    convert: Curve
    pooled: Pooled | None = None
    interval: FloatArray | None = None

    @cached_property
    def counts(self) -> FloatArray:
        return np.asarray((self.shares > 0).sum(axis=1))


class Computation:
    """`kept` says which of the inputs' experts take part."""

    def __init__(
        self, inputs: Inputs, settings: Settings, kept: Mask | None = None, triangles: Triangles | None = None
    ) -> None:
        rated = inputs.ratings is not None and inputs.ratings.votes.rated.any()
        if not inputs.events or not (rated or (inputs.estimates and inputs.estimates.answered.any())):
            raise InputError(
                _("No expert has rated any event, so there is nothing to aggregate. Ask in another round.")
            )
        self.inputs, self.settings = inputs, resolved(settings, inputs.forms)
        self.kept = np.ones(len(inputs.experts), bool) if kept is None else kept
        self.weights: Weights = choose(WEIGHTINGS, settings.weighting).weigh(inputs, self.kept)
        self.triangles = triangles or (Triangles(inputs.estimates, self.settings.level) if inputs.estimates else None)
        self._combine(None)

    def _combine(self, times: Indices | None) -> None:
        ratings, triangles = self.inputs.ratings, self.triangles
        self.words = self._words(ratings, times) if ratings and "words" in self.inputs.forms else None
        self.numbers = self._numbers(triangles, times) if triangles and self.settings.numeric_method else None
        self.parts = [part for part in (self.words, self.numbers) if part]

    def repeating(self, times: Indices) -> "Computation":
        """For the figures of a panel in which each expert sits so many times, each time with their present weight."""
        other = copy(self)
        other._combine(times)
        return other

    def _words(self, ratings: Ratings, times: Indices | None) -> Part:
        combine, score = METHODS[self.settings.method].words, choose(SCORES, self.settings.score).of
        assert combine
        places = columns(self.inputs, ratings.experts)
        votes, weights = ratings.votes, self.weights.overall[places]
        if times is not None:
            seats = np.repeat(np.arange(len(places)), times[places])
            if not weights[seats].any():
                raise InputError(_("Every expert who answered has the weight 0."))
            votes, weights = votes.of(seats), weights[seats] / weights[seats].sum()
        pooled = combine(votes, weights, self.settings)
        corners = np.where(pooled.shares.any(axis=1, keepdims=True), pooled.corners, np.nan)
        scores = np.clip(score(corners), corners[:, 0], corners[:, 3])
        if pooled.body:
            scores[pooled.body.vagueness > TOO_VAGUE] = np.nan
        conversion = choose(CONVERSIONS, self.settings.conversion)
        anchors = self.anchors(ratings) if conversion.needs_anchors else {}
        if unusable := [ratings.events[row] for row in anchors if np.isnan(scores[row])]:
            raise InputError(_("The anchor {events} has no score.").format(events=listing(unusable)))
        convert = conversion.fit(scores[list(anchors)], np.array(list(anchors.values())))
        interval = None
        if pooled.body:
            interval = convert(score(np.stack(pooled.body.expectations(ratings.scale.corners), axis=1)))
            interval[np.isnan(corners[:, 0])] = np.nan
        return Part(ratings.experts, pooled.shares, corners, scores, convert(scores), convert, pooled, interval)

    def anchors(self, ratings: Ratings) -> dict[int, float]:
        """The known probabilities, by row."""
        rows = {fold(event): row for row, event in enumerate(ratings.events)}
        if strangers := [name for name in self.inputs.anchors if fold(name) not in rows]:
            raise InputError(_("The anchor {events} was not rated in words.").format(events=listing(strangers)))
        return {rows[fold(name)]: known for name, known in self.inputs.anchors.items()}

    def _numbers(self, triangles: Triangles, times: Indices | None) -> Part:
        given, combine = triangles.estimates, METHODS[self.settings.numeric_method or ""].numbers
        assert combine
        places = columns(self.inputs, given.experts)
        shares = self.weights.overall[places] * given.answered
        if self.weights.by_item is not None:
            shares[given.in_quantiles] = self.weights.by_item
        shares = shares if times is None else shares * times[places]
        corners = np.vstack([combine(block, shares[rows], self.kept[places]) for rows, block in triangles.blocks])
        corners = corners[:, [0, 1, 1, 2]]
        corners[~shares.any(axis=1) | np.isnan(corners).any(axis=1)] = np.nan
        # The best estimate is the point value. A score would put a rare event's near its upper end.
        probabilities = np.where(given.probability, corners[:, 1], np.nan)
        asked = ~given.seeds
        return Part(given.experts, shares[asked], corners[asked], corners[asked, 1], probabilities[asked], np.asarray)

    @property
    def probabilities(self) -> FloatArray:
        return np.concatenate([part.probabilities for part in self.parts])

    @property
    def supports(self) -> FloatArray:
        """Shape (events, 2): each event's possible probabilities, or the interval of one that is too vague."""
        return np.vstack(
            [
                np.where(
                    np.isnan(part.probabilities)[:, None],
                    np.nan if part.interval is None else part.interval,
                    part.convert(part.corners[:, [0, 3]]),
                )
                for part in self.parts
            ]
        )


def ranks(probabilities: FloatArray) -> list[int | None]:
    """1 for the highest, and None for NaN. Probabilities that differ only by rounding share a rank."""
    with np.errstate(divide="ignore"):
        falling = -np.log(probabilities)
    above = np.searchsorted(np.sort(falling), falling - 1e-10)
    return [None if absent else count + 1 for count, absent in zip(above.tolist(), np.isnan(falling), strict=True)]
