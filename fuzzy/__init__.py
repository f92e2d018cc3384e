"""Fuzzy numbers, α-cuts and linguistic scales."""

from fuzzy.numbers import ALPHAS, AlphaCut, Corners, FloatArray, FuzzyProbability, cut_ends
from fuzzy.scales import SCALES, Scale, Term, read_scale

__all__ = [
    "ALPHAS",
    "SCALES",
    "AlphaCut",
    "Corners",
    "FloatArray",
    "FuzzyProbability",
    "Scale",
    "Term",
    "cut_ends",
    "read_scale",
]
