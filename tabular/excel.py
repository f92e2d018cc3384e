"""Excel workbooks: sheets of cells as text."""

import io
import warnings
import zipfile
from dataclasses import dataclass
from typing import Any

from tabular.problems import InputError
from tabular.source import MAX_UNPACKED_BYTES, Source
from tabular.text import clean
from tabular.wording import gettext as _

# Stands for a formula that no spreadsheet program has calculated. Read as blank, it would drop an answer.
UNCALCULATED = "\x00"


@dataclass(frozen=True)
class Sheet:
    name: str
    hidden: bool
    rows: list[list[str]]


def is_workbook(source: Source) -> bool:
    return source.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(source: Source) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                cause = _("the workbook unpacks to more than {size} MB")
                raise source.error(cause.format(size=MAX_UNPACKED_BYTES // 10**6))
        sheets = _load(source, calculated=False)
        if any(UNCALCULATED in row for sheet in sheets for row in sheet.rows):
            for sheet, values in zip(sheets, _load(source, calculated=True), strict=True):
                for row, cached in zip(sheet.rows, values.rows, strict=True):
                    row[:] = [new if old == UNCALCULATED else old for old, new in zip(row, cached, strict=True)]
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        cause = _("this workbook is damaged, protected by a password or not .xlsx; save it as .xlsx or CSV")
        raise source.error(cause) from error
    return sheets


def _load(source: Source, *, calculated: bool) -> list[Sheet]:
    from openpyxl import load_workbook  # slow to import, and CSV needs none of it

    sheets = []
    cells = 0
    with warnings.catch_warnings(action="ignore"):  # about styles and drop-downs, which are not read
        book = load_workbook(io.BytesIO(source.content), read_only=True, data_only=calculated)
        for sheet in book.worksheets:
            # Some programs record a wrong extent, and openpyxl would stop there.
            sheet.reset_dimensions()
            rows: list[list[str]] = []
            for number, row in enumerate(sheet.iter_rows(), start=1):
                texts = [_text(cell, calculated) for cell in row]
                cells += len(texts)
                rows.append(texts)
                source.check_extent(number if any(cell.value is not None for cell in row) else 0, cells)
            sheets.append(Sheet(sheet.title, sheet.sheet_state != "visible", rows))
        book.close()
    return sheets


def _text(cell: Any, calculated: bool) -> str:
    value = cell.value
    if cell.data_type == "f":
        return UNCALCULATED
    if value is None:
        return UNCALCULATED if calculated and cell.data_type != "str" else ""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value)
    return clean(str(value))
