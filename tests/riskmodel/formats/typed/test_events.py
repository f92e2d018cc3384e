import math

import pytest

from riskmodel.engine import BasicEvent, solve
from riskmodel.formats import read_events
from tabular import Choices, InputError, Source
from tests.riskmodel.formats.typed.support import EVENTS, GATES, SHEETS, TOP, book, read, top
from tests.support import close_to, source

ONE = "gate,type,inputs\nTOP,or,X1"
RATED = [BasicEvent(name) for name in ("X1", "X2", "X3")]


@pytest.mark.parametrize(
    "table",
    [
        "event,probability (%)\nX1,0.4",
        "event,probability (%)\nX1,0.4 %",
        "event,probability\n,%\nX1,0.4",
        "event,probability,unit\nX1,4,× 10⁻³",
        "event,probability,Einheit\nX1,0.4,%",
        "event,Probability x 1e-3\nX1,4",
        "Basic event,Failure probability [-]\nX1,0.004",
        "ID,Description,P\nX1,The pump fails,4E-3",
        "ID,Event,Prob.\nX1,The pump fails,1 in 250",
        "ID,Event,Value\n7,X1,0.004",
        "event,probability,unit\nX1,0.004,per year",
        "event,PFD\nX1,0.004",
        "event,probability,likelihood,owner\nX1,0.004,High,Ana",
        "event,probability\nX1,1 - 0.996",
    ],
)
def test_a_probability_is_the_same_in_any_unit_and_under_any_usual_heading(table):
    notes = []
    assert top(ONE, table, notes=notes) == close_to(0.004)
    assert notes == []


def test_a_cell_that_is_formatted_as_percent_is_divided_once():
    assert top(ONE, book(Sheet1=[["event", "probability", "unit"], ["X1", "0.4%", "%"]])) == close_to(0.004)


@pytest.mark.parametrize(
    "table",
    [
        "event,Failure rate (per hour)\nX1,2e-6",
        "event,λ [1/h]\nX1,2e-6",
        "event,lambda (h⁻¹)\nX1,2e-6",
        "event,Failures per 10^6 h\nX1,2",
        "event,Failure rate (per 10⁶ hours)\nX1,2",
        "event,Rate (x 10^-6 /h)\nX1,2",
        "event,FIT\nX1,2000",
        "event,rate\n,FIT\nX1,2000",
        "event,probability,unit\nX1,2000,FIT",
        "event,value,unit\nX1,0.01752,per year",
        "event,Frequency (/yr)\nX1,0.01752",
        "event,probability\nX1,2e-6 per hour",
        'event,rate (FIT)\nX1,"lognormal(2000, 3)"',
    ],
)
def test_a_rate_acts_over_the_mission_time_and_a_note_says_so(table):
    notes = []
    assert top(ONE, table, notes=notes) == close_to(1 - math.exp(-2e-6 * 8760))
    assert len(notes) == 1
    assert "the rates of X1 become probabilities" in notes[0]


def test_a_unit_says_what_is_per_demand_and_what_per_year():
    model = read(GATES, "event,probability,unit\nX1,0.1,per year\nX2,0.2,per demand\nX3,,per demand")
    assert [(x.notation, x.on_demand) for x in model.tree.events] == [("0.1", False), ("0.2", True), ("", True)]
    assert (model.time_basis, read(GATES, EVENTS).time_basis) == ("year", None)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("probability", "1E-2 - 1E-3"),
        ("probability", "0.001-0.01"),
        ("probability", "0.01 to 0.001"),
        ("probability", "10^-3 – 10^-2"),
        ("probability", "0.1-1%"),
        ("probability", '"[0.001, 0.01]"'),
        ("probability (%)", "0.1 - 1"),
        ("lower,upper", "0.001,0.01"),
        ("Probability (min),Probability (max)", "0.001,0.01"),
        ("Lower bound (%),Upper bound (%)", "0.1,1"),
    ],
)
def test_a_range_is_an_interval(heading, cell):
    assert read_events(source(f"event,{heading}\nX1,{cell}"))[0].notation == "interval(0.001, 0.01)"


def test_the_sample_range_bounds_the_top_event():
    notes = []
    result = solve(read(SHEETS / "gates.csv", SHEETS / "events-range.csv", notes=notes).tree).top
    assert [result.lower, result.upper] == close_to([1e-3, 1e-2])
    assert "X1 was read as a range" in notes[0]


def test_bounds_beside_a_value_keep_it_as_the_point_value_and_take_its_unit():
    (event,) = read_events(source("event,low,probability (%),high\nX1,1,2,5"))
    assert event.notation == "fuzzy(0.01, 0.02, 0.05)"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("event,probability\nX1,0.5 - 0.2", "may be a range or a subtraction"),
        ("event,probability\nX1,1 – 0.3", "may be a range or a subtraction"),
        ("event,failure rate\nX1,2e-6", r"a rate needs a unit.*\(--unit\)"),
        ("event,probability (log10)\nX1,0.5", "“log10” is not a unit that Tholos knows"),
        ("event,probability,unit\nX1,0.5,per km", "“per km” is not a unit"),
        ("event,probability (%),unit\nX1,0.5,x 1e-3", "contradict each other"),
        ("event,probability (%)\nX1,exponential(2e-6)", "is not a plain number"),
        ("event,probability,upper\nX1,0.1,0.2", "both a lower and an upper bound"),
        ("event,lower,upper\nX1,0.3,0.2", "must rise in this order"),
        ("event,rate (/h),Test interval (h)\nX1,2e-6,720", "these times would be left out"),
        ("All values in %\nevent,probability\nX1,0.5", r"row 1: .* may give the unit.*\(--unit\)"),
        ("event,probability\nX1,0.5\nValues are in percent", r"row 3: .* may give the unit"),
        ("Failures per hour\nevent,value\nX1,2e-6", r"row 1: .* may give the unit"),
        ("event,probability (%)\nX1,1 in 100", "is not a plain number"),
        ("event,Lower rate,Upper rate\nX1,0.1,0.3", "a rate needs a unit"),
        ("event,Failure rate,,\n,Lower,Mean,Upper\nX1,0.1,0.2,0.3", "a rate needs a unit"),
        ("event,probability,remarks\nX1,0.1,in percent", "“in percent” may give the unit of this row’s number"),
        ("event,value,model\nX1,0.001,Failure rate", "“Failure rate” may give the unit"),
        ("event,probabilty\nX1,0.5", "did you mean “probability”"),
    ],
)
def test_a_value_that_could_mean_another_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        read(ONE, table)


@pytest.mark.parametrize(("unit", "expected"), [("%", 0.005), ("probability", 0.5)])
def test_a_chosen_unit_settles_what_a_title_leaves_open(unit, expected):
    events = Source.of(source("All values in %\nevent,probability\nX1,0.5"), Choices(unit=unit))
    assert top(ONE, events) == close_to(expected)


@pytest.mark.parametrize("row", ["Total,,60", ",Sum,60"])
def test_a_total_is_no_event(row):
    notes = []
    tree = read(GATES, f"event,label,P (%)\nX1,a,10\nX2,b,20\nX3,c,30\n{row}", notes=notes).tree
    assert (list(tree.event), notes) == (["X1", "X2", "X3"], ["file1.txt: left out row 5 (a summary)."])


def test_an_event_that_a_gate_takes_may_be_called_total():
    assert top("gate,type,inputs\nT,and,A Total", "event,probability\nA,0.5\nTotal,0.1") == close_to(0.05)


def test_a_column_of_plant_units_is_left_out_with_a_note():
    notes = []
    assert top(ONE, "event,unit,probability\nX1,Compressor,0.1", notes=notes) == close_to(0.1)
    assert "holds no unit that Tholos knows" in notes[0]


@pytest.mark.parametrize(
    "answers",
    [
        {"ratings": "Event,E1,E2\nX1,L,M\nX2,L,M\nX3,H,M"},
        {"Panel": "Event,Label,E1,E2,Probability\nX1,a,L,M,0.9\nX2,b,L,M,0.9\nX3,c,H,M,0.9"},
        {"Panel": "event,expert,lowest,best,highest\nX1,E1,0.1,0.2,0.3"},
        dict.fromkeys(("Ana", "Ben"), "event,lowest,best,highest\nX1,0.1,0.2,0.3"),
        dict.fromkeys(("Ana", "Ben"), "event,probability\nX1,Low\nX2,High"),
    ],
)
def test_the_experts_answers_are_never_taken_for_the_events(answers):
    assert list(read(book(**answers, Tree=GATES), events=RATED).tree.questions) == ["X1", "X2", "X3"]
    notes = []
    tree = read(book(**answers, Tree=GATES, Data="event,probability\nX3,0.5"), events=RATED, notes=notes).tree
    assert {x.id: x.notation for x in tree.events} == {"X1": "", "X2": "", "X3": "0.5"}
    assert notes == ["The model gives X3 a value, which is used in place of the experts’ answers."]


def test_a_sheet_can_be_chosen_for_either_table():
    file = book(Tree=GATES, Old=EVENTS.replace("0.3", "0.9"), New=EVENTS)
    with pytest.raises(InputError, match="several sheets could hold the table"):
        read(file)
    assert top(Source.of(file, Choices(sheets=("New",)))) == close_to(TOP)
