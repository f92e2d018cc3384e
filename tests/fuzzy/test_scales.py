import pytest

from fuzzy import SCALES, read_scale
from tabular import InputError
from tests.support import PIPELINE, source


def test_the_built_in_scale_is_the_pipeline_studys():
    assert read_scale(PIPELINE / "scale.csv").terms == SCALES["qin-7"].terms


@pytest.mark.parametrize("answer", ["S..M", "m .. s", "Small..Medium", "S…M"])
def test_a_range_spans_from_its_lowest_term_to_its_highest(answer):
    assert SCALES["qin-7"].trapezoid(answer) == (0.1, 0.2, 0.6, 0.7)


def test_triangles_may_be_listed_from_the_top_down():
    scale = read_scale(source("term,a,b,c\nH,0.5,1,1\nL,0,0,0.5\n"))
    assert [(term.code, term.corners) for term in scale.terms] == [("L", (0, 0, 0, 0.5)), ("H", (0.5, 1, 1, 1))]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("H,High,0.9,0.6,0.7,1", "row 3: the corners must be in order"),
        ("H,High,5,6,7,10", "row 3: the corners must be in order from 0 to 1"),
        ("l,High,0.5,0.6,0.7,1", "row 3, column term: “l” is already in row 2"),
        ("H,Low,0.5,0.6,0.7,1", "row 3: “Low” names two terms"),
        ("H,High,0.5,0.6,0.7,", "row 3, column d: a number is missing"),
        ("", "from 2 to 15 terms"),
    ],
)
def test_a_faulty_scale_is_refused_at_its_row(row, message):
    with pytest.raises(InputError, match=message):
        read_scale(source(f"term,label,a,b,c,d\nL,Low,0,0,0.1,0.2\n{row}\n"))
