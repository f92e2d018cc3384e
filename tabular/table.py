"""A table whose columns are known by name, with each cell's place in its file.

What finds a table in a file is imported only when one is read, since a command that reads none should start quickly.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from tabular.choices import IGNORE, Choices
from tabular.numbers import decimal_mark, parse_number
from tabular.problems import InputError, Problem
from tabular.reading.account import Block, Reading, place
from tabular.reading.layout import Layout
from tabular.sheet import Sheet
from tabular.source import File, Source
from tabular.text import fold
from tabular.units import says_percent, says_power, scaled
from tabular.wording import gettext as _
from tabular.wording import quoted

_MAY_BE_DATES = ("label", "description", "guidance", "remarks", "section", "reason")
_OF_OTHER_NUMBERS = re.compile(r"(?:notes?: )?(?:the )?(?:confidence|weight|agreement)[^.;,]*\.?$", re.IGNORECASE)


@dataclass(frozen=True)
class Row:
    """`units` holds those that the headings give, by column."""

    number: int
    cells: dict[str, str]
    sheet: str = ""
    units: Mapping[str, str] = field(default_factory=dict)

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")


@dataclass
class Table:
    """Rows by column name. A reader calls `complain` for each problem, then `check` to raise them together.

    `reading` says how the file was read, and `notes` what the user must hear of that.
    """

    file: str
    sheet: str = ""
    separator: str = ""
    header_row: int = 0
    columns: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    reading: Reading | None = None

    def problem(self, row: int | None, column: str | None, cause: str, option: str = "") -> Problem:
        return Problem(cause, self.file, place(self.sheet, row, column), option)

    def complain(self, row: Row | None, column: str | None, cause: str, option: str = "") -> None:
        where = place((row and row.sheet) or self.sheet, row.number if row else None, column)
        self.problems.append(Problem(cause, self.file, where, option))

    def check(self) -> None:
        if self.problems:
            raise InputError(*dict.fromkeys(self.problems))

    def number(self, row: Row, column: str) -> float | None:
        """The number in a cell, or None after a complaint."""
        try:
            if not row[column]:
                raise ValueError(_("a number is missing"))
            return parse_number(row[column], self._decimal_mark)
        except ValueError as error:
            self.complain(row, column, str(error))
            return None

    def amount(self, row: Row, column: str) -> float | None:
        """A number that cannot be negative, such as a weight."""
        value = self.number(row, column)
        if value is not None and value < 0:
            self.complain(row, column, _("the {column} {text} is negative").format(column=column, text=row[column]))
            return None
        return value

    @cached_property
    def _decimal_mark(self) -> str:
        if self.sheet:
            return "."
        proven = decimal_mark(cell for row in self.rows for cell in row.cells.values())
        return proven or ("," if self.separator == ";" else ".")

    def by_name(self, column: str) -> dict[str, Row]:
        """Rows by the name in a column, with a complaint for each blank or repeated name."""
        first: dict[str, Row] = {}
        for row in self.rows:
            if not row[column]:
                self.complain(row, column, _("the cell is empty"))
            elif (earlier := first.setdefault(fold(row[column]), row)) is not row:
                cause = _("{name} is already in row {row}")
                self.complain(row, column, cause.format(name=quoted(row[column]), row=earlier.number))
        return {row[column]: row for row in first.values()}

    def ask_about_stated_unit(self, option: str = "--unit") -> None:
        """For a table whose numbers have no unit: complain if a title or a note seems to give them one."""
        if self._stated_unit:
            sheet, row, text = self._stated_unit
            cause = _("{text} may give the unit of the numbers; put it in their headings, or choose the unit")
            self.problems.append(
                Problem(cause.format(text=quoted(text)), self.file, place(sheet.name, row + 1, None), option)
            )

    @cached_property
    def _stated_unit(self) -> tuple[Sheet, int, str] | None:
        asides = self.reading.asides() if self.reading else ()
        stating = (each for each in asides if says_percent(each[2]) or says_power(each[2]))
        return next((each for each in stating if not _OF_OTHER_NUMBERS.match(each[2])), None)


def read_table(
    file: File, layout: Layout, choices: Choices | None = None, *, screen: Callable[[Block], None] | None = None
) -> Table:
    """Read the table of this layout from text, a workbook or a DataFrame, with every block and sheet that it has.

    Parameters
    ----------
    file : a path, an open file, a DataFrame or a `Source`.
    layout : the columns that the table has.
    choices : how to read what the file leaves open.
    screen : is given each block before its rows are read, and may leave some out.

    Rows are numbered as a spreadsheet shows them.

    >>> import io
    >>> layout = Layout("weights", {"expert": [], "weight": []}, [["expert"]])
    >>> table = read_table(io.StringIO("Our panel\\nExpert;Weight (%)\\nAna;62,5\\n"), layout)
    >>> [(row.number, row["expert"], table.number(row, "weight")) for row in table.rows]
    [(3, 'Ana', 0.625)]
    """
    from tabular.reading.blocks import blocks_of
    from tabular.reading.sheets import begin, choose_sheets

    source = Source.of(file, choices)
    reading = begin(source, layout)

    def find(sheet: Sheet) -> list[Block]:
        blocks = blocks_of(source.name, sheet, layout, source.choices)
        return [x for x in blocks if layout.lacking({column.role for column in x.columns}) is not None]

    choose_sheets(source, reading, layout, find)
    if not reading.blocks:
        raise no_header(source, reading, layout)
    first = reading.blocks[0]
    table = Table(source.name, first.sheet.name, first.sheet.separator, first.header[-1] + 1, reading=reading)
    for block in reading.blocks:
        if screen:
            screen(block)
        table.rows += rows_of(block, layout)
        table.problems += block.problems
    names = (name for x in reading.blocks for name in (*(column.role for column in x.columns), *x.implied))
    table.columns = [name for name in dict.fromkeys(names) if name != IGNORE]
    if not table.rows:
        table.complain(None, None, _("there are no rows below the header"))
    table.check()
    table.notes = reading.notes()
    return table


def holds(source: Source, layout: Layout) -> bool:
    """Whether a file has the header of this layout."""
    from tabular.reading.blocks import best_header
    from tabular.reading.sheets import sheets_of

    wanted = {fold(name) for name in source.choices.sheets}
    sheets = [x for x in sheets_of(source, layout, head=True) if not (wanted and x.name) or fold(x.name) in wanted]
    headers = (best_header(sheet, layout, source.choices) for sheet in sheets)
    return any(header and layout.lacking(header.known) is not None for header in headers)


def no_header(source: Source, reading: Reading, layout: Layout) -> InputError:
    first = next(row for sheet in reading.sheets for row in sheet.rows if row)
    cause = _("no header row has the columns of the {table} table ({columns}); the first row reads {first}")
    distinct: dict[frozenset[str], str] = {}
    for each in layout.required:
        distinct.setdefault(frozenset(each), ", ".join(each))
    names = _(" or ").join(distinct.values())
    return source.error(cause.format(table=layout.name, columns=names, first=quoted(", ".join(filter(None, first)))))


def rows_of(block: Block, layout: Layout) -> Iterator[Row]:
    """It settles the columns that have no role yet. What is wrong becomes a problem of the block."""
    from tabular.reading import columns

    columns.leave_out_margins(block)
    for column in block.having("") if layout.wide else ():
        column.role = column.heading
    columns.leave_out_unknown(block, layout)
    columns.prefer_own_names(block, ("event", "expert", "weight", "group"))
    used = [column for column in block.columns if column.role != IGNORE]
    columns.check_once(block, used)
    columns.check_cells(block, used, _MAY_BE_DATES)
    units = {column.role: column.unit for column in used if column.unit}
    repeating = (*layout.implied, *layout.keys) if layout.implied else ()
    cells = {x.role: columns.filled_down(block, x) if x.role in repeating else block.cells(x) for x in used}
    for name in units.keys() - {*layout.own_units, *layout.keys, *layout.implied, *_MAY_BE_DATES}:
        for index, (row, cell) in enumerate(zip(block.rows, cells[name], strict=True)):
            try:
                cells[name][index] = scaled(cell, units[name])
            except ValueError as error:
                block.complain(row, name, str(error))
    for row, *values in zip(block.rows, *cells.values(), strict=True):
        yield Row(row + 1, dict(zip(cells, values, strict=True)) | block.implied, block.sheet.name, units)
