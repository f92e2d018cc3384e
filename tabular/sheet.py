"""A sheet of cells as text, whatever kind of file held it."""

import datetime
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from tabular.source import Extent
from tabular.text import clean
from tabular.units import says_power

# Stands for a formula that no spreadsheet program has calculated. Read as blank, it would drop an answer.
UNCALCULATED = "\x00"

_STATISTIC = re.compile(
    r"\b(AVERAGE|MEDIAN|MODE|SUM|STDEV|VAR|MIN|MAX|COUNT|QUARTILE|PERCENTILE|GEOMEAN)[\w.]{0,12}\([^():]*:",
    re.IGNORECASE,
)

Place = tuple[int, int]
# The first row, the first column, the last row and the last column.
Area = tuple[int, int, int, int]


@dataclass(eq=False)
class Sheet:
    """Rows and columns count from 0, and a row ends with its last filled cell.

    `dates` are the cells that hold a date, and `statistics` those that a formula such as AVERAGE computes. A row in
    `banners` holds nothing but one cell that is merged across columns. `indents` holds how far a text is indented
    within its cell, by its format or by spaces. A text file has no `name`, but a `separator`.
    """

    name: str = ""
    rows: list[list[str]] = field(default_factory=list)
    separator: str = ""
    hidden: bool = False
    dates: set[Place] = field(default_factory=set)
    statistics: set[Place] = field(default_factory=set)
    banners: set[int] = field(default_factory=set)
    indents: dict[Place, int] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def cell(self, row: int, column: int) -> str:
        cells = self.rows[row] if 0 <= row < len(self.rows) else ()
        return cells[column] if column < len(cells) else ""

    def column(self, column: int, rows: Iterable[int]) -> list[str]:
        every = self.rows
        return [cells[column] if column < len(cells := every[row]) else "" for row in rows]

    def filled(self, row: int) -> list[str]:
        return list(filter(None, self.rows[row])) if 0 <= row < len(self.rows) else []

    def indent(self, row: int, column: int, text: str, steps: float) -> None:
        """Keep what the eye sees of a cell's margin. A step of its format is about as wide as three spaces."""
        if (width := round(3 * steps) + len(text) - len(text.lstrip())) and text.strip():
            self.indents[row, column] = width

    def put(self, row: int, cells: list[str], extent: Extent | None = None) -> None:
        """Add a row beneath the others. Empty cells at its end take no room."""
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            if extent:
                extent.source.check_row(cells)
                extent.add(rows=row + 1 - len(self.rows), cells=len(cells), characters=sum(map(len, cells)))
            self.rows += [[] for _gap in range(row - len(self.rows))]
            self.rows.append(cells)

    def merge(self, areas: Iterable[Area], extent: Extent) -> None:
        """Give each cell of a merged area its text, as the eye does.

        A row or a column that holds nothing of its own was merged only for its looks, and stays empty.
        """
        if not (areas := list(areas)):
            return
        own = {row: count for row, cells in enumerate(self.rows) if (count := len(cells) - cells.count(""))}
        rows, columns = list(own), sorted({index for cells in self.rows for index, cell in enumerate(cells) if cell})
        for top, left, bottom, right in areas:
            if not (text := self.cell(top, left)):
                continue
            high = rows[bisect_left(rows, top) : bisect_right(rows, bottom)]
            wide = columns[bisect_left(columns, left) : bisect_right(columns, right)]
            if right > left and own[top] == 1 and high == [top]:
                self.banners.add(top)
                continue
            for cells in (self.rows[row] for row in high if wide):
                lacking = max(wide[-1] + 1 - len(cells), 0)
                extent.add(cells=max(lacking, len(wide)), characters=len(text) * len(wide))
                cells += [""] * lacking
                for column in wide:
                    cells[column] = text


def letter(column: int) -> str:
    """A column's name in a spreadsheet: A, …, Z, AA."""
    return (letter(column // 26 - 1) if column > 25 else "") + chr(ord("A") + column % 26)


def is_statistic(formula: str) -> bool:
    """Whether it sums up a range of cells."""
    return bool(_STATISTIC.search(formula))


def as_text(value: object, number_format: str = "") -> str:
    """A cell as it looks, but with all its digits. One that shows a percent sign keeps it."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value.isoformat(" ", "seconds") if isinstance(value, datetime.datetime) else clean(str(value))
    if "%" in number_format:
        # Within quotes or after a backslash the sign is mere decoration, and the number is shown as it is.
        scales = "%" in "".join(number_format.replace("\\%", "").split('"')[::2])
        return f"{Decimal(repr(value)).scaleb(2 if scales else 0).normalize():f}%"
    digits = str(int(value)) if float(value).is_integer() else repr(value)
    # A factor that only the format shows makes this no plain number, and the reader must see that.
    factors = filter(says_power, number_format.replace("\\", "").split('"')[1::2]) if '"' in number_format else ()
    return clean(f"{digits} {factor}") if (factor := next(iter(factors), "")) else digits
