"""An event's value as people type it: a number, a range or a formula, perhaps with a unit."""

import re
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal, NamedTuple

from riskmodel.engine import BasicEvent, Expression, parse_value
from riskmodel.engine.fault_tree.expressions import Value, names, operation, parts
from riskmodel.engine.fault_tree.structure import HOURS_IN_A_YEAR
from riskmodel.engine.fault_tree.valuation import TIMED
from tabular import InputError, Problem, fold
from tabular.numbers import parse_typed
from tabular.units import parse_unit
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

# What the numbers are called. A "value" is a rate if its unit has a time, and otherwise a probability.
Quantity = Literal["probability", "value", "rate"]

NO_VALUE = ("", "-", "–", "—", "?", "n/a", "tbd")
_HOURS = {"hour": 1.0, "day": 24.0, "week": 168.0, "month": HOURS_IN_A_YEAR / 12, "year": HOURS_IN_A_YEAR}
_PER = {
    "hour": r"(?:(?:operating|flight) )?(?:h|hrs?|hours?)",
    "day": r"days?",
    "week": r"weeks?",
    "month": r"months?",
    "year": r"a|y|yrs?|years?|annum",
    "demand": r"demands?",
}
_COUNTED = r"(?:(?:1|f|failures?|events?|occurrences?|probability|rate|frequency) ?)?"
_PLAIN = re.compile(
    r"|[-–1pq]|0 ?(?:-|–|to|\.\.) ?1|none|n/a|prob\.?|probability|fraction|dimensionless|unavailability|optional|"
    r"mean|(?:point|best)(?: estimate| value)?"
)
_WHOLE_UNITS = {
    "fit": (-9, "hour"),
    "fits": (-9, "hour"),
    "fpmh": (-6, "hour"),
    "ppm": (-6, ""),
    "pfd": (0, "demand"),
    "on demand": (0, "demand"),
    "annual": (0, "year"),
    "yearly": (0, "year"),
    "hourly": (0, "hour"),
}
_MULTIPLES = re.compile(r"(per |/ ?)(?:(?:10 ?\^ ?|1e\+?)(\d{1,2})|(million)|(billion)|1((?:[ ,]?000)+)) ?(?=[a-z])")
_OWN_UNIT = re.compile(
    r"(.*?[\d%)\]⁰¹²³⁴-⁹]) ?((?:failures? ?)?(?:per |/ ?[a-z]|/ ?10\^\d+ ?[a-z]).*"
    r"|fits?|fpmh|ppm|(?:h|y|yr|a)(?:\^?-1|⁻¹))",
    re.IGNORECASE,
)
_BETWEEN_ENDS = re.compile(r"\.{2,3}|…| to |[-−–—~]")
_IN_BRACKETS = re.compile(r"\[([^;]+?)(?:; ?|, )([^;]+)\]")
_POWER_OF_TEN = re.compile(r"\de[-−]|10 ?(?:\^|\*\*|⁻)", re.IGNORECASE)
# Multiplying one of these is the same as multiplying the numbers that it was given.
_SCALABLE = ("interval", "fuzzy", "lognormal", "uniform", "normal")


class Unit(NamedTuple):
    """Numbers are to be multiplied by 10 to the `power`. They are `per` a "demand", a time such as "hour", or ""."""

    power: int = 0
    per: str = ""


def unit_of(text: str) -> Unit | None:
    """None if it is not known. Raises ValueError where it can be read in two ways."""
    plain = fold(re.sub("(?<=10)(?=[⁻⁰¹²³⁴-⁹])", "^", text)).replace("−", "-").strip("()[] ")
    if plain in _WHOLE_UNITS:
        return Unit(*_WHOLE_UNITS[plain])
    power = 0
    if many := _MULTIPLES.search(plain):
        power = -(int(many[2] or 0) or 6 * bool(many[3]) or 9 * bool(many[4]) or (many[5] or "").count("0"))
        plain = plain.replace(many[0], "per ", 1)
    scale, rest = parse_unit(plain)
    for per, words in _PER.items():
        if re.fullmatch(rf"{_COUNTED}(?:per |/ ?)(?:{words})|(?:{words}) ?\^?-1", rest):
            return Unit(power + scale, per)
    return Unit(scale) if _PLAIN.fullmatch(rest) else None


def looks_like_unit(text: str) -> bool:
    return len(text) < 40 and bool(re.match(rf"{_COUNTED}(?:per\b|/)|[%‰]|[x×] ?1[0e]|(?:fits?|fpmh|ppm)$", fold(text)))


def _number(text: str) -> float | None:
    try:
        return parse_typed(text, probability=True)
    except ValueError:
        return None


def _ends(text: str) -> tuple[str, str, str] | None:
    """Two numbers, and the sign between them."""
    if len(text) > 80 or _number(text) is not None:
        return None
    if match := _IN_BRACKETS.fullmatch(text):
        cuts = [(match[1], "to", match[2])]
    else:
        cuts = [(text[: x.start()].strip(), x[0], text[x.end() :].strip()) for x in _BETWEEN_ENDS.finditer(text)]
    return next((cut for cut in cuts if _number(cut[0]) is not None and _number(cut[2]) is not None), None)


def _without_unit(text: str) -> tuple[str, str]:
    match = _OWN_UNIT.fullmatch(text) if len(text) < 200 else None
    return (match[1], match[2]) if match else (text, "")


def is_value(text: str) -> bool:
    """Whether this can only be meant as a value, and not as a name or as logic."""
    bare = _without_unit(text)[0]
    if fold(bare) in ("true", "false") or _ends(bare):
        return True
    try:
        return not names(parse_value(bare), "parameter")
    except InputError:
        return False


@dataclass
class Values:
    """Gives the events of one file their values, and keeps what the user must hear of that.

    `chosen` is the unit that the user gave for numbers that have none. `lacks_unit` says that some still had none.
    """

    chosen: str = ""
    lacks_unit: bool = False
    is_yearly: bool = False
    rates: list[str] = field(default_factory=list)
    ranges: list[str] = field(default_factory=list)
    triangles: list[str] = field(default_factory=list)

    def valued(
        self,
        event: BasicEvent,
        text: str,
        quantity: Quantity = "value",
        units: tuple[str, ...] = (),
        bounds: tuple[tuple[str, str], ...] = (),
    ) -> BasicEvent:
        """`units` are all that are stated for the text. `bounds` are the lower and the upper, each with its unit."""
        if fold(text) in ("true", "false"):
            return replace(event, state=fold(text) == "true")
        text, own = _without_unit(text)
        if fold(text) in NO_VALUE and not bounds:
            is_on_demand = any(re.search("demand|pfd", each, re.IGNORECASE) for each in units)
            return replace(event, on_demand=event.on_demand or is_on_demand)
        stated = _together(*units, own, *(x for _text, x in bounds if fold(text) in NO_VALUE))
        unit = self._completed(stated, text or bounds[0][0])
        is_rate = quantity == "rate" or unit.per in _HOURS.keys() - ({"year"} if quantity == "probability" else set())
        value = None if fold(text) in NO_VALUE else self._read(event.id, text, unit.power, is_rate)
        if bounds:
            value = self._bounded(event.id, value, [_bound(*each, unit) for each in bounds])
        assert value is not None
        if is_rate and unit.per != "demand" and not any(part.kind in TIMED for part in parts(value)):
            if not unit.per:
                cause = _(
                    "a rate needs a unit, such as “per hour”, “per year” or “FIT”; put it in the heading, or choose it"
                )
                raise InputError(Problem(cause, option="--unit"))
            value = Expression(
                "exponential", (value if unit.per == "hour" else operation("/", value, _HOURS[unit.per]),)
            )
            self.rates.append(event.id)
        self.is_yearly |= unit.per == "year" and not is_rate and not event.on_demand
        return replace(event, value=value, on_demand=event.on_demand or unit.per == "demand")

    def _completed(self, stated: Unit | None, text: str) -> Unit:
        """The chosen unit adds only what the file leaves unsaid."""
        is_percent = text.endswith("%")
        if not self.chosen:
            self.lacks_unit |= not is_percent and (stated is None or bool(stated.per and not stated.power))
            return stated or Unit()
        chosen = _together(self.chosen) or Unit()
        if stated is None:
            return Unit(0, chosen.per) if is_percent else chosen
        fits = any(stated) and not (stated.power and chosen.power) and not (stated.per and chosen.per)
        return Unit(stated.power or chosen.power, stated.per or chosen.per) if fits else stated

    def _read(self, name: str, text: str, power: int, is_rate: bool) -> Value:
        if _number(text) is not None:
            return _scaled(text, power)
        if (ends := _ends(text)) and (found := self._range(name, *ends, power, is_plain=not (power or is_rate))):
            return found
        if re.fullmatch(r"[\d.,]+", text):
            parse_typed(text)  # says why it is no number
        value = parse_value(text)
        if power and not (isinstance(value, Expression) and value.kind in _SCALABLE):
            raise InputError(_("{text} is not a plain number, as its unit needs").format(text=quoted(text)))
        return operation("*", value, float(f"1e{power}")) if power else value

    def _range(self, name: str, first: str, sign: str, second: str, power: int, *, is_plain: bool) -> Value | None:
        """None for a complement such as 1 - 0.3, which is a formula."""
        text = f"{first} {sign.strip()} {second}"
        shares_percent = second.endswith("%") and not first.endswith("%")
        a, b = _scaled(first + "%" * shares_percent, power), _scaled(second, power)
        if sign in "-−–—" and a >= b:
            if sign == "-" and a == 1 and is_plain and "%" not in text:
                return None
            if a == 1 or not (_POWER_OF_TEN.search(first) and _POWER_OF_TEN.search(second)):
                cause = _("{text} may be a range or a subtraction; write “{second} to {first}”, or the difference")
                raise InputError(cause.format(text=quoted(text), first=first, second=second))
            self.ranges.append(name)
        elif sign == "-" and first == "1" and shares_percent:
            self.ranges.append(name)
        return Expression("interval", (min(a, b), max(a, b)))

    def _bounded(self, name: str, value: Value | None, ends: list[float]) -> Value:
        if isinstance(value, Expression):
            raise InputError(_("beside a lower and an upper bound, the value must be a plain number"))
        corners = ends if value is None else [ends[0], value, ends[1]]
        if corners != sorted(corners):
            cause = _("the lower bound, the value and the upper bound must rise in this order, and they are {numbers}")
            raise InputError(cause.format(numbers=listing(f"{each:g}" for each in corners)))
        if ends[0] == ends[1]:
            return ends[0]
        self.triangles += [name] * (value is not None)
        return Expression("interval" if value is None else "fuzzy", tuple(corners))

    def notes(self, file: str) -> list[str]:
        said = (
            (
                self.rates,
                _(
                    "{file}: the rates of {events} become probabilities by 1 − e^(−λt), where t is the mission time. "
                    "That is 8,760 hours unless you set another, with --mission-time or in the editor."
                ),
            ),
            (
                self.ranges,
                _("{file}: the dash in the value of {events} was read as a range, and not as a subtraction."),
            ),
            (
                self.triangles,
                _("{file}: the value and the bounds of {events} were read as the peak and the ends of a fuzzy number."),
            ),
        )
        return [note.format(file=file, events=listing(dict.fromkeys(events))) for events, note in said if events]


def _together(*texts: str) -> Unit | None:
    """What a heading, a column of units and the cell itself say. None if they say nothing."""
    units = []
    for text in filter(None, texts):
        if (unit := unit_of(text)) is None:
            cause = _(
                "{unit} is not a unit that Tholos knows; write %, × 1e-6, per demand, per year, per hour or FIT, "
                "or nothing for a probability"
            )
            raise InputError(cause.format(unit=quoted(text)))
        units.append(unit)
    powers, pers = {x.power for x in units} - {0}, {x.per for x in units} - {""}
    if len(powers) > 1 or len(pers) > 1:
        raise InputError(
            _("the units {units} contradict each other").format(units=listing(quoted(x) for x in texts if x))
        )
    return Unit(min(powers, default=0), min(pers, default="")) if units else None


def _bound(text: str, heading: str, of_value: Unit) -> float:
    if fold(text) in NO_VALUE:
        raise InputError(_("give both a lower and an upper bound, or neither"))
    text, own = _without_unit(text)
    unit = _together(heading, own) or of_value
    if unit.per not in ("", of_value.per):
        raise InputError(_("the bounds must be per the same time as the value"))
    return _scaled(text, unit.power)


def _scaled(text: str, power: int) -> float:
    """A number that shows its own percent sign has that unit already."""
    number = parse_typed(text, probability=True)
    if power and (power != -2 if text.endswith("%") else re.search("/| in | of ", text)):
        raise InputError(_("{text} is not a plain number, as its unit needs").format(text=quoted(text)))
    return number if text.endswith("%") else float(Decimal(repr(number)).scaleb(power))
