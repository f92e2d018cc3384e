"""The arithmetic of Cooke's classical model, for many cases at once. A case keeps some experts and some items."""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from aggregation.methods.answers.estimates import Estimates
from aggregation.methods.answers.ratings import Indices, Mask
from aggregation.methods.cooke.mixtures import Distributions
from fuzzy import FloatArray

OVERSHOOT = 0.1
# Equal quantiles would have infinite information, so they are set this share of the range apart.
NARROWEST_BIN = 1e-9
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Scores:
    """`information` is over the seeds and `information_all` over every item."""

    calibration: FloatArray
    information: FloatArray
    information_all: FloatArray


class Cases:
    """`experts` (cases, experts) and `items` (cases, items) say what each case keeps.

    The items are the questions that are answered in quantiles. Values are in logs for an item on a log scale.
    """

    def __init__(self, estimates: Estimates, experts: Mask, items: Mask) -> None:
        asked = estimates.in_quantiles
        self.levels, self.log = np.array(estimates.levels), estimates.log[asked]
        self.quantiles = estimates.values[asked][..., : len(self.levels)]
        self.truth = estimates.true_values[asked]
        self.quantiles[self.log], self.truth[self.log] = np.log(self.quantiles[self.log]), np.log(self.truth[self.log])
        self.seeds = np.flatnonzero(~np.isnan(self.truth))
        self.answered: Mask = estimates.answered[asked] & experts[:, None, :] & items[..., None]
        self.rows, self.distributions = self._distributions(experts)
        self.item_information = self.distributions.information()[self.rows] * self.answered

    def _distributions(self, experts: Mask) -> tuple[Indices, Distributions]:
        kept, by_level = experts[:, None, :], self.quantiles.transpose(2, 0, 1)
        low, high = (
            np.nan_to_num(end(end.reduce(np.where(kept, reduce(end, by_level), np.nan), 2), self.truth))
            for end in (np.fmin, np.fmax)
        )
        # Most cases share the first one's range; only the others need a row of their own.
        own = (low != low[0]) | (high != high[0])
        own[0] = True
        rows = np.where(own, own.cumsum().reshape(own.shape) - 1, np.arange(own.shape[1]))
        low, high = low[own][:, None], high[own][:, None]
        span = np.where(high > low, np.maximum(high - low, 1e-6 * np.abs(high)), np.where(high != 0, np.abs(high), 1))
        # An answer that is missing or left out has no weight; it only has to be a valid distribution.
        inner = np.fmin(np.fmax(by_level[:, np.nonzero(own)[1]], low, order="C"), high)
        for level in range(1, len(inner)):
            tied = inner[level] <= inner[level - 1]
            inner[level] = np.where(tied, inner[level - 1] + NARROWEST_BIN * span, inner[level])
        ends = np.broadcast_to([low - OVERSHOOT * span, high + OVERSHOOT * span], (2, *inner.shape[1:]))
        return rows, Distributions(np.concatenate([ends[:1], inner, ends[1:]]), self.levels)

    @cached_property
    def bin_counts(self) -> FloatArray:
        """Shape (cases, experts, bins). A true value equal to a quantile falls in the lower bin."""
        bins = (self.quantiles[self.seeds] < self.truth[self.seeds, None, None]).sum(axis=2)
        hits = (bins.T[..., None] == np.arange(len(self.levels) + 1)).astype(float)
        return np.asarray((self.answered[:, self.seeds].transpose(2, 0, 1) @ hits).transpose(1, 0, 2))

    @cached_property
    def _fewest_seeds(self) -> FloatArray:
        # An expert with no seed at all is not scored. Counting their 0 would make every calibration 1.
        counts = self.bin_counts.sum(axis=2)
        return np.asarray(np.where(counts > 0, counts, len(self.seeds)).min(axis=1, keepdims=True))

    def _calibration(self, counts: FloatArray) -> FloatArray:
        """Of bin counts (cases, n, bins); 0 where there are none."""
        from scipy.special import chdtrc  # slow to import, and needed by this model alone

        total = counts.sum(axis=2, keepdims=True)
        shares = counts / np.maximum(total, 1)
        divergence = (shares * np.log(np.where(shares > 0, shares / self.distributions.bins, 1))).sum(axis=2)
        statistic = 2 * self._fewest_seeds * np.maximum(divergence, 0)
        return np.where(total[..., 0] > 0, chdtrc(len(self.levels), statistic), 0)

    @cached_property
    def experts(self) -> Scores:
        """Each is (cases, experts)."""
        return Scores(self._calibration(self.bin_counts), *self._mean_information(self.item_information, self.answered))

    def _mean_information(self, information: FloatArray, answered: Mask) -> tuple[FloatArray, FloatArray]:
        seeds, every = (
            information[:, items].sum(axis=1) / np.maximum(answered[:, items].sum(axis=1), 1)
            for items in (self.seeds, slice(None))
        )
        return seeds, every

    def passing(self, alpha: FloatArray) -> FloatArray:
        """Each expert's calibration (cases, experts), or 0 if it is below that case's `alpha`."""
        calibration = self.experts.calibration
        return np.where(calibration >= alpha[:, None] * (1 - _ROUNDING), calibration, 0)

    def weights(self, alpha: FloatArray, *, by_item: bool) -> FloatArray:
        """Shape (cases, items, experts), not yet scaled to sum to one."""
        information = self.item_information if by_item else self.experts.information[:, None] * self.answered
        return np.asarray(self.passing(alpha)[:, None] * information)

    def mix(self, rows: Indices, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The mixture's quantiles (..., levels) and information (...) on rows (...); NaN and 0 with no weight."""
        total = weights.sum(axis=-1)
        live = total > 0
        quantiles = np.full((*rows.shape, len(self.levels)), np.nan)
        quantiles[live] = self.distributions.mixed_quantiles(rows[live], weights[live] / total[live, None])
        low, high = self.distributions.edges[[0, -1]][:, rows[live], 0]
        edges = np.vstack([low, quantiles[live].T, high])[..., None]
        information = np.zeros(rows.shape)
        information[live] = Distributions(edges, self.levels).information()[:, 0]
        return quantiles, information

    @cached_property
    def _below_truth(self) -> FloatArray:
        """Each expert's distribution function at the true values: (cases, seeds, experts)."""
        truth = np.zeros((self.distributions.edges.shape[1], 1))
        truth[self.rows[:, self.seeds], 0] = self.truth[self.seeds]
        return np.asarray(self.distributions.cdf(slice(None), truth)[self.rows[:, self.seeds], 0])

    def _mixed_calibration(self, below: FloatArray, total: FloatArray) -> FloatArray:
        """Of mixtures (cases, seeds, n) whose distribution function at the true value is below / total."""
        live = total > 0
        beyond = [((below > (level + 1e-13) * total) & live).sum(axis=1) for level in self.levels]
        return self._calibration(-np.diff(np.stack([live.sum(axis=1), *beyond], axis=2), append=0).astype(float))

    def decision_maker(self, weights: FloatArray) -> tuple[FloatArray, Scores]:
        """Its quantiles (cases, items, levels) and its scores (cases)."""
        quantiles, information = self.mix(self.rows, weights)
        on_seeds = weights[:, self.seeds]
        below = (on_seeds * self._below_truth).sum(axis=2, keepdims=True)
        calibration = self._mixed_calibration(below, on_seeds.sum(axis=2, keepdims=True))[:, 0]
        return quantiles, Scores(calibration, *self._mean_information(information, weights.sum(axis=2) > 0))

    def best_alpha(self, *, by_item: bool) -> FloatArray:
        """The cut-off (cases) that gives the decision maker the highest calibration × information."""
        cases = np.arange(len(self.rows))
        order = np.argsort(-self.experts.calibration, axis=1)
        alphas = np.take_along_axis(self.experts.calibration, order, axis=1)
        weights = self.weights(np.zeros(len(cases)), by_item=by_item)[:, self.seeds]

        def running(values: FloatArray) -> FloatArray:
            return np.take_along_axis(values, order[:, None], axis=2).cumsum(axis=2)

        # Lowering the cut-off lets the experts in one by one, so running sums give every calibration.
        total = running(weights)
        calibration = self._mixed_calibration(running(weights * self._below_truth), total)
        distinct = (np.diff(alphas, append=0) < -_ROUNDING * alphas) & (alphas > 0)
        valid = distinct & (calibration >= alphas * (1 - _ROUNDING))
        # A mixture is no more informative than its parts are on average, which spares most of the mixing.
        answered = np.maximum((total > 0).sum(axis=1), 1)
        parts = running(weights * self.item_information[:, self.seeds]) / np.where(total > 0, total, 1)
        bound = np.where(valid, calibration * parts.sum(axis=1) / answered, -1)

        merit = np.zeros_like(bound)
        first = valid & (bound == bound.max(axis=1, keepdims=True))
        for stage in range(2):
            hopeful = valid & ~first & (bound >= merit.max(axis=1, keepdims=True) * (1 - 1e-6)) if stage else first
            case, place = np.nonzero(hopeful)
            passing = self.experts.calibration[case] >= alphas[case, place, None]
            information = self.mix(self.rows[case][:, self.seeds], weights[case] * passing[:, None])[1]
            merit[case, place] = calibration[case, place] * information.sum(axis=1) / answered[case, place]
        best = distinct & (merit >= merit.max(axis=1, keepdims=True) * (1 - _ROUNDING))
        return np.asarray(np.where(best, alphas, 1).min(axis=1))

    def in_units(self, quantiles: FloatArray) -> FloatArray:
        """Quantiles (items, levels) on the items' own scales."""
        return np.exp(quantiles, where=self.log[:, None], out=quantiles.copy())
