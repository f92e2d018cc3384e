"""Finding the table of gates and the table of events, which may share a workbook or a sheet."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, groupby

from riskmodel.formats.gate_types import is_gate_type
from riskmodel.formats.typed.layouts import EVENTS, GATES, MISSPELT, NAMES, OUTLINE, QUANTITIES
from riskmodel.formats.typed.sketch import check_size
from tabular import Choices, InputError, Layout, Row, Source, Table, fold
from tabular.choices import IGNORE
from tabular.reading import columns
from tabular.reading.account import Block, Column
from tabular.reading.blocks import HEADER_WITHIN_ROWS, blocks_of
from tabular.reading.sheets import begin, choose_sheets, sheets_of
from tabular.sheet import Sheet
from tabular.table import holds
from tabular.wording import gettext as _

_MAY_BE_DATES = ("label", "description")
# What is drawn around a table, or between its parts.
_RULE = re.compile(r"[-=_`~* ]{3,}")
_TITLE = re.compile(r"(?:(?:basic|logic) )?(?:events|gates)(?: table| data)?:?|(?:fault )?tree:?")


class Tables:
    """What one file holds. `of_gates` and `of_events` are the user's choices for each of the two tables."""

    def __init__(self, source: Source, of_gates: Choices, of_events: Choices) -> None:
        self.source = source
        self._choices = {"gates": _fitting(of_gates, OUTLINE), "events": _fitting(of_events, EVENTS)}
        self._headers: dict[Sheet, tuple[list[int], list[int]]] = {}

    def sheets(self, layout: Layout) -> list[Sheet]:
        source = replace(self.source, choices=self._choices[layout.name])
        try:
            sheets = sheets_of(source, layout)
        except InputError:
            if holds(source, GATES) or holds(source, EVENTS):
                raise
            # In a text that is no table, a quotation mark need not be closed.
            sheets = sheets_of(source, layout, head=True)
        for sheet in sheets if len(sheets) == 1 else ():
            check_size(self.source.name, sum(map(bool, sheet.rows)) - HEADER_WITHIN_ROWS)
        return sheets

    @cached_property
    def gates(self) -> list[Block]:
        return self._chosen([x for sheet in self.sheets(GATES) for x in self._blocks(sheet, GATES) if _is_tree(x)])

    @cached_property
    def outlines(self) -> list[Block]:
        found = (x for sheet in self.sheets(OUTLINE) for x in self._blocks(sheet, OUTLINE))
        return self._chosen([x for x in found if _is_outline(x)])

    def events(self, tree: Sequence[Block] = ()) -> list[Block]:
        """`tree` is the table that holds the tree, if it is in this file."""
        taken = {block.sheet for block in tree if not all(self._headers_of(block.sheet))}
        sheets = self.sheets(GATES if tree else EVENTS)
        return self._chosen([x for sheet in sheets if sheet not in taken for x in self._blocks(sheet, EVENTS)])

    def _chosen(self, blocks: list[Block]) -> list[Block]:
        """A sheet that the user names may be that of either table."""
        wanted = set(map(fold, self.source.choices.sheets))
        return [block for block in blocks if fold(block.sheet.name) in wanted] or blocks

    def _headers_of(self, sheet: Sheet) -> tuple[list[int], list[int]]:
        if sheet not in self._headers:
            self._headers[sheet] = _header_rows(sheet)
        return self._headers[sheet]

    def _blocks(self, sheet: Sheet, layout: Layout) -> list[Block]:
        choices, (of_gates, of_events) = self._choices[layout.name], self._headers_of(sheet)
        own, others = (of_events, of_gates) if layout is EVENTS else (of_gates, of_events)
        if not own and layout is EVENTS and others:
            return []
        others = others if own else []
        # A header row that was chosen may be that of the other table.
        starts = [choices.header_row] * bool(choices.header_row and choices.header_row - 1 not in {*others} - {*own})
        starts += [None] * (not others and (not own or own[0] < HEADER_WITHIN_ROWS)) + [row + 1 for row in own[:1]]
        # A workbook's other sheets, such as the ratings, may be larger than a tree can be.
        if own and (layout is not EVENTS or not sheet.name):
            check_size(self.source.name, sum(map(bool, sheet.rows)) - HEADER_WITHIN_ROWS, max(map(len, sheet.rows)))
        for start in starts:
            found = blocks_of(self.source.name, sheet, layout, replace(choices, header_row=start))
            found = [x for x in found if {*x.header}.isdisjoint({*others} - {*own})]
            for block in found:
                _read_groups(block, layout)
                if others:
                    _keep_apart(block, layout, others)
            if found := [x for x in found if layout.lacking({column.role for column in x.columns}) is not None]:
                return found
        return []

    def table(
        self, layout: Layout, blocks: Sequence[Block], settle: Callable[[Block], None], roles: Sequence[str] = ()
    ) -> Table:
        """Of the sheet that is meant. `settle` gives a block's columns their final roles, and leaves out rows.

        The cells of several columns that hold one of these `roles` are joined by commas.
        """
        reading = begin(replace(self.source, choices=self._choices[layout.name]), layout)
        named = {fold(name) for name in self.source.choices.sheets}
        reading.sheets = self.sheets(GATES) if blocks[0].sheet not in reading.sheets else reading.sheets
        wanted = tuple(dict.fromkeys(x.sheet.name for x in blocks if fold(x.sheet.name) in named))
        choose_sheets(
            replace(self.source, choices=Choices(sheets=wanted)),
            reading,
            layout,
            lambda sheet: [block for block in blocks if block.sheet is sheet],
        )
        first = reading.blocks[0]
        table = Table(self.source.name, first.sheet.name, first.sheet.separator, first.header[-1] + 1, reading=reading)
        for block in reading.blocks:
            check_size(self.source.name, len(block.rows), len(block.columns))
            block.leave_out({row: "" for row in block.rows if _RULE.fullmatch("".join(block.sheet.rows[row]))})
            settle(block)
            table.rows += _rows(block, layout, roles)
            table.problems += block.problems
        table.columns = list(
            dict.fromkeys(x.role for block in reading.blocks for x in block.columns if x.role != IGNORE)
        )
        if not table.rows:
            table.complain(None, None, _("there are no rows below the header"))
        if table.problems:
            raise InputError(*dict.fromkeys(table.problems))
        return table


def _fitting(choices: Choices, layout: Layout) -> Choices:
    roles = {name: role for name, role in choices.columns.items() if role in (*layout.columns, IGNORE)}
    return replace(choices, columns=roles)


def _read_groups(block: Block, layout: Layout) -> None:
    """Under "Inputs", any heading is that of an input. Under "Failure rate", a mean is a rate."""
    for column in (column for column in block.columns if column.above and not column.is_chosen):
        group = layout.name_of(column.above)[0]
        if (group, column.role) == ("inputs", "") or (group in QUANTITIES and column.role == "value"):
            column.role = group


def _header_rows(sheet: Sheet) -> tuple[list[int], list[int]]:
    """Those that surely head gates, and those that surely head events. A row heads both if they are side by side."""
    marks = set(filter(GATES.is_key, set(chain.from_iterable(sheet.rows))))
    of_gates, of_events = [], []
    for row, cells in enumerate(sheet.rows):
        if marks.isdisjoint(cells):
            continue
        kinds = {_kind(cells[part.start : part.stop]) for part in _parts(cells)}
        if "gates" in kinds or _kind(cells) == "gates":
            if _has_gate_types(sheet, row):
                of_gates.append(row)
                of_events += [row] * (kinds >= {"gates", "events"})
            elif _kind(cells, (EVENTS,)):
                of_events.append(row)
        elif "events" in kinds:
            # Among a tree's rows, "Basic event" is a type.
            is_set_off = len(sheet.filled(row - 1)) < 2
            of_events += [row] * (is_set_off or all(EVENTS.name_of(cell)[0] for cell in cells if cell))
    return of_gates, of_events


def _parts(cells: Sequence[str]) -> list[range]:
    """The runs of filled cells. Two tables' headers may also follow one another with no gap."""
    runs = (list(run) for is_filled, run in groupby(range(len(cells)), lambda index: bool(cells[index])) if is_filled)
    return [part for run in runs for part in _halves(cells, range(run[0], run[-1] + 1))]


def _halves(cells: Sequence[str], run: range) -> list[range]:
    roles = [GATES.name_of(cells[index])[0] for index in run[:100]]
    if {"gate", "type", "inputs", "event"} <= set(roles):
        cut = max(roles.index("gate"), roles.index("event"))
        halves = [run[:cut], run[cut:]]
        if {_kind(cells[x.start : x.stop]) for x in halves} == {"gates", "events"}:
            return halves
    return [run]


def _kind(headings: Sequence[str], layouts: Sequence[Layout] = (GATES, EVENTS)) -> str:
    for layout in layouts:
        known = {layout.name_of(heading)[0] for heading in headings if heading} - {""}
        if len(known) > 1 and layout.lacking(known) is not None:
            return layout.name
    return ""


def _has_gate_types(sheet: Sheet, header: int) -> bool:
    """A table of events may say which gate each feeds, and what type of event it is."""
    roles = [GATES.name_of(heading)[0] for heading in sheet.rows[header]]
    if "equation" in roles or {"gate", "type", "inputs"} <= set(roles):
        return True
    rows = range(header + 1, len(sheet.rows))
    typed = (index for index, role in enumerate(roles) if role in ("type", "gate"))
    return any(is_gate_type(sheet.cell(row, index)) for index in typed for row in rows)


def count_types(block: Block, column: Column) -> int:
    """How many different gate types it holds."""
    return sum(map(is_gate_type, set(block.cells(column))))


def _is_tree(block: Block) -> bool:
    is_plain = all(map(block.first, ("gate", "type", "inputs"))) or block.first("equation")
    return bool(is_plain) or any(count_types(block, column) for column in block.having("type", "gate"))


def _is_outline(block: Block) -> bool:
    has_types = any(count_types(block, column) for column in block.having("type", "gate"))
    if levels := block.having("level"):
        return has_types or any(re.search(r"\b(?:AND|OR)\b", cell) for x in levels for cell in block.cells(x))
    is_indented = any((row, x.index) in block.sheet.indents for x in block.having(*NAMES) for row in block.rows[1:2])
    return has_types and (is_indented or any(not x.heading and any(block.cells(x)) for x in block.columns))


def _keep_apart(block: Block, layout: Layout, others: Sequence[int]) -> None:
    """Give up the rows and the columns that belong to the other table on the sheet."""
    sheet, other = block.sheet, "gates" if layout is EVENTS else "events"
    for cells in (sheet.rows[row] for row in block.header if row in others):
        starts = {x.start: kind for x in _parts(cells) if (kind := _kind(cells[x.start : x.stop]))}
        for column in block.columns:
            if starts[max((x for x in starts if x <= column.index), default=min(starts))] == other:
                column.leave_out(_("the {table} table").format(table=other))
                column.is_expected = True
        used = [column for column in block.columns if column.role != IGNORE]
        block.leave_out({row: "" for row in (*block.rows, *block.left_out) if not any(block.across(row, used))})
    end = next((row for row in others if row > block.header[-1]), len(sheet.rows))
    while end < len(sheet.rows) and (not sheet.rows[end - 1] or _is_title(sheet, end - 1)):
        end -= 1
    start = min((row for row in others if row < block.header[0]), default=block.header[0])
    above = block.header[0]
    while above > start and (not sheet.rows[above - 1] or _is_title(sheet, above - 1)):
        above -= 1
    theirs = [row for row in (*range(start, above), *range(end, len(sheet.rows))) if sheet.rows[row]]
    block.roles |= dict.fromkeys(theirs, _("outside the {table} table").format(table=layout.name))
    block.rows = [row for row in block.rows if row < end]
    block.left_out = {row: why for row, why in block.left_out.items() if row < end}


def _is_title(sheet: Sheet, row: int) -> bool:
    filled = sheet.filled(row)
    return len(filled) == 1 and (not sheet.filled(row - 1) or bool(_TITLE.fullmatch(fold(filled[0]))))


def keep_best(block: Block, role: str, layout: Layout) -> None:
    """Of several columns that could have this role, one that was chosen or has its usual heading is meant."""
    found = block.having(role)
    usual = (role, *layout.columns[role][: 1 if role in ("label", "description") else 0])
    is_usual = [x for x in found if re.sub(r"[\W_]+", "_", fold(x.heading)).startswith(usual)]
    best = [x for x in found if x.is_chosen] or is_usual or (found[:1] if role in _MAY_BE_DATES else found)
    for column in (column for column in found if column not in best):
        column.leave_out(_("another column has the role “{role}”").format(role=role))


def _rows(block: Block, layout: Layout, several: Sequence[str]) -> Iterator[Row]:
    columns.leave_out_margins(block)
    columns.leave_out_unknown(block, MISSPELT[layout.name])
    used = [column for column in block.columns if column.role != IGNORE]
    columns.check_once(block, [column for column in used if column.role not in several])
    columns.check_cells(replace(block, roles={}), used, _MAY_BE_DATES)
    units = {column.role: column.unit for column in used if column.unit}
    for row in block.rows:
        cells: dict[str, list[str]] = {}
        for column, cell in zip(used, block.across(row, used), strict=True):
            cells.setdefault(column.role, []).extend([cell] * bool(cell))
        yield Row(row + 1, {role: ", ".join(texts) for role, texts in cells.items()}, block.sheet.name, units)
