"""A table of results, and each form that it can take."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from fuzzy.tables.cells import Cell
from fuzzy.tables.columns import TEXT, Column, Value
from fuzzy.tables.grid import Grid
from fuzzy.tables.markup import plain_html, styled_html
from fuzzy.tables.text import plain_text
from tabular.wording import gettext as _

if TYPE_CHECKING:
    import pandas as pd

    from fuzzy.plots.ranges import RangePlot

# What a notebook shows of a table.
_MOST_ROWS, _MOST_COLUMNS = 20, 16


@dataclass(frozen=True, repr=False)
class ResultTable:
    """`usual` holds the keys of the columns that a reader sees, and `index` of those that tell the rows apart.

    Keys are separated by spaces, and "q*" stands for all that begin with "q". No value is read until it is needed.
    """

    title: str
    rows: Sequence[Any]
    columns: Sequence[Column]
    usual: str
    index: str = "id"

    def pick(self, keys: str) -> list[Column]:
        found: list[Column] = []
        for key in dict.fromkeys(keys.split()):
            if key.endswith("*"):
                found += [each for each in self.columns if each.key.startswith(key[:-1])]
            elif named := [each for each in self.columns if each.key == key]:
                found += named
            else:
                raise KeyError(f"The table “{self.title}” has no column “{key}”.")
        return found

    def values(self, columns: Sequence[Column]) -> Iterator[list[Value]]:
        return ([column.value(row) for column in columns] for row in self.rows)

    def showing(self, keys: str) -> "ResultTable":
        return replace(self, usual=keys)

    def first(self, count: int | None) -> "ResultTable":
        """With at most so many rows."""
        return replace(self, rows=self.rows[:count])

    def with_columns(self, *columns: Column) -> "ResultTable":
        """Each takes the place of any that has its key."""
        new = {each.key: each for each in columns}
        kept = [new.pop(each.key, each) for each in self.columns]
        return replace(self, columns=[*kept, *new.values()])

    def with_links(self, link: Callable[[Any], str]) -> "ResultTable":
        """`link` gives the address to which a row's id leads, if any."""
        (name,) = self.pick("id")
        return self.with_columns(replace(name, shown=lambda row: replace(name.cell(row) or Cell(), link=link(row))))

    def with_bars(self, plot: "RangePlot", heading: str = "") -> "ResultTable":
        """With the column "bar". The plot has a bar, or None, for each row."""
        bars = dict(zip(map(id, self.rows), plot.bars, strict=True))

        def drawn(row: Any) -> Cell | None:
            return Cell(picture=plot.bar_html(bar)) if (bar := bars[id(row)]) else None

        column = Column("bar", heading or _("Range"), TEXT, None, drawn, "range bare", plot.axis_html())
        return self.with_columns(column)

    def html(self, style: str = "") -> str:
        """For a page or the PDF. `style` holds the table's CSS classes."""
        return styled_html(self._grid(), style)

    def text(self) -> str:
        return plain_text(self._grid())

    def to_frame(self) -> "pd.DataFrame":
        """Every raw value, under its column's key. A missing number is NaN."""
        import pandas as pd  # slow to import

        def series(column: Column) -> "pd.Series[Any]":
            values = [column.value(row) for row in self.rows]
            is_empty = column.kind.role == "number" and all(value is None for value in values)
            return pd.Series(values, name=column.key, dtype=float if is_empty else None)

        # A column that is named after an expert may share its key with the index, which comes first.
        index = [self.pick(key)[0] for key in self.index.split()]
        others = (each for each in self.columns if each.source is not None and all(each is not x for x in index))
        return pd.concat(list(map(series, others)), axis=1).set_index(list(map(series, index)))

    def _repr_html_(self) -> str:
        columns, caption = self.pick(self.usual), [self.title]
        if len(self.rows) > _MOST_ROWS:
            caption.append(_("the first {shown} of {count:,} rows").format(shown=_MOST_ROWS, count=len(self.rows)))
        if len(columns) > _MOST_COLUMNS:
            caption.append(_("the first {shown} of {count:,} columns").format(shown=_MOST_COLUMNS, count=len(columns)))
        return plain_html(Grid.of(columns[:_MOST_COLUMNS], self.rows[:_MOST_ROWS]), " · ".join(caption))

    def __repr__(self) -> str:
        return f"<ResultTable: {self.title}, {len(self.rows)} rows>"

    def _grid(self) -> Grid:
        return Grid.of(self.pick(self.usual), self.rows)
