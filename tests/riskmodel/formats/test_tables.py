import pytest

from riskmodel.engine import BasicEvent, Dependence
from riskmodel.formats import read_events, read_model, read_tree
from tabular import InputError
from tests.support import source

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
        ("T,or,A,\nt,or,B,", "row 3, column gate: “t” is already in row 2"),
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
    with pytest.raises(InputError, match="row 2, column event: “Valve stuck” cannot be an id"):
        read_events(source("event\nValve stuck\n"))
