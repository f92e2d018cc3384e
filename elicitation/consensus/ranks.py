"""Tests on ranks."""

import math
from dataclasses import dataclass

import numpy as np

from fuzzy import FloatArray

EXACT_UP_TO = 50


@dataclass(frozen=True)
class Concordance:
    """Kendall's W of `experts` on `items`, with its χ² and p."""

    w: float
    chi_squared: float
    p: float
    experts: int
    items: int


def midranks(values: FloatArray) -> tuple[FloatArray, float]:
    """Ranks from 1, with the mean for ties, and Σ(t³ − t) over the ties."""
    _distinct, which, ties = np.unique(values, return_inverse=True, return_counts=True)
    return (ties.cumsum() - (ties - 1) / 2)[which], float((ties.astype(float) ** 3 - ties).sum())


def kendalls_w(ratings: FloatArray) -> Concordance | None:
    """Of ratings (experts, items), corrected for ties. None where nobody tells the items apart."""
    from scipy.special import chdtrc  # slow to import

    m, n = ratings.shape
    if m < 2 or n < 2:
        return None
    ranks, ties = zip(*map(midranks, ratings), strict=True)
    if (most := m**2 * (n**3 - n) - m * sum(ties)) <= 0:
        return None
    w = float(12 * ((np.sum(ranks, axis=0) - m * (n + 1) / 2) ** 2).sum() / most)
    return Concordance(w, m * (n - 1) * w, float(chdtrc(n - 1, m * (n - 1) * w)), m, n)


def wilcoxon(differences: FloatArray) -> float:
    """The two-sided p of the signed-rank test. Zeros are dropped; up to 50 others, it is exact, also with ties."""
    moved = differences[differences != 0]
    if not len(moved):
        return 1.0
    ranks = midranks(np.abs(moved))[0]
    smaller = min(ranks[moved > 0].sum(), ranks[moved < 0].sum())
    if len(moved) > EXACT_UP_TO:
        return math.erfc((ranks.sum() / 2 - smaller) / math.sqrt((ranks**2).sum() / 2))
    ways = np.zeros(round(2 * ranks.sum()) + 1)
    ways[0] = 1
    for doubled in np.rint(2 * ranks).astype(int):
        ways[doubled:] += ways[:-doubled].copy()
    return min(1.0, float(2 * ways[: round(2 * smaller) + 1].sum() / ways.sum()))


def mann_whitney(first: FloatArray, second: FloatArray) -> float:
    """The two-sided p that two samples differ, by the normal approximation, corrected for ties and continuity."""
    m, n = len(first), len(second)
    ranks, ties = midranks(np.concatenate([first, second]))
    variance = m * n / 12 * (m + n + 1 - ties / ((m + n) * (m + n - 1)))
    excess = abs(ranks[:m].sum() - m * (m + n + 1) / 2) - 0.5
    return math.erfc(max(excess, 0) / math.sqrt(2 * variance)) if variance > 0 else 1.0
