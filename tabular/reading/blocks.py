"""The blocks of a table on one sheet: beneath one another, or side by side."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, pairwise

from tabular.choices import IGNORE, Choices, option
from tabular.numbers import is_number
from tabular.problems import InputError, Problem
from tabular.reading.account import Block, Column
from tabular.reading.headers import Header, apply_choices, header_at
from tabular.reading.layout import Layout
from tabular.reading.rows import screen_rows
from tabular.reading.words import is_prose, is_summary, may_be_summary, round_in
from tabular.sheet import Sheet, letter
from tabular.text import fold
from tabular.wording import gettext as _
from tabular.wording import quoted

HEADER_WITHIN_ROWS = 50
MOST_BLOCKS = 5_000

# Finds the header of a table whose headings are not known.
Guess = Callable[[Sheet], Header | None]


def best_header(sheet: Sheet, layout: Layout, choices: Choices) -> Header | None:
    """The one that names the most columns. The earliest wins a tie."""
    if choices.header_row:
        row = choices.header_row - 1
        return header_at(sheet, row, layout, choices) if sheet.filled(row) else None
    chosen = {fold(name) for name, role in choices.columns.items() if role in layout.keys}
    found, widest = [], 0
    for row, cells in enumerate(sheet.rows[:HEADER_WITHIN_ROWS]):
        filled = sheet.filled(row)
        if any(layout.is_key(x) or (chosen and fold(x) in chosen) for x in set(cells)):
            header = header_at(sheet, row, layout, choices)
            # Amid a row of answers, "Expert" is somebody's answer.
            is_answer = len(filled) <= widest and len(header.known) < 2 and not layout.is_key(filled[0])
            if layout.lacking(header.known) is not None and not is_answer:
                found.append(header)
        widest = max(widest, len(filled))
    return max(found, key=lambda x: (len(x.known), sum(bool(y.heading) for y in x.columns)), default=None)


def blocks_of(file: str, sheet: Sheet, layout: Layout, choices: Choices, guess: Guess | None = None) -> list[Block]:
    first = best_header(sheet, layout, choices) or (guess(sheet) if guess else None)
    if not first:
        return []
    headers = _all_headers(sheet, first, layout, choices)
    blocks: list[Block] = []
    for header, titles, rows in _sections(sheet, headers, layout):
        parts = _beside_one_another(_widened(sheet, header, rows, choices), layout)
        for part in parts:
            whole = Block(file, sheet, header.rows, part, rows)
            whole.titles = [*_titles(whole, titles), sheet.name]
            if len(parts) > 1:
                whole.rows = [row for row in rows if any(whole.across(row))]
            screen_rows(whole, layout, choices, is_alone=len(parts) == 1)
            blocks += _by_group(whole, layout)
            if len(blocks) > MOST_BLOCKS:
                raise InputError(Problem(_("the table has more than {most:,} parts").format(most=MOST_BLOCKS), file))
    return blocks


def block_under(file: str, sheet: Sheet, header: Header, layout: Layout, choices: Choices) -> Block:
    """All that stands beneath a header, as one block."""
    rows = [row for row in range(header.rows[-1] + 1, len(sheet.rows)) if sheet.rows[row]]
    block = Block(file, sheet, header.rows, _widened(sheet, header, rows, choices), rows, titles=[sheet.name])
    screen_rows(block, layout, choices, is_alone=True)
    return block


def _widened(sheet: Sheet, header: Header, rows: list[int], choices: Choices) -> list[Column]:
    """The header's columns, and those with no heading into which its rows reach."""
    beyond = range(len(header.columns), max((len(sheet.rows[row]) for row in rows), default=0))
    columns = [*(replace(column) for column in header.columns), *(Column(index, "") for index in beyond)]
    apply_choices(columns, choices)
    return columns


def _sections(sheet: Sheet, headers: list[Header], layout: Layout) -> Iterator[tuple[Header, range, list[int]]]:
    """Each header with the rows of its titles and its filled rows. A line such as "Round 2" parts those."""
    tops = [0, *(_title_row(sheet, b.rows[0], a.rows[-1] + 1) for a, b in pairwise(headers)), len(sheet.rows)]
    for header, (top, end) in zip(headers, pairwise(tops), strict=True):
        start, titles = header.rows[-1] + 1, range(top, header.rows[0])
        lone = (row for row in range(start, end) if len(sheet.rows[row]) - sheet.rows[row].count("") == 1)
        for cut in [row for row in lone if "round" in layout.implied and _is_a_round(sheet.filled(row)[0])]:
            yield header, titles, [row for row in range(start, cut) if sheet.rows[row]]
            start, titles = cut + 1, range(cut, cut + 1)
        yield header, titles, [row for row in range(start, end) if sheet.rows[row]]


def _is_a_round(text: str) -> bool:
    """A bare "R2" may be a risk that nobody rated."""
    number, rest = round_in(text)
    return number is not None and not rest and len(text) > 3


def _all_headers(sheet: Sheet, best: Header, layout: Layout, choices: Choices) -> list[Header]:
    """The best one, and each other that begins a block of the same kind."""
    marks = set(chain.from_iterable(sheet.filled(row) for row in best.rows))
    if has_keys := bool(best.known & layout.keys):
        marks = {*filter(layout.is_key, set(chain.from_iterable(sheet.rows))), *_own_headings(best, layout)}
    found, taken = [best], set(best.rows)
    for row in range(0 if has_keys and not choices.header_row else best.rows[0], len(sheet.rows)):
        if marks.isdisjoint(sheet.rows[row]) or row in taken:
            continue
        header = _repeated(sheet, row, best)
        if not header and has_keys:
            header = _akin(sheet, row, best, layout, choices) or _retitled(sheet, row, best, layout)
        elif not header and len(best.rows) == 1:
            header = _reordered(sheet, row, best, layout)
        if header and taken.isdisjoint(header.rows):
            found.append(header)
            taken.update(header.rows)
        if len(found) > MOST_BLOCKS:
            break
    return sorted(found, key=lambda header: header.rows)


def _own_headings(header: Header, layout: Layout) -> set[str]:
    """Those of a wide table's columns of data. Experts called "2" or "H" cannot be told from answers."""
    headings = (column.heading for column in header.columns if layout.wide and not column.role)
    return {x for x in headings if not x.isdecimal() and (len(x) > 2 or x[1:].isdecimal())}


def _repeated(sheet: Sheet, row: int, best: Header) -> Header | None:
    rows = tuple(each + row - best.rows[0] for each in best.rows)
    is_same = sheet.rows[row] == sheet.rows[best.rows[0]] and all(
        sheet.filled(a) == sheet.filled(b) for a, b in zip(rows, best.rows, strict=True)
    )
    return Header(rows, best.columns) if is_same else None


def _reordered(sheet: Sheet, row: int, best: Header, layout: Layout) -> Header | None:
    """The same headings in another order."""
    if sorted(sheet.rows[row]) != sorted(sheet.rows[best.rows[0]]) or not _own_headings(best, layout):
        return None
    known = {column.heading: column for column in best.columns}
    return Header((row,), [replace(known[cell], index=index) for index, cell in enumerate(sheet.rows[row])])


def _akin(sheet: Sheet, row: int, best: Header, layout: Layout, choices: Choices) -> Header | None:
    """A header with the same keys, which is set off from the rows above or shares most of its headings."""
    filled, own = sheet.filled(row), {x for each in best.rows for x in sheet.filled(each) if not x.isdecimal()}
    is_alike = 2 * len(own.intersection(filled)) > len(filled)
    if len(filled) < 2 or not (is_alike or len(sheet.filled(row - 1)) < 2):
        return None
    header = header_at(sheet, row, layout, choices)
    keys = [column for column in best.columns if column.role in layout.keys]
    # Beneath the heading "Event", "Hazard" may be one.
    is_in_line = len(header.known) > 1 or any(fold(sheet.cell(row, x.index)) == fold(x.heading) for x in keys)
    is_whole = header.known >= {column.role for column in keys} and layout.lacking(header.known) is not None
    return header if is_whole and (is_in_line or is_alike) else None


def _retitled(sheet: Sheet, row: int, best: Header, layout: Layout) -> Header | None:
    """The same headings in any order, with a section's name in place of the key's."""
    key = next(column for column in best.columns if column.role in layout.keys)
    others = [cell for index, cell in enumerate(sheet.rows[row]) if cell and index != key.index]
    known = {column.heading: column for column in best.columns}
    if len(best.rows) > 1 or row < best.rows[0] or not 1 < len(others) == len(known.keys() & others):
        return None
    if _own_headings(best, layout).isdisjoint(others):
        return None
    cells = enumerate(sheet.rows[row])
    columns = [key if at == key.index else replace(known.get(cell) or Column(at, ""), index=at) for at, cell in cells]
    return Header((row,), columns)


def _title_row(sheet: Sheet, header: int, earliest: int) -> int:
    """Where the lines begin that stand over a header, set off from the block before."""
    row = header
    while row > earliest and header - row < 4 and _is_title(sheet, row - 1):
        row -= 1
    # A last row with only its name may be an event that nobody rated.
    while row < header and sheet.rows[row] and sheet.rows[row - 1] and not _names_a_block(sheet, row):
        row += 1
    return row


def _is_title(sheet: Sheet, row: int) -> bool:
    filled = sheet.filled(row)
    return len(filled) < 2 or (len(filled) == 2 and filled[0].endswith(":")) or _names_a_block(sheet, row)


def _names_a_block(sheet: Sheet, row: int) -> bool:
    filled = sheet.filled(row)
    is_label = bool(filled) and fold(filled[0]).rstrip(":") in ("expert", "name", "round") and len(filled) == 2
    return row in sheet.banners or is_label or all(round_in(x)[0] is not None or is_prose(x) for x in filled)


def _titles(block: Block, rows: range) -> Iterator[str]:
    for row in reversed(rows[-6:]):
        if 0 < len(filled := list(dict.fromkeys(filter(None, block.across(row))))) < 3:
            yield (
                " ".join(filled)
                if len(filled) == 1 or filled[-1].isdecimal()
                else f"{filled[0].rstrip(':')}: {filled[1]}"
            )


def _beside_one_another(columns: list[Column], layout: Layout) -> list[list[Column]]:
    """Where the heading of the first key comes again after an empty column or several others, another block begins."""
    key = next((column for column in columns if column.role in layout.keys), None)
    starts = [x.index for x in columns if key and fold(x.heading) == fold(key.heading) and x.role == key.role]
    if len(starts) < 2 or min(b - a for a, b in pairwise(starts)) < 2:
        return [columns]
    before = [column.heading for column in columns[: starts[0]]]
    offset = len(before) if [x.heading for x in columns[starts[1] - len(before) : starts[1]]] == before else 0
    return [columns[a:b] for a, b in pairwise([0, *(start - offset for start in starts[1:]), len(columns)])]


def _by_group(block: Block, layout: Layout) -> list[Block]:
    """A block for each group of repeated columns, each with the columns that they share."""
    groups = {x.above: list[Column]() for x in block.columns if x.role in layout.repeated and x.above}
    shared: list[Column] = []
    for column in block.columns:
        (shared if column.role in layout.keys else groups.get(column.above, shared)).append(column)
    roles = {column.role for column in shared}
    whole = {x: own for x, own in groups.items() if layout.lacking(roles | {y.role for y in own}) is not None}
    for name in (x for x in groups if whole and x not in whole):
        _leave_out_group(block, name, groups[name])
        shared += groups[name]
    parts = [_group(block, name, shared, own) for name, own in whole.items()] if whole and len(groups) > 1 else [block]
    for part in parts:
        part.lacks = layout.lacking({column.role for column in part.columns}) or ""
    return parts


def _leave_out_group(block: Block, name: str, columns: list[Column]) -> None:
    """One that lacks some of the others' columns may still hold somebody's answers."""
    is_answers = not is_summary(name) and not may_be_summary(name)
    for column in (x for x in columns if x.role != IGNORE):
        column.leave_out(_("its group lacks a column") if is_answers else _("a summary"))
        if is_answers and any(map(is_number, block.cells(column))):
            column.is_asked = True
            cause = _("{group} lacks a column that the others have; head its columns like theirs")
            settles = option("--column", letter(column.index), IGNORE)
            block.complain(block.header[-1], column.name, cause.format(group=quoted(name)), settles)


def _group(block: Block, name: str, shared: list[Column], own: list[Column]) -> Block:
    return Block(
        block.file,
        block.sheet,
        block.header,
        [*(replace(column) for column in shared), *own],
        block.rows,
        roles=dict(block.roles),
        left_out=dict(block.left_out),
        chosen_rows=block.chosen_rows,
        titles=[name, *block.titles],
        problems=list(block.problems),
    )
