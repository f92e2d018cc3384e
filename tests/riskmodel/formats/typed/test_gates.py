import pytest

from riskmodel.engine import BasicEvent, Dependence
from riskmodel.formats import read_events, read_model, read_tree
from tabular import InputError
from tests.riskmodel.formats.typed.support import EVENTS as VALUES
from tests.riskmodel.formats.typed.support import GATES, SHEETS, TOP, book, top
from tests.riskmodel.formats.typed.support import read as read_typed
from tests.support import close_to, source

EVENTS = [BasicEvent(name) for name in "ABCD"]


def read(rows):
    return read_tree(source(f"gate,type,inputs,dependence\n{rows}\n", "gates.csv"), EVENTS)


@pytest.mark.parametrize("logic", ["2 of 3", "2/3", "2oo3", "2-out-of-3", "ATLEAST 2"])
def test_a_vote_can_be_written_in_the_usual_ways(logic):
    gate = read(f'T,{logic},"a, B; C",').gates[0]
    assert (gate.threshold, gate.inputs) == (2, ("A", "B", "C"))


def test_the_tables_hold_negations_and_values():
    events = source("event,probability\nA,1 in 100\nB,TRUE\nC,\nD,exponential(2e-6)")
    tree = read_model(events, source("gate,type,inputs\nT,XOR,A N\nN,not,B")).tree
    assert [gate.logic for gate in tree.gates] == ["XOR", "NOT"]
    assert ([event.notation for event in tree.events], [*tree.questions]) == (
        ["0.01", "true", "", "exponential(2e-6)"],
        ["C"],
    )
    with pytest.raises(InputError, match="row 2, column probability: 7 is not a probability"):
        read_events(source("event,probability\nA,7"))


def test_a_row_can_hold_several_dependences():
    tree = read('T,or,A B C D,"a b: R = -0,5; C, D: Unknown"')
    assert tree.dependences == (Dependence("A", "B", "correlation", -0.5), Dependence("C", "D", "unknown"))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("T,or,A G,\nG,and,B Z,", "row 3, column inputs: the input “Z” is missing"),
        ("T,or,A G,\nG,and,B H,\nH,or,C G,", "row 4, column inputs: the gates form a cycle: G → H → G"),
        ("T,or,A T,", "row 2, column inputs: the gates form a cycle: T → T"),
        ("T,or,,", "row 2, column inputs: the gate has no inputs"),
        ("T,or,A B,\nt,or,C D,", "row 3, column gate: “t” is already in row 2"),
        ("A,or,B,", "row 2, column gate: A is also the name of an event"),
        ("T,nand,A B,", "row 2, column type: “nand” is not a gate type"),
        ("T,xor,A B C,", "row 2, column inputs: XOR takes exactly 2"),
        ("T,2 of 4,A B C,", "row 2, column type: .* has 3 inputs"),
        ("T,atleast 3,A B,", "row 2, column inputs: the gate needs 3"),
        ("T,or,A B,A B: strong", "row 2, column dependence: “A B: strong” is not a dependence"),
        ("T,or,A B,A B: r=1.5", "row 2, column dependence: the correlation r must be from -1 to 1"),
        ("T,or,A B,A C: r=0.5", "row 2, column dependence: C is not beneath T"),
        ("T,or,A G,A G: r=0.5\nG,or,B,", "row 2, column dependence: .*“G” is not one"),
        ("T,or,A B C,A B: r=0.5; B C: r=0.5", "row 2, column dependence: B is in two dependences"),
    ],
)
def test_a_faulty_tree_is_refused_at_its_row(rows, message):
    with pytest.raises(InputError, match=f"gates.csv, {message}"):
        read(rows)


def test_an_input_that_a_comma_pushed_into_the_label_is_refused():
    with pytest.raises(InputError, match="row 2, column label: the label “B” is the id"):
        read_tree(source("gate,type,inputs,label\nT,and,A,B\n"), EVENTS)


def test_of_several_roots_the_one_called_top_is_the_default():
    assert read("G,and,A B,\nTop,or,C D,").find_top(None) == "Top"
    assert read("G,and,A B,\nH,or,C D,").find_top(None) == "G"


def test_all_faults_are_listed_at_once():
    with pytest.raises(InputError) as refusal:
        read("T,or,Y G,\nG,maybe,Z,")
    assert len(refusal.value.problems) == 3


def test_an_event_id_that_a_gate_could_not_name_is_refused():
    with pytest.raises(InputError, match="row 2, column event: “Valve, stuck” cannot be an id"):
        read_events(source('event\n"Valve, stuck"\n'))


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("tree-parent-child.csv", TOP),
        ("gates-input-columns.csv events.csv", 0.02),
        ("gates-inhibit.csv events.csv", 0.02),
        ("events-unit-column.csv gates.csv", 1e-5),
    ],
)
def test_the_sample_tables_give_their_result_and_no_note(names, expected):
    notes = []
    assert top(*(SHEETS / name for name in names.split()), notes=notes) == close_to(expected)
    assert notes == []


@pytest.mark.parametrize(
    "table",
    [
        "Gate,Type,Input\nTOP,OR,G1\nG1,AND,X1\nTOP,OR,X3\nG1,AND,X2",
        "Gate,Type,Input\nTOP,OR,G1\n,,X3\nG1,AND,X1\n,,X2",
        "Gate,Type,Input\nTOP,OR,G1,X3\nG1,AND,X1,X2",
        "Gate,Type,Input 1,Input 2,Input 3,Label\nTOP,OR,G1,-,X3,Release\nG1,AND gate,X1,X2,,Both",
        "Event,Gate,Inputs\nTOP,OR,G1 X3\nG1,AND,X1 X2",
        "ID,Type,Logic,Children\nTOP,Gate,OR,G1 X3\nG1,Gate,AND,X1 X2",
        "Parent,Gate,Child\nTOP,OR,G1\nTOP,OR,X3\nG1,AND,X1\nG1,AND,X2",
        "Parent,Child,Type\n,TOP,OR\nTOP,G1,AND\nTOP,X3,\nG1,X1,\nG1,X2,",
        "Event,Parent,Gate\nG1,TOP,OR\nX3,TOP,OR\nX1,G1,AND\nX2,G1,AND",
        "Name,Type,Parent\nX1,Basic event,G1\nX2,Basic event,G1\nG1,AND,TOP\nX3,Undeveloped,TOP\nTOP,OR,-",
        "Gate,Type,Inputs,Condition\nTOP,OR,G1 X3,\nG1,Inhibit,X1,X2",
        "Gate,Type,Inputs,\n,,1,2\nTOP,OR,G1,X3\nG1,AND,X1,X2",
        f"```csv\n{GATES}```",
        "Gate,Expression\nTOP,G1 + X3\nG1,X1 * X2",
    ],
)
def test_a_tree_is_the_same_however_its_table_is_laid_out(table):
    notes = []
    assert top(table, VALUES, notes=notes) == close_to(TOP)
    assert notes == []
    assert sorted(read_typed(table).tree.questions) == ["X1", "X2", "X3"]


@pytest.mark.parametrize(
    "table",
    [
        "ID,Type,Inputs,Probability (%)\nTOP,OR,G1 X3,\nG1,AND,X1 X2,\nX1,basic,,10\nX2,,,20\nX3,basic,,30\nTotal,,,60",
        "Gate,Type,Input,Probability\nTOP,OR,G1,\nTOP,OR,X3,0.3\nG1,AND,X1,0.1\nG1,AND,X2,0.2",
        "ID,Parent,Type,P\nTOP,,OR,0.9\nG1,TOP,AND,0.9\nX1,G1,,0.1\nX2,G1,,0.2\nX3,TOP,,0.3",
        f"{GATES}\n{VALUES}",
        f"{VALUES}{GATES}",
        f"Our tree\n\nBasic events\n{VALUES}Total,0.6\n\nGates\n{GATES}",
        "gate,type,inputs,,event,probability\nTOP,or,G1 X3,,X1,0.1\nG1,and,X1 X2,,X2,0.2\n,,,,X3,0.3",
        "ID,Label,P,,ID,Label,Type,Inputs\nX1,a,0.1,,TOP,d,or,G1,X3\nX2,b,0.2,,G1,e,and,X1,X2\nX3,c,0.3",
        "gate,type,inputs,event,probability\nTOP,or,G1 X3,X1,0.1\nG1,and,X1 X2,X2,0.2\n,,,X3,0.3",
        "ID,Name,Parent,Gate,P\n1,Top,,OR,\n2,Both,Top,AND,\n3,a,Both,,0.1\n4,b,Both,,0.2\n5,c,Top,,0.3",
        "ID,Parent,Type,P\nTOP,,OR,\nG1,TOP,AND,\nX1,G1,,0.1\nX2,G1,,0.2\n\nSource,TOP,,\nSource,TOP,,0.3",
        VALUES + "".join(f"Y{n},0.5\n" for n in range(60)) + f"\n{GATES}",
    ],
)
def test_one_sheet_can_hold_the_gates_and_the_events(table):
    assert top(table) == top(book(Sheet1=table)) == close_to(TOP)


def test_a_gates_own_probability_is_never_given_to_an_input():
    notes = []
    tree = read_typed("Gate,Type,Input,Probability\nTOP,AND,X1,0.02\n,,X2,", notes=notes).tree
    assert list(tree.questions) == ["X1", "X2"]
    assert notes == ["file0.txt: the values of the gates TOP were left out, since Tholos computes them."]


def test_a_further_row_of_many_inputs_is_no_note():
    tree = read_typed("Gate,Type,Inputs\nTOP,OR,X1\n,,X2 X3 X4 X5").tree
    assert tree.gates[0].inputs == ("X1", "X2", "X3", "X4", "X5")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("gate,type,inputs\nTOP,or,X1 X2\n,or,X2 X3", "row 3, column gate: the cell is empty"),
        ("gate,type,inputs\nTOP,or,X1\nTOP,and,X2", "row 3, column gate: “TOP” is already in row 2"),
        ("gate,type,inputs\nTOP,inhibit,X1", "needs its condition"),
        ("gate,type,inputs\nTOP,Priority AND,X1 X2", "“Priority AND” is a dynamic gate"),
        ("gate,type,inputs\nTOP,,X1 X2", "column type: the cell is empty"),
        ("gate,type,input,Zweiter\nTOP,or,X1,X2", r"names “X2”; does it hold inputs\? \(--column Zweiter="),
        ("gate,type,input,negated\nTOP,or,X1,yes", "negated by a NOT gate"),
        ("gate,type,input\nTOP,or,X1,,X2", "names “X2”; does it hold inputs"),
        ("ID,Parent,Type\nTOP,,OR\nX1,TOP,\nX2,G9,", "row 4, column parent: the parent “G9” has no row"),
        ("ID,Parent,Type\nTOP,,OR\nX1,TOP,\nX2,,", "row 4, column parent: “X2” has no parent"),
        ("ID,Parent,Type\nTOP,,OR\nX1,TOP,basic\nX2,X1,basic", "row 3, column type: “X1” has inputs"),
        ("ID,Parent,Type,P\nTOP,,OR,\nX1,TOP,basic,0.5", "X1 is 0.5 here, but 0.1 in file1.txt, row 2"),
    ],
)
def test_a_table_that_could_mean_another_tree_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        read_typed(table, VALUES)


def test_an_input_that_the_events_table_lacks_is_named():
    notes = []
    tree = read_typed(SHEETS / "tree-row-per-input.csv", SHEETS / "events.csv", notes=notes).tree
    assert (list(tree.questions), notes) == (["X3"], ["The events table does not list X3, so no value is given."])


def test_inputs_may_be_headed_first_and_second():
    gates = "gate,type,First input,2nd input\nTOP,or,G1,X3\nG1,and,X1,X2"
    assert top(gates, "event,probability\nX1,0.1\nX2,0.2\nX3,0.3") == pytest.approx(TOP)


def test_a_column_of_powers_of_ten_beside_the_values_is_asked_about():
    with pytest.raises(InputError, match=r"may scale the numbers beside it.*--column factor=ignore"):
        top("gate,type,inputs\nTOP,or,X1 X2", "event,probability,factor\nX1,0.5,1E-3\nX2,0.2,1E-4")
