"""The model file and Open-PSA, in and out."""

import random
import re
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskmodel.drawing.layout import COLUMN, STACKED_ROW, lay_out
from riskmodel.engine import BasicEvent, Expression, FaultTree, Gate, parse_value, solve
from riskmodel.engine.fault_tree.expressions import written
from riskmodel.formats import Model, draw, read_model, write_mef, write_yaml
from tabular import InputError, Source
from tabular.text import clean
from tests.riskmodel.engine.truth import random_tree
from tests.support import ROOT, close_to, lacking, reference, rows, source

EXAMPLE = ROOT / "examples/pressure-protection/model.yaml"
OPEN_PSA = [
    ("BSCU", 0.112409, 10),
    ("HIPPS", 0.00162091, 9),
    ("lift", 1.19999e-05, 12),
    ("theatre", 0.00207, 2),
    ("three_motor", 0.0211538, 12),
    ("two_train", 0.7225, 4),
    ("common_cause", 0.0622587, 6),
    ("chinese chinese-basic-events", 0.00456932, 392),
]


def six_digits(value):
    return float(f"{value:.5e}")


def by_scram(text, folder):
    """The probability of each gate that feeds no other."""
    if not shutil.which("scram"):
        lacking("SCRAM is not installed: apt install scram")
    (folder / "model.xml").write_text(text, encoding="utf-8")
    done = subprocess.run(
        ["scram", "--probability", "true", "--ccf", "true", folder / "model.xml"], capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
    found = ElementTree.fromstring(done.stdout).iter("sum-of-products")
    return {each.get("name"): float(each.get("probability")) for each in found}


def valued(tree, rng):
    events = (x if x.state is not None else replace(x, value=rng.choice([0.1, rng.random()])) for x in tree.events)
    return replace(tree, events=tuple(events))


@pytest.mark.slow
def test_every_solved_aralia_tree_and_its_count_of_cut_sets():
    for row in rows(reference("aralia") / "expected.csv"):
        if row["probability"]:
            tree, count = read_model(reference("aralia") / f"{row['tree']}.xml").tree, row["minimal_cut_sets"]
            found = solve(tree, gates=False, cut_sets=0 if count else None)
            assert six_digits(found.top.probability) == float(row["probability"]), row
            assert not count or found.cut_sets.count == int(count), row


@pytest.mark.parametrize(("names", "probability", "count"), OPEN_PSA)
def test_every_open_psa_example_as_read_and_as_written_again(names, probability, count, tmp_path):
    model = read_model(*(reference("open-psa") / f"{name}.xml" for name in names.split()))
    text, _notes = write_mef(model)
    for each in (model, read_model(source(text, "m.xml")), read_model(source(write_yaml(model), "m.yaml"))):
        found = solve(each.tree, cut_sets=0)
        assert (six_digits(found.top.probability), found.cut_sets.count) == (probability, count)
    assert list(by_scram(text, tmp_path).values()) == [probability]


@pytest.mark.slow
def test_scram_accepts_random_exports_and_gets_the_same_probability(tmp_path):
    rng = random.Random(6)
    for _ in range(40):
        tree = valued(random_tree(rng, negating=True, kinds=("correlation", "factor")), rng)
        # SCRAM 0.16.2 miscounts a vote whose inputs are gates that reduce to one another.
        gates = (
            replace(x, type="or") if x.type == "atleast" and tree.gate.keys() & x.inputs else x for x in tree.gates
        )
        tree = replace(tree, gates=tuple(gates))
        ours = {gate.id: gate.probability for gate in solve(tree).gates}
        theirs = by_scram(write_mef(Model(tree))[0], tmp_path)
        assert {x: theirs[x] for x in tree.roots} == pytest.approx(
            {x: ours[x] for x in tree.roots}, rel=1e-5, abs=1e-12
        ), tree


@pytest.mark.parametrize(
    "text",
    [
        "periodic_test(1e-5, 730, 0)",
        "periodic_test(1e-5, 700, 9000)",
        "glm(0.1, 1e-4, 1e-4)",
        "lognormal(0.01, 1)",
        "lognormal(0.2, 10)",
        "normal(0.1, 0.05)",
        "0.3 - beta(2, 9) / 2",
    ],
)
@pytest.mark.parametrize("hours", [8760, 100])
def test_scram_reads_each_formula_and_odd_name_as_we_do(text, hours, tmp_path):
    tree = FaultTree(
        (Gate("1.top--é", "or", ("a.b",), "<&>"),), (BasicEvent("a.b", value=parse_value(text)),), mission_time=hours
    )
    assert list(by_scram(write_mef(Model(tree))[0], tmp_path).values()) == close_to([solve(tree).top.probability], 1e-5)


def test_an_export_says_what_mef_cannot_carry(tmp_path):
    model = read_model(EXAMPLE)
    text, notes = write_mef(model)
    assert by_scram(text, tmp_path)["TOP"] == close_to(solve(model.tree).top.probability, 1e-5)
    for words in (
        "stand at their point values: BLOCKED, RELIEF",
        "VALVE1 VALVE2: d=0.05",
        "--ccf true",
        "the time basis",
    ):
        assert words in " ".join(notes)


def mef(body):
    return source(f'<opsa-mef>\n<define-fault-tree name="F">\n{body}\n</define-fault-tree>\n</opsa-mef>', "m.xml")


def gate(formula, value='<float value="0.1"/>'):
    return f'<define-gate name="T">{formula}</define-gate>\n<define-basic-event name="A">{value}</define-basic-event>'


A = '<event name="A"/>'


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (gate(f"<nand>{A}{A}</nand>"), "line 3: Tholos does not read <nand>"),
        (gate(A, "<Weibull/>"), "line 4: Tholos does not read <Weibull>"),
        (
            gate(A, "<periodic-test>" + '<int value="1"/>' * 5 + "</periodic-test>"),
            "line 4: .*<periodic-test> with 5 arguments",
        ),
        (gate(A) + '<define-substitution name="S"/>', "line 4: Tholos does not read <define-substitution>"),
        (gate(A) + '<define-CCF-group name="C" model="MGL"/>', "line 4: .*<define-CCF-group> with the model “MGL”"),
        (gate(A, '<parameter name="p" unit="years-1"/>'), "line 4: .*<parameter> in other units than hours"),
        (gate('<gate name="A"/>'), "line 3: no file defines the gate “A”"),
        (gate(A) + '<define-house-event name="A"/>', "line 4: A is already defined at m.xml, line 4"),
        (gate(A, '<float value="1.5"/>'), "line 4: 1.5 is not a probability"),
        (gate(A, '<float value="nan"/>'), "line 4: “nan” is not a number"),
        (gate('<or><gate name="T"/></or>'), "line 3: the gates form a cycle"),
        (gate("<not>" * 100), "line 3: the elements are nested"),
        (gate("<or>"), "line 3: this is not well-formed XML"),
    ],
)
def test_what_is_not_read_is_refused_by_name_and_line(body, message):
    with pytest.raises(InputError, match=f"m.xml, {message}"):
        read_model(mef(body))


def test_entities_are_refused():
    with pytest.raises(InputError, match="entities are not read"):
        read_model(source('<!DOCTYPE a [<!ENTITY x "y">]><opsa-mef>&x;</opsa-mef>', "m.xml"))


def test_a_private_name_hides_a_public_one_within_its_component():
    inner = gate(A, '<float value="0.5"/>').replace('"T"', '"G"')
    tree = read_model(
        mef(
            gate(f'<and>{A}<gate name="c.G"/></and>')
            + f'<define-component name="c" role="private">{inner}</define-component>'
        )
    ).tree
    assert (tree.gate["c.G"].inputs, solve(tree).top.probability) == (("c.A",), close_to(0.05))


@pytest.mark.parametrize(
    ("declared", "saved"), [("UTF-8", "utf-16"), ("ISO-8859-2", "iso-8859-2"), ("ISO-8859-1", "utf-8-sig")]
)
def test_xml_reads_the_same_however_it_was_saved(declared, saved):
    text = f'\n<?xml version="1.0" encoding="{declared}"?>' + mef(gate(f"<label>Łódź</label>{A}")).content.decode()
    assert read_model(Source("m.xml", text.encode(saved))).tree.gates[0].label == "Łódź"


NUMBERS = st.floats(-1e30, 1e30)
NAMES = st.sampled_from(["a", "lambda", "a-b", "é.x", "true", "mission_time", "1st", "a(b)"])
VALUES = st.recursive(
    NUMBERS | st.builds(Expression, st.sampled_from(["parameter", "question"]), name=NAMES),
    lambda inner: st.builds(Expression, st.sampled_from([*"+-*/", "interval", "lognormal"]), st.tuples(inner, inner)),
    max_leaves=8,
)


@given(VALUES)
def test_any_value_reads_back_from_its_notation(value):
    assert parse_value(written(value)) == value


@given(st.text('0123456789.,e+-*/() aq"', max_size=15))
def test_any_text_is_a_value_or_a_refusal(text):
    try:
        assert isinstance(parse_value(text), Expression | float)
    except InputError:
        return


@given(
    st.text(st.characters(exclude_categories=["Cs"]), max_size=20),
    st.sampled_from(["NO", "1e3", "null", "#a", "-", "a:b", "é"]),
    st.randoms(use_true_random=False),
)
def test_any_model_reads_back_from_its_file(text, name, rng):
    tree = valued(random_tree(rng, negating=True), rng)
    gates = tuple(replace(gate, inputs=gate.distinct_inputs) for gate in tree.gates)
    tree = replace(tree, gates=(*gates, Gate(name, "or", ("g0",), clean(clean(text)))), limit=0.01, mission_time=24)
    again = read_model(source(write_yaml(Model(tree, name, "A: title", "demand")), "m.yaml"))
    assert (again.top, again.title, again.time_basis) == (name, "A: title", "demand")
    assert [pair.point for pair in again.tree.dependences] == close_to([pair.point for pair in tree.dependences])
    assert replace(again.tree, dependences=tree.dependences) == tree


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format: 1", "format: 2", "this release reads model files that start with “format: 1”"),
        ("    type: 2 of 3", "    typ: 2 of 3", "line 23: “typ” is not one of label, type, inputs"),
        ("  VALVE2: 0.008", "  VALVE1: 0.008", "line 50: “VALVE1” is given twice"),
        ("  VALVE2: 0.008", "  VALVE2: 8", "line 50: 8 is not a probability"),
        ("[CONTROL, BLOCKED]", "[CONTROL, BLOKED]", "line 13: the input “BLOKED” is missing"),
        ("PT3: sensor_rate * 2190", "PT3: *other", "line 48: aliases"),
        ("lognormal(1.5e-6, 3)", "2 * sensor_rate", "line 53: the parameters form a cycle"),
        ("[VALVE1, VALVE2]\n    strength", "[VALVE1, PT1]\n    strength", "line 60: PT1 is in two dependences"),
        ("top: TOP", "top: [TOP", "line .*not valid YAML"),
    ],
)
def test_a_faulty_model_file_is_refused_at_its_line(old, new, message):
    with pytest.raises(InputError, match=f"m.yaml.*{message}"):
        read_model(source(EXAMPLE.read_text().replace(old, new), "m.yaml"))


def test_no_two_parts_of_a_diagram_overlap_and_each_gate_is_drawn_out_once():
    rng = random.Random(7)
    for _ in range(100):
        tree = random_tree(rng, negating=True)
        tree = replace(tree, gates=(*tree.gates, Gate("wide", "or", (*tree.event, *tree.roots))))
        places = lay_out(tree, ["wide"], tree.gate)
        assert sorted(place.id for place in places if place.columns) == sorted(tree.gate)
        for index, a in enumerate(places):
            assert all(abs(a.x - b.x) >= COLUMN or abs(a.y - b.y) >= STACKED_ROW for b in places[:index]), tree


def test_a_diagram_is_valid_svg_that_keeps_text_as_text_and_needs_nothing_else():
    tree = read_model(EXAMPLE).tree
    tree = replace(tree, gates=(replace(tree.gates[0], label="<script>&\x01"), *tree.gates[1:]))
    svg = draw(tree, "TOP", solve(tree, importance=True))
    texts = [each.text for each in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]
    assert {"<script>&", "2/3", "100 %", "PT1"} <= set(texts)
    assert not re.search("href|url\\(", svg)


@pytest.mark.parametrize("text", ["exponential(2,5e-6)", "periodic_test(1e-6, 4,380, 0)", "glm(0; 1e-5; 0,1)"])
def test_a_comma_that_could_lie_within_a_number_is_refused(text):
    with pytest.raises(InputError, match="could be one number or two"):
        parse_value(text)


@pytest.mark.parametrize("text", ["exponential(2e-6,100)", "beta(2,30)", "fuzzy(0,0.1,0.2,0.3)", "exponential(r1,24)"])
def test_a_comma_that_can_only_part_two_values_needs_no_space(text):
    assert parse_value(text) == parse_value(text.replace(",", ", "))
