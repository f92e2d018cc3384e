"""Headers of several rows, and the blocks beneath them. A slash ends a row, and rows count from 0."""

import pytest

from tabular import Choices, InputError, Layout
from tabular.reading.blocks import MOST_BLOCKS, best_header, blocks_of
from tabular.sheet import Sheet

LOADS = Layout(
    "loads",
    {"pipe": ["line"], "low": [], "high": [], "round": []},
    [["pipe", "low", "high"]],
    implied=["round"],
    repeated=["low", "high"],
    measured=["low", "high"],
    summarised=["pipe"],
)
WIDE = Layout("marks", {"pipe": ["line"]}, [["pipe"]], wide=True)


def sheet(text):
    made = Sheet()
    for row, cells in enumerate(text.split(" / ")):
        made.put(row, cells.split(","))
    return made


def blocks(text, layout=LOADS, **choices):
    return blocks_of("t.csv", sheet(text), layout, Choices(**choices))


@pytest.mark.parametrize(
    ("text", "rows", "unit"),
    [
        ("Our pipes /  / Lines,LOW,High / A,1,2", (2,), ""),
        ("pipe,low (%),high (%) / A,1,2", (0,), "%"),
        ("pipe,low,high / ,[%],[%] / A,1,2", (0, 1), "%"),
        (",Load (%) / pipe,low,high / A,1,2", (0, 1), "%"),
        ("pipe,Load (%), / ,low,high / A,1,2", (0, 1), "%"),
        ("pipe,Load (%),Load (%) / pipe,low,high / A,1,2", (0, 1), "%"),
    ],
)
def test_a_header_has_its_rows_roles_and_units(text, rows, unit):
    header = best_header(sheet(text), LOADS, Choices())
    assert header.rows == rows
    assert [(x.role, x.unit) for x in header.columns] == [("pipe", ""), ("low", unit), ("high", unit)]


def test_a_choice_names_a_column_by_heading_before_it_does_by_letter():
    header = best_header(sheet("pipe,C,A,x / 1,2,3,4"), LOADS, Choices(columns={"c": "low", "D": "high"}))
    assert [column.role for column in header.columns] == ["pipe", "low", "", "high"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("pipe,low,high / A,1,2 /  / Spares: / high,low,pipe / 4,3,B", [("", [1], 0), ("Spares:", [5], 0)]),
        ("Old,,,,New / pipe,low,high,,pipe,low,high / A,1,2,,B,3,4 / C,5,6", [("Old", [2, 3], 0), ("New", [2], 4)]),
        ("pipe,Ana,,Bo / ,low,high,low,high / A,1,2,3,4", [("Ana", [2], 0), ("Bo", [2], 0)]),
        ("pipe,Ana low,Ana high,low_Bo,high_Bo / A,1,2,3,4", [("Ana", [1], 0), ("Bo", [1], 0)]),
        ("pipe,low,high / A,1,2 / Round 2 / A,3,4", [("", [1], 0), ("Round 2", [3], 0)]),
    ],
)
def test_each_block_has_its_title_its_rows_and_its_first_column(text, expected):
    assert [(x.titles[0], x.rows, x.columns[0].index) for x in blocks(text)] == expected


def test_a_row_whose_name_could_be_a_heading_starts_no_block():
    assert [block.rows for block in blocks("pipe,1,2 / A,3,4 /  / Line,2,1", WIDE)] == [[1, 3]]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("A,1,2 / Note: B is new / B,3,4", [1, 3]),
        ("A,1,2 /  / Source: the second survey / B,3,4", [1, 4]),
        ("A,1,2 /  / Scale,3,4 / B,5,6", [1, 3, 4]),
        ("A,1,2 /  / Legend / 1,light,none / 2,heavy,all", [1]),
        ("A,1,2 / B,3,4 / Notes / Measured in May / By,Ana", [1, 2]),
        ("A,1,2 / Total,1,2 / * estimated", [1]),
    ],
)
def test_notes_take_no_data_with_them(text, rows):
    (block,) = blocks(f"pipe,low,high / {text}")
    filled = [row for row, cells in enumerate(block.sheet.rows) if cells and row]
    assert (block.rows, sorted([*block.rows, *block.left_out])) == (rows, filled)


def test_a_row_that_the_user_calls_data_stays():
    assert blocks("pipe,low,high / A,1,2 / Total,3,4", rows={"total": "data", "2": "ignore"})[0].rows == [2]


def test_too_many_blocks_are_refused():
    with pytest.raises(InputError, match="more than 5,000 parts"):
        blocks(" / ".join(["pipe,a / A,1"] * (MOST_BLOCKS + 1)), WIDE)
