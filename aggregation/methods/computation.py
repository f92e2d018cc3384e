"""An aggregation as arrays: weigh, combine, score, convert. Comparisons run this many times over."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from aggregation.methods.answers.ratings import Indices, Mask, Ratings, Votes
from aggregation.methods.catalogue import METHODS, resolved
from aggregation.methods.conversion import CONVERSIONS, SCORES, Curve, StatedRange
from aggregation.methods.in_numbers import Triangles, spread_median
from aggregation.methods.in_words import Pooled
from aggregation.methods.inputs import Inputs, Settings
from aggregation.methods.spread.levels import SUPPORT
from aggregation.methods.spread.words import WordMixture
from aggregation.methods.weights.weightings import WEIGHTINGS, Weights, columns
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
    `probabilities` are NaN there too, and where they are withheld. `convert` turns corners into probabilities,
    unless `ends` (events, 2) gives the lowest and highest.
    """

    experts: tuple[str, ...]
    shares: FloatArray
    corners: FloatArray
    scores: FloatArray
    probabilities: FloatArray
    convert: Curve
    pooled: Pooled | None = None
    interval: FloatArray | None = None
    ends: FloatArray | None = None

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
        self.word_mixture: WordMixture | None = None
        self.words = self._words(ratings, times) if ratings and "words" in self.inputs.forms else None
        self.numbers = self._numbers(triangles, times) if triangles and self.settings.numeric_method else None
        self.parts = [part for part in (self.words, self.numbers) if part]

    def repeating(self, times: Indices) -> "Computation":
        """For the figures of a panel in which each expert sits so many times, each time with their present weight."""
        other = copy(self)
        other._combine(times)
        return other

    def _words(self, ratings: Ratings, times: Indices | None) -> Part:
        places = columns(self.inputs, ratings.experts)
        votes, weights = ratings.votes, self.weights.overall[places]
        if times is not None:
            seats = np.repeat(np.arange(len(places)), times[places])
            if not weights[seats].any():
                raise InputError(_("Every expert who answered has the weight 0."))
            votes, weights = votes.of(seats), weights[seats] / weights[seats].sum()
        pooled, corners, scores = self._pooled(votes, weights)
        conversion, anchors = choose(CONVERSIONS, self.settings.conversion), self.anchors(ratings)
        anchors = anchors if conversion.needs_anchors else {}
        if unusable := [ratings.events[row] for row in anchors if np.isnan(scores[row])]:
            raise InputError(_("The anchor {events} has no score.").format(events=listing(unusable)))
        known = np.array(list(anchors.values()))
        convert = conversion.fit(scores[list(anchors)], known) if conversion.fit else StatedRange.of(ratings.scale)
        interval = ends = None
        self.word_mixture, probabilities = WordMixture(votes, weights * votes.rated, convert), convert(scores)
        # The anchors' misfit hardly moves a median, so a resampled panel is spared the work.
        if METHODS[self.settings.method].is_spread and self.word_mixture.misfit and times is None:
            found = self.word_mixture.quantiles(SUPPORT)
            probabilities, ends = found[:, 1], found[:, [0, 2]]
        if pooled.body:
            score = SCORES[self.settings.score].of
            interval = convert(score(np.stack(pooled.body.expectations(ratings.scale.corners), axis=1)))
            interval[np.isnan(corners[:, 0])] = np.nan
        return Part(ratings.experts, pooled.shares, corners, scores, probabilities, convert, pooled, interval, ends)

    def _pooled(self, votes: Votes, weights: FloatArray) -> tuple[Pooled, FloatArray, FloatArray]:
        """With its corners and scores."""
        method, score = METHODS[self.settings.method], choose(SCORES, self.settings.score).of
        assert method.words
        pooled = method.words(votes, weights, self.settings)
        corners = np.where(pooled.shares.any(axis=1, keepdims=True), pooled.corners, np.nan)
        scores = corners[:, 1].copy() if method.is_spread else np.clip(score(corners), corners[:, 0], corners[:, 3])
        if pooled.body:
            scores[pooled.body.vagueness > TOO_VAGUE] = np.nan
        return pooled, corners, scores

    def unanimous(self, term: int) -> FloatArray:
        """The probabilities of the events in words, had every rating been the term at this place."""
        assert self.words
        assert self.word_mixture
        votes = self.word_mixture.votes
        alike = replace(votes, spans=np.array([votes.spans[0], (term, term)]), span=votes.rated.astype(np.intp))
        scores = self._pooled(alike, self.weights.overall[columns(self.inputs, self.words.experts)])[2]
        own = SCORES[self.settings.score].of(votes.scale.corners[term])
        return self.words.convert(np.where(np.isnan(scores), own, scores))

    def anchors(self, ratings: Ratings) -> dict[int, float]:
        """The known probabilities, by row."""
        rows = {fold(event): row for row, event in enumerate(ratings.events)}
        if strangers := [name for name in self.inputs.anchors if fold(name) not in rows]:
            raise InputError(_("The anchor {events} was not rated in words.").format(events=listing(strangers)))
        if not all(0 < known <= 1 for known in self.inputs.anchors.values()):
            raise InputError(_("The known probability of an anchor must be above 0 and at most 1."))
        return {rows[fold(name)]: known for name, known in self.inputs.anchors.items()}

    def _numbers(self, triangles: Triangles, times: Indices | None) -> Part:
        given, combine = triangles.estimates, METHODS[self.settings.numeric_method or ""].numbers
        assert combine
        places = columns(self.inputs, given.experts)
        shares = self.weights.overall[places] * given.answered
        if self.weights.by_item is not None:
            shares[given.in_quantiles] = self.weights.by_item
        self.number_shares = shares = shares if times is None else shares * times[places]
        if times is not None and METHODS[self.settings.numeric_method or ""].is_spread:
            combine = spread_median  # a resampled panel is asked for nothing else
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
                    part.convert(part.corners[:, [0, 3]]) if part.ends is None else part.ends,
                )
                for part in self.parts
            ]
        )

    @property
    def rates(self) -> dict[str, FloatArray]:
        """The lowest, point and highest value a year of each frequency that has a result. The point may be NaN."""
        if not (factors := self.inputs.frequencies):
            return {}
        found = []
        for part in self.parts:
            values = np.column_stack([part.corners[:, 0], part.scores, part.corners[:, 3]])
            if isinstance(stated := part.convert, StatedRange):
                values = stated.value(values)
                if part.interval is not None:
                    vague = np.isnan(part.scores)
                    values[vague, ::2] = np.minimum(as_rate(part.interval[vague]), stated.highest)
            found.append(values)
        # A range that was widened to the common confidence may reach below 0.
        rows = zip(self.inputs.events, np.maximum(np.vstack(found), 0), strict=True)
        return {name: row * factors[name] for (name, _label), row in rows if name in factors and not np.isnan(row[0])}


def as_rate(probabilities: FloatArray) -> FloatArray:
    """The frequency that gives this probability of at least once. A certainty stands as 37 times."""
    return np.asarray(-np.log1p(-np.minimum(probabilities, 1 - 1e-16)))


def ranks(probabilities: FloatArray) -> list[int | None]:
    """1 for the highest, and None for NaN. Probabilities that differ only by rounding share a rank."""
    with np.errstate(divide="ignore"):
        falling = -np.log(probabilities)
    above = np.searchsorted(np.sort(falling), falling - 1e-10)
    return [None if absent else count + 1 for count, absent in zip(above.tolist(), np.isnan(falling), strict=True)]
