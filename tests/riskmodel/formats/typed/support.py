"""Typed trees as files, and what comes of them."""

import io

from openpyxl import Workbook

from riskmodel.engine import solve
from riskmodel.formats import read_model
from tabular import Source
from tests.support import ROOT, source

SHEETS = ROOT / "tests" / "data" / "sheets"
# X1 and X2, or X3, with the probabilities 0.1, 0.2 and 0.3.
TOP = 1 - (1 - 0.1 * 0.2) * (1 - 0.3)
EVENTS = "event,probability\nX1,0.1\nX2,0.2\nX3,0.3\n"
GATES = "gate,type,inputs\nTOP,or,G1 X3\nG1,and,X1 X2\n"


def book(**sheets):
    """Each sheet is a list of rows, or CSV with no quotation marks."""
    workbook, file = Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in [line.split(",") for line in rows.splitlines()] if isinstance(rows, str) else rows:
            sheet.append([None if cell == "" else cell for cell in row])
    workbook.save(file)
    return Source("book.xlsx", file.getvalue())


def read(*files, **keywords):
    return read_model(
        *(source(x, f"file{n}.txt") if isinstance(x, str) else x for n, x in enumerate(files)), **keywords
    )


def top(*files, **keywords):
    model = read(*files, **keywords)
    return solve(model.tree, top=model.top, gates=False).top.probability
