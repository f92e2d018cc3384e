"""The mixture of answers in numbers. `fuzzy.quantiles` says which distribution an answer stands for."""

from functools import cached_property

import numpy as np

from aggregation.methods.answers.estimates import Estimates
from aggregation.methods.answers.ratings import Indices
from aggregation.methods.spread.levels import TAIL, across_gaps
from elicitation.questions.quantities import MOST_CONFIDENCE, USUAL_CONFIDENCE
from fuzzy import FloatArray
from fuzzy.quantiles import Stated, folded, normal_score, unfolded

_GRID = 17
_CELLS_AT_ONCE = 1 << 15
# A quantile is found to within this many normal scores. The nudge across a gap must be larger.
_TOLERANCE, _NUDGE = 1e-7, 1e-6
# Where the logs of 0 and the log odds of 1 stand.
_LOWEST, _HIGHEST = -700.0, 40.0
# Simpson's rule in z, with a joint at the median. A long upper tail has its mean far out.
_NODES = np.linspace(-6, 10, 65)
_NODE_WEIGHTS = np.exp(-(_NODES**2) / 2) * (1 + np.arange(len(_NODES)) % 2)


class NumberMixture:
    """The experts' distributions on some questions. Its methods take their shares (questions, experts)."""

    def __init__(self, given: Estimates) -> None:
        values = np.moveaxis(given.values, 2, 0)
        confidence = np.minimum(np.nan_to_num(values[3], nan=USUAL_CONFIDENCE), MOST_CONFIDENCE)
        reach = normal_score((1 + np.where(given.in_quantiles[:, None], USUAL_CONFIDENCE, confidence)) / 2)
        odds, logs, least, most = np.array([each.measure.axis for each in given.questions]).T[..., None]
        by_form = [
            (given.in_quantiles, values[: len(given.levels)], normal_score(np.array(given.levels))[:, None, None]),
            (~given.in_quantiles, values[:3], np.stack([-reach, 0 * reach, reach])),
        ]
        self.answered = given.answered
        self.forms: list[tuple[Indices, _Form]] = []
        for mask, stated, scores in by_form:
            if len(rows := np.flatnonzero(mask)):
                # A missing answer has no share. It borrows another, so that it is a valid one and widens nothing.
                other = stated[:, rows, given.answered[rows].argmax(axis=1), None]
                filled = np.nan_to_num(np.where(given.answered[rows], stated[:, rows], other), nan=0.5)
                axis = (odds[rows] > 0, logs[rows] > 0, least[rows], most[rows])
                self.forms.append((rows, _Form(Stated(filled, np.broadcast_to(scores, stated.shape)[:, rows], *axis))))

    def quantiles(self, shares: FloatArray, levels: FloatArray) -> FloatArray:
        """Shape (questions, levels); NaN where nobody with a share answered."""
        found, shares = np.empty((len(shares), len(levels))), self._scaled(shares)
        for rows, form in self.forms:
            found[rows] = form.quantiles(np.nan_to_num(shares[rows], nan=1 / shares.shape[1]), levels)
        return np.where(np.isnan(shares[:, :1]), np.nan, found)

    def means(self, shares: FloatArray) -> FloatArray:
        found = np.empty(shares.shape)
        for rows, form in self.forms:
            found[rows] = form.means()
        return np.asarray((found * self._scaled(shares)).sum(axis=1))

    def _scaled(self, shares: FloatArray) -> FloatArray:
        with np.errstate(invalid="ignore"):
            return np.asarray(shares * self.answered / (shares * self.answered).sum(axis=1, keepdims=True))

    def draw(self, row: int, experts: Indices, z: FloatArray) -> FloatArray:
        """The values of these experts' answers to a question, at these normal scores."""
        rows, form = next((rows, form) for rows, form in self.forms if row in rows)
        return form.stated.of(int(np.searchsorted(rows, row)), experts, z)


class _Form:
    """Answers (questions, experts) that have as many quantiles each. A *place* is a value on its question's axis."""

    def __init__(self, stated: Stated) -> None:
        self.stated, pieces = stated, stated.pieces
        self.knots = self._place(stated.values[1:-1])
        # z = (place − offset) × steepness. A flat piece is a step, which a huge steepness makes of it.
        self.steepness = 1 / np.maximum(pieces.slope, 1e-150)
        self.offsets = np.where(pieces.slope > 0, pieces.offset, np.nextafter(pieces.offset, -np.inf) - 1e-140)
        self.has_plain = bool(pieces.plain.any())

    def _place(self, values: FloatArray) -> FloatArray:
        bent = self.stated.odds | self.stated.logs
        places = unfolded(np.where(bent, np.maximum(values, 0), values), self.stated.odds, self.stated.logs)
        return np.where(bent, np.clip(places, _LOWEST, np.where(self.stated.odds, _HIGHEST, np.inf)), places)

    def _below(self, rows: Indices, places: FloatArray) -> FloatArray:
        """Each expert's distribution function (places, experts) at one place for each of these rows."""
        from scipy.special import ndtr  # slow to import

        stated, pieces, places = self.stated, self.stated.pieces, places[:, None]
        values = folded(places, stated.odds[rows], stated.logs[rows]) if self.has_plain else places

        def on_piece(index: int) -> FloatArray:
            at = np.where(pieces.plain[index, rows], values, places) if self.has_plain else places
            return np.asarray((at - self.offsets[index, rows]) * self.steepness[index, rows])

        z = on_piece(0)
        for index, knots in enumerate(self.knots, start=1):
            z = np.where(places >= knots[rows], on_piece(index), z)
        return np.asarray(ndtr(z))

    @cached_property
    def _grid(self) -> tuple[FloatArray, FloatArray]:
        """Places (questions, points) across all the answers, and every distribution function there."""
        low, high = (self._place(self.stated.at(normal_score(np.array(level)))) for level in (TAIL, 1 - TAIL))
        places = np.linspace(low.min(axis=1), high.max(axis=1), _GRID, axis=1)
        return places, np.stack([self._below(np.arange(len(places)), column) for column in places.T], axis=1)

    def quantiles(self, shares: FloatArray, levels: FloatArray) -> FloatArray:
        # A mixture's quantile lies between its parts'. So a unanimous panel gets its own figures back.
        own = self.stated.at(z := normal_score(levels)[:, None, None])
        for values, scores in zip(self.stated.values, self.stated.scores, strict=True):
            own = np.where(np.abs(z - scores) < 1e-9, values, own)
        least, most = np.where(shares > 0, own, np.inf).min(axis=2).T, np.where(shares > 0, own, -np.inf).max(axis=2).T
        low, high = (self._place(end) for end in (least, most))
        again = np.r_[np.arange(len(levels)), np.flatnonzero(levels == 0.5)]
        places = across_gaps(lambda x: self._solve(shares, x, low[:, again], high[:, again]), levels, _NUDGE)
        values = np.clip(folded(places, self.stated.odds, self.stated.logs), least, most)
        return np.where(places <= low, least, np.where(places >= high, most, values))

    def _solve(self, shares: FloatArray, levels: FloatArray, low: FloatArray, high: FloatArray) -> FloatArray:
        """The places (questions, levels), each between its `low` and `high`, by false position on the normal score."""
        from scipy.special import ndtri

        def score(below: FloatArray) -> FloatArray:
            return np.asarray(ndtri(np.clip(below, 1e-12, 1 - 1e-12)))

        grid, table = self._grid
        rows, wanted = np.repeat(np.arange(len(shares)), len(levels)), np.tile(ndtri(levels), len(shares))
        misses = score((table * shares[:, None]).sum(axis=2))[rows] - wanted[:, None]
        after = np.clip((misses < 0).sum(axis=1), 1, _GRID - 1)
        ends = np.array([grid[rows, after - 1], grid[rows, after]])
        errors = np.take_along_axis(misses, np.column_stack([after - 1, after]), axis=1).T
        errors[0], errors[1] = np.minimum(errors[0], -_TOLERANCE), np.maximum(errors[1], _TOLERANCE)
        found, low, high = low.ravel().copy(), low.ravel(), high.ravel()
        open_, last = np.flatnonzero(low < high), np.full(len(rows), -1)
        ends[0] = np.where(after == 1, np.minimum(ends[0], low), ends[0])
        ends[1] = np.where(after == _GRID - 1, np.maximum(ends[1], high), ends[1])
        for step in range(200):
            if not len(open_):
                break
            (left, right), (under, over) = ends[:, open_], errors[:, open_]
            # A step in the distribution function defeats interpolation, so halving takes every other turn.
            places = left + (right - left) * (0.5 if step > 3 and step % 2 else under / (under - over))
            size = max(1, _CELLS_AT_ONCE // shares.shape[1])
            parts = (slice(start, start + size) for start in range(0, len(open_), size))
            below = [(self._below(rows[open_[x]], places[x]) * shares[rows[open_[x]]]).sum(axis=1) for x in parts]
            error = score(np.concatenate(below)) - wanted[open_]
            side = (error >= 0).astype(int)
            # Anderson and Björck's rule: an end that stays put counts for less.
            kept = 1 - error / errors[side, open_]
            errors[1 - side, open_] *= np.where(side == last[open_], np.where(kept > 0.01, kept, 0.5), 1)
            ends[side, open_], errors[side, open_], last[open_], found[open_] = places, error, side, places
            is_narrow = ends[1, open_] - ends[0, open_] <= 1e-12 * np.maximum(np.abs(places), (high - low)[open_])
            open_ = open_[(np.abs(error) > _TOLERANCE) & ~is_narrow]
        return np.asarray(np.clip(found, low, high)).reshape(len(shares), len(levels))

    def means(self) -> FloatArray:
        """Each expert's own."""
        total = sum(weight * self.stated.at(z) for z, weight in zip(_NODES, _NODE_WEIGHTS, strict=True))
        middle = self.stated.values[0]
        return np.asarray(np.where(middle == self.stated.values[-1], middle, total / _NODE_WEIGHTS.sum()))
