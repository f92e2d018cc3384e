"""The .xls workbooks of Excel 97 to 2003. xlrd reads them, because it tells which cells are shown as percentages."""

import io
from typing import Any

import xlrd

from tabular.sheet import Sheet, as_text
from tabular.source import Extent, Source


def read(source: Source) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=source.content, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    sheets, extent = [], Extent(source)
    extent.add(sheets=book.nsheets)
    for index in range(book.nsheets):
        each = book.sheet_by_index(index)
        sheet = Sheet(each.name, hidden=bool(each.visibility))
        for row in range(each.nrows):
            sheet.put(row, [_text(book, sheet, row, *cell) for cell in enumerate(each.row(row))], extent)
        sheet.merge(((top, left, bottom - 1, right - 1) for top, bottom, left, right in each.merged_cells), extent)
        sheet.hidden_rows = {row for row, looks in each.rowinfo_map.items() if looks.hidden}
        sheet.hidden_columns = {column for column, looks in each.colinfo_map.items() if looks.hidden}
        sheets.append(sheet)
        book.unload_sheet(index)
    return sheets


def _text(book: Any, sheet: Sheet, row: int, column: int, cell: Any) -> str:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return as_text(cell.value, (shown and shown.format_str) or "")
        case xlrd.XL_CELL_DATE:
            sheet.dates.add((row, column))
            return as_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        case xlrd.XL_CELL_TEXT:
            sheet.indent(row, column, cell.value, book.xf_list[cell.xf_index].alignment.indent_level)
        case xlrd.XL_CELL_BOOLEAN:
            return as_text(bool(cell.value))
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return as_text(cell.value)
