"""What a survey tool says of its responses: that one is a preview, spam or unfinished, and that answers are codes."""

from collections.abc import Sequence

from aggregation.methods.readers.surveys.bookkeeping import headings_of, holds_moments
from tabular import fold
from tabular.reading.account import Block, Column, named_rows
from tabular.reading.layout import heading_key
from tabular.wording import gettext as _

_TRIALS = {"survey preview", "survey test", "spam", "imported spam", "preview", "test"}
# Qualtrics's numbers for the same.
_TRIAL_STATUSES = {"1", "2", "8", "9", "12", "17"}
# By a column's heading, what it holds for an unfinished response.
_UNFINISHED = {
    "finished": {"false", "0"},
    "submitdate": {""},
    "datesubmitted": {""},
    "complete": {"incomplete"},
    "completed": {"n", "no"},
}
# Headings of the tools that can export an option's number in place of its words.
_OF_CODING_TOOLS = {"responseid", "submitdate", "urn", "collectorid", "redcapsurveyidentifier", "redcapeventname"}


def _keys(column: Column) -> set[str]:
    return set(map(heading_key, headings_of(column)))


def leave_out_import_ids(block: Block) -> None:
    """Qualtrics's third row of headings."""
    own = (row for row in block.rows[:2] if any(cell.startswith('{"ImportId"') for cell in block.sheet.rows[row]))
    block.leave_out(dict.fromkeys(own, ""))


def leave_out_trials(block: Block) -> None:
    is_qualtrics = any("finished" in _keys(column) for column in block.columns)
    for column in block.columns:
        if (keys := _keys(column)) & {"status", "responsetype", "distributionchannel"}:
            is_coded = "responsetype" in keys or (is_qualtrics and "status" in keys and bool(column.above))
            marks = _TRIALS | _TRIAL_STATUSES if is_coded else _TRIALS
            rows = zip(block.rows, block.cells(column), strict=True)
            block.leave_out({row: _("a preview, a test or spam") for row, cell in rows if fold(cell) in marks})


def note_unfinished(block: Block) -> None:
    """Of the responses that have answers."""
    found: set[int] = set()
    for column in (x for x in block.columns if x.role != "answer"):
        marks = {"[not completed]"}.union(*(_UNFINISHED.get(key, ()) for key in _keys(column)))
        cells = [fold(cell) for cell in block.cells(column)]
        # A column that is empty throughout says nothing.
        found.update(row for row, cell in zip(block.rows, cells, strict=True) if cell in marks and (cell or any(cells)))
    if found := found - block.chosen_rows:
        note = _("unfinished responses count with the answers that they have: {rows} (--row {first}=ignore)")
        block.notes.append(note.format(rows=named_rows(block.sheet.name, sorted(found)), first=min(found) + 1))


def typed_in(block: Block, answers: Sequence[Column]) -> list[int]:
    """The last rows, if the tool wrote nothing in them. Somebody added them, perhaps to sum up the others."""
    taken = {column.index for column in answers}
    others = [column for column in block.columns if column.index not in taken]
    if not any(holds_moments(block.cells(column)) for column in others):
        return []
    last = max((row for row in block.rows if any(block.across(row, others))), default=-1)
    return [row for row in block.rows if row > last and row not in block.chosen_rows]


def may_be_in_codes(block: Block) -> bool:
    return any(_keys(column) & _OF_CODING_TOOLS for column in block.columns)
