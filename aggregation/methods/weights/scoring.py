"""Score weights: the better an expert's quantiles foretold the seeds' true values, the more they weigh."""

import numpy as np

from aggregation.methods.answers.estimates import Estimates
from aggregation.methods.answers.ratings import Mask
from fuzzy import FloatArray

# Everyone starts with this many seeds of average merit, so that a few lucky ones win no large weight.
PRIOR_SEEDS = 3


def pinball(quantiles: FloatArray, levels: FloatArray, truth: FloatArray) -> FloatArray:
    """The loss (...) of quantiles (..., levels) at the true values (...). Honest quantiles make it least on average."""
    misses = truth[..., None] - quantiles
    return np.asarray(np.maximum(levels * misses, (levels - 1) * misses).sum(axis=-1))


def relative_losses(estimates: Estimates, kept: Mask, prior: float = PRIOR_SEEDS) -> FloatArray:
    """L (experts): each one's loss as a multiple of the panel's on the same seed, averaged, and shrunk towards 1."""
    seeds, levels = estimates.seeds, np.array(estimates.levels)
    quantiles, truth = estimates.values[seeds][..., : len(levels)], estimates.true_values[seeds]
    logs, answered = estimates.log[seeds], estimates.answered[seeds] & kept
    quantiles[logs], truth[logs] = np.log(quantiles[logs]), np.log(truth[logs])
    losses = np.where(answered, pinball(quantiles, levels, truth[:, None]), 0)
    usual = losses.sum(axis=1, keepdims=True) / np.maximum(answered.sum(axis=1, keepdims=True), 1)
    ratios = np.divide(losses, usual, out=answered.astype(float), where=usual > 0)
    return np.asarray((ratios.sum(axis=0) + prior) / (answered.sum(axis=0) + prior))
