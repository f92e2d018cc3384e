"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from tabular.wording import gettext as _
from tabular.wording import quoted

_NUMBER = re.compile(r"([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?) ?(%?)", re.IGNORECASE | re.ASCII)
_POWER = re.compile(r"(?:([\d.,]+) ?[x×*·] ?)?10 ?(?:\^|\*\*) ?\(?([-−+]?\d{1,3})\)?", re.IGNORECASE)
_RAISED = re.compile("[⁻⁰¹²³⁴-⁹]+")
_ODDS = re.compile(r"([\d.,]+) ?(?:in|out of|/) ?(\d[\d.,' e+^]*?) ?(thousand|million|billion)?", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*")
# Of a number with words or spaces in it. Matching the odds takes a time that grows with the square of the length.
_LONGEST = 200
_SPACED_DECIMAL = re.compile(r"-?[1-9]\d{0,2}(?:[ ']\d{3})+[.,]\d+")
_MAGNITUDES = {"": 1, "thousand": 1e3, "million": 1e6, "billion": 1e9}
_SIGNS = str.maketrans("−–－＋．，％٪٫٬／ｅＥ＊＾", "---+.,%%.'/eE*^")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")


def plain_digits(text: str) -> str:
    """With the digits and signs of any script as those of ASCII: ０．５ and ٠٫٥ are 0.5."""
    if text.isascii():
        return text
    return "".join(str(unicodedata.decimal(each)) if each.isdecimal() else each for each in text.translate(_SIGNS))


def with_carets(text: str) -> str:
    """10⁻³ as 10^−3."""
    return _RAISED.sub(lambda raised: "^" + unicodedata.normalize("NFKC", raised[0]), text)


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(plain_digits(text).removeprefix("'")))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that these cells prove, or None where they prove neither or both."""
    plain = map(plain_digits, set(cells))
    proofs = [cell for cell in plain if _NUMBER.fullmatch(cell) and not _MAYBE_THOUSANDS.fullmatch(cell)]
    marks = {mark for mark in ".," for cell in proofs if mark in cell}
    return marks.pop() if len(marks) == 1 else None


def parse_number(text: str, mark: str = ".") -> float:
    """Read 0.25, 0,25, 2.5E-1 or 25 %. `mark` settles what 1,234 and 1.234 would leave open."""
    plain = plain_digits(text).strip().removeprefix("'")
    match = _NUMBER.fullmatch(plain)
    if not match or not math.isfinite(value := float(match[1].replace(",", "."))):
        raise ValueError(_("{text} is not a number").format(text=quoted(text)))
    grouped = _MAYBE_THOUSANDS.fullmatch(match[1])
    if grouped and grouped[1] != mark:
        cause = _(
            "{text} could be a decimal or have a thousands separator; write {whole}, or {decimal}0 for the decimal"
        )
        raise ValueError(cause.format(text=quoted(text), decimal=match[1], whole=match[1].replace(grouped[1], "")))
    # Dividing by 100 would round a second time, and 0.7 % would not be quite 0.007.
    return float(Decimal(repr(value)).scaleb(-2)) if match[2] else value


def parse_typed(text: str, *, probability: bool = False) -> float:
    """Read what a person types: also 10 000 and 2 × 10^-3, and for a probability 1 in 1,000."""
    if len(text) > _LONGEST:
        return parse_number(text)
    text = " ".join(with_carets(plain_digits(text)).split())
    if power := _POWER.fullmatch(text):
        return parse_number(f"{power[1] or 1}e{power[2]}")
    if probability and (odds := _ODDS.fullmatch(text.replace(" a ", " 1 "))):
        among = parse_typed(re.sub(r"\D", "", odds[2]) if _GROUPED.fullmatch(odds[2]) else odds[2])
        if among > 0:
            return parse_number(odds[1]) / (among * _MAGNITUDES[(odds[3] or "").lower()])
    if not probability and text.endswith("%"):
        raise ValueError(_("type {text} without the percent sign").format(text=quoted(text)))
    if (grouped := _GROUPED.fullmatch(text.removeprefix("-"))) and (grouped[1] in "' " or grouped[2]):
        text = text.replace(grouped[1], "")
    return parse_number(re.sub("[ ']", "", text) if _SPACED_DECIMAL.fullmatch(text) else text)
