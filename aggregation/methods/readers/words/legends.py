"""Lists of the terms, beside or beneath the ratings, with or without a title."""

from itertools import pairwise

from aggregation.methods.readers.words.layout import RATINGS
from aggregation.methods.readers.words.roles import Roles
from tabular import fold
from tabular.choices import IGNORE
from tabular.numbers import is_number
from tabular.reading.blocks import runs
from tabular.reading.words import heads_notes
from tabular.wording import gettext as _


def leave_out_side_legend(roles: Roles) -> None:
    """Beyond an empty column, unless the table simply goes on there."""
    block = roles.block
    gaps = (b for a, b in pairwise(block.columns[1:]) if a.heading and not b.heading and not any(block.cells(b)))
    if not (gap := next(gaps, None)):
        return
    beyond = [
        x for x in block.columns if x.index > gap.index and not x.is_chosen and (x.heading or any(block.cells(x)))
    ]
    if any(_heads_a_legend(column.heading, roles) for column in beyond[:2]):
        for column in beyond:
            column.leave_out(_("beside the table"))
        used = [column for column in block.columns if column.role != IGNORE]
        block.leave_out({row: _("beside the table") for row in block.rows if not any(block.across(row, used))})


def _heads_a_legend(heading: str, roles: Roles) -> bool:
    is_term = roles.vocabulary.may_rate(heading)
    return not heading or is_term or heads_notes(heading) or fold(heading) in ("code", "term", "meaning")


def leave_out_legends(roles: Roles) -> None:
    """Beneath an empty row, a list of the terms or a table of weights."""
    block = roles.block
    first, *later = runs(block.rows) or [[]]
    row_numbers = {name for row in first if (name := block.sheet.filled(row)[0]).isdecimal()}
    for run in later:
        rows = [list(filter(None, block.across(row))) for row in run]
        has_title = not any(map(roles.vocabulary.may_rate, rows[0]))
        entries = rows[has_title:]
        # Where the rows are numbered, those that go on counting are more of the table.
        counts_on = bool(row_numbers) and all(x[0].isdecimal() and x[0] not in row_numbers for x in entries)
        if len(entries) > 1 and not counts_on and all(_explains_a_term(cells, roles) for cells in entries):
            block.leave_out(dict.fromkeys(run, _("notes or a legend")))
        elif has_title and entries and any(RATINGS.name_of(cell)[0] == "weight" for cell in rows[0][1:]):
            block.leave_out(dict.fromkeys(run, _("weights, which are read only from a row, a column or a file")))


def _explains_a_term(cells: list[str], roles: Roles) -> bool:
    """A term, and then its words or its corners, but no row of ratings."""
    term, *rest = cells
    worded = sum(roles.vocabulary.may_rate(cell) and not is_number(cell) for cell in rest)
    return roles.vocabulary.may_rate(term) and bool(rest) and worded < 2 and not all(map(is_number, cells))
