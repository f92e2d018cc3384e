"""OpenDocument spreadsheets, as LibreOffice writes them.

A row or a cell can be repeated a million times by one attribute, so nothing is expanded before it is counted.
"""

import re
import zipfile
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from tabular.sheet import UNCALCULATED, Area, Sheet, as_text, is_statistic
from tabular.source import MAX_COLUMNS, Extent, Source
from tabular.text import clean

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
_MARGIN = "{urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0}margin-left"
_LENGTH = re.compile(r"(\d{1,3}(?:\.\d+)?)(pt|mm|cm|in)")
# A step of indentation is ten points.
_STEPS_IN = {"pt": 0.1, "mm": 0.283, "cm": 2.83, "in": 7.2}


class _Margins:
    """How far each style indents a cell. A cell with no style has its column's."""

    def __init__(self) -> None:
        self.of_columns: dict[int, str | None] = {}
        self._steps: dict[str | None, float] = {}

    def add_style(self, style: Element) -> None:
        for each in style.iterfind(f"{_STYLE}paragraph-properties"):
            if length := _LENGTH.fullmatch(each.get(_MARGIN, "")):
                self._steps[style.get(f"{_STYLE}name")] = float(length[1]) * _STEPS_IN[length[2]]

    def steps(self, cell: Element, column: int) -> float:
        return self._steps.get(cell.get(f"{_TABLE}style-name") or self.of_columns.get(column), 0)


def read(source: Source, archive: zipfile.ZipFile) -> list[Sheet]:
    source.check_unpacked(archive.getinfo("content.xml").file_size)
    sheets, sheet, areas, hidden_styles = [], Sheet(), list[Area](), set()
    row, column, extent, margins = 0, 0, Extent(source), _Margins()
    with archive.open("content.xml") as content:
        for _event, element in iterparse(content):
            is_hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
            if element.tag == f"{_STYLE}style" and any(x.get(f"{_TABLE}display") == "false" for x in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_STYLE}style":
                margins.add_style(element)
            elif element.tag == f"{_TABLE}table-column":
                first, column = column, min(column + _count(element, "columns-repeated"), MAX_COLUMNS)
                sheet.hidden_columns.update(range(first, column) if is_hidden else ())
                margins.of_columns |= dict.fromkeys(
                    range(first, column), element.get(f"{_TABLE}default-cell-style-name")
                )
            elif element.tag == f"{_TABLE}table-row":
                times = _count(element, "rows-repeated")
                if cells := _cells(source, sheet, areas, margins, element, row):
                    source.check_extent(row + times, len(cells) * times)
                    for each in range(row, row + times):
                        sheet.put(each, cells.copy(), extent)
                    sheet.hidden_rows.update(range(row, row + times) if is_hidden else ())
                row += times
                element.clear()
            elif element.tag == f"{_TABLE}table":
                sheet.name = element.get(f"{_TABLE}name", "")
                sheet.hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                sheet.merge(areas, extent)
                extent.add(sheets=1)
                sheets.append(sheet)
                sheet, areas, row, column = Sheet(), [], 0, 0
                margins.of_columns.clear()
    return sheets


def _count(element: Element, name: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{name}", 1)), 1)


def _cells(source: Source, sheet: Sheet, areas: list[Area], margins: _Margins, element: Element, row: int) -> list[str]:
    cells: list[str] = []
    column = 0
    for cell in element:
        times = _count(cell, "columns-repeated")
        if cell.tag == f"{_TABLE}table-cell" and (text := _text(cell)):
            source.check_extent(0, column + times)
            cells += [""] * (column - len(cells)) + [text] * times
            if cell.get(f"{_OFFICE}value-type") in ("date", "time"):
                sheet.dates.add((row, column))
            sheet.indent(row, column, "".join(map(_words, cell.findall(f"{_TEXT}p"))), margins.steps(cell, column))
            if is_statistic(cell.get(f"{_TABLE}formula", "").removeprefix("of:")):
                sheet.statistics.add((row, column))
            high, wide = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if high * wide > 1:
                areas.append((row, column, row + high - 1, column + wide - 1))
        column += times
    return cells


def _text(cell: Element) -> str:
    # A comment's paragraphs lie deeper, and are not part of the cell.
    shown = clean(" ".join(map(_words, cell.findall(f"{_TEXT}p"))))
    match cell.get(f"{_OFFICE}value-type"):
        case "percentage":
            return as_text(float(cell.get(f"{_OFFICE}value", "")), "0%")
        case "float" | "currency":
            # The file keeps the format elsewhere, but what follows the digits shows it.
            suffix = shown.lstrip("+-−0123456789.,' ")
            return as_text(float(cell.get(f"{_OFFICE}value", "")), f'0"{suffix}"' if suffix[:1] != "E" else "")
        case "date":
            return cell.get(f"{_OFFICE}date-value", shown).replace("T", " ")
        case "boolean":
            return as_text(cell.get(f"{_OFFICE}boolean-value") == "true")
        case None if cell.get(f"{_TABLE}formula") and not len(cell):
            return UNCALCULATED
    return shown


def _words(element: Element) -> str:
    """Spaces, tabs and line breaks are elements of their own."""
    is_blank = element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
    return " " * is_blank + (element.text or "") + "".join(_words(each) + (each.tail or "") for each in element)
