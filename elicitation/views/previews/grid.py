"""The parts of a sheet as its template takes them."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from elicitation.views.previews.controls import Control

_LONGEST_TEXT = 90


class Window(NamedTuple):
    """Where the user has asked to see more: from this `row` or this `column` of a sheet, both counting from 0."""

    sheet: str = ""
    row: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return ":".join("" if part is None else str(part) for part in self)

    @classmethod
    def parse(cls, text: str) -> "Window":
        if not (match := re.fullmatch(r"([\w-]+):([0-9]{0,7}):([0-9]{0,7})", text)):
            return cls()
        return cls(match[1], *(int(part) if part else None for part in match.group(2, 3)))


class Gap(NamedTuple):
    """Rows or columns that are not shown."""

    words: str
    window: Window


class Cell(NamedTuple):
    """`why` is given only where neither its row nor its column says why it is left out."""

    text: str = ""
    style: str = ""
    why: str = ""


@dataclass
class Head:
    """Of a column or a row: its letter or number, its role, and a `remark` such as why it is left out."""

    name: str = ""
    role: str = ""
    remark: str = ""
    style: str = ""
    control: Control | None = None
    gap: Gap | None = None


@dataclass
class Line:
    """A row, under the `heads` of the columns if those begin or change here."""

    head: Head
    cells: Sequence[Cell] = ()
    heads: Sequence[Head] = ()


def with_gaps(places: Iterable[int], shown: Collection[int], gap: Callable[[list[int]], Gap]) -> list[int | Gap]:
    """One or two would take no more room than their gap, and so are shown."""
    found: list[int | Gap] = []
    for is_shown, group in groupby(places, shown.__contains__):
        run = list(group)
        found += run if is_shown or len(run) < 3 else [gap(run)]
    return found


def shortened(text: str) -> str:
    """The questions of a survey's grid differ only in how they end."""
    half = _LONGEST_TEXT // 2
    return text if len(text) <= _LONGEST_TEXT + 3 else f"{text[:half]} … {text[-half:]}"
