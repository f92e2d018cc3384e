"""The user's own sheet, cut to what is worth seeing, with what each column and row was taken as."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

from django.utils.translation import gettext as _

from elicitation.views.previews.grid import Cell, Gap, Head, Line, Window, shortened, with_gaps
from elicitation.views.previews.roles import RoleControls, column_role, row_role
from tabular import Choices, Problem, Reading
from tabular.choices import DATA, IGNORE
from tabular.reading.account import Block, Column, SideTable, place
from tabular.reading.headers import apply_choices
from tabular.sheet import UNCALCULATED, Sheet, letter

# Of those that were read. What is left out or asked about is shown besides, up to the second figure.
FIRST_ROWS, MOST_ROWS = 6, 100
FIRST_COLUMNS, MOST_COLUMNS = 8, 200
# So many more appear at a time.
MORE = 50
_FIRST_SECTIONS = 4


@dataclass
class Section:
    """The blocks that share one header, taken together."""

    header: tuple[int, ...]
    blocks: list[Block] = field(default_factory=list)
    columns: dict[int, Column] = field(default_factory=dict)

    @cached_property
    def rows(self) -> set[int]:
        return {row for block in self.blocks for row in block.rows}

    @cached_property
    def roles(self) -> list[tuple[int, str, str, bool]]:
        return [(x.index, x.role, x.heading if x.role == IGNORE else "", x.is_asked) for x in self.columns.values()]

    def add(self, block: Block) -> None:
        self.blocks.append(block)
        for column in block.columns:
            known = self.columns.get(column.index)
            if not known or column.is_asked or (known.role == IGNORE and not known.is_asked):
                self.columns[column.index] = column


class Spot(NamedTuple):
    """The place that a problem is about."""

    view: "SheetView"
    row: int
    column: Column | None


class SheetView:
    """One sheet of a reading. `id` tells it from the others of the page. `marks` are the places with a problem."""

    def __init__(self, id: str, sheet: Sheet, reading: Reading, choices: Choices) -> None:
        self.id, self.sheet, self.reading = id, sheet, reading
        self.marks: set[tuple[int, int | None]] = set()
        sections: dict[tuple[int, ...], Section] = {}
        for block in (block for block in reading.blocks if block.sheet is sheet):
            sections.setdefault(block.header, Section(block.header)).add(block)
        self._side_tables = [table for table in reading.side_tables if table.sheet is sheet]
        # A sheet that holds only a table of weights has no header of the reading, and no roles to choose.
        self._is_aside = bool(reading.blocks) and not sections
        self.sections = sorted(sections.values(), key=lambda x: x.header) or [
            Section((-1,)) if self._is_aside else _unread(sheet, choices)
        ]
        self._starts = [section.header[0] for section in self.sections]

    def section_of(self, row: int) -> Section:
        return self.sections[max(bisect_right(self._starts, row) - 1, 0)]

    def locate(self, problem: Problem) -> Spot | None:
        """A problem names its place only in words, so this finds the place that has those words."""
        for number in (int(digits) for digits in re.findall("[0-9]{1,7}", problem.place)):
            if number and f"{problem.place},".startswith(f"{place(self.sheet.name, number, None)},"):
                columns = sorted(self.section_of(number - 1).columns.values(), key=lambda x: not x.is_asked)
                names = chain(((x, x.name) for x in columns), ((x, x.role) for x in columns if x.role))
                named = (x for x, name in names if place(self.sheet.name, number, name) == problem.place)
                return Spot(self, number - 1, next(named, None))
        return None

    @cached_property
    def _filled_rows(self) -> list[int]:
        return [row for row, cells in enumerate(self.sheet.rows) if cells]

    @cached_property
    def _filled_columns(self) -> list[int]:
        return sorted({index for cells in self.sheet.rows for index, cell in enumerate(cells) if cell})

    @cached_property
    def _other_rows(self) -> list[int]:
        """All that hold no data and no headings."""
        plain = {row for section in self.sections for row in chain(section.header, section.rows)}
        return [row for row in self._filled_rows if row not in plain] if self.reading.blocks else []

    @cached_property
    def _other_columns(self) -> list[int]:
        every = (column for section in self.sections for column in section.columns.values())
        left_out = {column.index for column in every if column.role == IGNORE and not column.is_asked}
        return [index for index in self._filled_columns if index in left_out]

    @property
    def has_left_out(self) -> bool:
        weights = {row for section in self.sections for block in section.blocks for row in block.roles}
        weights |= {row for table in self._side_tables if not table.why for row in table.rows}
        return bool(set(self._other_columns) - self._side_columns or set(self._other_rows) - weights)

    @cached_property
    def _side_columns(self) -> set[int]:
        return {index for table in self._side_tables if not table.why for index in table.columns}

    def _side_table(self, row: int, index: int | None = None) -> SideTable | None:
        return next((x for x in self._side_tables if row in x.rows and index in (None, *x.columns)), None)

    def whole(self, roles: RoleControls, window: Window) -> list[Line]:
        """The first rows and columns, with whatever is left out, asked about, chosen or in the window."""
        window = window if window.sheet == self.id else Window(self.id)

        def of_rows(run: list[int]) -> Gap:
            return Gap(_("{count:,} more rows").format(count=len(run)), window._replace(row=run[0]))

        def of_columns(run: list[int]) -> Gap:
            return Gap(_("{count:,} more columns").format(count=len(run)), window._replace(column=run[0]))

        across = with_gaps(self._filled_columns, self._columns_to_show(window), of_columns)
        return list(self._lines(with_gaps(self._filled_rows, self._rows_to_show(window), of_rows), across, roles))

    def _rows_to_show(self, window: Window) -> set[int]:
        blocks = [block for section in self.sections for block in section.blocks]
        first = FIRST_ROWS if len(self.sections) == 1 else FIRST_ROWS // 2
        rows = {row for section in self.sections[:_FIRST_SECTIONS] for row in sorted(section.rows)[:first]}
        rows.update(() if self.reading.blocks else self._filled_rows[: 2 * FIRST_ROWS])
        asked = (row for block in blocks for row in sorted(block.asked_rows | block.chosen_rows))
        rows.update(islice(dict.fromkeys(chain(asked, _ends_first(self._other_rows))), MOST_ROWS))
        rows.update(_from(self._filled_rows, window.row), (row for row, _index in self.marks))
        return rows.union(self.sections[0].header, *(self.section_of(row).header for row in rows))

    def _columns_to_show(self, window: Window) -> set[int]:
        every = [column for section in self.sections for column in section.columns.values()]
        asked = (x.index for x in every if x.is_asked or x.is_chosen)
        named = (x.index for x in every if x.role not in ("answer", IGNORE, ""))
        others, left_out = _ends_first(self._other_columns), set(self._other_columns)
        columns = set(islice(dict.fromkeys(chain(asked, others, self._side_columns, named)), MOST_COLUMNS))
        columns.update(islice((index for index in self._filled_columns if index not in left_out), FIRST_COLUMNS))
        return columns.union(_from(self._filled_columns, window.column), (x for _row, x in self.marks if x is not None))

    def around_column(self, row: int, column: Column) -> list[Line]:
        """Its heading and first cells, beside the names of the rows."""
        section = self.section_of(row)
        data = sorted(section.rows) or [x for x in self._filled_rows if x > section.header[-1]]
        filled = list(islice((x for x in data if self.sheet.cell(x, column.index)), 3)) or data[:3]
        names = [x.index for x in section.columns.values() if x.role in ("event", "expert", "person")][:1]
        return list(self._lines(sorted({*section.header, row, *filled}), sorted({*names, column.index}), None))

    def around_rows(self, rows: Collection[int]) -> list[Line]:
        """Their first cells and their first answers, under the headings."""
        section = self.section_of(min(rows))
        read = [x.index for x in section.columns.values() if x.role != IGNORE]
        shown = sorted({*section.header, *rows}.intersection(self._filled_rows))
        return list(self._lines(shown, sorted({*self._filled_columns[:2], *read[:4]}), None))

    def _lines(
        self, rows: Iterable[int | Gap], columns: Sequence[int | Gap], roles: RoleControls | None
    ) -> Iterator[Line]:
        headed: Section | None = None
        for row in rows:
            if isinstance(row, Gap):
                yield Line(Head(gap=row))
                continue
            section = self.section_of(row)
            line = Line(self._row_head(section, row, roles))
            line.head.role = line.head.role if roles else ""
            line.cells = [self._cell(section, row, x, line.head) if isinstance(x, int) else Cell() for x in columns]
            if not headed or (section is not headed and section.roles != headed.roles):
                headed, line.heads = section, [self._column_head(section, each, roles) for each in columns]
            yield line

    def _column_head(self, section: Section, index: int | Gap, roles: RoleControls | None) -> Head:
        if isinstance(index, Gap):
            return Head(gap=index)
        column = section.columns.get(index)
        if self._is_aside or (index in self._side_columns and not (column and column.heading)):
            return Head(letter(index), "" if self._is_aside else row_role("weight"))
        if not column:
            return Head(letter(index), column_role(IGNORE), _("outside the table"), "left-out")
        head = Head(letter(index), column_role("" if column.is_asked else column.role))
        if column.is_asked:
            head.style = "marked"
        elif column.role == IGNORE:
            head.remark, head.style = column.why or _("no answers"), "left-out"
        else:
            head.remark = _("unit: {unit}").format(unit=column.unit) if column.unit else ""
            head.style = "of-answers" * (column.role == "answer")
        if roles and roles.controls.has_room:
            label = _("Column {letter}").format(letter=head.name)
            head.control = roles.of_column(column, list(section.columns.values()), label)
        return head

    def _row_head(self, section: Section, row: int, roles: RoleControls | None) -> Head:
        number, blocks = str(row + 1), section.blocks
        if row in section.header:
            stands_for = dict.fromkeys(f"{name}: {value}" for x in blocks for name, value in x.implied.items())
            return Head(number, _("Headings"), "; ".join(islice(stands_for, 4)) if row == section.header[0] else "")
        if row not in section.rows and (table := self._side_table(row)):
            role = IGNORE if table.why else table.role
            return Head(number, row_role(role), table.why, "left-out" * bool(table.why))
        if not self.reading.blocks:
            return Head(number)
        role = DATA if row in section.rows else next((x.roles[row] for x in blocks if row in x.roles), IGNORE)
        why = next((block.left_out[row] or _("no answers") for block in blocks if row in block.left_out), "")
        is_within = row > section.header[-1] and bool(why or role != IGNORE)
        if any(row in block.asked_rows for block in blocks):
            head, role = Head(number, row_role(""), style="marked"), ""
        elif role == IGNORE:
            head = Head(number, row_role(role), why or _("outside the table"), "left-out")
        else:
            head = Head(number, row_role(role), style="marked" * ((row, None) in self.marks))
        if roles and roles.controls.has_room and is_within:
            head.control = roles.of_row(self.sheet, row, _("Row {number}").format(number=number), role)
        return head

    def _cell(self, section: Section, row: int, index: int, head: Head) -> Cell:
        text, column = self.sheet.cell(row, index), section.columns.get(index)
        shown = _("a formula with no value") if text == UNCALCULATED else shortened(text)
        is_asked = bool(column and column.is_asked) or head.style == "marked"
        if (row, index) in self.marks and not is_asked:
            return Cell(shown, "faulty")
        if table := self._side_table(row, index):
            says_why = row == table.rows[0] and index == table.columns[0] and head.remark != table.why
            return Cell(shown, "left-out" * bool(table.why), table.why * says_why)
        if row in section.header:
            return Cell(shown, "headings" + " marked" * is_asked)
        if not self.reading.blocks:
            return Cell(shown)
        if head.style == "left-out" or (column and column.role == IGNORE and not column.is_asked):
            return Cell(shown, "left-out")
        if is_asked or not text:
            return Cell(shown, "marked" * is_asked)
        use = self.reading.use(self.sheet, row, index)
        if use.role == IGNORE:
            return Cell(shown, "left-out", use.why if column else "")
        has_no_meaning = bool(self.reading.scale) and self.reading.meanings.get(text, "") is None
        return Cell(shown, "faulty" * (use.role == "answer" and has_no_meaning))


def _unread(sheet: Sheet, choices: Choices) -> Section:
    """Where no table was found, the user can still give roles to the columns under the likeliest headings."""
    widest = max(range(min(len(sheet.rows), 10)), key=lambda row: len(sheet.filled(row)), default=0)
    row = choices.header_row - 1 if choices.header_row else widest
    columns = [Column(index, sheet.cell(row, index)) for index in range(max(map(len, sheet.rows), default=0))]
    apply_choices(columns, choices)
    return Section((row,), columns={column.index: column for column in columns})


def _ends_first(places: Sequence[int]) -> list[int]:
    """If not all can be shown, the last ones matter too: totals and legends stand there."""
    return list(dict.fromkeys([*places[:10], *places[-10:], *places[: max(MOST_ROWS, MOST_COLUMNS)]]))


def _from(places: Sequence[int], start: int | None) -> Iterable[int]:
    return () if start is None else islice((each for each in places if each >= start), MORE)
