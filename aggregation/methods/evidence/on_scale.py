"""Dempster-Shafer rules on a scale, for all events at once.

Each expert puts some mass on one interval of terms and the rest on the whole scale. Intervals are closed under
intersection, so 7 terms have 28 focal sets and not 127, and the experts enter only through sums for each answer.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aggregation.methods.answers.ratings import Indices, Mask, Votes
from aggregation.methods.evidence.jousselme import summed_distances
from fuzzy import FloatArray

# Stands for log 0, which would give NaN in a matrix product.
_LOG_ZERO = -1e200


@dataclass(frozen=True)
class Sources:
    """`strength` (events, experts) is the mass on each answer; `present` says who is a source at all."""

    votes: Votes
    strength: FloatArray
    present: Mask

    @classmethod
    def of(cls, votes: Votes, weights: FloatArray, reliability: float) -> "Sources":
        """The heaviest expert who rated an event has this reliability, and the others less in proportion."""
        rating = weights * votes.rated
        heaviest = rating.max(axis=1, keepdims=True)
        strength = rating / np.where(heaviest > 0, heaviest, 1)
        strength *= reliability
        strength *= votes.confidence
        strength[votes.span == 0] = 0  # mass on the whole scale is no evidence
        return cls(votes, strength, (votes.rated | votes.abstained) & (weights > 0))

    @cached_property
    def intervals(self) -> Indices:
        """Shape (intervals, 2): the lowest and highest term of every interval."""
        return np.stack(np.triu_indices(len(self.votes.scale.terms)), axis=1)

    @cached_property
    def contains(self) -> Mask:
        """Shape (spans, intervals)."""
        (low, high), (first, last) = self.votes.spans.T[..., None], self.intervals.T
        return np.asarray((low <= first) & (last <= high))

    @cached_property
    def conjunction(self) -> tuple[FloatArray, FloatArray]:
        """Dempster's masses (events, intervals), 0 under total conflict, and the mass (events) that survived."""
        with np.errstate(divide="ignore"):
            log_unused = self.votes.tally(np.maximum(np.log1p(-self.strength), _LOG_ZERO))
        (low, high), (first, last) = self.votes.spans.T[..., None], self.intervals.T

        def some(spans: Mask) -> FloatArray:
            return np.asarray(-np.expm1(log_unused @ spans))

        # The intersection is [first, last] when no answer in play cuts into it, and some answer, or the end of the
        # scale, closes each side. Differences of commonalities would say the same, but lose the small masses.
        exact = some((low == first) & (high == last))
        left = np.where(first == 0, 1, some((low == first) & (high > last)))
        right = np.where(last == last.max(), 1, some((low < first) & (high == last)))
        with np.errstate(divide="ignore"):
            logs = log_unused @ ~self.contains + np.log(exact + (1 - exact) * left * right)
        largest = logs.max(axis=1, keepdims=True)
        masses = np.exp(logs - largest)
        total = masses.sum(axis=1, keepdims=True)
        return np.where(largest > _LOG_ZERO / 2, masses / total, 0), np.minimum(np.exp(largest) * total, 1)[:, 0]

    @cached_property
    def _totals(self) -> FloatArray:
        return self.votes.tally(self.strength)

    @cached_property
    def conflict(self) -> FloatArray:
        """K of all sources jointly."""
        compatible = ((self._totals > 0) @ ~self.contains).all(axis=1) == 0
        return np.where(compatible, 0, 1 - self.conjunction[1])

    @property
    def pairwise_conflict(self) -> FloatArray:
        """K between two experts who gave a rating, averaged over the pairs."""
        low, high = self.votes.spans.T
        disjoint = (high[:, None] < low) | (high < low[:, None])
        count = (self.present & self.votes.rated).sum(axis=1)
        return np.asarray((self._totals @ disjoint * self._totals).sum(axis=1) / np.maximum(count * (count - 1), 1))

    def body(self, masses: FloatArray) -> "Body":
        terms = np.arange(len(self.votes.scale.terms))
        return Body((self.intervals[:, :1] <= terms) & (terms <= self.intervals[:, 1:]), masses)


@dataclass(frozen=True)
class Body:
    """Combined evidence: `masses` (events, sets) on focal sets whose `members` are (sets, terms).

    An event in total conflict has no mass at all.
    """

    members: Mask
    masses: FloatArray

    @property
    def belief(self) -> FloatArray:
        return np.asarray(self.masses @ (self.members & (self.members.sum(axis=1, keepdims=True) == 1)))

    @property
    def plausibility(self) -> FloatArray:
        return np.minimum(self.masses @ self.members, 1)

    @property
    def pignistic(self) -> FloatArray:
        return np.asarray(self.masses @ (self.members / self.members.sum(axis=1, keepdims=True)))

    def expectations(self, corners: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The lowest and highest trapezoids (events, 4) that the evidence allows, from the terms' (terms, 4)."""
        least = np.where(self.members[..., None], corners, 1).min(axis=1)
        most = np.where(self.members[..., None], corners, 0).max(axis=1)
        return np.minimum(self.masses @ least, 1), np.minimum(self.masses @ most, 1)

    @property
    def vagueness(self) -> FloatArray:
        """The share of the scale that a focal set spans, on average: 0 for single terms, 1 for ignorance."""
        steps = self.members.shape[1] - 1
        outside = self.members.argmax(axis=1) + self.members[:, ::-1].argmax(axis=1)
        return np.asarray(self.masses @ (1 - outside / steps))


def dempster(sources: Sources) -> Body:
    return sources.body(sources.conjunction[0])


def yager(sources: Sources) -> Body:
    """The conflict goes to the whole scale."""
    masses, survived = sources.conjunction
    masses = masses * survived[:, None]
    masses[:, len(sources.votes.scale.terms) - 1] += sources.conflict
    return sources.body(masses)


def dubois_prade(sources: Sources) -> Body:
    """Each conflicting choice of focal sets goes to their union.

    That is the whole scale as soon as one source's is. So this differs from Yager's rule by one choice alone: that in
    which every source takes its answer.
    """
    body, votes = yager(sources), sources.votes
    terms = np.arange(len(votes.scale.terms))
    covers = (votes.spans[:, :1] <= terms) & (terms <= votes.spans[:, 1:])
    given = votes.tally(sources.present) > 0
    moved = np.where((given @ ~covers).all(axis=1), np.where(sources.present, sources.strength, 1).prod(axis=1), 0)
    unions, which = np.unique((given @ covers) | (moved == 0)[:, None], axis=0, return_inverse=True)
    extra = np.zeros((len(moved), len(unions)))
    extra[np.arange(len(moved)), which.ravel()] = moved
    body.masses[:, terms[-1]] = np.maximum(body.masses[:, terms[-1]] - moved, 0)
    return Body(np.vstack([body.members, unions]), np.hstack([body.masses, extra]))


def murphy(sources: Sources) -> Body:
    """The mean of the sources, combined with itself once for each of the others."""
    return _averaged(sources, sources.present.astype(float))


def deng(sources: Sources) -> Body:
    """Murphy's rule, with each source weighted by its support."""
    return _averaged(sources, supports(sources))


def supports(sources: Sources) -> FloatArray:
    """Each source's summed Jousselme similarity to the others; equal where there is none."""
    others = sources.present.sum(axis=1, keepdims=True) - 1
    support = (others - summed_distances(sources.votes, sources.strength, sources.present)) * sources.present
    return np.where(support.sum(axis=1, keepdims=True) > 1e-12, support, sources.present)


def _averaged(sources: Sources, weights: FloatArray) -> Body:
    on_answers = sources.votes.tally(weights * sources.strength)
    commonality = on_answers @ sources.contains + (weights * (1 - sources.strength)).sum(axis=1, keepdims=True)
    largest = commonality.max(axis=1, keepdims=True)
    powered = (commonality / np.where(largest > 0, largest, 1)) ** sources.present.sum(axis=1, keepdims=True)

    size = len(sources.votes.scale.terms)
    first, last = sources.intervals.T
    grid = np.zeros((len(weights), size + 1, size + 1))
    grid[:, first + 1, last] = powered
    widened_left = grid[:, first, last] - grid[:, first, last + 1]
    masses = np.maximum((powered - grid[:, first + 1, last + 1]) - widened_left, 0)
    return sources.body(masses / masses.sum(axis=1, keepdims=True))
