"""Finding the blocks of ratings in a file, on whichever sheets they are."""

from collections import Counter
from collections.abc import Sequence

from aggregation.methods.readers.limits import MOST_EVENTS, check_size
from aggregation.methods.readers.words import outsiders, surveys
from aggregation.methods.readers.words.assigning import assign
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
from tabular.table import no_header
from tabular.wording import gettext as _


def find_ratings(source: Source, vocabulary: Vocabulary) -> tuple[Reading, list[Roles]]:
    choices, reading = source.choices, begin(source, RATINGS, COLUMN_ROLES, ROW_ROLES)
    roles: dict[Block, Roles] = {}
    wanted = set(map(fold, choices.sheets))
    for sheet in (x for x in reading.sheets if not wanted or not x.name or fold(x.name) in wanted):
        for block in blocks_of(
            source.name, sheet, RATINGS, choices, lambda x: surveys.guess_header(x, vocabulary, choices)
        ):
            _refuse_early(block)
            roles[block] = assign(block, vocabulary, choices)
    _find_sheets_of_experts(list(roles.values()))
    having = [x for x, each in roles.items() if each.each_row and any(map(any, map(x.cells, x.having("answer"))))]
    # A table whose answers cannot be made out is still the one that the user must be told about.
    keyed = [x for x, each in roles.items() if x.first("event") or x.first("expert") or (each.each_row and x.problems)]
    sheets = {x.sheet for x in having} or {x.sheet for x in (keyed or list(roles if choices.header_row else ()))[:1]}
    choose_sheets(source, reading, RATINGS, lambda sheet: [x for x in roles if x.sheet is sheet and sheet in sheets])
    if not reading.blocks:
        raise no_header(source, reading, RATINGS)
    left_out = {column.heading for block in reading.blocks for column in block.having(IGNORE)}
    for block in reading.blocks:
        for column in (x for x in block.having("answer") if x.heading in left_out and not any(block.cells(x))):
            column.leave_out("")
        used = [x for x in block.columns if x.role not in (IGNORE, "")]
        columns.check_once(block, block.having("event", "expert", "round", "group", "weight"))
        columns.check_cells(block, used, ("label", PERSON, "group"))
        if not roles[block].each_row and block.sheet in {x.sheet for x in having}:
            block.leave_out(dict.fromkeys(block.rows, _("no ratings")))
        elif not roles[block].each_row and block.rows:
            cause = _(
                "the header needs “event” and a column for each expert, or “event”, “expert” and “answer”; no column "
                "holds ratings"
            )
            block.complain(block.header[-1], None, cause)
    found = [roles[block] for block in reading.blocks if roles[block].each_row]
    reading.each_row = found[0].each_row if found else ""
    return reading, found


def _refuse_early(block: Block) -> None:
    """Before each of 400,000 rows is looked at."""
    if len(block.rows) > 2 * MOST_EVENTS or len(block.columns) > 2 * MOST_EVENTS:
        counts = {x.role: len(set(block.cells(x))) for x in block.having("event", "expert")}
        rest = len(block.columns) - 1 if len(counts) < 2 else 0
        if (
            max(counts.values(), default=len(block.rows)) > 2 * MOST_EVENTS
            or rest > 20 * 2 * MOST_EVENTS
            or len(counts) == 2
        ):
            check_size(block.file, counts.get("event", rest), counts.get("expert", rest if counts else len(block.rows)))


def _find_sheets_of_experts(found: Sequence[Roles]) -> None:
    """Blocks that rate the same events under one and the same heading, such as "Your answer", are one expert's each."""
    single = [x for x in found if x.each_row not in ("", LONG) and x.key and len(x.block.having("answer")) == 1]
    keys = [
        (heading_key(x.block.having("answer")[0].heading), fold(x.block.cells(x.key)[0]))
        for x in single
        if x.key and x.block.rows
    ]
    counts = Counter(keys)
    for roles in single:
        heading = roles.block.having("answer")[0].heading
        if outsiders.stems([heading]) == [None] and any(
            x == heading_key(heading) and y > 1 for (x, _first), y in counts.items()
        ):
            roles.block.lacks = "expert" if roles.each_row == "event" else "event"
