"""The checks on a block's columns that every kind of table needs."""

import difflib
import re
from collections.abc import Sequence

from tabular.choices import IGNORE, option
from tabular.numbers import is_number
from tabular.reading.account import Block, Column
from tabular.reading.layout import Layout, heading_key
from tabular.reading.words import round_in
from tabular.sheet import UNCALCULATED, letter
from tabular.wording import gettext as _
from tabular.wording import quoted

_SCALES = re.compile(
    r"(?:scal(?:e|ing))?factor|multiplier|exp(?:onent)?|power(?:of(?:ten|10))?|(?:orderof)?magnitude|x?10[nx]?"
)
_SMALL_POWER = re.compile(r"[-−]\d\d?|[x×]? ?(?:1(?:\.0+)?e-\d+|10(?:\^-\d+|⁻.+)|0[.,]0*1)", re.IGNORECASE)


def is_count(cells: Sequence[str]) -> bool:
    """Whether the cells only count the rows: 1, 2, 3, or from any other number."""
    numbers = [cell.rstrip(".") for cell in cells if cell]
    if not numbers or not all(each.isascii() and each.isdecimal() and len(each) < 10 for each in numbers):
        return False
    return [int(each) for each in numbers] == list(range(int(numbers[0]), int(numbers[0]) + len(numbers)))


def leave_out_margins(block: Block) -> None:
    """What has no heading is a margin or stands beside the table. Within a text file's table it is a fault."""
    headed = [column.index for column in block.columns if column.heading or column.role] or [0]
    is_beside = False
    for column in (x for x in block.columns if not x.heading and not x.role):
        cells = block.cells(column)
        if not any(cells):
            is_beside = is_beside or column.index > headed[-1]
            column.leave_out("")
        elif column.index < headed[0]:
            column.leave_out(_("the rows’ numbers") if is_count(cells) else _("no heading"))
        elif is_beside or (block.sheet.name and all(len(cell) > 12 for cell in cells if cell)):
            column.leave_out(_("beside the table"))
        else:
            row, cell = next((row, cell) for row, cell in zip(block.rows, cells, strict=True) if cell)
            cause = _("{text} stands in a column with no heading; is there a separator too many?")
            block.complain(row, None, cause.format(text=quoted(cell)), f"--column {letter(column.index)}=ignore")
            column.leave_out(_("no heading"))
            column.is_asked = True
    used = [column for column in block.columns if column.role != IGNORE]
    if len(used) < len(block.columns) and any(any(block.cells(x)) for x in block.having(IGNORE) if not x.heading):
        block.leave_out({row: _("beside the table") for row in block.rows if not any(block.across(row, used))})


def leave_out_unknown(block: Block, layout: Layout) -> None:
    absent = {key: name for key, name in layout.names.items() if not block.first(name)}
    for column in block.having(""):
        column.leave_out(_("not a column of the {table} table").format(table=layout.name))
        key = heading_key(column.heading)
        if _SCALES.fullmatch(key) and _holds_powers(block.cells(column)):
            cause = _("this column may scale the numbers beside it; write each of those in full, as 2.5e-3")
            block.complain(block.header[-1], column.heading, cause, option("--column", column.name, IGNORE))
            column.is_asked = True
        elif key not in map(heading_key, layout.unrelated):
            # Ignoring a misspelt "weight" or "dependence" would change the result without a word.
            for meant in difflib.get_close_matches(key, absent, n=1, cutoff=0.8):
                cause = _("the heading is not known; did you mean “{name}”?").format(name=absent[meant])
                block.complain(block.header[-1], column.heading, cause, option("--column", column.name, "ROLE"))
                column.is_asked = True


def _holds_powers(cells: Sequence[str]) -> bool:
    return any(_SMALL_POWER.fullmatch(cell) for cell in cells)


def prefer_own_names(block: Block, roles: Sequence[str]) -> None:
    """Beside a column headed "weight", one headed "weighting score" is something else."""
    for role in roles:
        found = block.having(role)
        others = [x for x in found if not x.is_chosen and heading_key(x.heading).removesuffix("s") != role]
        for column in others if len(others) < len(found) else ():
            column.leave_out(_("there is a column “{name}” too").format(name=role))


def check_once(block: Block, columns: Sequence[Column]) -> None:
    """Each of these columns' roles can be held by only one."""
    seen = set()
    for column in columns:
        if column.role in seen:
            settles = option("--column", letter(column.index), IGNORE)
            block.complain(block.header[-1], column.role, _("two columns have this heading"), settles)
            column.is_asked = True
        seen.add(column.role)


def check_cells(block: Block, columns: Sequence[Column], may_be_dates: Sequence[str] = ()) -> None:
    """Refuse what a spreadsheet has lost: a formula's value, or the text that it made a date of."""
    sheet, names = block.sheet, {column.index: column for column in columns}
    if not sheet.name:
        return
    for row in (*block.header, *block.rows, *block.roles):
        for index, cell in enumerate(sheet.rows[row]) if UNCALCULATED in sheet.rows[row] else ():
            if cell == UNCALCULATED and (index in names or row in block.header):
                cause = _("a formula has no stored value; open the workbook in a spreadsheet program and save it again")
                block.complain(row, None if row in block.header else names[index].role, cause)
    rows = {*block.header, *block.rows, *block.roles} if sheet.dates else set()
    for row, index in sorted(x for x in sheet.dates if x[0] in rows and x[1] in names):
        if names[index].role not in may_be_dates:
            cause = _(
                "this is the date {date}: Excel makes a date of what is typed as 1-3 or 2/3. Format the cell as text, "
                "and type it again"
            )
            column = letter(index) if row in block.header else names[index].name
            block.complain(row, column, cause.format(date=sheet.cell(row, index).removesuffix(" 00:00:00")))


def filled_down(block: Block, column: Column) -> list[str]:
    """A column whose blanks repeat the cell above, as when merged cells were saved as text."""
    cells = block.cells(column)
    if "" in cells and cells[0]:
        for place, cell in enumerate(cells):
            cells[place] = cell or cells[place - 1]
        block.notes.append(
            _("an empty cell in the column {name} was read as the one above it").format(name=quoted(column.name))
        )
    return cells


def round_number(text: str) -> int | None:
    """Of a cell in a column of rounds: 2, "R2" or "Round 2"."""
    plain = text.removesuffix(".0").removesuffix(",0")
    return int(plain) if is_number(plain) and plain.isdecimal() and len(plain) < 10 else round_in(text)[0]
