"""How files were read, as text for a terminal."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TextIO

from tabular import Reading, Source
from tabular.choices import IGNORE
from tabular.reading.account import Block, Column, spans
from tabular.sheet import letter
from tabular.wording import listing, quoted


def show(sources: Sequence[Source], stream: TextIO) -> None:
    for reading in (each for source in sources for each in source.readings.values()):
        print("\n".join(_lines(reading)), end="\n\n", file=stream)


def _lines(reading: Reading) -> Iterator[str]:
    layout = f", with one {reading.each_row} in each row" if reading.each_row else ""
    yield f"{reading.file}, read as {reading.table}{layout}"
    for block in reading.blocks:
        yield from _of_block(block)
    document = reading.as_json()
    for table in document["side_tables"]:
        where = f" of sheet {quoted(table['sheet'])}" if table["sheet"] else ""
        yield f"  Cells {table['cells']}{where}: " + (f"left out ({table['why']})" if "why" in table else table["role"])
    for sheet, rows in groupby(reading.outside(), lambda each: each[0]):
        where = f" of sheet {quoted(sheet.name)}" * bool(sheet.name)
        yield f"  Outside the table: rows {listing(spans(row for _sheet, row in rows))}{where}"
    for name, why in document["other_sheets"].items():
        yield f"  Sheet {quoted(name)}: not read ({why})"
    if reading.scale:
        yield f"  Scale: {reading.scale}"
    for text, meant in reading.meanings.items():
        if text != meant:
            yield f"    {quoted(text)} means {meant}" if meant else f"    {quoted(text)} has no meaning yet"


def _of_block(block: Block) -> Iterator[str]:
    parts = [f"sheet {quoted(block.sheet.name)}"] if block.sheet.name else []
    parts += [f"header in row {listing(spans(block.header))}", f"data in rows {listing(spans(block.rows))}"]
    line = "; ".join([*parts, *(f"{column} {name}" for column, name in block.implied.items())])
    yield f"  {line[0].upper()}{line[1:]}"
    for use, run in groupby((x for x in block.columns if x.heading or x.why), _use):
        columns = list(run)
        letters = "–".join(dict.fromkeys(letter(each.index) for each in (columns[0], columns[-1])))
        headings = listing((quoted(each.heading) for each in columns if each.heading), 4)
        yield f"    {letters:<7} {use}" + f": {headings}" * bool(headings)
    for row, role in block.roles.items():
        yield f"    Row {row + 1}: {role}"
    for why in dict.fromkeys(block.left_out.values()):
        rows = spans(row for row, each in block.left_out.items() if each == why)
        yield f"    Rows {listing(rows)}: left out" + f" ({why})" * bool(why)


def _use(column: Column) -> str:
    if column.is_asked or not column.role:
        return "undecided"
    if column.role == IGNORE:
        return f"left out ({column.why or 'empty'})"
    return column.role + f" [{column.unit}]" * bool(column.unit)
