"""Writing a worksheet: text stays text, numbers stay numbers, and row 1 is the header."""

import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

SCIENTIFIC = "0.000E+00"
DECIMAL = "0.00000"
MIXED = "[>=0.001]0.00000;[>0]0.000E+00;General"

Value = str | float | None

_HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_HEADER_FILL = PatternFill("solid", fgColor="0B5F66")


@dataclass(frozen=True)
class Column:
    heading: str
    width: float = 14
    number_format: str | None = None


def new_book() -> Workbook:
    book = Workbook(write_only=True)
    book.properties.creator = "Tholos"
    return book


def saved(book: Workbook) -> bytes:
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def add_table(book: Workbook, title: str, columns: Sequence[Column], rows: Iterable[Sequence[Any]]) -> None:
    sheet = _sheet(book, title, columns)
    count = 1
    for row in rows:
        sheet.append([_cell(sheet, value, column.number_format) for value, column in zip(row, columns, strict=False)])
        count += 1
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{count}"


def add_facts(
    book: Workbook, title: str, columns: Sequence[Column], facts: Iterable[tuple[str, Value, str | None]]
) -> None:
    """A sheet of (name, value, number format), with long values wrapped."""
    sheet = _sheet(book, title, columns)
    for number, (name, value, number_format) in enumerate(facts, start=2):
        cells = [_styled(sheet, name), _styled(sheet, value, number_format)]
        for cell in cells:
            cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
        sheet.row_dimensions[number].height = 15 * math.ceil(max(len(str(value)), 1) / columns[1].width) + 2
        sheet.append(cells)


def _sheet(book: Workbook, title: str, columns: Sequence[Column]) -> Any:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "B2"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    header = []
    for index, column in enumerate(columns, start=1):
        # The filter's button takes room beside the heading.
        sheet.column_dimensions[get_column_letter(index)].width = max(column.width, min(len(column.heading), 40) + 4)
        header.append(_styled(sheet, column.heading))
        header[-1].font, header[-1].fill = _HEADER_FONT, _HEADER_FILL
        if column.number_format:
            header[-1].alignment = Alignment(horizontal="right", indent=2)
    sheet.append(header)
    return sheet


def _cell(sheet: Any, value: Value, number_format: str | None) -> Any:
    """A bare value where that is safe, since a cell object costs several times as much."""
    if value is None or value == "":
        return None
    plain = value.isalnum() if isinstance(value, str) else number_format is None
    return value if plain else _styled(sheet, value, number_format)


def _styled(sheet: Any, value: Value, number_format: str | None = None) -> Any:
    if not isinstance(value, str):
        cell = WriteOnlyCell(sheet, value)
        cell.number_format = number_format or "General"
        return cell
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
    cell.data_type = "s"  # openpyxl would store "=…" as a formula and "#N/A" as an error
    if value.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # and Excel would, once someone edits the cell
    return cell
