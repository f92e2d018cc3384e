"""Lists of the terms, beside or beneath the ratings, with or without a title."""

from itertools import pairwise

from aggregation.methods.readers.words.roles import Roles
from fuzzy.scales import MAX_TERMS
from tabular import fold
from tabular.choices import IGNORE
from tabular.numbers import is_number
from tabular.reading.account import Column
from tabular.reading.rows import runs
from tabular.reading.words import heads_notes, may_name_a_thing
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
    if gap.index == roles.gap or any(_starts_a_legend(column, roles) for column in beyond[:2]):
        roles.gap = gap.index
        for column in beyond:
            column.leave_out(_("beside the table"))
        used = [column for column in block.columns if column.role != IGNORE]
        block.leave_out({row: _("beside the table") for row in block.rows if not any(block.across(row, used))})


def _starts_a_legend(column: Column, roles: Roles) -> bool:
    heading = column.heading
    if not roles.vocabulary.may_rate(heading) and not may_name_a_thing(heading):
        return not heading or (heads_notes(heading) and not column.role) or fold(heading) in ("code", "term", "meaning")
    # An expert may be called "H" or "4", but does not give each term once and in order.
    texts = [heading] * roles.vocabulary.may_rate(heading) + list(filter(None, roles.block.cells(column)))
    order = roles.vocabulary.order(texts)
    steps = {b - a for a, b in pairwise(order.get(text, -9) for text in texts)}
    return len(texts) > 2 and steps in ({1}, {-1})


def leave_out_legends(roles: Roles) -> None:
    """Beneath an empty row, a list of the terms."""
    block = roles.block
    first, *later = runs(block.rows) or [[]]
    # Where the table's own rows begin with numbers or with names such as "M", a first cell proves nothing.
    is_strict = bool(later) and any(roles.vocabulary.may_rate(block.sheet.filled(row)[0]) for row in first[:200])
    for run in (each for each in later if len(each) <= MAX_TERMS + 2):
        rows = [cells for row in run if (cells := list(filter(None, block.across(row))))]
        entries = rows if rows and any(map(roles.vocabulary.may_rate, rows[0])) else rows[1:]
        is_list = len({cells[0] for cells in entries}) == len(entries) > 1
        if is_list and all(_explains_a_term(cells, roles, is_strict=is_strict) for cells in entries):
            block.leave_out(dict.fromkeys(run, _("notes or a legend")))


def _explains_a_term(cells: list[str], roles: Roles, *, is_strict: bool) -> bool:
    """A term, and then its words or its corners, but no row of ratings."""
    (term, *rest), vocabulary = cells, roles.vocabulary
    if not vocabulary.may_rate(term) or not rest or any(vocabulary.rates(cell) is None for cell in rest):
        return False
    rated = [cell for cell in rest if vocabulary.may_rate(cell) and (is_strict or not is_number(cell))]
    if len(rated) > 1 or (rated and is_number(rated[0])):
        return False
    if rated:
        order = vocabulary.order({term, *rated})
        return order.get(term, -1) == order.get(rated[0]) or (term.isdecimal() and not is_strict)
    return not all(map(str.isdecimal, rest))
