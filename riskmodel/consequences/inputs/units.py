"""Quantities as a model file states them: `160 atm`, `7 in`, `2000 psig`."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from tabular.numbers import parse_typed, plain_digits
from tabular.wording import gettext as _
from tabular.wording import quoted

ATMOSPHERE = 101_325.0

_QUANTITY = re.compile(r"([-−+]?[\d.,][\d.,' ]*(?:[eE][-−+]?\d+| ?[x×] ?10(?:\^[-−]?\d+|[⁻⁰¹²³⁴-⁹]+))?) ?(.*)")
_FACTOR = re.compile(r'([/*·]?) ?([^\W\d¹²³]+|°[cf]|")(?:\^?(-?[1-3]))? ?')
_GAUGE = re.compile(r"(psi|m?bar|[km]pa) ?\(?(g|gauge|a|abs)\)?")
_SHARES = {"": 1, "%": 1e-2, "vol%": 1e-2, "mol%": 1e-2, "ppm": 1e-6, "ppmv": 1e-6, "ppb": 1e-9}
# Pint alone would take "mt" for a thousandth of a tonne, so only these spellings reach it, in any letter case.
_SPELLINGS = {
    **{name: name for name in ("mm", "cm", "km", "yd", "kg", "g", "lb", "mol", "kmol", "bar", "mbar", "atm", "psi")},
    **{name: name for name in ("Pa", "hPa", "kPa", "MPa", "W", "kW", "MW", "J", "kJ", "MJ", "Btu", "kcal", "mph")},
    "m": "m metre metres meter meters",
    "um": "um μm",
    "inch": 'in inch inches "',
    "ft": "ft foot feet",
    "mile": "mi mile miles",
    "hectare": "ha hectare hectares",
    "acre": "acre acres",
    "tonne": "t te tonne tonnes",
    "s": "s sec second seconds",
    "min": "min minute minutes",
    "hour": "h hr hour hours",
    "day": "d day days",
    "week": "week weeks",
    "month": "month months",
    "year": "y yr year years",
    "knot": "kn knot knots",
    "K": "k kelvin",
    "degC": "°c c degc",
    "degF": "°f f degf",
    "dimensionless": "people persons",
}
_NAMES = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.casefold().split()}


def normalised(shares: Mapping[str, float]) -> dict[str, float]:
    """Printed shares are rounded, and seldom add up to exactly 1."""
    total = sum(shares.values())
    return {name: share / total for name, share in shares.items()}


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


def _split(text: str) -> tuple[str, str]:
    """The number, and the unit in one spelling."""
    match = _QUANTITY.fullmatch(plain_digits(text))
    unit = (match[2] if match else "").replace("º", "°").casefold().translate(str.maketrans("⁻¹²³", "-123"))
    return match[1].strip() if match else "", re.sub(r"(?<=°) |(?<=^deg) ", "", re.sub(r"(^| )per ", "/", unit))


def is_gauge(text: str) -> bool:
    return bool((gauge := _GAUGE.fullmatch(_split(text)[1])) and gauge[2][0] == "g")


@lru_cache(maxsize=4_096)
def _converted(wanted: Quantity, text: str) -> float:
    (digits, unit), words = _split(text), {"text": quoted(text), "example": wanted.example}
    if not digits:
        raise ValueError(_("{text} is not a quantity, such as {example}").format(**words))
    number = parse_typed(digits)
    if not wanted.unit and unit in _SHARES:
        return number * _SHARES[unit]
    if not unit:
        raise ValueError(_("{text} needs a unit, as in {example}").format(**words))
    if re.search(r"\b(tons?|mt)\b", unit):
        raise ValueError(_("a ton has several sizes; write t for 1,000 kg"))
    offset = ATMOSPHERE * (is_gauge(text) and not wanted.is_difference)
    unit = (gauge[1] if (gauge := _GAUGE.fullmatch(unit)) else unit).removeprefix("1")
    factors, wrong = (
        _FACTOR.findall(unit),
        ValueError(_("{text} has no unit for this; write it like {example}").format(**words)),
    )
    if not wanted.unit or _FACTOR.sub("", unit) or any(name not in _NAMES for _sign, name, _power in factors):
        raise wrong
    powers = [(_NAMES[name], int(power or 1) * (-1 if sign == "/" else 1)) for sign, name, power in factors]
    formula = " * ".join(name if power == 1 else f"{name} ** {power}" for name, power in powers)
    try:
        value = float(_registry().Quantity(number, _registry().parse_units(formula)).to(wanted.unit).magnitude) + offset
    except (ArithmeticError, TypeError, ValueError) as error:  # pint's own errors derive from these
        raise wrong from error
    return value if math.isfinite(value) else math.inf
