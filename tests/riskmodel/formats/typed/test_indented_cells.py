"""Outlines that are indented within a sheet's cells."""

import io
import zipfile

import pytest
from openpyxl import load_workbook
from openpyxl.styles import Alignment

from tabular import InputError, Source
from tests.riskmodel.formats.typed.support import TOP, book, top

LINES = "TOP (OR)\nG1 (AND)\nX1 0.1\nX2 0.2\nX3 0.3"
DEPTHS = (0, 1, 2, 2, 1)


def indented(rows, **steps):
    workbook = load_workbook(io.BytesIO(book(Tree=rows).content))
    for cell, indent in steps.items():
        workbook.active[cell].alignment = Alignment(horizontal="left", indent=indent)
    workbook.save(file := io.BytesIO())
    return Source("tree.xlsx", file.getvalue())


def opendocument():
    """The deepest cells have no style but their column's, as LibreOffice writes them."""
    spaces = {"table": "table", "text": "text", "style": "style", "fo": "xsl-fo-compatible"}
    names = " ".join(f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{y}:1.0"' for x, y in spaces.items())
    style = '<style:style style:name="s{}"><style:paragraph-properties fo:margin-left="{}cm"/></style:style>'
    row = "<table:table-row><table:table-cell {}><text:p>{}</text:p></table:table-cell></table:table-row>"
    styles = "".join(style.format(depth, 0.353 * depth) for depth in range(3))
    lines = zip(DEPTHS, LINES.splitlines(), strict=True)
    rows = "".join(row.format(f'table:style-name="s{depth}"' * (depth < 2), line) for depth, line in lines)
    table = f'<table:table table:name="Tree"><table:table-column table:default-cell-style-name="s2"/>{rows}'
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<document {names}>{styles}{table}</table:table></document>")
    return Source("tree.ods", file.getvalue())


@pytest.mark.parametrize(
    "file",
    [
        lambda: indented(LINES, A2=1, A3=2, A4=2, A5=1),
        lambda: indented("Event,Type,P\nTOP,OR\nG1,AND\nX1,,0.1\nX2,,0.2\nX3,,0.3", A3=1, A4=2, A5=2, A6=1),
        lambda: book(Tree="TOP,OR\n  G1,AND\n    X1,0.1\n    X2,0.2\n  X3,0.3"),
        opendocument,
    ],
)
def test_a_cells_own_indentation_gives_its_depth(file):
    assert top(file()) == pytest.approx(TOP)


def test_a_margin_that_a_whole_column_shares_is_only_for_looks():
    assert top(indented("TOP (OR)\n,G1 (AND)\n,,X1 0.1\n,,X2 0.2\n,X3 0.3", B2=1, B5=1)) == pytest.approx(TOP)


def test_indentation_by_columns_and_within_cells_is_refused():
    with pytest.raises(InputError, match="row 4: this outline is indented both by columns and within its cells"):
        top(indented("TOP (OR)\n,G1 (AND)\n,,X1 0.1\n,X2 0.2\n,X3 0.3", B4=2))
