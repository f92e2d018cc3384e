"""What the readers of a tree that is typed as text share."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from riskmodel.engine import BasicEvent
from riskmodel.formats.typed.sketch import Place, Sketch
from riskmodel.formats.typed.values import Quantity, Values
from tabular import fold
from tabular.sheet import Sheet
from tabular.units import says_percent, says_power
from tabular.wording import gettext as _
from tabular.wording import quoted

_COMMENT = re.compile(r"(?:^|(?<=\s))(?:#(?!\d)|//).*")
_QUANTITY = re.compile(r"(?:(p|q|pr|prob|probability|pfd)|(λ|lambda|rate|f|freq|frequency)) ?[=:] ?", re.IGNORECASE)
_SAYS_RATE = re.compile(r"(?:\bper |/ ?)(?:\S+ )?(?:h|hr|hours?|yr|years?)\b|\bFITs?\b")


class Line(NamedTuple):
    """`text` keeps its indentation. Of a sheet's row, it has a tab for each step to the next column."""

    text: str
    place: Place


def first_cells(sheet: Sheet) -> list[tuple[int, int]]:
    """The row and the column of each row's first filled cell."""
    return [(row, cells.index(filled[0])) for row, cells in enumerate(sheet.rows) if (filled := sheet.filled(row))]


def lines_of(file: str, sheet: Sheet) -> list[Line]:
    """Where all rows begin in one column, their indentation is that within the cells."""
    starts, texts = first_cells(sheet), ["\t".join(cells) for cells in sheet.rows]
    if sheet.indents and len({column for _row, column in starts}) == 1:
        for row, column in starts:
            texts[row] = " " * sheet.indents.get((row, column), 0) + texts[row].lstrip("\t")
    return [Line(text, Place(file, number, sheet.name)) for number, text in enumerate(texts, start=1)]


def quantity_of(text: str) -> tuple[Quantity, str]:
    """A value may say what it is: "p = 0.1", "λ = 2e-6 per hour"."""
    if match := _QUANTITY.match(text):
        return "probability" if match[1] else "rate", text[match.end() :]
    return "value", text


def without_comment(text: str) -> str:
    return _COMMENT.sub("", text).rstrip()


class TextReader:
    """`asides` are the titles and comments, which may state a unit."""

    def __init__(self, sketch: Sketch, unit: str) -> None:
        self.sketch, self.values = sketch, Values(unit)
        self.asides: list[Line] = []

    def statements(self, lines: list[Line]) -> Iterator[Line]:
        """Without comments and empty lines."""
        for line in lines:
            if (text := without_comment(line.text)) != line.text.rstrip():
                self.asides.append(Line(line.text[len(text) :], line.place))
            if any(map(str.isalnum, text)) or text.strip().startswith(("(", ")")):
                yield Line(text, line.place)

    def add_event(self, event: BasicEvent, value: str, place: Place) -> None:
        quantity, text = quantity_of(value)
        with self.sketch.at(place):
            event = self.values.valued(event, text, quantity, ("per demand",) * fold(value).startswith("pfd"))
        self.sketch.add_event(event, place)

    def finish(self, file: str) -> None:
        for text, place in self.asides if self.values.lacks_unit else ():
            if says_percent(text) or says_power(text) or (_SAYS_RATE.search(text) and not self.values.rates):
                cause = _("{text} may give the unit of the numbers; write it after each, or choose the unit")
                self.sketch.complain(place, cause.format(text=quoted(text.strip())), option="--unit")
        self.sketch.notes += self.values.notes(file)
        self.sketch.time_basis = "year" if self.values.is_yearly else self.sketch.time_basis
