import math

import pytest
from openpyxl import Workbook, load_workbook

from reports.sheets.tree import add_steering
from riskmodel.engine.uncertainty.ask_next import SteeringResult
from riskmodel.engine.uncertainty.levers import Lever
from tests.reports.sheets.support import TREE, Run, about
from tests.support import close_to


def top(a, b, c=0.01):
    return 1 - (1 - a * b) * (1 - c)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return Run(tmp_path_factory.mktemp("tree"), "tree m.yaml --cut-sets 5 --importance --gates", m_yaml=TREE)


def test_the_summary_has_the_top_event_with_each_of_its_ranges(run):
    assert run.facts("Summary", "Top event", "Verdict", "Minimal cut sets") == ("TOP: Release", "Borderline", 2)
    assert run.facts("Summary", "Probability", "Acceptable below") == close_to((top(0.2, 0.3), 0.1))
    for ends in (("Lower bound", "Upper bound"), ("Core lower", "Core upper")):
        assert run.facts("Summary", *ends) == close_to((top(0.2, 0.2), top(0.2, 0.4)))
    assert run.facts("Summary", "Support lower", "Support upper") == close_to((top(0.1, 0.2), top(0.5, 0.4)))
    assert run.facts("Settings", "Files", "Workbook format") == ("m.yaml", 1)


def test_the_summary_has_the_spread_of_a_uniform_input(tmp_path):
    model = TREE.replace("fuzzy(0.1, 0.2, 0.5)", "uniform(0.1, 0.5)").replace("interval(0.2, 0.4)", "1")
    found = Run(tmp_path, "tree m.yaml", m_yaml=model).facts("Summary", "Spread 5 %", "Spread median", "Spread 95 %")
    assert found == close_to((top(0.12, 1), top(0.3, 1), top(0.48, 1)), 0.02)


def test_each_cut_of_the_top_event(run):
    alphas = [step / 20 for step in range(21)]
    expected = [(x, top(0.1 + 0.1 * x, 0.2), top(0.5 - 0.3 * x, 0.4)) for x in alphas]
    assert run.sheets["Top event"] == about(("Alpha", "Lower", "Upper"), *expected)


def test_gates_inputs_and_parameters(run):
    assert run.sheets["Gates"] == about(
        ("Gate", "Label", "Type", "Inputs", "Probability", "Lower", "Upper", "Share of the top event"),
        ("TOP", "Release", "OR", "BOTH C", 0.0694, 0.0496, 0.0892, 1),
        ("BOTH", "Both barriers fail", "AND", "A B", 0.06, 0.04, 0.08, 1 - 0.01 / 0.0694),
    )
    assert run.sheets["Tree inputs"] == about(
        ("Input", "Label", "Source", "Probability", "Lower", "Upper"),
        ("A", "Tubing leaks", "fuzzy(0.1, 0.2, 0.5)", 0.2, 0.2, 0.2),
        ("B", "Casing leaks", "interval(0.2, 0.4)", 0.3, 0.2, 0.4),
        ("C", "Wellhead is struck", "strike", 0.01, 0.01, 0.01),
    )
    assert run.sheets["Parameters"] == [("Parameter", "Value"), ("strike", "0.01")]


def test_cut_sets_and_importance(run):
    assert run.sheets["Cut sets"] == about(("Events", "Order", "Probability"), ("A B", 2, 0.06), ("C", 1, 0.01))

    def measures(p, certain, impossible, whole=0.0694):
        birnbaum = certain - impossible
        return p, 1 - impossible / whole, birnbaum, birnbaum * p / whole, certain / whole, whole / impossible

    # A·B spans 0.02 to 0.2. With A crisp it spans 0.04 to 0.08, and with B crisp 0.03 to 0.15.
    assert run.sheets["Importance"] == about(
        (
            *("Cause", "Probability", "Fussell-Vesely", "Birnbaum", "Criticality"),
            *("Achievement worth", "Reduction worth", "Narrowing"),
        ),
        ("A", *measures(0.2, top(1, 0.3), 0.01), 1 - 0.04 / 0.18),
        ("B", *measures(0.3, top(0.2, 1), 0.01), 1 - 0.12 / 0.18),
        ("C", *measures(0.01, 1, 0.06), None),
    )


def test_a_dependence_is_listed_and_parts_criticality_from_fussell_vesely(tmp_path):
    gates = "gate,type,inputs,dependence\nTOP,and,A B,A B: r=0.5\n"
    found = Run(tmp_path, "tree g.csv e.csv --importance", g_csv=gates, e_csv="event,probability\nA,0.2\nB,0.5\n")
    assert found.columns("Dependences", "Events", "Strength") == [("A B", "r=0.5")]
    # Frank's copula. With A certain, the top event is B's 0.5.
    s = math.tan(math.pi / 8)
    both = math.log(1 + (s**0.2 - 1) * (s**0.5 - 1) / (s - 1), s)
    measures = found.columns("Importance", "Cause", "Fussell-Vesely", "Criticality", "Reduction worth")
    assert sorted(measures)[:1] == about(("A", 1.0, 0.5 * 0.2 / both, "inf"))


def test_the_terminal_prints_the_same_rows(run):
    assert run.lines_after("Gate Probability Label", 2) == [
        "TOP 4.96000 × 10⁻² to 8.92000 × 10⁻² Release",
        "BOTH 4.00000 × 10⁻² to 8.00000 × 10⁻² Both barriers fail",
    ]
    assert run.lines_after("Probability The most", 2) == ["6.00 × 10⁻² A · B", "1.00 × 10⁻² C"]
    header = "Event Probability Fussell-Vesely Birnbaum Criticality Achievement worth Reduction worth Narrowing"
    assert run.lines_after(header, 1) == ["A 0.200 0.856 0.297 0.856 4.42 6.94 0.778"]


def test_ask_next_splits_each_share_and_advises_only_on_what_matters(tmp_path):
    levers = (
        Lever("A", 0.8, 1e-4, 1e-2, 0.6, 5),
        Lever("B", 0.2, 1e-3, 2e-3, 0.01, 4),
        Lever("C", 0, 1e-3, 1e-3, 0, 3),
    )
    add_steering(book := Workbook(write_only=True), SteeringResult("top", 0, 1e-3, 1e-4, 1e-2, levers))
    book.save(tmp_path / "out.xlsx")
    assert list(load_workbook(tmp_path / "out.xlsx")["Ask next"].values) == about(
        (
            *("Question to ask", "Share", "Result at 5 %", "Result at 95 %"),
            *("Between experts", "Within experts", "Answers", "Advice"),
        ),
        ("A", 0.8, 1e-4, 1e-2, 0.6, 0.2, 5, "Ask again"),
        ("B", 0.2, 1e-3, 2e-3, 0.01, 0.19, 4, "Get data"),
        ("C", 0, 1e-3, 1e-3, 0, 0, 3, None),
    )
