"""A header of one or more rows, and the columns that it names."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from tabular.choices import IGNORE, Choices
from tabular.numbers import is_number
from tabular.reading.account import Column
from tabular.reading.layout import Layout
from tabular.reading.words import round_in
from tabular.sheet import Sheet, letter
from tabular.text import fold
from tabular.units import split_heading
from tabular.wording import gettext as _

_UNIT = re.compile(
    r"[(\[].*[)\]]|(?:in )?(?:%|percent)|[x×] ?10.*|per \w+|1? ?/ ?(?:y|yr|year|h|hr|hour)", re.IGNORECASE
)
_BETWEEN_WORDS = re.compile(r"[\s_:.\-–/]+")


class Header(NamedTuple):
    rows: tuple[int, ...]
    columns: list[Column]

    @property
    def known(self) -> set[str]:
        return {column.role for column in self.columns} - {"", IGNORE}


def header_at(sheet: Sheet, row: int, layout: Layout, choices: Choices) -> Header:
    """The header that has this row, with the one above or beneath if that belongs to it."""
    if _continues(sheet, row, layout):
        return header_of(sheet, (row, row + 1), layout, choices)
    if _groups(sheet, row, layout):
        return header_of(sheet, (row - 1, row), layout, choices)
    return header_of(sheet, (row,), layout, choices)


def header_of(sheet: Sheet, rows: tuple[int, ...], layout: Layout, choices: Choices) -> Header:
    """Of two rows, the upper one heads groups of columns. A row of units may follow."""
    has_units = _gives_units(sheet, rows[-1] + 1)
    columns, above = [], ""
    for index in range(max(len(sheet.rows[row]) for row in rows)):
        upper, lower = sheet.cell(rows[0], index), sheet.cell(rows[-1], index)
        above = "" if upper == lower or (upper and not lower) else upper or above
        column = Column(index, lower or upper, above if lower else "")
        column.role, column.unit = layout.name_of(column.heading)
        if column.above and not column.role:
            column.role, column.unit = layout.name_of(f"{column.above} {lower}") if not is_number(lower) else ("", "")
        if has_units and (unit := sheet.cell(rows[-1] + 1, index)):
            column.unit = unit.strip("()[] ")
        if column.role in layout.measured and not column.unit and column.above:
            column.unit = split_heading(column.above)[1] if is_scaling(column.above) else ""
        columns.append(column)
    _name_by_affixes(columns, layout)
    apply_choices(columns, choices)
    return Header((*rows, rows[-1] + 1) if has_units else rows, columns)


def apply_choices(columns: Sequence[Column], choices: Choices) -> None:
    """A column is named by its heading, or by its letter unless that is another's heading."""
    if not choices.columns:
        return
    said, headings = {fold(name): role for name, role in choices.columns.items()}, {fold(x.heading) for x in columns}
    for column in columns:
        names = [
            x for x in names_of(column) if x != fold(letter(column.index)) or x not in headings - {fold(column.heading)}
        ]
        if role := next((said[name] for name in names if name in said), ""):
            column.role, column.is_chosen = role, True
            column.why = _("as you chose") if role == IGNORE else ""
            column.unit = column.unit or split_heading(column.heading)[1]


def names_of(column: Column) -> list[str]:
    """Those by which a choice can name it, folded, the most exact first."""
    return [fold(x) for x in (letter(column.index), f"{column.above} {column.heading}", column.heading) if x.strip()]


def is_scaling(heading: str) -> bool:
    """Whether it ends in a unit that changes what a number means, and not in just any words in brackets."""
    return bool(re.search(r"%|per ?cent|[x×] ?10|1e-|\bper |/", split_heading(heading)[1], re.IGNORECASE))


def _gives_units(sheet: Sheet, row: int) -> bool:
    filled = sheet.filled(row)
    units = [cell for cell in filled if _UNIT.fullmatch(cell)]
    # Beside the units there may only be the word "unit", or a heading that is merged over both rows.
    others = set(filled) - set(units) - set(sheet.filled(row - 1))
    return bool(units) and all(fold(cell) in ("unit", "units", "-") for cell in others)


def _continues(sheet: Sheet, row: int, layout: Layout) -> bool:
    """Whether the next row holds the headings beneath this row's groups."""
    upper, lower = sheet.rows[row], sheet.rows[row + 1] if row + 1 < len(sheet.rows) else []
    # "Experts" over several columns is the heading of a group, and names no rows.
    is_alone = [
        sheet.cell(row, x + 1) not in ("", cell) or not sheet.cell(row + 1, x + 1) for x, cell in enumerate(upper)
    ]
    keys = (
        x
        for x, cell in enumerate(upper)
        if is_alone[x] and cell != sheet.cell(row, x - 1) * bool(x) and layout.is_key(cell)
    )
    key = next(keys, next((index for index, cell in enumerate(upper) if cell), 0))
    own = [(index, cell) for index, cell in enumerate(lower) if cell and cell != sheet.cell(row, index)]
    if not own or _gives_units(sheet, row + 1) or sheet.cell(row + 1, key) not in ("", sheet.cell(row, key)):
        return False
    if sheet.cell(row + 1, key):
        return True
    numbers = [cell for _index, cell in own if is_number(cell) and not cell.endswith("%")]
    is_spanned = any(
        sheet.cell(row, index) in ("", sheet.cell(row, index - 1)) and sheet.cell(row + 2, index)
        for index, _cell in own
        if index > key
    )
    return is_spanned and len(own) > 1 and (not numbers or numbers[:2] == ["1", "2"])


def _groups(sheet: Sheet, row: int, layout: Layout) -> bool:
    """Whether the row above heads groups of this row's columns, and is not just a title."""
    lower, start = sheet.filled(row), next((index for index, cell in enumerate(sheet.rows[row]) if cell), 0)
    upper = [cell for cell in (sheet.rows[row - 1][start + 1 :] if row else ()) if cell]
    if not upper or sum(map(layout.is_key, lower)) > len({layout.name_of(x)[0] for x in lower if layout.is_key(x)}):
        return False
    is_title = len(sheet.filled(row - 1)) == 2 and sheet.cell(row - 1, start) not in ("", sheet.cell(row, start))
    rounds = {round_in(cell)[0] for cell in upper} - {None}
    has_unit = bool(layout.measured) and not is_title and any(map(is_scaling, upper))
    return has_unit or (len(set(upper)) > 1 and (len(set(map(fold, lower))) < len(lower) or len(rounds) > 1))


def _name_by_affixes(columns: Sequence[Column], layout: Layout) -> None:
    """In "E1 low, E1 high, E2 low, E2 high", each heading is a group and a column."""
    unknown = [x for x in columns if layout.repeated and not x.role and not x.heading.isalnum()]
    readings = [(column, found) for column in unknown if (found := _affixed(column.heading, layout))]
    offered: dict[str, set[str]] = defaultdict(set)
    for group, name, _unit in (each for _column, found in readings for each in found):
        offered[group].add(name)
    groups: dict[str, list[tuple[Column, str, str]]] = defaultdict(list)
    for column, found in readings:
        # "Highest tide min" can be cut in two places, and only one of them gives a whole group.
        group, name, unit = min(found, key=lambda x: (layout.lacking(offered[x[0]] | layout.keys) != "", len(x[0])))
        groups[group].append((column, name, unit))
    if sum(len({name for _column, name, _unit in each}) > 1 for each in groups.values()) > 1:
        for group, members in groups.items():
            for column, name, unit in members:
                column.above, column.role, column.unit = f"{column.above} {group}".strip(), name, unit or column.unit


def _affixed(heading: str, layout: Layout) -> list[tuple[str, str, str]]:
    """Each group, repeated column and unit that can be read from a heading such as "E1 low (%)" or "low_E1"."""
    if len(heading) > 100:
        return []
    for text, unit in [(heading, ""), *([split_heading(heading)] if is_scaling(heading) else [])]:
        cuts = [(text[: gap.start()], text[gap.end() :]) for gap in _BETWEEN_WORDS.finditer(text)]
        found = [(group, *layout.name_of(rest)) for cut in cuts for group, rest in (cut, cut[::-1]) if group]
        if named := [(group, name, own or unit) for group, name, own in found if name in layout.repeated]:
            return named
    return []
