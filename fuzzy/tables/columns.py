"""The columns of a table of results: which value each takes from a row, and how a reader sees it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, NamedTuple

from fuzzy.notation import measure, percent, scientific
from fuzzy.tables.cells import Cell
from tabular.wording import gettext as _

Value = str | float | None
# A function of a row, or the dotted path of an attribute. A path gives None as soon as a step on it does.
Source = str | Callable[[Any], Any]


class Kind(NamedTuple):
    """A name heads its row, and a number is set to the right. `notation` writes a value, and `missing` none."""

    role: Literal["name", "text", "number"]
    notation: Callable[[Any], str] = str
    missing: str = ""


def number(notation: Callable[[Any], str]) -> Kind:
    return Kind("number", notation, "–")


NAME, TEXT = Kind("name"), Kind("text")
YES_NO = Kind("text", lambda value: _("yes") if value else _("no"), "–")
NUMBER, MEASURE, SHARE = number(str), number(measure), number(percent)
PROBABILITY, PRECISE_PROBABILITY = number(scientific), number(partial(scientific, digits=3))


@dataclass(frozen=True)
class Column:
    """`key` is what scripts call it, so it is never translated or changed.

    `source` gives its raw value, and is by default the row's attribute of that name. With None, it is only for readers.
    They see the value in the notation of its `kind`, or else what `shown` makes of the whole row.

    `style` holds CSS classes, of which "bare" leaves out the heading beside each cell on a phone, and "group" does not
    repeat a name. `picture` is markup that takes the heading's place.
    """

    key: str
    heading: str
    kind: Kind = TEXT
    source: Source | None = ""
    shown: Callable[[Any], Cell | str | None] | None = None
    style: str = ""
    picture: str = ""

    def value(self, row: Any) -> Value:
        found: Value = None if self.source is None else _read(self.source or self.key, row)
        return found

    def cell(self, row: Any) -> Cell | None:
        """None where there is nothing to show."""
        if self.shown:
            found = self.shown(row)
        else:
            found = None if (value := self.value(row)) is None else self.kind.notation(value)
        return (Cell(found) if found else None) if isinstance(found, str) else found


def id_column(heading: str, hint: Callable[[Any], str] = lambda row: "") -> Column:
    """Of rows that have an `id` and a `label`."""
    return Column("id", heading, NAME, shown=lambda row: Cell(row.id, row.label, hint(row)))


def within(part: Source, *columns: Column) -> list[Column]:
    """These columns, read from a part of each row. They are empty in a row whose part is None."""

    def of_part(read: Callable[[Any], Any]) -> Callable[[Any], Any]:
        return lambda row: None if (found := _read(part, row)) is None else read(found)

    return [replace(x, source=None if x.source is None else of_part(x.value), shown=of_part(x.cell)) for x in columns]


def _read(source: Source, row: Any) -> Any:
    if not isinstance(source, str):
        return source(row)
    for name in source.split("."):
        if (row := getattr(row, name)) is None:
            break
    return row
