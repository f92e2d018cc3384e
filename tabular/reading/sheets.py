"""Which sheets of a file hold a table, and what their names and their blocks' titles stand for."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice

from tabular import text
from tabular.choices import IGNORE, Choices
from tabular.reading.account import Block, Reading
from tabular.reading.blocks import HEADER_WITHIN_ROWS, best_header
from tabular.reading.headers import names_of
from tabular.reading.layout import Layout
from tabular.reading.rows import row_names
from tabular.reading.words import is_statistic, is_summary, round_in
from tabular.sheet import Sheet
from tabular.source import Source
from tabular.text import fold
from tabular.wording import gettext as _
from tabular.wording import listing, quoted
from tabular.workbooks import is_workbook, read_sheets

Finder = Callable[[Sheet], list[Block]]

_NOT_A_PERSON = re.compile(r"template|blank|example|instructions?|master|combined|all|results?")


def sheets_of(source: Source, layout: Layout, notes: list[str] | None = None, *, head: bool = False) -> list[Sheet]:
    """A text file is one sheet, split at the separator that suits the layout best. `head` is content with its start."""
    if is_workbook(source):
        if "" not in source.parsed:
            source.parsed[""] = read_sheets(source)
        return source.parsed[""]
    content, guess = text.decode(source)
    if guess and notes is not None:
        note = _("{file} is not UTF-8 and was read as {encoding}. If letters look wrong, save it as CSV UTF-8.")
        notes.append(note.format(file=source.name, encoding=guess))
    present = [each for each in text.SEPARATORS if each in content] or [","]
    starts = [
        Sheet("", list(islice(text.split(source, content, x, strict=False), HEADER_WITHIN_ROWS + 2)), x)
        for x in (present if head or len(present) > 1 else ())
    ]
    best = max(starts, key=lambda sheet: _merit(sheet, layout, source.choices), default=Sheet(separator=present[0]))
    if head:
        return [best]
    if best.separator not in source.parsed:
        sheet = Sheet(separator=best.separator)
        for number, cells in enumerate(text.split(source, content, best.separator)):
            sheet.put(number, cells)
        source.parsed[best.separator] = [sheet]
    return source.parsed[best.separator]


def _merit(sheet: Sheet, layout: Layout, choices: Choices) -> tuple[int, int, int]:
    header = best_header(sheet, layout, choices)
    fit = (len(header.known), sum(bool(x.heading) for x in header.columns)) if header else (0, 0)
    # The right separator is in every row, while a comma is only in some sentences.
    return fit[0], sum(len(row) > 1 for row in sheet.rows), fit[1] or sum(map(len, sheet.rows))


def begin(source: Source, layout: Layout, roles: Sequence[str] = (), row_roles: Sequence[str] = ()) -> Reading:
    """An empty account of this table, which the source keeps."""
    notes: list[str] = []
    roles = list(dict.fromkeys([*(roles or layout.columns), IGNORE]))
    reading = Reading(source.name, layout.name, sheets_of(source, layout, notes), roles, remarks=notes)
    reading.row_roles = (*reading.row_roles, *row_roles)
    source.readings[layout.name] = reading
    for said, known in ((source.choices.columns, roles), (source.choices.rows, reading.row_roles)):
        if unknown := [role for role in said.values() if role not in known]:
            cause = _("{role} is not a role in the {table} table; use one of {roles}")
            raise source.error(cause.format(role=quoted(unknown[0]), table=layout.name, roles=listing(known, 20)))
    if not any(sheet.rows for sheet in reading.sheets):
        raise source.error(_("the file is empty"))
    return reading


def choose_sheets(source: Source, reading: Reading, layout: Layout, find: Finder) -> None:
    """Give the reading its blocks. Other sheets that could have been meant are named in it, or refused."""
    if source.choices.sheets and is_workbook(source):
        blocks = _of_named_sheets(source, reading, layout, find)
    else:
        blocks = _of_likely_sheets(source, reading, layout, find)
    reading.blocks = [block for block in blocks if block.rows or block.left_out or block.roles] or blocks[:1]
    _read_titles(reading.blocks, layout)
    _note_idle_choices(reading, layout, source.choices)


def _of_named_sheets(source: Source, reading: Reading, layout: Layout, find: Finder) -> list[Block]:
    named = {fold(sheet.name): sheet for sheet in reading.sheets}
    if unknown := [name for name in source.choices.sheets if fold(name) not in named]:
        cause = _("there is no sheet {name}, only {sheets}")
        raise source.error(cause.format(name=quoted(unknown[0]), sheets=_names(reading.sheets)), option="--sheet")
    found = {named[fold(name)]: find(named[fold(name)]) for name in source.choices.sheets}
    if len(found) > 1 and (empty := [sheet for sheet, blocks in found.items() if not blocks]):
        cause = _("there is no {table} table on the sheet {sheet}")
        raise source.error(cause.format(table=layout.name, sheet=_names(empty)), option="--sheet")
    return [block for blocks in found.values() for block in blocks]


def _of_likely_sheets(source: Source, reading: Reading, layout: Layout, find: Finder) -> list[Block]:
    found = {sheet: blocks for sheet in reading.sheets if sheet.rows and (blocks := find(sheet))}
    found = {sheet: blocks for sheet, blocks in found.items() if any(x.rows for x in blocks)} or found
    reading.blocks = next(iter(found.values()), [])  # so that a refusal has something to show
    chosen = [block for sheet in (_meant(source, layout, found) if found else ()) for block in found.pop(sheet)]
    if len(taken := {block.sheet for block in chosen}) > 1:
        for sheet in (x for x in reading.sheets if x not in taken and x not in found and not x.hidden):
            if not _is_no_part(sheet):
                _check_unread(source, sheet, chosen[0], layout)
    known = {column.role for block in chosen for column in block.columns} - {"", IGNORE}
    for sheet, blocks in found.items():
        if layout.wide or known <= {column.role for block in blocks for column in block.columns}:
            reading.unread[sheet.name] = _("it holds such a table too") + _(", but is hidden") * sheet.hidden
    return chosen


def _is_no_part(sheet: Sheet) -> bool:
    return is_summary(sheet.name) or bool(_NOT_A_PERSON.fullmatch(fold(sheet.name)))


def _check_unread(source: Source, sheet: Sheet, like: Block, layout: Layout) -> None:
    """Where each expert or round has a sheet, one with much the same header must not be lost for a changed word."""
    headings = {fold(column.heading) for column in like.columns if column.heading}
    of_answers = {fold(column.heading) for column in like.having(*layout.repeated)}
    for row, cells in enumerate(sheet.rows[:HEADER_WITHIN_ROWS]):
        if 2 * len(headings.intersection(map(fold, cells))) <= len(headings):
            continue
        beneath = range(row + 1, len(sheet.rows))
        if any(any(sheet.column(index, beneath)) for index, cell in enumerate(cells) if fold(cell) in of_answers):
            cause = _(
                "the sheet {sheet} looks like {other}, but cannot be read like it; make its headings and answers "
                "alike, or choose the sheets to read"
            )
            raise source.error(
                cause.format(sheet=quoted(sheet.name), other=quoted(like.sheet.name)), option="--sheet NAME"
            )


def _names(sheets: Sequence[Sheet]) -> str:
    return listing(quoted(sheet.name) for sheet in sheets)


def _meant(source: Source, layout: Layout, found: dict[Sheet, list[Block]]) -> list[Sheet]:
    sheets = [sheet for sheet in found if not sheet.hidden] or list(found)
    if len(sheets) == 1:
        return sheets
    named = [sheet for sheet in sheets if fold(sheet.name) in (layout.name, layout.other_sheet_name)]
    parts = [x for x in sheets if not _is_no_part(x)] or sheets
    lacking = [sheet for sheet in parts if all(block.lacks for block in found[sheet])]
    if len(lacking) > 1 and len(lacking) == len(parts):
        return lacking
    rounds = [sheet for sheet in parts if round_in(sheet.name)[0] is not None] if "round" in layout.implied else []
    others = named or [sheet for sheet in parts if round_in(sheet.name)[0] is None]
    if rounds and all(round_in(sheet.name)[0] != 1 for sheet in rounds) and len(others) == 1:
        return [*others, *rounds]
    if named or len(rounds) > 1:
        return named[:1] if len(rounds) < 2 else rounds
    keyed = [sheet for sheet in parts if any(x.heading and layout.is_key(x.heading) for x in found[sheet][0].columns)]
    if len(keyed or parts) == 1:
        return keyed or parts
    cause = _("several sheets could hold the table ({sheets}); choose, or name the right one “{table}”")
    raise source.error(cause.format(sheets=_names(sheets), table=layout.name), option="--sheet NAME")


def _read_titles(blocks: Sequence[Block], layout: Layout) -> None:
    if "round" in layout.implied and len(blocks) > 1:
        _read_rounds([block for block in blocks if not block.first("round")])
    lacking = [block for block in blocks if block.lacks]
    for block, name in zip(lacking, _telling_titles(lacking), strict=True):
        if is_summary(name) or (block.lacks == "expert" and is_statistic(name)):
            block.leave_out(dict.fromkeys(block.rows, _("a summary")))
        elif name:
            block.implied[block.lacks] = name
        else:
            cause = _("the header needs the column “{column}”, or there must be a sheet or a block for each {column}")
            block.complain(block.header[-1], None, cause.format(column=block.lacks))


def _read_rounds(blocks: Sequence[Block]) -> None:
    numbers: list[int | None] = []
    for before, block in zip([None, *blocks], blocks, strict=False):
        number = next((x for title in block.titles if (x := round_in(title)[0]) is not None), None)
        numbers.append(numbers[-1] if number is None and before and before.sheet is block.sheet else number)
    if set(numbers) == {None}:
        return
    for block, number in zip(blocks, numbers, strict=True):
        if number is None and 1 in numbers:
            cause = _("this part names no round, but others do; put “Round” and its number above it")
            block.complain(block.header[0], None, cause, "--sheet NAME" if block.sheet.name else "")
        block.implied["round"] = str(1 if number is None else number)


def _telling_titles(blocks: Sequence[Block]) -> list[str]:
    """Of each block's titles, the nearest that tells the blocks of a round apart. All are "" if none does."""
    texts = [[_whose(title) for title in block.titles] for block in blocks]
    sizes = Counter(block.implied.get("round") for block in blocks)
    uses = Counter((block.implied.get("round"), x) for block, own in zip(blocks, texts, strict=True) for x in set(own))
    found = []
    for block, own in zip(blocks, texts, strict=True):
        number = block.implied.get("round")
        # A sheet's name is surer than a line above its table, which may be a date.
        order = own[-1:] + own[:-1]
        telling = [x for x in order if x and uses[number, x] < sizes[number]]
        found.append(min(telling, key=lambda x: uses[number, x], default=""))
    return found


def _whose(title: str) -> str:
    return re.sub(r"^(?:expert|name|event|question) ?: ?", "", round_in(title)[1], flags=re.IGNORECASE)


def _note_idle_choices(reading: Reading, layout: Layout, choices: Choices) -> None:
    used = {name for block in reading.blocks for x in block.columns if x.is_chosen for name in names_of(x)}
    rows = {name for block in reading.blocks for row in block.chosen_rows for name in row_names(block, row, layout)}
    idle = [
        quoted(x) for said, met in ((choices.columns, used), (choices.rows, rows)) for x in said if fold(x) not in met
    ]
    if idle and reading.blocks:
        note = _("{file} has no column or row {names}, so that choice has no effect.")
        reading.remarks.append(note.format(file=reading.file, names=listing(idle)))
