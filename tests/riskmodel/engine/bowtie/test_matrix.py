"""Where an outcome stands in the risk matrix, and the bounds that its rows and columns show."""

import io
import json
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from openpyxl import Workbook, load_workbook

from aggregation.methods import Inputs, centroid, onisawa
from aggregation.methods.conversion import AnchorLine
from reports.as_json.bowtie import bowtie_json
from reports.report import Report
from reports.sheets.bowtie import add_bowtie_sheets
from riskmodel.drawing.matrix import Placing, draw_matrix
from riskmodel.engine import Figure, Matrix, Model, Rule, assess_bowtie
from riskmodel.engine.bowtie.matrix import borders_of, classes
from tests.riskmodel.engine.bowtie_truth import bowtie_of
from tholos.cli.terminal import bowtie as bowtie_printing

# The five-point scale's triangles cross halfway between their peaks.
CROSSINGS = (0.125, 0.375, 0.625, 0.875)
CONVERTED = [10 ** (-2.301 * ((1 - x) / x) ** (1 / 3)) for x in CROSSINGS]
LONG_TAIL = bowtie_of(
    """
threats: {T: {probability: 1}}
events: {A: {probability: 3e-3}, B: {probability: "fuzzy(0, 1.2e-6, 0.09)"}}
outcomes:
  LIKELY: {when: A, severity: {safety: Major}}
  RARE: {when: B, severity: {safety: Major}}
"""
)


def crisp(value):
    return Figure(value, value, value, ())


def random_classes(rng, name):
    """Triangles and trapezoids of any skew, which overlap, nest or leave gaps."""
    corners = np.sort(rng.random((rng.integers(2, 8), 4)) ** rng.choice([1, 6]), axis=1)
    if rng.random() < 0.4:
        corners = np.sort(corners.ravel()).reshape(-1, 4)
    if rng.random() < 0.5:
        corners[:, 2] = corners[:, 1]
    return classes(name, [(f"c{n}", x) for n, x in enumerate(sorted(corners.tolist(), key=lambda x: x[1] + x[2]))])


def random_matrix(rng, **settings):
    rules = Rule("Low", 0, 0), Rule("High", 1, 1)
    return Matrix(random_classes(rng, "likelihood"), random_classes(rng, "severity"), rules, **settings)


def random_fuzzy(rng, power):
    return f'"fuzzy({", ".join(map(repr, np.sort(rng.random(4) ** power).tolist()))})"'


def test_a_likelier_or_more_severe_outcome_never_stands_lower_and_each_lies_within_its_bounds():
    rng = np.random.default_rng(1)
    for _ in range(40):
        events = ", ".join(f"E{n}: {{probability: {random_fuzzy(rng, 8)}}}" for n in range(6))
        ends = ", ".join(f"C{n}: {{when: E{n}, severity: {{safety: {random_fuzzy(rng, 2)}}}}}" for n in range(6))
        bowtie = bowtie_of(f"threats: {{T: {{probability: 1}}}}\nevents: {{{events}}}\noutcomes: {{{ends}}}")
        settings = {"conversion": rng.choice(["direct", "onisawa"]), "arithmetic": rng.choice(["cuts", "corners"])}
        bowtie = replace(bowtie, matrix=random_matrix(rng, **settings))
        assessment = assess_bowtie(bowtie)
        bounds, outcomes = bowtie_json(bowtie, assessment)["matrix"]["bounds"], assessment.bowtie.standing.outcomes
        rows = [(x.likelihood.point, x.risks[0].cell[0]) for x in outcomes]
        columns = [(x.risks[0].severity.point, x.risks[0].cell[1]) for x in outcomes]
        for axis, placed in (("likelihood", rows), ("severity", columns)):
            assert all(one[1] >= other[1] for one, other in permutations(placed, 2) if one[0] >= other[0])
            assert all(bounds[axis][n]["lower"] <= x < (bounds[axis][n]["upper"] or np.inf) for x, n in placed)


@pytest.mark.parametrize("convert", [np.asarray, onisawa, AnchorLine(-7, 6)])
def test_the_bounds_rise_and_each_class_holds_its_own_point_value(convert):
    rng = np.random.default_rng(2)
    for _ in range(200):
        matrix = random_matrix(rng)
        borders = borders_of(matrix, convert)
        assert (list(borders.likelihood), list(borders.severity)) == tuple(map(sorted, vars(borders).values()))
        rows, columns = convert(matrix.likelihood.corners[:, 1:3].mean(axis=1)), centroid(matrix.severity.corners)
        for axis, points in enumerate((rows, columns)):
            if (np.diff(points) > 1e-6 * points[1:]).all():
                assert [borders.cell(crisp(x), crisp(x))[axis] for x in points] == list(range(len(points)))


def test_crisp_classes_keep_their_ends_and_a_figure_on_a_bound_or_with_no_point_takes_the_higher():
    decades = classes(
        "x", [(str(a), (a, a, b, b)) for a, b in ((0, 1e-4), (1e-4, 0.07), (0.07, 0.1), (0.2, 0.5), (0.5, 1))]
    )
    borders = borders_of(Matrix(decades), np.asarray)
    assert borders.likelihood == (1e-4, 0.07, 0.1, 0.5)
    figures = [*map(crisp, (0, 9.9e-5, 0.7 * 0.1, 0.15, 12)), Figure(None, 0, 0.3, ())]
    assert [borders.cell(x, crisp(0))[0] for x in figures] == [0, 0, 2, 3, 4, 3]


def test_a_long_tail_raises_the_level_with_a_warning_but_not_the_row():
    assessment = assess_bowtie(LONG_TAIL)
    likely, rare = (x.risks[0] for x in assessment.bowtie.standing.outcomes)
    assert (likely.cell, rare.cell, rare.level > likely.level) == ((2, 3), (0, 3), True)
    assert [x.events for x in assessment.warnings if x.code == "levels-out-of-order"] == [("RARE",)]


def test_levels_in_the_order_of_the_risks_get_no_warning():
    bowtie = bowtie_of("threats: {T: {probability: 0.01}}\noutcomes: {A: {severity: {x: Minor, y: Catastrophic}}}")
    assert "levels-out-of-order" not in {x.code for x in assess_bowtie(bowtie).warnings}


def matrix_sheet(assessment):
    book, file = Workbook(write_only=True), io.BytesIO()
    add_bowtie_sheets(book, LONG_TAIL, assessment)
    book.save(file)
    return list(load_workbook(file)["Risk matrix"].values)


def test_the_drawing_the_workbook_the_json_and_the_terminal_give_the_same_bounds(capsys):
    assessment = assess_bowtie(LONG_TAIL)
    bounds = json.loads(json.dumps(bowtie_json(LONG_TAIL, assessment)))["matrix"]["bounds"]
    assert [x["lower"] for x in bounds["likelihood"]] == pytest.approx([0, *CONVERTED])
    assert [x["upper"] for x in bounds["severity"]] == [*CROSSINGS, None]
    _header, *rows, lower, upper = matrix_sheet(assessment)
    assert [row[0] for row in rows] == ["Very high", "High", "Medium", "Low", "Very low"]
    assert [row[6] for row in rows] == pytest.approx([*CONVERTED[::-1], 0])
    assert [row[7] for row in rows] == pytest.approx([None, *CONVERTED[::-1]])
    assert (lower[1:6], upper[1:6]) == ((0, *CROSSINGS), (*CROSSINGS, None))
    bowtie_printing.show(Report("", Inputs(), None, Model.of(LONG_TAIL), assessment))
    printed = " ".join(capsys.readouterr().out.split())
    drawn = " ".join(draw_matrix(LONG_TAIL.matrix, assessment.bowtie).split())
    for words in ("below 3.97 × 10⁻⁵", "3.97 × 10⁻⁵ to 1.87 × 10⁻³", "6.27 × 10⁻² or more"):
        assert words in printed
        assert words in drawn
    assert "Very low below 3.97 × 10⁻⁵ Major, level Low: RARE" in printed


def stored_by_overlap(**changes):
    assessment = assess_bowtie(LONG_TAIL)
    result = assessment.bowtie
    likely, rare = result.standing.outcomes
    standing = replace(result.standing, outcomes=(likely, replace(rare, risks=(replace(rare.risks[0], cell=(3, 3)),))))
    return replace(assessment, bowtie=replace(result, standing=standing, borders=None, **changes))


@pytest.mark.parametrize(
    ("conversion", "row", "words"), [("onisawa", "Very low", "drawn here by"), ("anchored", "High", "can stand in")]
)
def test_a_result_stored_without_bounds_is_drawn_in_order_or_says_that_it_is_not(conversion, row, words):
    assessment = stored_by_overlap(conversion=conversion)
    placing = Placing(LONG_TAIL.matrix, assessment.bowtie)
    assert [label for label, _bounds, cells in placing.rows if "RARE" in cells[3].entries] == [row]
    assert words in placing.note
    assert "An earlier release" in draw_matrix(LONG_TAIL.matrix, assessment.bowtie)
    assert "An earlier release" in matrix_sheet(assessment)[-1][0]
    found = bowtie_json(LONG_TAIL, assessment)
    assert (found["matrix"]["bounds"], found["outcomes"]["RARE"]["risks"]["safety"]["cell"]["likelihood"]) == (
        None,
        "High",
    )
