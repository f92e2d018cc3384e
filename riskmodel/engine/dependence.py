"""Dependence between two basic events.

Every kind is a copula, or the band between two copulas. Under a fixed copula a coherent tree's probability
rises with each event's, which is why the ends of the inputs' α-cuts give the ends of the top event's.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fuzzy import FloatArray
from tabular import InputError
from tabular.wording import gettext as _

Kind = Literal["correlation", "factor", "positive", "negative", "unknown"]


@dataclass(frozen=True)
class Dependence:
    """`value` is Frank's r for a "correlation" and Li's d for a "factor". The other kinds give an interval."""

    first: str
    second: str
    kind: Kind
    value: float | None = None

    def __post_init__(self) -> None:
        if self.first == self.second:
            raise InputError(_("{event} cannot depend on itself").format(event=self.first))
        if self.kind == "correlation" and not (self.value is not None and -1 <= self.value <= 1):
            raise InputError(_("the correlation r must be from -1 to 1"))
        if self.kind == "factor" and not (self.value is not None and 0 <= self.value <= 1):
            raise InputError(_("the dependence factor d must be from 0 to 1"))

    @property
    def is_interval(self) -> bool:
        return self.kind not in ("correlation", "factor")

    @property
    def notation(self) -> str:
        """As a gates table writes it."""
        strength = self.kind if self.is_interval else f"{'d' if self.kind == 'factor' else 'r'}={self.value:g}"
        return f"{self.first} {self.second}: {strength}"

    def joint(self, a: FloatArray, b: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The least and the greatest P(first and second), given each one's probability."""
        most = np.minimum(a, b)
        least = np.maximum(most - (1 - np.maximum(a, b)), 0)  # a + b - 1 would lose a rare b beside a = 1
        value = self.value or 0.0
        match self.kind:
            case "positive":
                return a * b, most
            case "negative":
                return least, a * b
            case "unknown":
                return least, most
            case "factor":
                both = value * most + (1 - value) * a * b
            case "correlation":
                both = most if value == 1 else least if value == -1 else np.clip(_frank(a, b, value), least, most)
        return both, both


def _frank(a: FloatArray, b: FloatArray, r: float) -> FloatArray:
    """log_s(1 + (s^a - 1)(s^b - 1)/(s - 1)) with s = tan(π(1 - r)/4). Qin et al. 2024, Eq. 14."""
    log_s = math.log(math.tan(math.pi * (1 - r) / 4))
    if abs(log_s) < 1e-12:
        return a * b
    term = np.expm1(log_s * a) * np.expm1(log_s * b) / math.expm1(log_s)
    # Near r = 1 the sum 1 + term cancels for likely events. Written as two parts of one sign, it does not.
    total = np.exp(log_s * a) * np.expm1(log_s * b) + np.exp(log_s * b) * np.expm1(log_s * (1 - b))
    logarithm = np.where(term > -0.5, np.log1p(np.maximum(term, -0.5)), np.log(total / math.expm1(log_s)))
    return np.asarray(logarithm / log_s)
