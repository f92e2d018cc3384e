"""What stands beside the answers: each one's confidence, and each expert's weight and group."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aggregation.methods.readers.words.roles import Roles
from tabular import Problem
from tabular.numbers import decimal_mark, parse_number
from tabular.reading.account import Block, Column, place
from tabular.units import scaled
from tabular.wording import gettext as _
from tabular.wording import quoted

NOTHING = ("", "-", "–")


class Cell(NamedTuple):
    text: str
    row: int
    column: Column
    block: Block

    def problem(self, cause: str, option: str = "", *, whole_row: bool = False) -> Problem:
        column = None if whole_row else self.column.name
        return Problem(cause, self.block.file, place(self.block.sheet.name, self.row + 1, column), option)

    def number(self) -> tuple[float, str]:
        """Its value and its text, both with its column's unit. Raises ValueError."""
        text = scaled(self.text, self.column.unit * (self.column.role != "answer"))
        return parse_number(text, decimal_mark([text]) or ("," if self.block.sheet.separator == ";" else ".")), text


def extras(roles: Roles, answers: Column, rows: Sequence[int]) -> Iterator[tuple[str, list[Cell]]]:
    """Each role that goes with this column of answers, and its cell for each of these rows."""
    block, sheet = roles.block, roles.block.sheet
    paired = {column.index for column in roles.confidence_of.values()}
    shared = [column for column in block.having("confidence") if column.index not in paired][:1]
    sure = [roles.confidence_of[answers.index]] if answers.index in roles.confidence_of else shared
    for column in (*block.having("weight", "group"), *sure):
        yield column.role, [Cell(sheet.cell(row, column.index), row, column, block) for row in rows]
    if weight := roles.headed_weights.get(answers.index):
        yield "weight", [Cell(weight, block.header[-1], answers, block)] * len(rows)
    for row, role in block.roles.items() if roles.each_row == "event" else ():
        yield role, [Cell(sheet.cell(row, answers.index), row, answers, block)] * len(rows)


def as_confidence(value: float, text: str) -> float:
    """Written as 0.8, as 80 % or as 80."""
    if 10 < value <= 100 and not text.endswith("%"):
        return value / 100
    if not 0 <= value <= 1:
        # 4 is more likely a mark out of five or ten than 4 %.
        cause = _("{text} is not a confidence; write it from 0 to 1, or as a percentage such as 80 %")
        raise ValueError(cause.format(text=quoted(text)))
    return value
