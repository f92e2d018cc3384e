"""Intuitionistic fuzzy numbers: a membership μ and a non-membership ν, with μ + ν ≤ 1."""

import numpy as np

from fuzzy.numbers import FloatArray
from tabular.wording import gettext_noop

# How important an expert's judgement is, as (μ, ν). After Boran et al. 2009.
STANDINGS: dict[str, tuple[float, float]] = {
    gettext_noop("very important"): (0.90, 0.10),
    gettext_noop("important"): (0.75, 0.20),
    gettext_noop("medium"): (0.50, 0.45),
    gettext_noop("unimportant"): (0.35, 0.60),
    gettext_noop("very unimportant"): (0.10, 0.90),
}


def ifwa(pairs: FloatArray) -> FloatArray:
    """The intuitionistic fuzzy weighted average (2,) of equally weighted pairs (n, 2)."""
    share = 1 / len(pairs)
    return np.array([1 - np.prod((1 - pairs[:, 0]) ** share), np.prod(pairs[:, 1] ** share)])


def importance(pairs: FloatArray) -> FloatArray:
    """μ + π·μ/(μ + ν) of pairs (..., 2): the hesitation π is shared out in proportion, which leaves μ/(μ + ν)."""
    return np.asarray(pairs[..., 0] / pairs.sum(axis=-1))
