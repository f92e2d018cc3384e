"""Fuzzy numbers, α-cuts and linguistic scales."""

from fuzzy.numbers import ALPHAS, AlphaCut, Corners, FloatArray, FuzzyProbability, cut_ends
from fuzzy.ranged import Ranged
from fuzzy.scales import NUMBERED, SCALES, Scale, Term, find_scale, read_scale

__all__ = [
    "ALPHAS",
    "NUMBERED",
    "SCALES",
    "AlphaCut",
    "Corners",
    "FloatArray",
    "FuzzyProbability",
    "Ranged",
    "Scale",
    "Term",
    "cut_ends",
    "find_scale",
    "read_scale",
]
