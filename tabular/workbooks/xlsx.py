"""Excel's .xlsx workbooks."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from tabular.sheet import UNCALCULATED, Area, Sheet, as_text, is_statistic
from tabular.source import MAX_COLUMNS, MAX_UNPACKED_BYTES, Extent, Source

_EMPTY_CELL = re.compile(rb'<c r="[^<>]*+(?:(?<=/)>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*+(?:(?<=/)>|></row>)')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col) ([^<>]{0,500}hidden="(?:1|true)"[^<>]{0,500})>')
_LAST_ROW = 1 << 20
_CHUNK = 1 << 23
# Of XML that is passed over without being kept.
_MOST_SCANNED = 5 * MAX_UNPACKED_BYTES


def read(source: Source, archive: zipfile.ZipFile) -> list[Sheet]:
    with warnings.catch_warnings(action="ignore"):  # about styles and drop-downs, which are not read
        lean = _without_empty_cells(source, archive)
        book, extent = load_workbook(lean, read_only=True, keep_links=False), Extent(source)
        sheets = list(_sheets(book, extent, calculated=False))
        if any(UNCALCULATED in row for sheet in sheets for row in sheet.rows):
            values = _sheets(load_workbook(lean, read_only=True, data_only=True), Extent(source), calculated=True)
            for sheet, cached in zip(sheets, values, strict=True):
                _put_values(sheet, cached)
        with zipfile.ZipFile(lean) as parts:
            for sheet, each in zip(sheets, book.worksheets, strict=True):
                _add_looks(sheet, parts.read(each._worksheet_path), extent)  # type: ignore[attr-defined]
    return sheets


def _without_empty_cells(source: Source, archive: zipfile.ZipFile) -> io.BytesIO:
    """A whole row that was given a colour is 16,384 cells, and openpyxl would make an object of each."""
    source.check_unpacked(sum(member.file_size for member in archive.infolist()), _MOST_SCANNED)
    Extent(source).add(sheets=sum(name.endswith(".xml") and "worksheets/" in name for name in archive.namelist()))
    content, size = io.BytesIO(), 0
    with zipfile.ZipFile(content, "w") as lean:
        for name in dict.fromkeys(archive.namelist()):
            with archive.open(name) as member, lean.open(name, "w") as copy:
                while chunk := member.read(_CHUNK):
                    size += copy.write(
                        _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", chunk)) if "worksheets/" in name else chunk
                    )
                    source.check_unpacked(size)
    return content


def _sheets(book: Any, extent: Extent, *, calculated: bool) -> Iterator[Sheet]:
    for each in book.worksheets:
        # Some programs record a wrong extent, and openpyxl would stop there.
        each.reset_dimensions()
        sheet = Sheet(each.title, hidden=each.sheet_state != "visible")
        for number, row in enumerate(each.iter_rows()):
            sheet.put(number, [_text(sheet, cell, calculated) for cell in row], extent)
            if number > _LAST_ROW:
                extent.add(rows=number)
        yield sheet


def _text(sheet: Sheet, cell: Any, calculated: bool) -> str:
    value = cell.value
    if value is None:
        # A formula that gave an empty text is stored with no value too.
        return UNCALCULATED if calculated and cell.data_type != "str" else ""
    if cell.data_type == "f":
        if is_statistic(str(getattr(value, "text", value))):
            sheet.statistics.add((cell.row - 1, cell.column - 1))
        return UNCALCULATED
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        sheet.dates.add((cell.row - 1, cell.column - 1))
    elif isinstance(value, str):
        sheet.indent(cell.row - 1, cell.column - 1, value, cell.alignment.indent if cell.has_style else 0)
    return as_text(value, cell.number_format if cell.data_type == "n" else "")


def _put_values(sheet: Sheet, cached: Sheet) -> None:
    sheet.dates |= cached.dates
    for number, row in enumerate(sheet.rows):
        row[:] = [cached.cell(number, index) if text == UNCALCULATED else text for index, text in enumerate(row)]


def _add_looks(sheet: Sheet, xml: bytes, extent: Extent) -> None:
    """What openpyxl does not tell of a sheet that it streams: which cells are merged, and which are hidden."""
    sheet.merge((_area(each.decode()) for each in _MERGED.findall(xml)), extent)
    for kind, attributes in _HIDDEN.findall(xml) if b"hidden=" in xml else ():
        said = {name.decode(): int(value) for name, value in re.findall(rb'\b(r|min|max)="(\d{1,7})"', attributes)}
        if kind == b"row" and "r" in said:
            sheet.hidden_rows.add(said["r"] - 1)
        elif "min" in said:
            sheet.hidden_columns.update(range(said["min"] - 1, min(said.get("max", 0), MAX_COLUMNS)))


def _area(reference: str) -> Area:
    left, top, right, bottom = ((end or 1) - 1 for end in range_boundaries(reference))
    return top, left, bottom, right
