"""What a question in numbers asks for, and which answers it admits. Needs no Django."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from tabular import InputError
from tabular.wording import gettext as _

LEVELS = (0.05, 0.5, 0.95)
LARGEST = 1e100


@dataclass(frozen=True)
class Measure:
    """A probability, or else a quantity in some `unit`. `log` says that only ratios between values matter."""

    probability: bool = True
    log: bool = False
    unit: str = ""
    lowest: float | None = None
    highest: float | None = None

    def __post_init__(self) -> None:
        if not self.bounds[0] < self.bounds[1]:
            raise InputError(_("the lowest allowed value must be below the highest"))

    @property
    def bounds(self) -> tuple[float, float]:
        least = 0.0 if self.probability or self.log else -math.inf
        most = 1.0 if self.probability else math.inf
        return (
            least if self.lowest is None else max(least, self.lowest),
            most if self.highest is None else min(most, self.highest),
        )

    def fault(self, values: Sequence[float]) -> str:
        """Why these rising values are no answer, or "" if they are one."""
        least, most = self.bounds
        for value in values:
            if not abs(value) <= LARGEST:
                return _("{value:g} is too large to work with").format(value=value)
            if self.log and value <= 0:
                return _("this question is on a log scale, so each value must be above 0")
            if self.probability and not 0 <= value <= 1:
                return _("{value:g} is not a probability from 0 to 1").format(value=value)
            if value < least:
                return _("{value:g} is below the lowest allowed value, {least:g}").format(value=value, least=least)
            if value > most:
                return _("{value:g} is above the highest allowed value, {most:g}").format(value=value, most=most)
        for before, after in pairwise(values):
            if before > after:
                cause = _("the values must rise from lowest to highest, but {before:g} is above {after:g}")
                return cause.format(before=before, after=after)
        return ""
