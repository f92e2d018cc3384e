"""The mixture of answers in words. An answer stands for a uniform α, and then a uniform score in that α-cut."""

from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np

from aggregation.methods.answers.ratings import Indices, Votes
from aggregation.methods.conversion import AnchorLine, Curve
from aggregation.methods.spread.levels import across_gaps
from fuzzy import Corners, FloatArray

_STEPS = 2_000
# So many equally likely scores stand for an answer when it is drawn.
_OUTCOMES = 4_096
_EVENTS_AT_ONCE = 256


@dataclass(frozen=True)
class Tabulated:
    """Distribution functions `below` (answers, points) at the rising `points`, straight between them."""

    points: FloatArray
    below: FloatArray

    def quantiles(self, shares: FloatArray, levels: FloatArray) -> FloatArray:
        """Shape (events, levels), of the mixtures with these shares (events, answers); NaN where there are none."""
        total = shares.sum(axis=1, keepdims=True)
        shares = np.where(total > 0, shares, 1) / np.where(total > 0, total, shares.shape[1])
        blocks = (shares[start : start + _EVENTS_AT_ONCE] for start in range(0, len(shares), _EVENTS_AT_ONCE))
        found = [across_gaps(partial(self._invert, block), levels, 1e-9) for block in blocks]
        return np.where(total > 0, np.vstack(found), np.nan)

    def _invert(self, shares: FloatArray, levels: FloatArray) -> FloatArray:
        # Lifting each row above the one before lets one search serve them all.
        lift = 2.0 * np.arange(len(shares))[:, None]
        below = (shares @ self.below + lift).ravel()
        after = np.searchsorted(below, levels + lift)
        part = (levels + lift - below[after - 1]) / (below[after] - below[after - 1])
        left, right = (self.points[place % len(self.points)] for place in (after - 1, after))
        return np.asarray(left + part * (right - left))

    def means(self, convert: Curve) -> FloatArray:
        """Of each answer, once it is converted."""
        return np.asarray(np.diff(self.below) @ convert((self.points[:-1] + self.points[1:]) / 2))

    def outcomes(self, count: int) -> FloatArray:
        """Shape (answers, count): equally likely values of each answer."""
        return self._invert(np.eye(len(self.below)), (np.arange(count) + 0.5) / count)


def _below(corners: Corners, scores: FloatArray) -> FloatArray:
    """The chance of a score up to each of these: the integral over α of the share of the cut that lies below it."""
    a, b, c, d = corners
    if (sides := (b - a) + (d - c)) < 1e-9:
        return np.clip((scores - a) / (d - a), 0, 1) if d > a else (scores >= a).astype(float)
    within = np.clip(scores, a, d)
    inside = np.minimum((within - a) / (b - a) if b > a else 1, (d - within) / (d - c) if d > c else 1).clip(0, 1)
    narrowing = np.log(np.maximum(1 - inside * sides / (d - a), 1e-300))
    found = ((b - a) * inside - (within - a - (b - a) * (d - a) / sides) * narrowing) / sides
    return np.maximum.accumulate(np.clip(found + (1 - inside) * (within > c), 0, 1))


@lru_cache(maxsize=8)
def _tabulated(trapezoids: tuple[Corners, ...]) -> Tabulated:
    scores = np.unique(np.r_[np.linspace(0, 1, _STEPS + 1), np.ravel(trapezoids)])
    below = np.array([_below(corners, scores) for corners in trapezoids])
    # A crisp answer is a step, which needs its point twice: without the step, and with it.
    steps = np.unique(np.r_[0, np.searchsorted(scores, [a for a, _b, _c, d in trapezoids if a == d])].astype(int))
    before = np.where([[a == d == score for score in scores[steps]] for a, _b, _c, d in trapezoids], 0, below[:, steps])
    before[:, 0] = 0
    return Tabulated(np.insert(scores, steps, scores[steps]), np.insert(below, steps, before, axis=1))


def scores_of(votes: Votes) -> Tabulated:
    """The distribution of the score of each distinct answer."""
    return _tabulated(tuple(map(tuple, votes.trapezoids.tolist())))


def _with_misfit(scores: Tabulated, line: AnchorLine) -> Tabulated:
    """The distributions of log₁₀ P, with the line's prediction error. What it puts above P = 1 is at 1."""
    from scipy.special import stdtr  # slow to import

    knots = np.linspace(0, 1, 257)
    masses = np.array([np.histogram(each, knots)[0] for each in scores.outcomes(_OUTCOMES)])
    middles = (knots[:-1] + knots[1:]) / 2
    # The error of three anchors has very long tails, so the points thin out below the line's lowest value.
    near = max(min(line.intercept, 0) - 4 * float(line.error(knots).max()) - 0.1, -100)
    logs = np.r_[-300, -300, near - np.geomspace(199, 0.02, 100), np.linspace(near, 0, 900), 0]
    fitted = line.intercept + line.slope * middles
    below = masses / _OUTCOMES @ stdtr(len(line.scores) - 2, (logs - fitted[:, None]) / line.error(middles)[:, None])
    below[:, 0], below[:, -1] = 0, 1
    return Tabulated(logs, below)


@dataclass(frozen=True)
class WordMixture:
    """`shares` (events, experts) holds the weights of those who rated each event."""

    votes: Votes
    shares: FloatArray
    convert: Curve

    @property
    def misfit(self) -> AnchorLine | None:
        """The anchors' line, if it has an error to add."""
        line = self.convert
        return line if isinstance(line, AnchorLine) and (line.scatter or 0) > 1e-9 else None

    @cached_property
    def _table(self) -> tuple[Tabulated, Curve]:
        scores = scores_of(self.votes)
        return (_with_misfit(scores, self.misfit), lambda logs: 10.0**logs) if self.misfit else (scores, self.convert)

    def quantiles(self, levels: FloatArray) -> FloatArray:
        """Probabilities (events, levels)."""
        table, convert = self._table
        return convert(table.quantiles(self.votes.tally(self.shares), levels))

    def means(self) -> FloatArray:
        (table, convert), shares = self._table, self.votes.tally(self.shares)
        with np.errstate(invalid="ignore"):
            return np.asarray(shares @ table.means(convert) / shares.sum(axis=1))

    @cached_property
    def outcomes(self) -> FloatArray:
        """Shape (answers, outcomes): equally likely scores of each distinct answer."""
        return scores_of(self.votes).outcomes(_OUTCOMES)

    def draw(self, row: int, experts: Indices, random: np.random.Generator) -> Indices:
        """Places in the flattened `outcomes`: one for each of these experts' answers to an event."""
        return np.asarray(self.votes.span[row][experts] * _OUTCOMES + random.integers(_OUTCOMES, size=len(experts)))
