"""Dependence between basic events.

Every kind of pair is a copula, or the band between two copulas. Under a fixed copula a coherent tree's probability
rises with each event's, which is why the ends of the inputs' α-cuts give the ends of the top event's.
"""

import math
import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fuzzy import FloatArray
from riskmodel.engine.fault_tree.id_lists import joined
from tabular import InputError, fold
from tabular.numbers import parse_number
from tabular.wording import gettext as _
from tabular.wording import gettext_noop, quoted

Kind = Literal["correlation", "factor", "positive", "negative", "unknown"]


# Qin et al. 2024 call r = 0.5 "relatively strong". The other words and their numbers are our own.
WORDS = {
    "d=0.05": gettext_noop("One slightly raises the chance of the other"),
    "d=0.15": gettext_noop("One moderately raises the chance of the other"),
    "d=0.5": gettext_noop("One strongly raises the chance of the other"),
    "d=1": gettext_noop("The rarer one always comes with the other"),
    "r=0.25": gettext_noop("Weakly correlated"),
    "r=0.5": gettext_noop("Relatively strongly correlated"),
    "r=0.75": gettext_noop("Strongly correlated"),
    "positive": gettext_noop("They tend to occur together, by an unknown amount"),
    "negative": gettext_noop("They tend to exclude each other, by an unknown amount"),
    "unknown": gettext_noop("Nothing is known of how they depend"),
}
_OPEN: dict[str, Kind] = {"positive": "positive", "negative": "negative", "unknown": "unknown"}


@dataclass(frozen=True)
class Dependence:
    """`value` is Frank's r for a "correlation", and Li's d for a "factor": a number, or a fuzzy number's corners.

    The other kinds give an interval.
    """

    first: str
    second: str
    kind: Kind
    value: float | tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        if self.first == self.second:
            raise InputError(_("{event} cannot depend on itself").format(event=self.first))
        corners = self._corners
        if self.kind == "correlation" and not (len(corners) == 1 and -1 <= corners[0] <= 1):
            raise InputError(_("the correlation r must be from -1 to 1"))
        if self.kind == "factor" and not (len(corners) in (1, 3, 4) and all(0 <= each <= 1 for each in corners)):
            raise InputError(_("the dependence factor d must be from 0 to 1: one number, or three or four corners"))
        if list(corners) != sorted(corners):
            raise InputError(_("the corners of d must rise from the lowest to the highest"))

    @classmethod
    def parse(cls, first: str, second: str, strength: str) -> "Dependence":
        """Read r=0.5, d=0.5, d=fuzzy(0.6, 0.7, 0.8), positive, negative or unknown."""
        if (text := fold(strength)) in _OPEN:
            return cls(first, second, _OPEN[text])
        if not (match := re.fullmatch(r"([rd]) ?= ?(?:(?:fuzzy ?)?\((.+)\)|(.+))", text)):
            cause = _("{text} is not a dependence; write r=0.5, d=0.5, positive, negative or unknown")
            raise InputError(cause.format(text=quoted(strength)))
        try:
            value = tuple(map(parse_number, match[2].split(","))) if match[2] else parse_number(match[3])
        except ValueError as error:
            raise InputError(str(error)) from error
        return cls(first, second, "correlation" if match[1] == "r" else "factor", value)

    @property
    def _corners(self) -> tuple[float, ...]:
        return self.value if isinstance(self.value, tuple) else () if self.value is None else (self.value,)

    @property
    def members(self) -> tuple[str, ...]:
        return (self.first, self.second)

    @property
    def point(self) -> float:
        """r or d; of a fuzzy d, the middle of its core."""
        core = self._corners[1:-1] or self._corners or (0.0,)
        return (core[0] + core[-1]) / 2

    @property
    def is_fuzzy(self) -> bool:
        return self.kind == "factor" and len(self._corners) > 1

    @property
    def is_open(self) -> bool:
        """Whether the joint probability is a range."""
        return self.kind in _OPEN or self.is_fuzzy

    @property
    def strength(self) -> str:
        if self.kind in _OPEN:
            return self.kind
        numbers = ", ".join(f"{each:.15g}" for each in self._corners)
        return f"{'d' if self.kind == 'factor' else 'r'}={f'fuzzy({numbers})' if self.is_fuzzy else numbers}"

    @property
    def notation(self) -> str:
        """As a gates table writes it."""
        return f"{joined(self.members)}: {self.strength}"

    @property
    def wording(self) -> str:
        return _(WORDS[self.strength]) if self.strength in WORDS else ""

    def joint(self, a: FloatArray, b: FloatArray, alphas: FloatArray | None = None) -> tuple[FloatArray, FloatArray]:
        """The least and the greatest P(first and second), given each one's probability.

        A fuzzy d is taken at each vector's α, and at its point value where there is none.
        """
        most = np.minimum(a, b)
        least = np.maximum(most - (1 - np.maximum(a, b)), 0)  # a + b - 1 would lose a rare b beside a = 1
        match self.kind:
            case "positive":
                return a * b, most
            case "negative":
                return least, a * b
            case "unknown":
                return least, most
            case "factor":
                low = high = np.array(self.point)
                if self.is_fuzzy and alphas is not None:
                    sides = (self._corners[:2], self._corners[:-3:-1])
                    low, high = (np.nan_to_num(np.interp(alphas, (0, 1), side), nan=self.point) for side in sides)
                return low * most + (1 - low) * a * b, high * most + (1 - high) * a * b
        r = self.point
        both = most if r == 1 else least if r == -1 else np.clip(_frank(a, b, r), least, most)
        return both, both


@dataclass(frozen=True)
class CommonCause:
    """The beta-factor model: the share `beta` of each member's probability is one cause that fails them all."""

    id: str
    members: tuple[str, ...]
    beta: float

    def __post_init__(self) -> None:
        if len(set(self.members)) < max(2, len(self.members)):
            raise InputError(_("a common cause needs two or more different events"))
        if not 0 <= self.beta <= 1:
            raise InputError(_("the factor β must be from 0 to 1"))

    @property
    def notation(self) -> str:
        return _("{events}: common cause {id}, β = {beta:g}").format(
            events=joined(self.members), id=self.id, beta=self.beta
        )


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
