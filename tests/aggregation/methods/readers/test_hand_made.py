"""Tables as people make them. The files are synthetic."""

import io

import pandas as pd
import pytest

from aggregation.methods import read_estimates, read_history, read_ratings
from tabular import Choices, InputError, Source
from tests.aggregation.methods.readers.dressing import workbook_of
from tests.support import ROOT, source

SHEETS = ROOT / "tests/data/sheets"
THREE = {"X1": "VL L FL", "X2": "M FH H", "X3": "VH H M"}
E3 = ("E1", "E2", "E3")


def table_of(ratings):
    return {event: " ".join(row) for event, row in zip(ratings.events, ratings.answers, strict=True)}


def book(**sheets):
    return Source(
        "book.xlsx",
        workbook_of(
            {name.replace("_", " "): [x.split(",") for x in text.split("\n")] for name, text in sheets.items()}
        ),
    )


@pytest.mark.parametrize(
    ("name", "experts", "answers", "note"),
    [
        ("two-blocks.csv", E3, THREE | {"X4": "L L FL"}, None),
        ("median-row.csv", E3, {"X1": "2 7 8", "X2": "7 8 3"}, "rows 5–6 (a summary)"),
        ("number-column.csv", E3, {"X1": "4 4 5", "X2": "1 1 2", "X3": "1 1 1", "X4": "2 2 1"}, "column “No.”"),
        ("metadata-column.csv", ("1", "2", "3"), {"x1": "1 2 3", "x2": "2 2 4", "x3": "3 3 4"}, "“round_1_complete”"),
        ("legend-under.xlsx", E3, THREE, "rows 6–9 of sheet “Sheet1” (notes or a legend)"),
        ("rounds-side-by-side.csv", E3, {"X1": "7 8 7", "X2": "8 8 8"}, "from 1 to 9"),
        ("sheet-ratings-and-round2.xlsx", E3, {"X1": "L L L", "X2": "FH FH FH", "X3": "H H H"}, None),
        ("agree-words.csv", ("E1", "E2"), {"X1": "5 4", "X2": "2 3"}, None),
        ("be-heading.csv", ("Expert 1", "Expert 2"), {"X1": "FL L"}, None),
        ("merged-event-cells.xlsx", ("E1", "E2"), {"X1": "FL L", "X2": "H FH"}, None),
        ("merged-header.xlsx", E3, THREE, None),
        ("plain.ods", E3, THREE, None),
        ("plain.xls", E3, THREE, None),
        ("ratings-spaced-ids.csv", ("E1", "E2"), {"BE 1": "FL L", "BE 2": "H FH"}, None),
        ("sheet-per-expert.xlsx", ("Expert 1", "Expert 2", "Expert 3"), {"X1": "FL FL FL", "X2": "H H H"}, None),
        ("styled-to-xfd.xlsx", ("E1", "E2"), {"X1": "FL FH", "X2": "L M"}, None),
        ("term-with-code.csv", ("E1", "E2"), {"X1": "VL L", "X2": "FH H"}, None),
        ("term-with-number.csv", ("E1", "E2"), {"X1": "7 9", "X2": "3 7"}, "from 1 to 9"),
        ("weights-row.xlsx", E3, THREE, None),
        ("yesno.csv", ("A", "B", "C"), {"Q1": "yes yes no", "Q2": "no yes yes"}, None),
    ],
)
def test_a_hand_made_file_is_read_as_it_looks(name, experts, answers, note):
    notes = []
    history = read_history(SHEETS / name, notes=notes)
    last = history.rounds[max(history.rounds)]
    assert (last.experts, table_of(last)) == (experts, answers)
    assert note in " ".join(notes) if note else notes == []


@pytest.mark.parametrize(
    ("name", "answers"),
    [
        ("percent-in-heading.csv", [[(0.001, 0.003, 0.008), (0.002, 0.005, 0.009)]]),
        ("percent-cells-and-unit.xlsx", [[(0.001, 0.003, 0.008), (0.002, 0.005, 0.009)]]),
        ("merged-unit.xlsx", [[(0.001, 0.003, 0.008)], [(0.001, 0.003, 0.008)]]),
        ("percentile-headings.csv", [[(0.001, 0.003, 0.008)]]),
    ],
)
def test_percentages_are_divided_by_a_hundred_once(name, answers):
    assert list(map(list, read_estimates(SHEETS / name).answers)) == answers


@pytest.mark.parametrize(
    "text",
    [
        "event,expert,low [%],best [%],high [%]\nX,A,0.1,0.3,0.8\nX,B,0.2,0.5,0.9%",
        "event,expert,Min in %,Most likely in %,Max in %\nX,A,0.1,0.3,0.8\nX,B,0.2,0.5,0.9\nX,Mean,0.15,0.4,0.85",
        "event,expert,lowest,best,highest\n,,(%),(%),(%)\nX,A,0.1,0.3,0.8\nX,B,0.2,0.5,0.9",
        "event,expert,Probability (%),,\n,,lowest,best,highest\nX,A,0.1,0.3,0.8\nX,B,0.2,0.5,0.9",
        ",,Probability (%)\nevent,expert,lowest,best,highest\nX,A,0.1,0.3,0.8\nX,B,0.2,0.5,0.9",
        "event,expert,lowest (×10⁻³),best (×10⁻³),highest (×10⁻³)\nX,A,1,3,8\nX,B,2,5,9",
        "event,expert,lowest,best,highest,unit\nX,A,1,3,8,1e-3\nX,B,2,5,9,1e-3",
        "event,A,,,B,,\n,low,best,high,low,best,high\nX,0.001,0.003,0.008,0.002,0.005,0.009",
        "event,A low (%),A best (%),A high (%),B low (%),B best (%),B high (%)\nX,0.1,0.3,0.8,0.2,0.5,0.9",
        "Expert: A\nevent,low,best,high\nX,0.1%,0.3%,0.8%\n\nExpert: B\nevent,low,best,high\nX,0.2%,0.5%,0.9%",
        "event,expert,lowest,best,highest\nX,A,０．００１,٠٫٠٠٣,0.008\n,B,0.002,0.005,0.009",
    ],
)
def test_every_way_to_lay_out_estimates_reads_the_same(text):
    found = read_history(source(text)).rounds[1]
    assert (found.experts, found.answers) == (("A", "B"), (((0.001, 0.003, 0.008), (0.002, 0.005, 0.009)),))
    assert found.questions[0].measure.probability


@pytest.mark.parametrize("aside", ["All probabilities in %\n{}", "{}\n\nNote: values are percentages"])
def test_a_unit_in_a_title_or_a_note_must_be_chosen(aside):
    text = aside.format("event,expert,lowest,best,highest\nX,A,0.1,0.3,0.8")
    with pytest.raises(InputError, match=r"may give the unit.*--unit"):
        read_estimates(source(text))
    assert read_estimates(source(text), unit="%").answers == (((0.001, 0.003, 0.008),),)
    assert read_estimates(source(text), unit="probability").answers == (((0.1, 0.3, 0.8),),)


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_what_formulas_sum_up_is_left_out_under_any_name(kind):
    """LibreOffice saved these files, with merged cells, dates and percentages."""
    marks = read_history(SHEETS / f"looks.{kind}", choices=Choices(sheets=("Marks",)))
    assert table_of(marks.rounds[1]) == {"X1": "1 2 2", "X2": "3 4 4", "X3": "5 4 4"}
    assert marks.weights == {1: {"Ana": 0.5, "Bo": 0.3, "Cy": 0.2}}
    numbers = read_history(SHEETS / f"looks.{kind}", notes=(notes := [])).rounds[1]
    assert numbers.answers == (((0.001, 0.003, 0.008), (0.002, 0.005, 0.009)),) * 2
    assert "the sheet “Marks” was not read" in notes[0]


def test_a_seeds_true_value_in_percent_is_in_the_unit_of_its_answers():
    found = read_estimates(source("event,expert,q5,q50,q95,unit,true value\nS,A,10%,20%,40%,%,25%"))
    assert (found.answers, found.questions[0].true_value) == ((((10, 20, 40),),), 25)


@pytest.mark.parametrize(
    ("name", "weights"), [("weight-column-long.csv", (0.8, 0.1, 0.1)), ("weights-row.xlsx", (0.5, 0.3, 0.2))]
)
def test_weights_beside_the_answers_are_read(name, weights):
    assert read_history(SHEETS / name).weights == {1: dict(zip(E3, weights, strict=True))}


@pytest.mark.parametrize(
    ("text", "message", "choices", "expected"),
    [
        (
            "event,E1,E2\nA,VL,M\nB,VH,H",
            "more than one scale.*--scale",
            Choices(scale="five-point"),
            {"A": "1 3", "B": "5 4"},
        ),
        ("event,E1,E2\nA,VS,M\nB,S,L", "fewer terms.*--scale", Choices(scale="qin-7"), {"A": "VS M", "B": "S L"}),
        ("event,E1\nA,Unlikely\nB,Likely", "fewer terms.*--scale", Choices(scale="decades"), {"A": "5", "B": "7"}),
        (
            "event,E1,E2,Ours\nA,FL,M,H",
            "column Ours: .*--column Ours=",
            Choices(columns={"ours": "ignore"}),
            {"A": "FL M"},
        ),
        (
            "event,E1,E2,Ours\nA,FL,M,H",
            "unlike those of the experts",
            Choices(columns={"D": "answer"}),
            {"A": "FL M H"},
        ),
        ("expert,A\nE1,FL\nE2,M\nJoint,H", "row 4: .*--row 4=", Choices(rows={"Joint": "ignore"}), {"A": "FL M"}),
        (
            "event,Ana,Bo\nA,FL,Hoch\nB,M,Hoch",
            "column Bo",
            Choices(meanings={"hoch": "High"}),
            {"A": "FL H", "B": "M H"},
        ),
        (",Ana,Bo\nLeak,FL,M", "--each-row", Choices(each_row="event"), {"Leak": "FL M"}),
        (
            "event,E1,E2\nA,FL,L-M",
            "two terms; write a range.* L..M",
            Choices(meanings={"L-M": "L..M"}),
            {"A": "FL L..M"},
        ),
        (
            "event,a,b\nCost,1,2\nWeight,5,3",
            "weights, or their ratings",
            Choices(rows={"weight": "data"}),
            {"Cost": "1 2", "Weight": "5 3"},
        ),
    ],
)
def test_two_plausible_readings_are_refused_with_the_option_that_settles_it(text, message, choices, expected):
    with pytest.raises(InputError, match=message):
        read_ratings(source(text))
    assert table_of(read_ratings(source(text), choices=choices)) == expected


def test_numbers_that_run_against_their_words_are_refused():
    with pytest.raises(InputError, match="“1 - Very likely” do not name one term"):
        read_ratings(source("event,E1\nA,1 - Very likely"), "five-point")


def test_a_last_column_that_is_always_the_median_of_the_others_is_asked_about():
    rows = ["1,2,5,2", "3,1,4,3", "5,4,1,4", "2,3,5,3", "1,5,4,4", "4,2,1,2"]
    text = "event,Ana,Bo,Cy,Wir\n" + "\n".join(f"X{n},{row}" for n, row in enumerate(rows))
    with pytest.raises(InputError, match=r"column Wir: .*middle of the others"):
        read_ratings(source(text))
    assert read_ratings(source(text.replace("1,2,5,2", "1,2,5,5"))).experts == ("Ana", "Bo", "Cy", "Wir")


def test_a_date_that_excel_made_of_an_id_is_called_that():
    with pytest.raises(InputError, match=r"row 2, column event: .*Excel makes a date"):
        read_ratings(SHEETS / "date-as-id.xlsx")


def test_a_sheet_that_could_be_meant_is_named_or_asked_about():
    one, other, notes = "event,E1,E2\nA,FL,M", "event,E1,E2\nB,H,FH", []
    assert table_of(read_ratings(book(Draft=other, Ratings=one), notes=notes)) == {"A": "FL M"}
    assert "left out sheet “Draft”" in notes[0]
    with pytest.raises(InputError, match=r"several sheets.*--sheet"):
        read_ratings(book(Pumps=one, Valves=other))
    both = read_ratings(book(Pumps=one, Valves=other), choices=Choices(sheets=("pumps", "valves")))
    assert table_of(both) == {"A": "FL M", "B": "H FH"}


@pytest.mark.parametrize(
    "file",
    [
        source("Round 1,,,,Round 2\nevent,E1,E2,,event,E1,E2\nA,FL,M,,A,L,FH"),
        source("event,E1,E2,E1 (round 2),E2 (round 2)\nA,FL,M,L,FH"),
        source("event,expert,Round 1,Round 2\nA,E1,FL,L\nA,E2,M,FH"),
        source("round,event,E1,E2\nR1,A,FL,M\nSecond round,A,L,FH"),
        source("expert,a_r1,a_r2\nE1,FL,L\nE2,M,FH"),
        book(E1="event,Round 1,Round 2\nA,FL,L", E2="event,Round 1,Round 2\nA,M,FH"),
        [source("event,E1,E2\nA,L,FH", "round2.csv"), source("event,e1,e2\na,FL,M", "round1.csv")],
    ],
)
def test_every_way_to_lay_out_rounds_reads_the_same(file):
    rounds = read_history(file).rounds
    assert {number: each.answers for number, each in rounds.items()} == {1: (("FL", "M"),), 2: (("L", "FH"),)}
    assert (rounds[1].events, rounds[1].experts) == (rounds[2].events, rounds[2].experts)


def test_risks_called_r1_and_r2_are_no_rounds():
    assert read_ratings(source("expert,R1,R2\nE1,FL,M")).events == ("R1", "R2")


@pytest.mark.parametrize(
    "text",
    [
        "event,E1,E1 confidence,E2,E2 confidence\nA,FL,0.8,M,60 %",
        "event,E1,,E2,\n,rating,confidence,rating,confidence\nA,FL,0.8,M,60",
    ],
)
def test_each_experts_confidence_may_stand_beside_their_answer(text):
    found = read_ratings(source(text))
    assert (found.experts, found.answers, found.confidences) == (("E1", "E2"), (("FL", "M"),), ((0.8, 0.6),))


def test_names_that_differ_only_by_punctuation_get_a_note():
    notes = []
    read_ratings(
        source("event,J. Smith,J Smith,E1.1,E11\nA,FL,M,M,M"),
        notes=notes,
        choices=Choices(columns={"B": "answer", "C": "answer"}),
    )
    assert notes == [
        "table.csv: “J. Smith”, “J Smith” were read as different experts. If they are one, spell the name in one way."
    ]


def test_half_yes_and_half_no_is_no_agreement():
    history = read_history(source("expert,Split,Clear\nA,Yes,No\nB,No,No\nC,Yes,No\nD,No,No"))
    assert [each.agreed for each in history.summaries()[1].findings] == [False, True]


def test_a_stream_and_a_dataframe_read_like_the_file():
    text = "event,E1,E2\nA,1,5\nB,2,\n"
    frame = pd.read_csv(io.StringIO(text))
    long = frame.melt("event", var_name="expert", value_name="answer")
    pivoted = long.pivot(index="event", columns="expert", values="answer")
    for given in (
        io.StringIO(text),
        io.BytesIO(text.encode()),
        frame,
        frame.set_index("event"),
        long,
        pivoted,
        pivoted.T,
    ):
        assert read_ratings(given).answers == (("1", "5"), ("2", ""))


@pytest.mark.parametrize(
    "text",
    [
        "event,expert,answer\n" + "".join(f"X{n},E{n},FL\n" for n in range(10_000)),
        "event,expert,answer\n" + "".join(f"X{n},E{n},FL\n" for n in range(1_500)),
        "event,E1\n" + "".join(f"X{n},FL\n" for n in range(5_001)),
        "event,expert,lowest,best,highest\n" + "".join(f"X{n},E{n},0.1,0.2,0.3\n" for n in range(2_000)),
        "event,expert,lowest,best,highest\n" + "".join(f"X{n},E1,0.1,0.2,0.3\n" for n in range(10_001)),
    ],
    ids=["10,000 of each", "too many pairs", "too many events", "numbers", "too many questions"],
)
def test_a_panel_past_the_limits_is_refused(text):
    with pytest.raises(InputError, match="Tholos takes up to 5,000 of each"):
        read_history(source(text))


@pytest.mark.parametrize("header", ["ID,Experts,Experts,Experts\nID,Ana,Bo,Cy", "ID,Experts,,\n,Ana,Bo,Cy"])
def test_the_word_experts_over_several_columns_heads_a_group(header):
    found = read_ratings(source(f"{header}\nBE 1,VL,FL,M\nBE 2,H,M,VH"))
    assert (found.experts, table_of(found)) == (("Ana", "Bo", "Cy"), {"BE 1": "VL FL M", "BE 2": "H M VH"})


def test_an_expert_whose_words_nobody_else_used_is_asked_their_meaning():
    text = "Event,Ana,Bo,Cy\nA,sehr gering,mittel,mittel\nB,hoch,hoch,sehr hoch\nC,gering,mittel,hoch"
    with pytest.raises(InputError, match="column Ana: “sehr gering” is not a term"):
        read_ratings(source(text), "five-point")
