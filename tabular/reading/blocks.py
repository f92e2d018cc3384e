"""The blocks of a table on one sheet: beneath one another, or side by side."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby, pairwise

from tabular.choices import DATA, IGNORE, Choices
from tabular.reading.account import Block, Column
from tabular.reading.headers import Header, apply_choices, header_at
from tabular.reading.layout import Layout
from tabular.reading.words import heads_notes, is_prose, is_remark, is_summary, round_in
from tabular.sheet import Sheet
from tabular.text import fold
from tabular.wording import gettext as _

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
    ends = [each.rows[0] for each in headers[1:]]
    blocks: list[Block] = []
    for place, header in enumerate(headers):
        start = header.rows[-1] + 1
        end = _title_row(sheet, ends[place], start) if place < len(ends) else len(sheet.rows)
        rows = [row for row in range(start, end) if sheet.rows[row]]
        beyond = range(len(header.columns), max((len(sheet.rows[row]) for row in rows), default=0))
        columns = [*header.columns, *(Column(index, "") for index in beyond)]
        apply_choices(columns, choices)
        above = _title_row(sheet, header.rows[0], headers[place - 1].rows[-1] + 1 if place else 0)
        for part in _beside_one_another(columns, layout):
            whole = Block(file, sheet, header.rows, part, rows)
            whole.titles = [*_titles(whole, range(above if place else 0, header.rows[0])), sheet.name]
            if len(part) < len(columns):
                whole.rows = [row for row in rows if any(whole.across(row))]
            _screen_rows(whole, layout, choices)
            blocks += _by_group(whole, layout)
    return blocks


def _all_headers(sheet: Sheet, best: Header, layout: Layout, choices: Choices) -> list[Header]:
    """The best one, and each other that begins a block of the same kind."""
    keys = {column.role: column.index for column in reversed(best.columns) if column.role in layout.keys}
    own = set(chain.from_iterable(sheet.filled(row) for row in best.rows))
    marks = set(filter(layout.is_key, set(chain.from_iterable(sheet.rows)))) if keys else own
    found, taken = [best], set(best.rows)
    for row in range(best.rows[0] if choices.header_row or not keys else 0, len(sheet.rows)):
        if marks.isdisjoint(cells := sheet.rows[row]) or row in taken or len(found) > MOST_BLOCKS:
            continue
        if cells == sheet.rows[best.rows[0]]:
            rows = tuple(x + row - best.rows[0] for x in best.rows)
            if [sheet.filled(x) for x in rows] == [sheet.filled(x) for x in best.rows]:
                found.append(Header(rows, [replace(column) for column in best.columns]))
                taken |= set(rows)
                continue
        filled, is_set_off = sheet.filled(row), len(sheet.filled(row - 1)) < 2
        is_alike = 2 * len(own.intersection(filled)) > len(filled) > 1
        if keys and len(filled) > 1 and (is_set_off or is_alike):
            header = header_at(sheet, row, layout, choices)
            is_kin = header.known >= keys.keys() and layout.lacking(header.known) is not None
            is_in_line = any(x.index == keys.get(x.role) for x in header.columns) or len(header.known) > 1
            if is_kin and (is_in_line or is_alike) and taken.isdisjoint(header.rows):
                found.append(header)
                taken |= set(header.rows)
    return sorted(found, key=lambda header: header.rows)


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
    repeated = [column for column in block.columns if column.role in layout.repeated and column.above]
    groups = dict.fromkeys(column.above for column in repeated)
    if len(groups) < 2:
        parts = [block]
    else:
        shared = [column for column in block.columns if column.above not in groups or column.role in layout.keys]
        parts = [
            replace(
                block,
                columns=[replace(x) for x in shared]
                + [x for x in block.columns if x.above == group and x not in shared],
                titles=[group, *block.titles],
                roles=dict(block.roles),
                left_out=dict(block.left_out),
                implied={},
                problems=[],
                notes=[],
            )
            for group in groups
        ]
    for part in parts:
        part.lacks = layout.lacking({column.role for column in part.columns}) or ""
    return parts


def _screen_rows(block: Block, layout: Layout, choices: Choices) -> None:
    if choices.rows:
        _apply_row_choices(block, layout, choices)
    block.leave_out(_notes_and_legends(block, layout))
    for column in block.having(*layout.summarised):
        cells = block.cells(column)
        names = set(filter(is_summary, set(cells)))
        found = [row for row, name in zip(block.rows, cells, strict=True) if name in names]
        # An event may be called "Total", but nobody lists it last.
        if column.role != "event" or found == block.rows[len(block.rows) - len(found) :]:
            block.leave_out(dict.fromkeys(found, _("a summary")))


def _apply_row_choices(block: Block, layout: Layout, choices: Choices) -> None:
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
    """Those by which a choice can name it, folded. A number always means the row's number."""
    names = [*block.across(row, block.having(*layout.keys, *layout.implied)), *block.sheet.filled(row)[:1]]
    return [str(row + 1), *(fold(name) for name in names if name and not name.isdecimal())]


def runs(rows: Sequence[int]) -> list[list[int]]:
    """The rows, parted where an empty one lies between."""
    return [[row for _index, row in run] for _key, run in groupby(enumerate(rows), lambda x: x[1] - x[0])]


def _notes_and_legends(block: Block, layout: Layout) -> dict[int, str]:
    sheet, found = block.sheet, dict[int, str]()
    # Where a name alone makes a row, as in a list of questions, only what calls itself a note is one.
    may_be_lone = not layout.wide and any(len(columns) == 1 for columns in layout.required)
    width = sum(bool(column.heading) for column in block.columns)
    is_whole = len(block.columns) > block.columns[-1].index and max(
        map(len, sheet.rows[: block.header[-1] + 1])
    ) <= len(block.columns)
    filled = sheet.filled if is_whole else lambda row: list(filter(None, block.across(row)))
    for place, run in enumerate(runs(block.rows)):
        is_set_off = place > 0 or run[0] > block.header[-1] + 1
        for position, row in enumerate(run):
            if len(cells := filled(row)) > 2 and (position or not is_set_off):
                continue
            if not cells:
                continue
            is_lone, rest = len(cells) == 1, run[position + 1 :] if heads_notes(cells[0]) else []
            is_narrow = all(len(filled(x)) < max(width, 3) or heads_notes(filled(x)[0]) for x in rest)
            if (
                heads_notes(cells[0])
                and row != block.rows[0]
                and (is_lone or is_set_off)
                and (is_narrow or (is_set_off and not position))
            ):
                found |= dict.fromkeys([row, *rest], _("notes or a legend"))
                break
            if (is_lone and (row in sheet.banners or is_remark(cells[0]))) or (
                is_lone and not may_be_lone and width > 1 and is_prose(cells[0]) and (not layout.wide or place)
            ):
                found[row] = _("a note or a heading")
    return found
