"""Each kind of workbook as sheets of text. LibreOffice saved the three files called "looks" from one original."""

import io
import zipfile

import pytest
from openpyxl import Workbook

from tabular import InputError, Source
from tabular.sheet import Sheet
from tabular.source import Extent
from tabular.workbooks import read_sheets
from tests.support import ROOT

KINDS = ["xlsx", "xls", "ods"]


def looks(kind):
    return {sheet.name: sheet for sheet in read_sheets(Source.of(ROOT / f"tests/data/sheets/looks.{kind}"))}


@pytest.mark.parametrize("kind", KINDS)
def test_a_cell_reads_as_it_looks_but_with_all_its_digits(kind):
    sheet = looks(kind)["Cells"]
    cells = sheet.column(0, range(11))
    assert cells[:6] == ["0.7%", "0.7%", "1.5 ‰", "2.5 × 10⁻⁶", "1.234e-07", "1234.5"]
    assert (cells[7][:10], cells[8:]) == ("2026-01-03", ["#DIV/0!", "", "two lines"])
    assert (sheet.dates, sheet.hidden, sheet.hidden_rows, sheet.hidden_columns) == ({(7, 0)}, True, {1}, {1})


@pytest.mark.parametrize("kind", KINDS)
def test_merged_cells_share_their_text_but_a_title_stays_one_cell(kind):
    sheet = looks(kind)["Marks"]
    assert (sheet.rows[:2], sheet.banners) == ([["Workshop on the storage cavern"], []], {0})
    assert sheet.rows[2][1:5] == ["Event", "Experts", "Experts", "Experts"]
    assert sheet.rows[3][1:5] == ["Event", "Ana", "Bo", "Cy"]
    assert sheet.rows[5][:5] == ["2", "X2", "3", "4", "4"]


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_formulas_that_sum_up_a_range_are_marked(kind):
    assert looks(kind)["Marks"].statistics == {(4, 5), (5, 5), (6, 5)}


def ods(*sheets):
    """Each sheet is its rows: how often the row comes, its text, and how often that comes in it."""
    spaces = " ".join(f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"' for x in ("table", "text"))
    row = (
        '<table:table-row table:number-rows-repeated="{0}"><table:table-cell table:number-columns-repeated="{2}">'
        "<text:p>{1}</text:p></table:table-cell></table:table-row>"
    )
    tables = "".join(f"<table:table>{''.join(row.format(*x) for x in rows)}</table:table>" for rows in sheets)
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<body {spaces}>{tables}</body>")
    return Source("book.ods", content.getvalue())


def test_empty_cells_count_for_nothing_however_far_they_reach():
    assert read_sheets(ods([(2, "a", 2), (10**9, "", 16_384)]))[0].rows == [["a", "a"], ["a", "a"]]
    book = Workbook()
    book.active["A1"], book.active["XFD1048576"].number_format = "a", "0%"
    book.active.row_dimensions[900_000].height = 30
    book.save(content := io.BytesIO())
    assert read_sheets(Source("book.xlsx", content.getvalue()))[0].rows == [["a"]]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ([[(10**6, "a", 16_384)]], "500,000 rows or 5,000,000 cells"),
        ([[(300_000, "", 1), (1, "a", 1)]] * 2, "500,000 rows"),
        ([[(1, "a", 20_000)]], "16,384 columns"),
        ([[(1, "a" * 200_000, 1)]], "131,072 characters"),
        ([[(100, "a" * 100_000, 100)]], "more than 100 MB"),
        ([[(1, "a", 1)]] * 1_001, "1,000 sheets"),
    ],
)
def test_a_small_file_cannot_unfold_past_the_limits(sheets, message):
    with pytest.raises(InputError, match=message):
        read_sheets(ods(*sheets))


def test_merged_areas_count_against_the_limits():
    sheet, extent = Sheet(rows=[["a", "b"], ["c", "d"]]), Extent(Source("book.xlsx", b""), cells=4_999_990)
    with pytest.raises(InputError, match="5,000,000 cells"):
        sheet.merge([(0, 0, 10**6, 16_383)] * 3, extent)
