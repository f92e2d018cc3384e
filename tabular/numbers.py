"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Iterable

from tabular.wording import gettext as _
from tabular.wording import quoted

_NUMBER = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?) ?(%?)", re.IGNORECASE | re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that these cells prove, or None where they prove neither or both."""
    proofs = [cell for cell in cells if _NUMBER.fullmatch(cell) and not _MAYBE_THOUSANDS.fullmatch(cell)]
    marks = {mark for mark in ".," for cell in proofs if mark in cell}
    return marks.pop() if len(marks) == 1 else None


def parse_number(text: str, mark: str = ".") -> float:
    """Read 0.25, 0,25, 2.5E-1 or 25 %. `mark` settles what 1,234 and 1.234 would leave open."""
    plain = text.strip().removeprefix("'").replace("−", "-").replace("–", "-")
    match = _NUMBER.fullmatch(plain)
    if not match or not math.isfinite(value := float(match[1].replace(",", "."))):
        raise ValueError(_("{text} is not a number").format(text=quoted(text)))
    grouped = _MAYBE_THOUSANDS.fullmatch(match[1])
    if grouped and grouped[1] != mark:
        cause = _("{text} could be a decimal or have a thousands separator; write {decimal}0 or {whole}")
        raise ValueError(cause.format(text=quoted(text), decimal=match[1], whole=match[1].replace(grouped[1], "")))
    return value / 100 if match[2] else value
