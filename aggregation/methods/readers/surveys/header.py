"""The header of a table in which no heading is known, as where the headings are a survey's questions."""

from aggregation.methods.readers.surveys.bookkeeping import MOMENT
from aggregation.methods.readers.words.layout import RATINGS
from aggregation.methods.readers.words.terms import Vocabulary
from tabular import Choices
from tabular.reading.blocks import HEADER_WITHIN_ROWS
from tabular.reading.headers import Header, header_of
from tabular.sheet import Sheet

# SurveyMonkey's second headings for a question that has no rows.
_NO_WORDING = ("Response", "Open-Ended Response")


def guess_header(sheet: Sheet, vocabulary: Vocabulary, choices: Choices) -> Header | None:
    """It is the widest row that holds no answers. The row above or beneath may belong to it."""
    rows = range(min(HEADER_WITHIN_ROWS, len(sheet.rows)))
    data = [row for row in rows if _is_data(sheet, row, vocabulary)]
    end = max(data, default=len(rows) - 1)
    candidates = [row for row in range(end) if row not in data and len(sheet.filled(row)) > 1]
    if not candidates or choices.header_row:
        return None

    def merit(row: int) -> tuple[bool, int, int]:
        # A respondent who wrote much and rated little can be wider than the header, but comes after the first answers.
        heads_data = any(x > row and len(sheet.rows[x]) <= len(sheet.rows[row]) + 1 for x in data)
        return heads_data, len(set(sheet.filled(row))) + len(sheet.rows[row]), -row

    row = max(candidates, key=merit)
    is_next_as_wide = row + 1 in candidates and len(sheet.filled(row + 1)) >= 0.8 * len(sheet.filled(row))
    own = [row]
    if _heads_groups(sheet, row) or (data and is_next_as_wide):
        own = [row, row + 1]
    elif row - 1 in candidates and (_heads_groups(sheet, row - 1) or len(sheet.filled(row - 1)) > 2):
        own = [row - 1, row]
    header = header_of(sheet, tuple(own), RATINGS, choices)
    for column in (x for x in header.columns if x.above and x.heading in _NO_WORDING):
        column.heading, column.above = column.above, ""
    return header


def _is_data(sheet: Sheet, row: int, vocabulary: Vocabulary) -> bool:
    cells = sheet.filled(row)
    if any(map(MOMENT.fullmatch, cells)):
        return True
    # Beneath a question, the headings of its columns may be the answers that it offers.
    rated = sum(map(vocabulary.may_rate, cells[:2_000]))
    return rated > 0 and 2 * rated >= len(cells[:2_000]) - 1 and not _heads_groups(sheet, row - 1)


def _heads_groups(sheet: Sheet, upper: int) -> bool:
    """Whether the next row starts further right, and has cells beneath gaps or merged cells of this one."""
    lower = sheet.rows[upper + 1] if 0 <= upper < len(sheet.rows) - 1 else []
    if not lower or lower[0] or not sheet.cell(upper, 0) or any(map(MOMENT.fullmatch, lower)):
        return False
    gaps = (index for index, cell in enumerate(lower) if cell and sheet.cell(upper, index) == "")
    return any(gaps) or any(x and sheet.cell(upper, i) == sheet.cell(upper, i - 1) for i, x in enumerate(lower) if i)
