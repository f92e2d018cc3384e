"""A survey that asks for each question's lowest, best and highest values, or its quantiles: a row a respondent."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from aggregation.methods.readers.deciding.orientation import mark_bookkeeping, protect_people
from aggregation.methods.readers.limits import check_block, check_estimates
from aggregation.methods.readers.surveys import bookkeeping, responses
from aggregation.methods.readers.surveys.questions import questions
from aggregation.methods.readers.surveys.respondents import Respondents
from aggregation.methods.readers.words.layout import PERSON
from aggregation.methods.readers.words.roles import Roles
from aggregation.methods.readers.words.terms import LIKELIHOODS, Vocabulary, family_of
from tabular import Layout, Row, Source, Table, fold
from tabular.choices import IGNORE, option
from tabular.numbers import is_number
from tabular.reading.account import Column
from tabular.reading.blocks import block_under
from tabular.reading.columns import leave_out_margins
from tabular.reading.headers import header_of, is_scaling
from tabular.reading.sheets import begin, choose_sheets, sheets_of
from tabular.sheet import Sheet, letter
from tabular.table import rows_of
from tabular.units import says_percent, says_power, split_heading
from tabular.wording import gettext as _
from tabular.wording import quoted

_HEADER_WITHIN_ROWS = 5
_FIRST_ROWS = 20
_LONGEST_PART = 40
# What stands between a question and its part. A mark tells more surely than a mere space does.
_GAPS = (re.compile(r" ?[\[:_] ?| [-–—] |(?<=\?)[ .]"), re.compile(r"[ .(-]+"))
_ENDS = {"lowest", "best", "highest"}


class _Part(NamedTuple):
    """Of "Seal leaks [Lowest (%)]": the question "Seal leaks", the role "lowest" and the unit "%"."""

    question: str
    role: str
    unit: str


class _Survey(NamedTuple):
    """`asked` holds each question's columns by its wording."""

    roles: Roles
    asked: dict[str, list[Column]]


def asks_for_numbers(source: Source, sheet: Sheet, layout: Layout) -> bool:
    """A survey that also has several questions in words is one of ratings."""
    if not (survey := _survey_on(source, sheet, layout)):
        return False
    block = survey.roles.block
    firsts = (next(filter(None, block.cells(column)), "") for column in survey.roles.undecided())
    return sum(family_of(cell) == LIKELIHOODS for cell in firsts) < 2


def read_survey(source: Source, layout: Layout, respondents: Respondents) -> Table | None:
    """As a table with a row for each question and respondent. None if the file holds no such survey."""
    sheets = sheets_of(source, layout)
    found = {sheet: survey for sheet in sheets if (survey := _survey_on(source, sheet, layout))}
    if not found:
        return None
    reading = begin(source, layout, [*layout.columns, PERSON])
    choose_sheets(source, reading, layout, lambda sheet: [found[sheet].roles.block] if sheet in found else [])
    if not reading.blocks:
        return None
    first = reading.blocks[0]
    table = Table(source.name, first.sheet.name, first.sheet.separator, first.header[-1] + 1, reading=reading)
    for block in reading.blocks:
        _settle(survey := found[block.sheet])
        check_estimates(source.name, len(table.rows) + len(block.rows) * len(survey.asked))
        table.rows += _rows(survey, layout, respondents)
        table.problems += block.problems
    if not table.rows:
        table.complain(None, None, _("there are no rows below the header"))
    table.check()
    table.columns = list(dict.fromkeys(name for row in table.rows for name in row.cells))
    table.notes = reading.notes(lambda cell: is_number(cell) or bool(family_of(cell)))
    return table


def _survey_on(source: Source, sheet: Sheet, layout: Layout) -> _Survey | None:
    chosen = source.choices.header_row
    for row in [chosen - 1] if chosen else range(_HEADER_WITHIN_ROWS):
        if not _may_head_numbers(sheet, row):
            continue
        # Qualtrics has its codes above the headings, and SurveyMonkey its questions.
        header = header_of(sheet, (row - 1, row) if len(sheet.filled(row - 1)) > 1 else (row,), layout, source.choices)
        if asked := _questions(header.columns, layout):
            block = block_under(source.name, sheet, header, layout, source.choices)
            responses.leave_out_import_ids(block)
            mark_bookkeeping(roles := Roles(block, Vocabulary(None, {}), source.choices, each_row="expert"))
            # Where a heading says what the rows are, and no tool wrote them, this is an ordinary table.
            is_ordinary = block.first("event") or (block.first("expert") and not roles.is_survey)
            # Among several sheets, one that names no people is more likely a summary.
            is_aside = len(sheets_of(source, layout, head=True)) > 1 and not (roles.is_survey or block.first(PERSON))
            own = {name: [block.columns[column.index] for column in columns] for name, columns in asked.items()}
            return None if is_ordinary or is_aside else _Survey(roles, own)
    return None


def _may_head_numbers(sheet: Sheet, row: int) -> bool:
    """A quick test, since every file of answers is asked."""
    texts = set(sheet.filled(row))
    beneath = set[str]().union(*sheet.rows[row + 1 : row + 1 + _FIRST_ROWS])
    return len(texts - beneath) >= len(_ENDS) and any(map(is_number, beneath))


def _questions(columns: list[Column], layout: Layout) -> dict[str, list[Column]]:
    """It gives the columns their roles, provided that some question has all its parts."""
    for comes_last in (True, False):
        groups: dict[str, list[tuple[Column, _Part]]] = {}
        for column in (x for x in columns if x.role in layout.repeated or not (x.role or x.is_chosen)):
            if part := _part(column, layout, comes_last):
                groups.setdefault(part.question, []).append((column, part))
        if any(_is_whole({part.role for _column, part in each}) for each in groups.values()):
            break
    else:
        return {}
    for column in (x for x in columns if x.role in layout.repeated and not x.is_chosen):
        column.role = ""
    asked = {name: each for name, each in groups.items() if len({x.role for _column, x in each} - {"confidence"}) > 1}
    for column, part in (pair for each in asked.values() for pair in each):
        column.role = column.role or part.role
        column.unit = part.unit
        if not column.unit and column.role in layout.measured and is_scaling(part.question):
            column.unit = split_heading(part.question)[1]
    return {name: [column for column, _part in each] for name, each in asked.items()}


def _part(column: Column, layout: Layout, comes_last: bool) -> _Part | None:
    heading = column.heading.removesuffix("]")
    role, unit = layout.name_of(column.heading)
    if role in layout.repeated and column.above:
        return _Part(column.above, role, unit)
    for gaps in _GAPS:
        cuts = [(heading[: gap.start()], heading[gap.end() :]) for gap in gaps.finditer(heading)]
        for question, words in cuts if comes_last else [cut[::-1] for cut in reversed(cuts)]:
            role, unit = layout.name_of(words) if question and len(words) < _LONGEST_PART else ("", "")
            if role in layout.repeated:
                return _Part(question, role, unit)
    return None


def _is_whole(roles: set[str]) -> bool:
    """Quantiles lie on both sides of the median. Questions called Q1 to Q60 do not come so few."""
    levels = sorted(int(role[1:]) for role in roles if role[1:].isdecimal())
    return roles >= _ENDS or (50 in levels[1:-1] and len(levels) < 20 and levels[-1] >= 75)


def _settle(survey: _Survey) -> None:
    """Give the remaining columns their roles, and leave out the rows that are no responses."""
    roles, block = survey.roles, survey.roles.block
    check_block(block)
    protect_people(roles)
    leave_out_margins(block)
    # A column "Name" may name events.
    if not roles.is_survey and all(fold(x.heading) == "name" and not x.is_chosen for x in block.having(PERSON)):
        cause = _(
            "no heading says whether each row is an event or an expert; head the first column “event” or “expert”"
        )
        block.complain(block.header[-1], None, cause, "--column HEADING=event|expert")
    answers = [column for columns in survey.asked.values() for column in columns]
    for column in roles.undecided():
        column.leave_out(_("bookkeeping") if bookkeeping.is_bookkeeping(column) else _("no part of an estimate"))
    for wording, columns in survey.asked.items():
        if not _is_whole({column.role for column in columns}):
            cause = _("{question} needs the lowest, best and highest values, or quantiles on both sides of the median")
            settles = option("--column", letter(columns[0].index), IGNORE)
            block.complain(block.header[-1], columns[0].name, cause.format(question=quoted(wording)), settles)
    responses.leave_out_trials(block)
    block.leave_out({row: _("no answers") for row in block.rows if not any(block.across(row, answers))})
    responses.note_unfinished(block)
    for row in responses.typed_in(block, answers):
        roles.ask_about_row(row, "", _("the survey tool did not write it"), "data|ignore")


def _rows(survey: _Survey, layout: Layout, respondents: Respondents) -> Iterator[Row]:
    block, wordings = survey.roles.block, list(survey.asked)
    codes = block.first("expert")
    experts = block.cells(codes) if codes else respondents.pseudonyms(block, block.having(PERSON))
    bare = [split_heading(wording)[0] if is_scaling(wording) else wording for wording in wordings]
    named = questions([Column(0, wording) for wording in bare], bare, survey.roles.vocabulary)
    shared = block.having("round", "group", "weight")
    for wording, question, columns in zip(wordings, named, survey.asked.values(), strict=True):
        # The label must keep a unit that the grid's stem mentions, since the user is asked about that.
        has_unit = says_percent(wording) or says_power(wording)
        label = wording if has_unit else question.label or wording * (wording != question.id)
        own = replace(block, columns=[*shared, *columns])
        for expert, row in zip(experts, rows_of(own, layout), strict=True):
            yield replace(row, cells=row.cells | {"event": question.id, "label": label, "expert": expert})
