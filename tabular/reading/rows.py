"""Which rows beneath a header are no data: notes, legends, summaries, and those that the user leaves out."""

from collections.abc import Iterable, Sequence
from itertools import groupby, takewhile
from statistics import median_low

from tabular.choices import DATA, IGNORE, Choices
from tabular.reading.account import Block
from tabular.reading.layout import Layout
from tabular.reading.words import heads_notes, is_prose, is_remark, is_summary, may_name_a_thing
from tabular.text import fold
from tabular.wording import gettext as _


def screen_rows(block: Block, layout: Layout, choices: Choices, *, is_alone: bool) -> None:
    """`is_alone` says that no other block stands beside this one."""
    if choices.rows:
        _apply_choices(block, layout, choices)
    block.leave_out(_Asides(block, layout, is_alone).rows())
    for column in block.having(*layout.summarised):
        cells = block.cells(column)
        names = set(filter(is_summary, set(cells)))
        found = [row for row, name in zip(block.rows, cells, strict=True) if name in names]
        # An event may be called "Total", but nobody lists it last.
        if column.role != "event" or found == block.rows[len(block.rows) - len(found) :]:
            block.leave_out(dict.fromkeys(found, _("a summary")))


def _apply_choices(block: Block, layout: Layout, choices: Choices) -> None:
    said = {fold(name): role for name, role in choices.rows.items()}
    for row in block.rows:
        if role := next((said[name] for name in row_names(block, row, layout) if name in said), ""):
            block.chosen_rows.add(row)
            if role == IGNORE:
                block.left_out[row] = _("as you chose")
            elif role != DATA:
                block.roles[row] = role
    block.rows = [row for row in block.rows if row not in block.left_out and row not in block.roles]


def row_names(block: Block, row: int, layout: Layout) -> list[str]:
    """Those by which a choice can name it, folded, the most exact first. A number always means the row's number."""
    names = [*block.across(row, block.having(*layout.keys, *layout.implied)), *block.sheet.filled(row)[:1]]
    numbers = [fold(f"{block.sheet.name}!{row + 1}"), str(row + 1)]
    return [*numbers, *(fold(name) for name in names if name and not name.isdecimal())]


def runs(rows: Sequence[int]) -> list[list[int]]:
    """The rows, parted where an empty one lies between."""
    return [[row for _index, row in run] for _key, run in groupby(enumerate(rows), lambda x: x[1] - x[0])]


class _Asides:
    """Finds the notes, legends and headings among a block's rows."""

    def __init__(self, block: Block, layout: Layout, is_alone: bool) -> None:
        self.block, self.layout, self.is_alone = block, layout, is_alone
        self.headings = sum(bool(column.heading) for column in block.columns)
        # A column of remarks is mostly empty, so the rows of data may be narrower than the header.
        widths = [width for row in block.rows[:5] if (width := len(self.filled(row))) > 1]
        self.width = min(self.headings, median_low(widths or [1]))

    def filled(self, row: int) -> list[str]:
        return self.block.sheet.filled(row) if self.is_alone else list(filter(None, self.block.across(row)))

    def rows(self) -> dict[int, str]:
        found: dict[int, str] = {}
        for number, run in enumerate(runs(self.block.rows)):
            is_set_off = run[0] > self.block.header[-1] + 1
            for position, row in enumerate(run):
                cells, starts = self.filled(row), is_set_off and not position
                if not cells or row in found or (len(cells) > 2 and not starts):
                    continue
                if row != self.block.rows[0] and (starts or len(cells) == 1) and heads_notes(cells[0]):
                    following = (run[x] for x in range(position + 1, len(run)))
                    found |= dict.fromkeys(self._notes_from(row, following, starts), _("notes or a legend"))
                elif self._is_a_line_of_text(row, cells, is_below=number > 0):
                    # Nobody needs to be told of a line of dashes.
                    found[row] = _("a note or a heading") if any(map(str.isalnum, cells[0])) else ""
        return found

    def _notes_from(self, row: int, following: Iterable[int], is_set_off: bool) -> list[int]:
        """A row that begins like a note, and those after it that belong to it."""
        first, *rest = self.filled(row)
        if may_name_a_thing(first) and 0 < len(rest) < self.headings:
            return []
        if is_set_off and not is_remark(first):
            return [row, *following]
        narrow = min(self.width, 3) if is_remark(first) else max(self.width, 2)
        return [row, *takewhile(lambda x: len(self.filled(x)) < narrow, following)]

    def _is_a_line_of_text(self, row: int, cells: list[str], *, is_below: bool) -> bool:
        text, *rest = cells
        if rest:
            # Such as "Checked by:" and a name.
            return is_below and len(cells) == 2 < self.width and text.endswith(":") and " " in rest[0]
        if row in self.block.sheet.banners or is_remark(text):
            return True
        # Where a name alone makes a row, as in a list of questions, only what calls itself a note is one.
        if not self.layout.wide and any(len(columns) == 1 for columns in self.layout.required):
            return False
        return self.headings > 1 and is_prose(text) and (is_below or not self.layout.wide)
