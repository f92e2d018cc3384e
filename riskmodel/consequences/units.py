"""Quantities as a model file states them: `160 atm`, `7 in`, `2000 psig`."""

import math
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from tabular.numbers import parse_typed
from tabular.wording import gettext as _
from tabular.wording import quoted

ATMOSPHERE = 101_325.0

_QUANTITY = re.compile(r"([-−+]?[\d.,][\d.,' ]*(?:[eE][-−+]?\d+| ?[x×] ?10(?:\^[-−]?\d+|[⁻⁰¹²³⁴-⁹]+))?) ?(.*)")
# Pint would work out any formula, so only units with small powers reach it.
_UNIT = r"(?:[A-Za-zµμ°_]{1,20}|%)(?:\^?-?[1-4]|⁻?[¹²³])?"
_UNITS = re.compile(rf"(?:1?/ ?)?{_UNIT}(?:(?: ?[/*·] ?| ){_UNIT}){{0,3}}")
_GAUGE = re.compile(r"(psi|bar|kPa|MPa) ?\(?([ga])\)?")


@cache
def _registry() -> Any:
    import pint  # which takes a third of a second, and most models have no quantity

    return pint.UnitRegistry()


@dataclass(frozen=True)
class Quantity:
    """Reads a value above `lowest` and up to `highest`, in `unit`. With `or_equal` it may be `lowest` itself.

    With no unit it is a plain number or a percentage. A gauge pressure is taken against the standard atmosphere,
    unless the quantity `is_difference`.
    """

    unit: str
    example: str
    lowest: float = 0.0
    highest: float = 1e12
    or_equal: bool = False
    is_difference: bool = False

    def __call__(self, text: str) -> float:
        value = _converted(self, text)
        if not (self.lowest <= value <= self.highest) or (value == self.lowest and not self.or_equal):
            cause = _("{text} must be from {low:g} to {high:g} {unit}")
            cause = cause if self.or_equal else _("{text} must be above {low:g} and at most {high:g} {unit}")
            raise ValueError(
                cause.format(text=quoted(text), low=self.lowest, high=self.highest, unit=self.unit).strip()
            )
        return value


@lru_cache(maxsize=4_096)
def _converted(wanted: Quantity, text: str) -> float:
    if not (match := _QUANTITY.fullmatch(text)):
        raise ValueError(
            _("{text} is not a quantity, such as {example}").format(text=quoted(text), example=wanted.example)
        )
    number, unit = parse_typed(match[1].strip()), re.sub(r"(^| )per ", "/", match[2]).replace("º", "°")
    if not wanted.unit and unit in ("", "%"):
        return number / 100 if unit else number
    if not unit:
        raise ValueError(_("{text} needs a unit, as in {example}").format(text=quoted(text), example=wanted.example))
    if re.search(r"\btons?\b", unit):
        raise ValueError(_("a ton has several sizes; write t for 1,000 kg"))
    offset = 0.0
    if gauge := _GAUGE.fullmatch(unit):
        unit, offset = gauge[1], ATMOSPHERE * (gauge[2] == "g" and not wanted.is_difference)
    wrong = _("{unit} is not a unit for this; write it like {example}").format(
        unit=quoted(match[2]), example=wanted.example
    )
    if not _UNITS.fullmatch(unit):
        raise ValueError(wrong)
    unit = re.sub(r"(?<=[A-Za-z])(-?[1-4])", r"^\1", re.sub(r"^/", "1/", unit))
    try:
        value = float(_registry().Quantity(number, _registry().parse_units(unit)).to(wanted.unit).magnitude) + offset
    except (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise ValueError(wrong) from error  # pint's own errors derive from these
    return value if math.isfinite(value) else math.inf
