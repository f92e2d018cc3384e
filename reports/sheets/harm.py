"""The worksheets of the consequence models."""

from collections.abc import Iterator

from fuzzy import Ranged
from reports.sheets import SCIENTIFIC, Book, Column, Value, add_table
from reports.sheets.tree import SPREAD, spread_cells
from riskmodel.consequences.inputs.scene import Entries
from riskmodel.consequences.results import Curve, HarmResult
from riskmodel.tables.harm import Cell, Table, harm_tables, inputs_table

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
    columns = [
        Column("Criterion", 24),
        Column("Source", 50),
        Column("Lower", 12, SCIENTIFIC),
        Column("Upper", 12, SCIENTIFIC),
    ]
    rows = ([x.label, x.source, x.lower, x.upper, x.slope and x.fatalities, x.slope] for x in harm.criteria)
    add_table(book, "Risk criteria", [*columns, Column("At deaths"), Column("Slope")], rows)
    _add(book, inputs_table(scene))


def _points(label: str, curve: Curve) -> Iterator[list[Value]]:
    for index, x in enumerate(curve.x):
        series = (curve.value, curve.lowest, curve.highest, curve.p05, curve.p95)
        yield [label, x, *(values[index] if values else None for values in series)]


def _add(book: Book, table: Table) -> None:
    """A column with a range becomes three. Its spread comes after all the others."""
    cells = list(zip(*table.rows, strict=True))
    wide = [any(isinstance(x, Ranged) and x.is_wide for x in column) for column in cells]
    columns = []
    for heading, column, is_wide in zip(table.headings, cells, wide, strict=True):
        longest = max((len(x) for x in column if isinstance(x, str)), default=0)
        is_text = all(isinstance(x, str) for x in column)
        columns.append(Column(heading, min(max(longest + 2, 14), 64), None if is_text else FIGURE))
        columns += [Column(f"{heading}, {end}", 14, FIGURE) for end in ("lowest", "highest") if is_wide]

    def ends(cell: Cell, is_wide: bool) -> list[Value]:
        if isinstance(cell, Ranged):
            return [cell.value, cell.lowest, cell.highest] if is_wide else [cell.value]
        return [cell, None, None] if is_wide else [cell]

    drawn = [n for n, column in enumerate(cells) if any(isinstance(x, Ranged) and x.spread for x in column)]
    columns += [Column(f"{table.headings[n]}, {name.lower()}", 14, FIGURE) for n in drawn for name in SPREAD]
    rows = (
        [
            *(x for part in map(ends, row, wide) for x in part),
            *(x for n in drawn for x in spread_cells(getattr(row[n], "spread", None))),
        ]
        for row in table.rows
    )
    add_table(book, table.name, columns, rows)
