"""The worksheets of the consequence models."""

from collections.abc import Iterator

from reports.sheets import SCIENTIFIC, Book, Column, Value, add_result, add_table, alike
from riskmodel.consequences.inputs.scene import Entries
from riskmodel.consequences.results import Curve, HarmResult
from riskmodel.tables.harm import HarmTable, criteria_table, harm_tables, inputs_table

FIGURE = "[>=0.01]#,##0.00#;[>0]0.000E+00;General"


def add_harm_sheets(book: Book, harm: HarmResult, scene: Entries) -> None:
    for table in harm_tables(harm):
        _add(book, table)
    ends = [Column(heading, 16, SCIENTIFIC) for heading in ("Lowest possible", "Highest possible")]
    ends += [Column(heading, 16, SCIENTIFIC) for heading in ("Spread 5 %", "Spread 95 %")]
    case, metres = Column("Case", 28), Column("Distance, m", 14, FIGURE)
    rows = (row for each in harm.cases for row in _points(each.label, each.transect))
    add_table(book, "Individual risk", [case, metres, Column("Risk a year", 16, SCIENTIFIC), *ends], rows)
    rows = (
        [each.label, contour.level, 360 * step / len(contour.distances), distance]
        for each in harm.cases
        for contour in each.contours
        for step, distance in enumerate(contour.distances)
    )
    add_table(book, "Risk contours", [case, Column("Risk a year", 14, SCIENTIFIC), Column("Bearing"), metres], rows)
    if curves := [(each.label, each.societal) for each in harm.cases if each.societal]:
        columns = [case, Column("Deaths or more", 14, FIGURE), Column("Frequency a year", 16, SCIENTIFIC), *ends]
        add_table(book, "F-N", columns, (row for each in curves for row in _points(*each)))
    layout = alike(24, label="Criterion") | alike(50, source="Source")
    layout |= alike(12, SCIENTIFIC, lower="Lower", upper="Upper") | alike(14, deaths="At deaths", slope="Slope")
    add_result(book, "Risk criteria", layout, criteria_table(harm))
    _add(book, inputs_table(scene))


def _points(label: str, curve: Curve) -> Iterator[list[Value]]:
    for index, x in enumerate(curve.x):
        series = (curve.value, curve.lowest, curve.highest, curve.p05, curve.p95)
        yield [label, x, *(values[index] if values else None for values in series)]


def _add(book: Book, table: HarmTable) -> None:
    """Its columns depend on the model, so the sheet takes them all, under their own headings."""
    rows, columns = list(table.values(table.columns)), []
    for column, values in zip(table.columns, zip(*rows, strict=True), strict=True):
        texts = [each for each in values if isinstance(each, str)]
        width = min(max(max(map(len, texts), default=0) + 2, 14), 64)
        columns.append(Column(column.heading, width, None if len(texts) == len(values) else FIGURE))
    add_table(book, table.name, columns, rows)
