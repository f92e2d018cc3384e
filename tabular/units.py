"""The unit that a heading or a cell gives to numbers: "(%)", "[per year]", "× 10⁻⁶"."""

import re
from functools import lru_cache
from typing import NamedTuple

from tabular.numbers import is_number, with_carets
from tabular.wording import gettext as _
from tabular.wording import quoted

_PERCENT_IN_WORDS = (
    r"(?:per ?cent(?:ages?|o|uale)?|pct|pro[czs]ent|pour ?cent(?:age)?|por ?c(?:i?ento|entaje))(?![a-z])"
)
_PERCENT = rf"(?:[%％٪]|{_PERCENT_IN_WORDS})"
_BRACKETED = re.compile(r"(.*?)[ ,]*[(\[](.*)[)\]]")
_TRAILING = re.compile(
    rf"(.*?)[ ,_/]*(?:\bin )?((?:[%‰]|(?<![a-z]){_PERCENT}|[x×*] ?1[0e].*|\bper \w+|/ ?(?:y|yr|year|h|hr|hour)))", re.I
)
_LEADING = re.compile(rf"({_PERCENT}) ?(.+)", re.I)
_POWER = re.compile(
    r"(?:[x×*·] ?)?(?:1(?:\.0)? ?[x×*] ?)?(?:10 ?(?:\^|\*\*)? ?\(?(?=-)|10 ?(?:\^|\*\*) ?\(?|"
    r"1(?:\.0+)?e|\be(?=-))([-+]?\d{1,2})\)?",
    re.I,
)
_FACTOR = re.compile(r"[x×*] ?0[.,](0*1)(?!\d)", re.I)
_FRACTIONS = (
    (re.compile(rf"(?:in )?{_PERCENT}|^0 ?(?:-|–|to) ?100$|(?:per|out of) (?:100|hundred)$", re.I), -2),
    (re.compile(r"‰|p(?:er ?|ro)mille|per (?:1[ ,.']?000(?![ ,.']?\d)|thousand)", re.I), -3),
    (re.compile(r"per (?:1[ ,.']?000[ ,.']?000(?![ ,.']?\d)|million)", re.I), -6),
)


# In running text, a figure such as "90 % sure" or "2 × 10⁻³" states no unit.
_SAYS_PERCENT = re.compile(rf"(?<!\d)(?<!\d )(?:[%％٪]|\b{_PERCENT_IN_WORDS})|\b0 ?(?:-|–|to) ?100\b", re.I)
_SAYS_POWER = re.compile(
    r"(?<![\d.])(?<![\d.] )(?:[x×*] ?(?:10 ?(?:\^ ?\(?[-−]|[⁻−-])|1e-|0[.,]0)|‰|\bp(?:er ?|ro)mille|"
    r"\bper (?:1[ ,.']?00|10[\^⁰¹²³⁴-⁹]|1e\d|hundred|thousand|million|billion))|"
    r"\b(?:in|units?:?|units of) (?:10[\^⁻]|1e-)|\((?:10[\^⁻]|1?e-)",
    re.I,
)


class Unit(NamedTuple):
    """A number in this unit is 10 to the `power` times as much in the `rest`: "% per year" is (-2, "per year")."""

    power: int
    rest: str


def split_heading(heading: str) -> tuple[str, str]:
    """A heading without its unit, and the unit or ""."""
    if len(heading) > 100:
        return heading, ""
    if match := _BRACKETED.fullmatch(heading) or _TRAILING.fullmatch(heading):
        return match[1], match[2].strip()
    match = _LEADING.fullmatch(heading)
    return (match[2], match[1]) if match else (heading, "")


@lru_cache(maxsize=256)  # it is asked for each cell
def parse_unit(text: str) -> Unit:
    """Raises ValueError where the unit can be read in two ways."""
    plain = with_carets(text).replace("−", "-")
    plain, power = _FACTOR.sub(lambda factor: f"1e-{len(factor[1])}", plain), 0
    if (match := _POWER.search(plain)) and not plain[: match.start()].strip().lower().endswith(("per", "/")):
        if (power := int(match[1])) > 0:
            # "P × 10³" usually says that the values were multiplied, but not always.
            cause = _("{unit} may mean that the numbers were multiplied, or are to be; write them out in full")
            raise ValueError(cause.format(unit=quoted(text)))
        text = plain.replace(match[0], " ", 1)
    for pattern, fraction in _FRACTIONS:
        if match := pattern.search(text):
            power, text = power + fraction, text.replace(match[0], " ", 1)
    return Unit(power, " ".join(text.split()).strip(" ,;"))


def scaled(cell: str, unit: str) -> str:
    """A cell with its unit's power of ten written into it. One that shows its own percent sign has it already."""
    power = parse_unit(unit).power
    if not power or not any(map(str.isdigit, cell)) or (cell.endswith("%") and power == -2):
        return cell
    if not is_number(cell) or cell.endswith("%"):
        raise ValueError(
            _("{text} is not a plain number, as the unit {unit} needs").format(text=quoted(cell), unit=quoted(unit))
        )
    mantissa, _e, exponent = cell.lower().replace("−", "-").partition("e")
    return f"{cell}%" if power == -2 else f"{mantissa}e{int(exponent or 0) + power}"


def says_percent(text: str) -> bool:
    """Whether a title or a note gives percent as a unit."""
    return bool(_SAYS_PERCENT.search(text))


def says_power(text: str) -> bool:
    """The same for a factor, such as × 10⁻⁶ or "per million"."""
    return bool(_SAYS_POWER.search(text))
