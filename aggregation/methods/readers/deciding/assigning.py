"""Giving each column and row of a block of ratings its role."""

import re
from collections import Counter
from collections.abc import Sequence

from aggregation.methods.readers import names
from aggregation.methods.readers.deciding import orientation, weighting
from aggregation.methods.readers.deciding.legends import leave_out_legends, leave_out_side_legend
from aggregation.methods.readers.deciding.lines import Line, Verdict
from aggregation.methods.readers.deciding.outsiders import Judge
from aggregation.methods.readers.surveys import bookkeeping, responses
from aggregation.methods.readers.surveys import columns as survey_columns
from aggregation.methods.readers.words.layout import RATINGS
from aggregation.methods.readers.words.roles import LONG, Roles
from fuzzy.scales import MAX_TERMS
from tabular import fold
from tabular.numbers import is_number
from tabular.reading import columns
from tabular.reading.account import Column
from tabular.reading.words import is_remark, is_summary, round_in
from tabular.wording import gettext as _
from tabular.wording import quoted

_CONFIDENCE_OF = re.compile(
    r"(.+?)[ _:(-]+(?:confidence|conf\.?)\)?(?: ?\(?%\)?)?|(?:confidence|conf\.?)[ _:(-]+(.+?)\)?", re.I
)


def assign(roles: Roles) -> None:
    """What stays open is left as a problem of the block."""
    block = roles.block
    responses.leave_out_import_ids(block)
    orientation.mark_bookkeeping(roles)
    leave_out_side_legend(roles)
    orientation.settle_known_headings(roles)
    orientation.choose_vocabulary(roles)
    orientation.orient(roles)
    if roles.is_survey:
        responses.leave_out_trials(block)
    if roles.each_row:
        leave_out_legends(roles)
    columns.leave_out_margins(block)
    columns.prefer_own_names(block, ("weight", "group"))
    if roles.each_row == LONG:
        _assign_long(roles)
    elif roles.each_row:
        _assign_wide(roles)


def _assign_long(roles: Roles) -> None:
    block, rated = roles.block, roles.rated()
    rounds = [column for column in rated if round_in(column.heading)[0] is not None]
    if not block.first("answer") and (len(rounds) > 1 or len(rated) == 1):
        for column in rounds or rated:
            column.role = "answer"
    elif not block.first("answer"):
        cause = _("a table with “event” and “expert” also needs the column “answer”")
        block.complain(block.header[-1], None, cause, "--column HEADING=answer")
    elif not all(round_in(f"{column.above} {column.heading}")[0] for column in block.having("answer")):
        columns.prefer_own_names(block, ["answer"])
        columns.check_once(block, block.having("answer"))
    names.screen_long_table(block)
    for column in block.having(""):
        column.leave_out(_("not needed beside event, expert and answer"))


def _assign_wide(roles: Roles) -> None:
    block, by_event = roles.block, roles.each_row == "event"
    _release_misnamed(roles)
    _pair_confidences(roles)
    if not by_event:
        weighting.doubt_columns(roles)
    elif roles.key:
        weighting.find_rows_on_experts(roles)
    # Summaries go first, or their decimals would make every column look wrong.
    lines = _row_lines(roles, roles.rated())
    _apply_to_rows(roles, lines, Judge(lines, roles.vocabulary, are_experts=not by_event).summaries())
    _judge_columns(roles)
    _judge_rows(roles)
    answers = block.having("answer")
    if by_event and not roles.choices.each_row and _is_a_tally(roles):
        cause = _("the columns seem to count the votes for each term, but Tholos needs each expert’s own answers")
        block.complain(block.header[-1], None, cause, "--each-row event")
    if not answers and not block.problems:
        roles.each_row = ""
    elif answers and all(_names_nobody(column.heading) for column in answers):
        # The sheet or the title must say whose answers these are.
        block.lacks = "expert" if by_event else "" if roles.is_survey else "event"


def _release_misnamed(roles: Roles) -> None:
    """An expert may be called "Group", and a question "Weight", "Label" or "Score"."""
    block, by_event = roles.block, roles.each_row == "event"
    for column in block.having("weight", "group") if by_event else block.having("label"):
        is_in_words = not all(map(is_number, filter(None, block.cells(column))))
        if not column.is_chosen and is_in_words and roles.is_rated(column):
            column.role = ""
        else:
            column.leave_out(_("it belongs to no expert") if by_event else _("text"))
    named = [column for column in block.having("answer") if not column.is_chosen]
    for column in named if named and len(roles.rated()) > len(named) else ():
        column.role = ""


def _is_a_tally(roles: Roles) -> bool:
    """Whether the headings are a scale's terms, and the cells count the votes. Experts may be 1 to 5 too."""
    block, answers = roles.block, roles.block.having("answer")
    headings = [column.heading for column in answers]
    if not 2 < len(headings) <= MAX_TERMS or not all(map(roles.vocabulary.may_rate, headings)):
        return False
    rows = [[cell for cell in block.across(row, answers) if cell] for row in block.rows]
    if not all(cell.isdecimal() and len(cell) < 5 for cells in rows for cell in cells):
        return False
    is_worded = len(headings) > 3 and not any(map(str.isdecimal, headings))
    sums, kinds = {sum(map(int, cells)) for cells in rows}, {tuple(sorted(cells)) for cells in rows}
    return is_worded or (len(sums) == 1 and len(kinds) > 2)


def _names_nobody(heading: str) -> bool:
    """Such as "Rating" or "Round 2". A bare "R2" may be a rater or a risk."""
    rest = round_in(heading)[1]
    return RATINGS.name_of(rest)[0] == "answer" or (not rest and len(heading) > 3)


def _pair_confidences(roles: Roles) -> None:
    by_name = {fold(column.heading): column for column in roles.undecided()}
    for column in (x for x in roles.undecided() if len(x.heading) < 300):
        if (match := _CONFIDENCE_OF.fullmatch(column.heading)) and (owner := by_name.get(fold(match[1] or match[2]))):
            column.role, column.unit = "confidence", "%" * ("%" in column.heading)
            roles.confidence_of[owner.index] = column


def _judge_columns(roles: Roles) -> None:
    block, key = roles.block, roles.key
    candidates = [x for x in block.columns if x.role == "answer" or (x.heading and not x.role)]
    start = key.index if key and any(column.index > key.index for column in candidates) else 0
    rows = set(block.rows) if block.sheet.statistics else set()
    computed = Counter(index for row, index in block.sheet.statistics if row in rows)
    lines = [
        Line(
            column.heading,
            block.cells(column),
            roles.vocabulary,
            is_chosen=column.is_chosen or (column.role == "answer" and len(candidates) == 1),
            is_computed=2 * computed[column.index] > len(block.rows),
            is_bookkeeping=bookkeeping.is_bookkeeping(column),
            is_before=column.index < start,
        )
        for column in candidates
    ]
    if roles.is_survey:
        verdicts = survey_columns.judge(candidates, lines, roles.vocabulary)
    else:
        verdicts = Judge(lines, roles.vocabulary, are_experts=roles.each_row == "event").columns()
    for place, column in enumerate(candidates):
        column.role = "answer"
        if verdict := verdicts.get(place):
            _apply_to_column(roles, column, verdict)


def _apply_to_column(roles: Roles, column: Column, verdict: Verdict) -> None:
    if verdict.is_remark:
        note = _("the column {name} was read as an event, though {why}")
        roles.block.notes.append(note.format(name=quoted(column.name), why=verdict.why))
    elif verdict.is_asked and roles.each_row == "expert" and bookkeeping.is_surely_bookkeeping(column):
        column.leave_out(_("bookkeeping"))
    else:
        column.leave_out(verdict.why)
        if verdict.is_asked:
            roles.ask_about_column(column, verdict.why, "answer|ignore")


def _row_lines(roles: Roles, answers: Sequence[Column]) -> list[Line]:
    """A row with no name of its own may have a summary's in its first cell."""
    block, indexes = roles.block, {column.index for column in answers}
    computed = Counter(row for row, index in block.sheet.statistics if index in indexes)
    own = block.cells(roles.key) if roles.key else [""] * len(block.rows)
    return [
        Line(
            name or next(filter(is_summary, block.sheet.filled(row)[:1]), ""),
            block.across(row, answers),
            roles.vocabulary,
            is_chosen=row in block.chosen_rows,
            is_computed=2 * computed[row] > len(answers),
        )
        for row, name in zip(block.rows, own, strict=True)
    ]


def _judge_rows(roles: Roles) -> None:
    block, are_people = roles.block, roles.is_survey or not roles.key
    lines = _row_lines(roles, block.having("answer"))
    judge = Judge(lines, roles.vocabulary, are_experts=roles.each_row == "expert")
    verdicts = {} if are_people else judge.rows()
    for place, line in enumerate(lines):
        if line.counts or place in verdicts:
            continue
        if are_people or not line.name:
            verdicts[place] = Verdict(_("no answers"))
        elif line.name.endswith(":") or is_remark(line.name) or _heads_a_section(roles, judge, place):
            verdicts[place] = Verdict(_("a note or a heading"))
    _apply_to_rows(roles, lines, verdicts)
    if roles.is_survey:
        responses.note_unfinished(block)
        for row in responses.typed_in(block, block.having("answer")):
            roles.ask_about_row(row, "", _("the survey tool did not write it"), "data|ignore")


def _heads_a_section(roles: Roles, judge: Judge, place: int) -> bool:
    """Words alone in a row, just above a numbered name."""
    is_alone = len(roles.block.sheet.filled(roles.block.rows[place])) == 1
    name = judge.names[place]
    return is_alone and place + 1 in judge.kin and names.stem(name) is None and not (name.isupper() and name.isalpha())


def _apply_to_rows(roles: Roles, lines: Sequence[Line], verdicts: dict[int, Verdict]) -> None:
    block, left = roles.block, {}
    for place, verdict in verdicts.items():
        row, name = block.rows[place], lines[place].name
        if verdict.is_remark:
            note = _("the row {name} was read as an event, though {why}")
            block.notes.append(note.format(name=quoted(name), why=verdict.why))
            continue
        left[row] = verdict.why
        if verdict.is_asked:
            roles.ask_about_row(row, name, verdict.why, "data|ignore")
    block.leave_out(left)
