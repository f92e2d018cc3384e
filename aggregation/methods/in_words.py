"""Combining answers in words. Each method takes votes and weights (experts), and gives a trapezoid for each event."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from aggregation.methods import pools
from aggregation.methods.answers.ratings import Votes
from aggregation.methods.evidence.on_scale import Body, Sources
from aggregation.methods.inputs import Settings
from aggregation.methods.spread.levels import SUPPORT
from aggregation.methods.spread.words import scores_of
from fuzzy import FloatArray


@dataclass(frozen=True)
class Pooled:
    """`corners` is (events, 4), NaN with no result. `shares` (events, experts) is each one's part, in any unit."""

    corners: FloatArray
    shares: FloatArray
    sources: Sources | None = None
    body: Body | None = None


def by_pool(pool: Callable[[FloatArray, FloatArray], FloatArray], votes: Votes, shares: FloatArray) -> Pooled:
    return Pooled(pool(votes.trapezoids[None], votes.tally(shares)), shares)


def linear(votes: Votes, weights: FloatArray, settings: Settings) -> Pooled:
    return by_pool(pools.linear, votes, weights * votes.rated)


def linear_as_published(votes: Votes, weights: FloatArray, settings: Settings) -> Pooled:
    mean = linear(votes, weights, settings)
    return Pooled(mean.corners / np.maximum((mean.shares > 0).sum(axis=1, keepdims=True), 1), mean.shares)


def logarithmic(votes: Votes, weights: FloatArray, settings: Settings) -> Pooled:
    """The corners of stated ranges are logs already."""
    return by_pool(pools.linear if votes.scale.is_stated else pools.logarithmic, votes, weights * votes.rated)


def mixture(votes: Votes, weights: FloatArray, settings: Settings) -> Pooled:
    """The ends and the median of the mixture's scores."""
    shares = weights * votes.rated
    return Pooled(scores_of(votes).quantiles(votes.tally(shares), SUPPORT)[:, [0, 1, 1, 2]], shares)


def similarity(votes: Votes, weights: FloatArray, settings: Settings) -> Pooled:
    counted = votes.rated & (weights > 0)
    agreement = votes.spread(pools.relative_agreement(votes.trapezoids, votes.tally(counted)))
    shares = scaled(weights * counted)
    return by_pool(pools.linear, votes, settings.beta * shares + (1 - settings.beta) * agreement * counted)


def by_rule(rule: Callable[[Sources], Body], votes: Votes, weights: FloatArray, settings: Settings) -> Pooled:
    sources = Sources.of(votes, weights, settings.reliability)
    body = rule(sources)
    return Pooled(pools.linear(votes.scale.corners[None], body.pignistic), weights * votes.rated, sources, body)


def scaled(shares: FloatArray) -> FloatArray:
    """Each row scaled to sum to one, unless it is all zero."""
    total = shares.sum(axis=-1, keepdims=True)
    return np.asarray(shares / np.where(total > 0, total, 1))
