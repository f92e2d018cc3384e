"""Outlines, Boolean equations and Galileo files."""

import math

import pytest

from tabular import InputError, Source
from tests.riskmodel.formats.typed.support import EVENTS, SHEETS, TOP, book, read, top
from tests.support import close_to

STAIRS = "TOP,OR\n,G1,AND\n,,X1,0.1\n,,X2,0.2\n,X3,0.3"


@pytest.mark.parametrize(
    "text",
    [
        (SHEETS / "tree-outline.txt").read_text(),
        "Tank overflow\n\nTOP [OR]\n\tG1: AND\n\t\tX1 = 0.1\n\t\tX2: 20 %\n\tX3 (p=0.3)\n\nSource: workshop",
        "- OR: Tank overflows\n  - Both fail - AND gate\n    - Pump 1 runs, 0.1\n    - No trip 0,2\n  - Leak (0.3)",
        "TOP (OR)\n├── G1 (AND)\n│   ├── BE 1 0.1\n│   └── BE 2 0.2\n└── BE 3 3E-1",
        "1 TOP OR\n1.1 G1 AND\n1.1.1 X1 Pump fails 0.1\n1.1.2 X2 Valve sticks 0.2\n1.2 X3 0.3",
        "Overflow\n  OR\n    AND\n      X1 0.1\n      X2 0.2\n    X3 0.3  # revised",
        "TOP (OR)\n  G1 (INHIBIT)\n    X1\n    X2\n  X3\nX1 0.1\nX2 0.2\nX3 0.3",
        "TOP (OR)\n  Not enough cooling\n    G1 (2/2)\n      X1 1/10\n      X2 0.2\n  X3 0.3\n  G1",
        STAIRS,
        STAIRS.replace(",", ";").replace(".", ","),
        "Level 1,Level 2,Level 3,Gate,Probability (%)\nTOP,,,OR,\n,G1,,AND,\n,,X1,,10\n,,X2,,20\n,X3,,,30",
        "Event,,,Type,P\nTOP,,,OR,\n,G1,,AND,\n,,X1,basic,0.1\n,,X2,basic,0.2\n,X3,,basic,0.3",
        "Level,ID,Type,P\n0,TOP,OR,\n1,G1,AND,\n2,X1,,0.1\n2,X2,,0.2\n1,X3,,0.3",
        "TOP = G1 + X3\nG1 = X1 * X2\nX1 = 0.1\nX2 = 0,2\nP(X3) = 30 %",
        "Our tree\nT = (X1 ∩ X2) ∪ X3;\nX1 = 0.1, X2 = 0.2; X3 = 0.3",
        "Top event = BE 1 AND BE 2\n  OR BE 3\nBE 1: 0.1\nBE 2: 0.2\nBE 3: 0.3\nBE 3: The pipe leaks",
        "T = OR(AND(X1, X2), X3)\nX1 = 0.1\nX2 = 0.2\nX3 = 0.3",
        "T = NOT ((X1 & X2)' · ¬X3)\nX1 = 0.1\nX2 = 0.2\nX3 = 0.3",
        'T = atleast(2, X1, X2) | "X 3.b"\nX1 = 0.1\nX2 = 0.2\n"X 3.b" = 0.3',
        "T = X1.X2 + X3\nX1 = 0.1\nX2 = 1 - 0.8\nX3 = 0.3",
        'toplevel T; /* a\nb */ G vot2 A\n "B b"; T or G C;\nA prob=0.1; "B b" prob = 0.2 dorm=1; C prob=0.3 repl=1;',
    ],
)
def test_a_typed_tree_gives_its_result_and_no_note(text):
    notes = []
    assert top(text, notes=notes) == close_to(TOP)
    assert notes == []


@pytest.mark.parametrize("tree", [STAIRS, "TOP,=,X1 * X2 + X3", "TOP (OR)\n,G1 (AND)\n,,X1\n,,X2\n,X3"])
def test_a_sheet_can_hold_an_outline_or_equations_beside_the_events_sheet(tree):
    assert top(book(Data=EVENTS, Tree=tree)) == close_to(TOP)


def test_equations_take_their_values_from_an_events_table_and_ask_for_the_rest():
    assert top(SHEETS / "tree-boolean.txt", EVENTS) == close_to(TOP)
    assert list(read(SHEETS / "tree-boolean.txt", SHEETS / "events.csv").tree.questions) == ["X3"]


def test_a_number_that_belongs_to_a_name_is_no_value():
    names = ["BE 1", "BE 1.2", "Level above 90 %", "Pump (1)", "Pump - 1", "Train 1/2", "P1 fails", "Flow below 0.5"]
    assert list(read("TOP (OR)\n" + "".join(f"  {name}\n" for name in names)).tree.questions) == names


def test_an_outline_keeps_labels_and_says_when_the_same_words_count_as_one_event():
    notes = []
    tree = read("TOP: No flow (AND)\n A (OR)\n  X1 Pump seizes\n  No power\n B (OR)\n  No power", notes=notes).tree
    assert (tree.label_of("TOP"), tree.label_of("X1"), list(tree.event)) == (
        "No flow",
        "Pump seizes",
        ["X1", "No power"],
    )
    assert "“No power” stands in several places" in notes[0]


def test_a_galileo_file_names_its_top_and_says_what_time_is_assumed():
    notes = []
    pump = 1 - math.exp(-1e-5 * 8760)
    expected = 1 - (1 - (3 * pump**2 - 2 * pump**3)) * 0.99
    assert top(SHEETS / "tree-galileo.dft", notes=notes) == close_to(expected)
    assert "neither a unit of time nor a mission time" in notes[0]
    assert top('toplevel "G"; "T" or "G" "B"; "G" and "A" "B"; "A" prob=0.5; "B" prob=0.1;') == close_to(0.05)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("TOP (OR)\n  G1\n    X1\n    X2", "line 2: G1 has several inputs, so it needs a type"),
        ("TOP (OR)\n  G1 (AND)\n    X1\n   X2", "line 4: this is not indented like any line above"),
        ("TOP (OR)\n  X1 0.1\n   X2 0.2", "line 2: “X1” has inputs"),
        ("TOP (OR)\n    X1\n\tX2", "line 3: this line is indented by tabs"),
        ("TOP (OR)\n  X1\nX2 0.2", "line 3: “X2” is not indented beneath any gate"),
        ("TOP (OR)\n  X1 0.1\n  G (AND)\n    X1 0.2\n    X2", "line 4: X1 is 0.2 here, but 0.1"),
        ("TOP (OR)\n  X1 Pump fails\n  X1 Valve fails", "line 3: X1 is also the id of “Pump fails”"),
        ("TOP (OR)\n  X1 0.1 0.2", "line 2: “0.1” may be a value or part of the name"),
        ("TOP (OR)\n  G1 (AND)\n  X1", "line 2: the gate “G1” has no inputs"),
        ("TOP Priority AND\n  X1\n  X2", "line 1: “Priority AND” is a dynamic gate"),
        ("Values in %\nTOP (OR)\n  X1 0.1", r"line 1: .* may give the unit"),
        ("TOP (OR),X1\n,X2\n,X3", "row 1: “X1” may be a label, or an input"),
        ("T = A + B\nT = A * B", "line 2: “T” is already defined in line 1"),
        ("T = A + B - A * B", "line 1: “-” is unexpected"),
        ("T = X1 X2 + X3", r"put \* or \+ between the names in “X1 X2”"),
        ("T = A + B XOR C", "put XOR and its two inputs in brackets"),
        ("T = (A + B", "the equation is unfinished"),
        ("T = A + 0.5 * B", "“0.5” stands among the inputs"),
        ("T: G + C\nG = A * B", "line 1: “T: G \\+ C” is no equation"),
        ("T = A + G\nG = B * T", "the gates form a cycle"),
        ("T = A + B\nA = 7", "line 2: 7 is not a probability"),
        ("T = " + "(" * 500 + "A + B" + ")" * 500, "nested more than 40 deep"),
        *(
            (f'toplevel "T";\n"T" {x} "A" "B";', f"line 2: “{x}” is a dynamic gate")
            for x in ("pand", "wsp", "pdep=0.2")
        ),
        ('toplevel "T"; "T" or "A" "B";\n"F" fdep "A" "B";', "line 2: “fdep” is a dynamic gate"),
        ('toplevel "T"; "T" or "A";\n"A" lambda=1e-3 repair=0.1;', "line 2: Tholos does not read “repair=0.1”"),
        ('toplevel "T"; "T" or "A"; "A" lambda=1e-3 prob=0.1;', "either lambda= or prob="),
        ('toplevel "T"; "T" or "G"\n"G" and "A" "B";', "is a semicolon missing"),
        ('toplevel "T"; "T" 2of3 "A" "B";', "the gate has 2 inputs"),
        ('toplevel "A"; "T" or "A"; "A" prob=0.1;', "names one of its gates as “toplevel”"),
        ('{\n  "gates": [\n    {"id": "T", "type": "or"}\n  ]\n}', "the format is not known"),
        ("Dear Ana,\n  here is the tree.", "the format is not known"),
        ("digraph T {\n  TOP -> X1;\n}", "the format is not known"),
    ],
)
def test_a_text_that_could_mean_another_tree_is_refused_at_its_line(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "event,probability\n" + "X1,0.1\n" * 400_000,
        "gate,type,inputs\n" + "".join(f"G{n},or,G{n + 1}\n" for n in range(20_001)),
        "T = " + " + ".join(f"X{n}" for n in range(20_001)),
    ],
    ids=["events", "gates", "equation"],
)
def test_a_huge_tree_is_refused(text):
    with pytest.raises(InputError, match="the tree is too large"):
        read(Source("huge.csv", text.encode()))
