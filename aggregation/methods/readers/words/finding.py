"""Finding the blocks of ratings in a file, on whichever sheets they are."""

from collections import Counter
from collections.abc import Sequence

from aggregation.methods.readers import names
from aggregation.methods.readers.deciding.assigning import assign
from aggregation.methods.readers.limits import check_block
from aggregation.methods.readers.side_tables import set_aside
from aggregation.methods.readers.surveys.header import guess_header
from aggregation.methods.readers.words.layout import COLUMN_ROLES, PERSON, RATINGS, ROW_ROLES
from aggregation.methods.readers.words.roles import LONG, Roles
from aggregation.methods.readers.words.terms import Vocabulary
from tabular import Reading, Source, fold
from tabular.choices import IGNORE
from tabular.reading import columns
from tabular.reading.account import Block
from tabular.reading.blocks import blocks_of
from tabular.reading.layout import heading_key
from tabular.reading.sheets import begin, choose_sheets
from tabular.sheet import Sheet
from tabular.table import no_header
from tabular.wording import gettext as _


def find_ratings(
    file: Source, vocabulary: Vocabulary, *, is_one_of_several: bool = False
) -> tuple[Reading, list[Roles]]:
    with set_aside(file, RATINGS) as source:
        reading = begin(source, RATINGS, COLUMN_ROLES, ROW_ROLES)
        blocks = [block for sheet in reading.sheets for block in _blocks(source, sheet, vocabulary)]
        roles = {x: Roles(x, vocabulary, source.choices, is_one_of_several=is_one_of_several) for x in blocks}
        gaps: dict[Sheet, int | None] = {}
        for block, each in roles.items():
            check_block(block)
            # A legend beside one block may reach down beside the next.
            each.gap = gaps.get(block.sheet)
            assign(each)
            gaps[block.sheet] = each.gap
        _find_sheets_of_experts(list(roles.values()))
        rated = {block.sheet for block in blocks if _has_answers(roles[block])}
        by_sheet: dict[Sheet, list[Block]] = {x: [] for x in rated or _likeliest_sheet(list(roles.values()))}
        for block in blocks:
            by_sheet.get(block.sheet, []).append(block)
        choose_sheets(source, reading, RATINGS, lambda sheet: by_sheet.get(sheet, []))
        if not reading.blocks:
            raise no_header(source, reading, RATINGS)
        left_out = {column.heading for block in reading.blocks for column in block.having(IGNORE)}
        for block in reading.blocks:
            _check(roles[block], left_out, is_beside_ratings=block.sheet in rated)
    found = [roles[block] for block in reading.blocks if roles[block].each_row]
    reading.each_row = found[0].each_row if found else ""
    return reading, found


def _blocks(source: Source, sheet: Sheet, vocabulary: Vocabulary) -> list[Block]:
    choices = source.choices
    if choices.sheets and sheet.name and fold(sheet.name) not in map(fold, choices.sheets):
        return []
    return blocks_of(source.name, sheet, RATINGS, choices, lambda x: guess_header(x, vocabulary, choices))


def _has_answers(roles: Roles) -> bool:
    """A sheet with the terms beside their codes has none."""
    block = roles.block
    answers = [column for column in block.having("answer") if any(block.cells(column))]
    if block.problems and not any(RATINGS.is_key(column.heading) for column in block.columns):
        cells = (cell for row in block.rows for cell in block.across(row) if cell)
        if len(answers) < 3 and all(map(roles.vocabulary.may_rate, cells)):
            return False
    return bool(roles.each_row and answers)


def _likeliest_sheet(found: Sequence[Roles]) -> list[Sheet]:
    """A table whose answers cannot be made out is still the one that the user must be told about."""
    keyed = [x for x in found if x.block.having("event", "expert") or (x.each_row and x.block.problems)]
    return [x.block.sheet for x in keyed or [x for x in found if x.choices.header_row]][:1]


def _check(roles: Roles, left_out: set[str], *, is_beside_ratings: bool) -> None:
    """`left_out` holds the headings that any block leaves out. Such a column is no expert where it is empty."""
    block = roles.block
    for column in (x for x in block.having("answer") if x.heading in left_out and not any(block.cells(x))):
        column.leave_out("")
    columns.check_once(block, block.having("event", "expert", "round", "group", "weight"))
    columns.check_cells(block, [x for x in block.columns if x.role not in (IGNORE, "")], ("label", PERSON, "group"))
    if not roles.each_row and is_beside_ratings:
        block.leave_out(dict.fromkeys(block.rows, _("no ratings")))
    elif not roles.each_row and block.rows:
        cause = _(
            "the header needs “event” and a column for each expert, or “event”, “expert” and “answer”; no column "
            "holds ratings"
        )
        block.complain(block.header[-1], None, cause)


def _find_sheets_of_experts(found: Sequence[Roles]) -> None:
    """Blocks that rate the same events under one and the same heading, such as "Your answer", are one expert's each."""
    starts: dict[Roles, tuple[str, str]] = {}
    for roles in found:
        block, answers = roles.block, roles.block.having("answer")
        if roles.each_row not in ("", LONG) and roles.key and block.rows and len(answers) == 1:
            starts[roles] = heading_key(answers[0].heading), fold(block.cells(roles.key)[0])
    shared = {heading for (heading, _first), count in Counter(starts.values()).items() if count > 1}
    for roles, (heading, _first) in starts.items():
        if heading in shared and names.stem(roles.block.having("answer")[0].heading) is None:
            roles.block.lacks = "expert" if roles.each_row == "event" else "event"
