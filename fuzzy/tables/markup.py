"""A table as HTML. Every text in it is escaped."""

from collections.abc import Iterable, Iterator
from html import escape

from fuzzy.plots.svg import tag
from fuzzy.tables.cells import Cell
from fuzzy.tables.columns import Column
from fuzzy.tables.grid import Grid, Place
from fuzzy.tables.text import in_words

_LONGEST_UNBROKEN_HEADING = 14


def styled_html(grid: Grid, style: str) -> str:
    """For pages and the PDF, whose stylesheets know its classes."""
    return _table(map(_heading, grid.columns), _rows(grid), class_=f"result {style}".strip())


def plain_html(grid: Grid, caption: str) -> str:
    """For a notebook, which has no stylesheet of ours."""

    def side(column: Column) -> str:
        return "text-align: right" if column.kind.role == "number" else "text-align: left"

    headings = (tag("th", escape(column.heading), style=side(column)) for column in grid.columns)
    rows = (
        "".join(tag("td", escape(in_words(x.cell)), colspan=x.span, style=side(x.column)) for x in line)
        for line in grid.lines
    )
    return _table(headings, rows, tag("caption", escape(caption), style="caption-side: top; text-align: left"))


def content(cell: Cell) -> str:
    words = escape(cell.text).replace("\n", "<br>") if cell.is_remark else escape(cell.text)
    if cell.label is not None:
        words = tag("span", words, class_="id") + (f" {escape(cell.label)}" if cell.label != cell.text else "")
    if cell.link:
        words = tag("a", words, class_="event", href=cell.link)
    if cell.meter is not None:
        bar = tag("progress", value=f"{cell.meter:.3f}", max=1, aria_hidden="true")
        words = tag("span", bar, words, class_="meter")
    badges = " ".join(tag("span", escape(x.text), class_=f"badge {x.tone}".strip()) for x in cell.badges)
    return words + badges + cell.picture + (tag("p", escape(cell.hint), class_="hint") if cell.hint else "")


def _table(headings: Iterable[str], rows: Iterable[str], caption: str = "", **attributes: str) -> str:
    head, body = tag("thead", tag("tr", *headings)), tag("tbody", *(tag("tr", row) + "\n" for row in rows))
    return tag("table", caption, head, body, **attributes)


def _heading(column: Column) -> str:
    words = escape(column.heading)
    if column.picture:
        words = tag("span", words, class_="unseen") + column.picture
    wraps = "wraps" * (len(column.heading) > _LONGEST_UNBROKEN_HEADING)
    return tag("th" if words else "td", words, **_classes(column, wraps))


def _rows(grid: Grid) -> Iterator[str]:
    above = None
    for line in grid.lines:
        yield "\n".join(_cell(place, is_repeated=place.cell == above) for place in line)
        above = line[0].cell


def _cell(place: Place, *, is_repeated: bool) -> str:
    column, cell, span = place
    inner, styles = content(cell), column.style.split()
    if cell.is_remark:
        return tag("td", inner, colspan=span, class_=cell.style)
    if column.kind.role == "name":
        inner = tag("span", inner, class_="unseen") if is_repeated and "group" in styles else inner
        return tag("th", inner, scope="row", **_classes(column, cell.style))
    label = {"data_label": column.heading} if column.heading and "bare" not in styles else {}
    return tag("td", inner, **_classes(column, cell.style), **label)


def _classes(column: Column, more: str) -> dict[str, str]:
    names = f"{'number' * (column.kind.role == 'number')} {column.style} {more}".split()
    return {"class_": " ".join(names)} if names else {}
