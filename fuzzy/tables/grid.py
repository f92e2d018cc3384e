"""A table's cells in their places, as every medium for readers lays them out."""

from collections.abc import Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from fuzzy.tables.cells import Cell
from fuzzy.tables.columns import Column


class Place(NamedTuple):
    """`span` counts the columns that the cell takes, from its own."""

    column: Column
    cell: Cell
    span: int = 1


class Grid(NamedTuple):
    columns: Sequence[Column]
    lines: Sequence[Sequence[Place]]

    @classmethod
    def of(cls, columns: Sequence[Column], rows: Sequence[Any]) -> "Grid":
        """A column in which no row has anything is left out."""
        filled = [(column, cells) for column in columns if any(cells := list(map(column.cell, rows)))]
        kept = [column for column, _cells in filled]
        return cls(kept, [_line(kept, line) for line in zip(*(cells for _column, cells in filled), strict=True)])


def _line(columns: Sequence[Column], cells: Sequence[Cell | None]) -> list[Place]:
    places, at = [], 0
    while at < len(cells):
        column = columns[at]
        cell = cells[at] or Cell(column.kind.missing, style="none")
        empty = list(takewhile(lambda each: each is None, cells[at + 1 :])) if cell.is_remark else []
        places.append(Place(column, cell, 1 + len(empty)))
        at += places[-1].span
    return places
