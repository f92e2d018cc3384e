"""A table as plain text."""

from collections.abc import Sequence

from fuzzy.tables.cells import Cell
from fuzzy.tables.grid import Grid, Place

_GAP = "  "


def in_words(cell: Cell) -> str:
    label = cell.label if cell.label != cell.text else ""
    badges = ", ".join(badge.text for badge in cell.badges)
    return " ".join(filter(None, (cell.text, label, badges, cell.hint and f"({cell.hint})"))).replace("\n", " ")


def plain_text(grid: Grid) -> str:
    """A row is named without its label and hint, which would push the figures off a terminal."""

    def texts(place: Place) -> list[str | None]:
        words = place.cell.text if place.column.kind.role == "name" else in_words(place.cell)
        return [words, *[None] * (place.span - 1)]

    rows = [[text for place in line for text in texts(place)] for line in grid.lines]
    return aligned([column.heading for column in grid.columns], rows)


def aligned(header: Sequence[str], rows: Sequence[Sequence[str | None]]) -> str:
    """A text runs on through each None after it, and then does not widen its column."""
    widths = list(map(len, header))
    for row in rows:
        for at, (text, following) in enumerate(zip(row, [*row[1:], ""], strict=True)):
            if text and following is not None:
                widths[at] = max(widths[at], len(text))

    def line(texts: Sequence[str | None]) -> str:
        written, start = "", 0
        for text, width in zip(texts, widths, strict=True):
            if text:
                written = (written and written + _GAP).ljust(start) + text
            start += width + len(_GAP)
        return written

    return "\n".join(map(line, (header, ["-" * width for width in widths], *rows)))
