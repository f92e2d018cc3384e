"""OpenDocument spreadsheets, as LibreOffice writes them.

A row or a cell can be repeated a million times by one attribute, so nothing is expanded before it is counted.
"""

import zipfile
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from tabular.sheet import UNCALCULATED, Area, Sheet, as_text, is_statistic
from tabular.source import Extent, Source
from tabular.text import clean

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)


def read(source: Source, archive: zipfile.ZipFile) -> list[Sheet]:
    source.check_unpacked(archive.getinfo("content.xml").file_size)
    sheets, sheet, areas, hidden_styles = [], Sheet(), list[Area](), set()
    row, column, extent = 0, 0, Extent(source)
    with archive.open("content.xml") as content:
        for _event, element in iterparse(content):
            is_hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
            if element.tag == f"{_STYLE}style" and any(x.get(f"{_TABLE}display") == "false" for x in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table-column":
                first, column = column, min(column + _count(element, "columns-repeated"), 16_384)
                sheet.hidden_columns.update(range(first, column) if is_hidden else ())
            elif element.tag == f"{_TABLE}table-row":
                times = _count(element, "rows-repeated")
                if cells := _cells(source, sheet, areas, element, row):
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
    return sheets


def _count(element: Element, name: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{name}", 1)), 1)


def _cells(source: Source, sheet: Sheet, areas: list[Area], element: Element, row: int) -> list[str]:
    cells: list[str] = []
    column = 0
    for cell in element:
        times = _count(cell, "columns-repeated")
        if cell.tag == f"{_TABLE}table-cell" and (text := _text(cell)):
            source.check_extent(0, column + times)
            cells += [""] * (column - len(cells)) + [text] * times
            if cell.get(f"{_OFFICE}value-type") in ("date", "time"):
                sheet.dates.add((row, column))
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
