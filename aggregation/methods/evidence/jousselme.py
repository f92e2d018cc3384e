"""Each expert's summed Jousselme distance to the others, without visiting every pair.

A source is mass s on a span A and 1 − s on the whole scale. Measured from ignorance, it is a vector of length
s·|A| in a direction that depends on A alone, so two sources are √(x² + y² − 2xy·cos θ) apart, with θ the angle
between their spans.
"""

import math

import numpy as np

from aggregation.methods.answers.ratings import Mask, Votes
from fuzzy import FloatArray

_LOG_PRECISION = 34  # e⁻³⁴ is 2e-15
_CELLS_AT_ONCE = 1 << 16


def summed_distances(votes: Votes, strength: FloatArray, present: Mask) -> FloatArray:
    """Shape (events, experts). `strength` is 0 for a source that says nothing, and for whoever is not `present`."""
    lengths, cosines = _geometry(votes)
    radii = strength * lengths[votes.span]
    speaking = radii > 0
    if not speaking.any():
        return radii
    silent = (present & ~speaking).sum(axis=1, keepdims=True)
    to_silent = np.where(speaking, silent * radii, radii.sum(axis=1, keepdims=True))
    return np.asarray(to_silent + speaking * (_along_one_span(votes, radii) + _across_spans(votes, radii, cosines)))


def _geometry(votes: Votes) -> tuple[FloatArray, FloatArray]:
    low, high = votes.spans.T
    sizes = high - low + 1
    shared = np.maximum(np.minimum.outer(high, high) - np.maximum.outer(low, low) + 1, 0)
    jaccard = shared / (np.add.outer(sizes, sizes) - shared)
    products = (jaccard - jaccard[0] - jaccard[:, :1] + 1) / 2
    lengths = np.sqrt(np.maximum(np.diag(products), 0))
    cosines = np.eye(len(sizes))
    cosines[1:, 1:] = products[1:, 1:] / np.outer(lengths[1:], lengths[1:])
    np.fill_diagonal(cosines, 1)
    return lengths, cosines


def _along_one_span(votes: Votes, radii: FloatArray) -> FloatArray:
    """Σ|x − y| among those who gave the same answer, from running sums in sorted order."""
    order = np.argsort(votes.span + radii / 2, axis=1)
    rising = np.take_along_axis(radii, order, axis=1)
    counts, sums = votes.tally(radii > 0), votes.tally(radii)
    below = []
    for amounts, totals in ((rising > 0, counts), (rising, sums)):
        running = np.empty_like(radii)
        np.put_along_axis(running, order, amounts.cumsum(axis=1), axis=1)
        below.append(running - votes.spread(totals.cumsum(axis=1) - totals))
    return radii * (2 * below[0] - votes.spread(counts)) + votes.spread(sums) - 2 * below[1]


def _across_spans(votes: Votes, radii: FloatArray, cosines: FloatArray) -> FloatArray:
    """The sum over those who gave another answer.

    As a function of log x and log y the distance is smooth, with its nearest singularity θ from the real axis. So a
    Chebyshev series gives it to rounding error, and the experts enter through their moments alone, as in a multipole
    method. Pairs are summed directly where that is less work.
    """
    logs = np.log(radii, out=np.zeros_like(radii), where=radii > 0)
    least, most = logs[radii > 0].min(), logs[radii > 0].max()
    middle, half = (most + least) / 2, max((most - least) / 2, 1e-3)
    angle = math.acos(np.where(np.eye(len(cosines), dtype=bool), 0, cosines).max())
    degree = math.ceil(_LOG_PRECISION / math.asinh(angle / half))
    experts, spans = radii.shape[1], len(cosines)
    if experts**2 < 2 * experts * degree + (spans * degree) ** 2 / 200:
        return _pair_by_pair(votes, radii, cosines)

    places = np.where(radii > 0, (logs - middle) / half, 0)
    moments = np.empty((spans, len(radii), degree))
    term, before = (radii > 0).astype(float), places * (radii > 0)
    for order in range(degree):
        moments[..., order] = votes.tally(term).T
        term, before = 2 * places * term - before, term

    nodes = np.pi * (np.arange(degree) + 0.5) / degree
    to_series = np.cos(np.outer(np.arange(degree), nodes)) * np.r_[1, np.full(degree - 1, 2)][:, None] / degree
    x = np.exp(middle + half * np.cos(nodes))
    at_nodes = moments @ to_series
    sums = np.zeros_like(moments)
    for own, other in np.argwhere(~np.eye(spans - 1, dtype=bool)) + 1:
        sums[own] += at_nodes[other] @ _distance(x[:, None], x, cosines[own, other])
    series = (sums @ to_series.T).transpose(2, 1, 0)

    total = np.zeros_like(radii)
    term, before = np.ones_like(radii), places
    for coefficients in series:
        total += votes.spread(coefficients) * term
        term, before = 2 * places * term - before, term
    return total


def _pair_by_pair(votes: Votes, radii: FloatArray, cosines: FloatArray) -> FloatArray:
    total = np.empty_like(radii)
    step = max(1, _CELLS_AT_ONCE // radii.shape[1] ** 2)
    for start in range(0, len(radii), step):
        x, span = radii[start : start + step, :, None], votes.span[start : start + step, :, None]
        y, other = x.transpose(0, 2, 1), span.transpose(0, 2, 1)
        total[start : start + step] = (_distance(x, y, cosines[span, other]) * ((y > 0) & (span != other))).sum(axis=2)
    return total


def _distance(x: FloatArray, y: FloatArray, cosine: FloatArray) -> FloatArray:
    return np.asarray(np.sqrt((x - y) ** 2 + 2 * (1 - cosine) * x * y))
