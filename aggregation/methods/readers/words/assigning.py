"""Giving each column and row of a block of ratings its role."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from aggregation.methods.readers.words import outsiders, surveys
from aggregation.methods.readers.words.layout import RATINGS
from aggregation.methods.readers.words.legends import leave_out_legends, leave_out_side_legend
from aggregation.methods.readers.words.orientation import (
    choose_vocabulary,
    mark_bookkeeping,
    orient,
    settle_known_headings,
)
from aggregation.methods.readers.words.outsiders import Line, Verdict
from aggregation.methods.readers.words.roles import LONG, Roles
from aggregation.methods.readers.words.terms import Vocabulary
from tabular import Choices, fold
from tabular.numbers import is_number
from tabular.reading import columns
from tabular.reading.account import Block, Column
from tabular.reading.words import is_remark, is_summary, round_in
from tabular.wording import gettext as _
from tabular.wording import quoted

_CONFIDENCE_OF = re.compile(
    r"(.+?)[ _:(-]+(?:confidence|conf\.?)\)?(?: ?\(?%\)?)?|(?:confidence|conf\.?)[ _:(-]+(.+?)\)?", re.I
)


def assign(block: Block, vocabulary: Vocabulary, choices: Choices) -> Roles:
    """What stays open is left as a problem of the block."""
    roles = Roles(block, vocabulary, choices)
    surveys.leave_out_trials(block)
    roles.is_survey = mark_bookkeeping(roles)
    leave_out_side_legend(roles)
    settle_known_headings(roles)
    choose_vocabulary(roles)
    orient(roles)
    columns.leave_out_margins(block)
    if roles.each_row == LONG:
        _assign_long(roles)
    elif roles.each_row:
        _assign_wide(roles)
    return roles


def _assign_long(roles: Roles) -> None:
    block = roles.block
    if not block.first("answer") or (len(roles.rated()) > 1 and all(round_in(x.heading)[0] for x in roles.rated())):
        rated = roles.rated()
        if len(rated) == 1 or (rated and all(round_in(x.heading)[0] is not None for x in rated)):
            for column in rated:
                column.role = "answer"
        else:
            cause = _("a table with “event” and “expert” also needs the column “answer”")
            block.complain(block.header[-1], None, cause, "--column HEADING=answer")
    elif len(block.having("answer")) > 1 and not all(
        round_in(f"{x.above} {x.heading}")[0] for x in block.having("answer")
    ):
        columns.check_once(block, block.having("answer"))
    for column in block.having(""):
        column.leave_out(_("not needed beside event, expert and answer"))
    leave_out_legends(roles)
    for key in block.having("expert", "event"):
        cells = block.cells(key)
        summaries = set(filter(is_summary, set(cells)))
        rows = [row for row, name in zip(block.rows, cells, strict=True) if name in summaries]
        if key.role == "expert" or rows == block.rows[len(block.rows) - len(rows) :]:
            block.leave_out(dict.fromkeys(rows, _("a summary")))


def _assign_wide(roles: Roles) -> None:
    block, by_event = roles.block, roles.each_row == "event"
    for column in block.having("weight", "group") if by_event else block.having("label"):
        if (
            not column.is_chosen
            and roles.is_rated(column)
            and not all(map(is_number, filter(None, block.cells(column))))
        ):
            column.role = ""
        else:
            column.leave_out(_("it belongs to no expert") if by_event else _("text"))
    if not by_event and (weight := block.first("weight")) and not weight.is_chosen:
        _doubt_weights(roles, weight)
    named = [x for x in block.having("answer") if not x.is_chosen]
    if named and len(roles.rated()) > len(named):
        for column in named:
            column.role = ""
    _pair_confidences(roles)
    leave_out_legends(roles)
    if by_event:
        _find_rows_on_experts(roles)
    # Summaries go first, or their decimals would make every column look wrong.
    _judge_rows(roles, lambda verdict: verdict.why == _("a summary"), roles.rated())
    _judge_columns(roles)
    _judge_rows(roles, lambda verdict: True, block.having("answer"))
    answers = block.having("answer")
    if not answers and not block.problems:
        roles.each_row = ""
    elif answers and all(_names_nobody(column.heading) for column in answers):
        # The sheet or the title must say whose answers these are.
        block.lacks = "expert" if by_event else "" if roles.is_survey else "event"


def _names_nobody(heading: str) -> bool:
    """Such as "Rating" or "Round 2". A bare "R2" may be a rater or a risk."""
    rest = round_in(heading)[1]
    return RATINGS.name_of(rest)[0] == "answer" or (not rest and len(heading) > 3)


def _doubt_weights(roles: Roles, column: Column) -> None:
    """In a study of criteria, "Weight" may be one of them."""
    cells = [cell for cell in roles.block.cells(column) if cell]
    if cells and not any(map(is_number, cells)):
        column.role = ""
    elif (
        cells
        and all(map(roles.vocabulary.rates, cells))
        and not outsiders.odd_ones([x.heading for x in roles.undecided()])[0]
    ):
        roles.ask_about_column(column, _("it may hold the experts’ weights, or their ratings"), "weight|answer")


def _pair_confidences(roles: Roles) -> None:
    by_name = {fold(column.heading): column for column in roles.undecided()}
    for column in roles.undecided():
        if (match := _CONFIDENCE_OF.fullmatch(column.heading)) and (owner := by_name.get(fold(match[1] or match[2]))):
            column.role, column.unit = "confidence", "%" * ("%" in column.heading)
            roles.confidence_of[owner.index] = column


def _find_rows_on_experts(roles: Roles) -> None:
    """A row of weights or groups, within the table or just above its header."""
    block, key, open_columns = roles.block, roles.key, roles.rated()
    above = [row for row in range(max(block.header[0] - 3, 0), block.header[0]) if block.sheet.rows[row]]
    edges = {*block.rows[:4], *block.rows[-8:]}
    for row in (*above, *sorted(edges)) if key else ():
        name = next(filter(None, block.across(row)), "")
        role, cells = RATINGS.name_of(name)[0], [x for x in block.across(row, open_columns) if x and x != name]
        if row in block.chosen_rows or not cells:
            continue
        are_ratings = all(map(roles.vocabulary.rates, cells))
        if role == "weight" and all(map(is_number, cells)):
            block.roles[row] = role
            if are_ratings and row in edges and key and not outsiders.odd_ones(block.cells(key))[0]:
                roles.ask_about_row(row, name, _("it may hold the experts’ weights, or their ratings"), "weight|data")
        elif role == "group" and not are_ratings:
            block.roles[row] = role
        elif role in ("confidence", "remarks", "round") and row in edges:
            block.leave_out({row: _("no event")})
    block.rows = [row for row in block.rows if row not in block.roles]


def _judge_columns(roles: Roles) -> None:
    block, key = roles.block, roles.key
    candidates = [x for x in block.columns if x.role == "answer" or (x.heading and not x.role)]
    has_answers_after = bool(key and any(x.index > key.index for x in candidates))
    rows = set(block.rows) if block.sheet.statistics else set()
    computed = Counter(index for row, index in block.sheet.statistics if row in rows)
    lines = [
        Line(
            column.heading,
            block.cells(column),
            column.is_chosen or (column.role == "answer" and len(candidates) == 1),
            2 * computed[column.index] > len(block.rows),
            surveys.is_bookkeeping(column),
            bool(key and has_answers_after and column.index < key.index),
        )
        for column in candidates
    ]
    verdicts = outsiders.judge(
        lines,
        outsiders.Setting(
            roles.vocabulary, are_experts=roles.each_row == "event", are_rows=False, is_survey=roles.is_survey
        ),
    )
    for place, column in enumerate(candidates):
        column.role = "answer"
        if not (verdict := verdicts.get(place)):
            continue
        if verdict.is_remark:
            block.notes.append(
                _("the column {name} was read as an event, though {why}").format(
                    name=quoted(column.name), why=verdict.why
                )
            )
            continue
        column.leave_out(verdict.why)
        if verdict.is_asked:
            roles.ask_about_column(column, verdict.why, "answer|ignore")


def _judge_rows(roles: Roles, applies: Callable[[Verdict], bool], answers: Sequence[Column]) -> None:
    block, key = roles.block, roles.key
    names = block.cells(key) if key else [next(filter(None, block.across(row)), "") for row in block.rows]
    indexes = {column.index for column in answers}
    computed = Counter(row for row, index in block.sheet.statistics if index in indexes)
    lines = [
        Line(
            name or next((x for x in block.sheet.filled(row)[:1] if is_summary(x)), ""),
            block.across(row, answers),
            row in block.chosen_rows,
            2 * computed[row] > len(answers),
        )
        for row, name in zip(block.rows, names, strict=True)
    ]
    verdicts = outsiders.judge(
        lines,
        outsiders.Setting(
            roles.vocabulary,
            are_experts=roles.each_row == "expert",
            are_rows=True,
            is_survey=roles.is_survey or not key,
        ),
    )
    left = {}
    for row, line, verdict in ((block.rows[x], lines[x], y) for x, y in verdicts.items() if applies(y)):
        if verdict.is_remark:
            block.notes.append(
                _("the row {name} was read as an event, though {why}").format(name=quoted(line.name), why=verdict.why)
            )
            continue
        left[row] = verdict.why
        if verdict.is_asked:
            roles.ask_about_row(row, line.name, verdict.why, "data|ignore")
    for row, line in zip(block.rows, lines, strict=True):
        if not line.counts and (roles.is_survey or not line.name or not key):
            left.setdefault(row, _("no answers"))
        elif not line.counts and (line.name.endswith(":") or is_remark(line.name)):
            left.setdefault(row, _("a note or a heading"))
    block.leave_out(left)
