import pytest

from aggregation.methods import read_ratings, read_weights
from fuzzy import SCALES
from tabular import InputError
from tests.support import source

QIN = SCALES["qin-7"]


@pytest.mark.parametrize(
    "text",
    [
        "event,E1,E2\nA,S..M,VL\nB,RS,\n",
        "Event;E1;E2;Remarks\nA;small..medium;Very Large;checked\nB;rs;n/a;\n",
        "expert,A,B\nE1,S..M,RS\nE2,VL,\n",
        "event,expert,answer,confidence\nA,E1,S..M,0.8\na,E2,VL,1\nB,e1,RS,1\n",
        "round,event,expert,answer\n1,A,E1,L\n2,A,E1,S..M\n2,A,E2,VL\n2,B,E1,RS\n",
    ],
)
def test_every_layout_of_ratings_reads_the_same(text):
    ratings = read_ratings(source(text), QIN)
    assert (ratings.events, ratings.experts) == (("A", "B"), ("E1", "E2"))
    assert ratings.answers == (("S..M", "VL"), ("RS", ""))


def test_an_earlier_round_can_be_chosen():
    table = source("round,event,expert,answer\n1,A,E1,L\n2,A,E1,S\n")
    assert read_ratings(table, QIN, round_number=1).answers == (("L",),)
    with pytest.raises(InputError, match="no round 3, only 1, 2"):
        read_ratings(table, QIN, round_number=3)


def test_a_scale_is_never_guessed_where_two_fit():
    with pytest.raises(InputError, match=r"more than one scale \(qin-7: Very small .*; common-7: Very low "):
        read_ratings(source("event,E1,E2\nA,VL,M\n"))
    assert read_ratings(source("event,E1,E2\nA,VL,FH\n")).scale.name == "common-7"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("event,E1,E2\nA,M,M\nB,M,XL\n", "row 3, column E2: “XL” is not a term"),
        ("event,E1\nA,S..XL\n", "row 2, column E1: “S..XL” is not a term"),
        ("event,E1\nA,M\na,L\n", "row 3, column event: “a” is already in row 2"),
        ("event,E1,e1\nA,M,M\n", "row 1, column e1: two columns"),
        ("event,expert,answer\nA,E1,M\nA,E1,L\n", "row 3: E1 already rated A in row 2"),
        ("event,expert,answer\nA,,M\n", "row 2, column expert: the cell is empty"),
        ("event,answer\nA,M\n", "row 1: the header needs"),
    ],
)
def test_faulty_ratings_are_refused_at_their_cell(text, message):
    with pytest.raises(InputError, match=f"ratings.csv, {message}"):
        read_ratings(source(text, "ratings.csv"), QIN)


def test_weights_are_matched_by_name_and_not_by_order():
    notes = []
    assert read_weights(source("expert,weight\ne2,3\nE9,7\nE1,1\n"), ("E1", "E2"), notes) == {"E1": 1, "E2": 3}
    assert "no ratings by E9" in notes[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("E1,1\nE2,-0.2", "row 3, column weight: the weight -0.2 is negative"),
        ("E1,1\nE2,", "row 3, column weight: a number is missing"),
        ("E1,1", "“E2” has ratings but no row here"),
        ("E1,0\nE2,0", "has the weight 0"),
    ],
)
def test_faulty_weights_are_refused(rows, message):
    with pytest.raises(InputError, match=f"experts.csv.*{message}"):
        read_weights(source(f"expert,weight\n{rows}\n", "experts.csv"), ("E1", "E2"))
