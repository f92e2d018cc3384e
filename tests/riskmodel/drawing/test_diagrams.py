"""Which figure, shade and symbol each part of a diagram gets, and where an outcome stands in the matrix."""

from xml.etree import ElementTree

from riskmodel.drawing.boxes import HEATS
from riskmodel.formats import draw, draw_diagram
from tests.reports.sheets.support import BOWTIE, TREE
from tests.riskmodel.consequences.support import model


def parsed(svg):
    return ElementTree.fromstring(svg.replace("\u00a0", " "))


def diagram(name, text=BOWTIE):
    read = model(text)
    return parsed(draw_diagram(name, read.bowtie, read.assessed()))


def parts(drawn, name):
    """The groups that stand for this part of the model."""
    return [x for x in drawn.findall("{*}g") if x.findtext("{*}title", "").partition(":")[0] == name]


def words(part):
    return [each.text for each in part.findall(".//{*}text")]


def test_an_and_gate_has_a_flat_base_and_an_or_gate_a_curved_one():
    drawn = parsed(draw(model(TREE).tree, "TOP"))
    either, both = (parts(drawn, name)[0].find(".//{*}path").get("d") for name in ("TOP", "BOTH"))
    # Q draws a curve. The arch of an AND gate is an arc between straight lines.
    assert (either.count("Q"), both.count("Q"), both.count("A")) == (3, 0, 1)


def test_each_branch_and_each_sequence_of_an_event_tree_has_its_own_figure():
    drawn = diagram("event-tree")
    assert [words(branch) for branch in parts(drawn, "IGNITION")] == [["Yes", "0.20"], ["No", "0.80"]]
    assert [words(parts(drawn, name)[0])[-1] for name in ("FIRE", "CLOUD")] == [
        "FIRE · 4.0×10⁻³ · Medium",
        "CLOUD · 3.2×10⁻² · High",
    ]


def test_an_outcome_is_named_and_shaded_by_the_highest_of_its_risk_levels():
    # 0.025 a year is a High likelihood, and the rule base calls High × Major a High risk, the fourth of five levels.
    text = """format: 1
kind: bow-tie
threats: {T: {probability: 0.025}}
outcomes: {C: {severity: {money: Negligible, safety: Major}}, D: {severity: {money: Negligible}}}
"""
    drawn = diagram("bow-tie", text)
    (both,), (slight,) = parts(drawn, "C"), parts(drawn, "D")
    assert words(both)[-1].endswith(" · High")
    assert both.find("{*}rect").get("fill") == HEATS[3]
    assert slight.find("{*}rect").get("fill") in HEATS[:3]


def test_an_outcome_stands_beside_its_likelihood_and_above_its_severity():
    drawn = diagram("matrix")
    cells = [{key: float(x.get(key)) for key in ("x", "y", "width", "height")} for x in drawn.findall("{*}rect")[1:]]
    texts = [(x.text, float(x.get("x", 0)), float(x.get("y"))) for x in drawn.findall("{*}text")]
    left, bottom = min(x["x"] for x in cells), max(x["y"] + x["height"] for x in cells)

    def classes_of(outcome):
        ((x, y),) = ((x, y) for text, x, y in texts if text == outcome)
        (cell,) = (c for c in cells if 0 < x - c["x"] < c["width"] and 0 < y - c["y"] < c["height"])
        beside = next(text for text, x, y in texts if x < left and 0 < y - cell["y"] < cell["height"])
        beneath = next(text for text, x, y in texts if y > bottom and 0 < x - cell["x"] < cell["width"])
        return beside, beneath

    # By Onisawa's formula, 0.004 a year is Medium and 0.032 is High.
    assert (classes_of("FIRE"), classes_of("CLOUD")) == (("Medium", "Major"), ("High", "Minor"))
