import math
import re
import subprocess
import sys
from dataclasses import replace
from typing import NamedTuple

import pytest

from fuzzy import Ranged
from fuzzy.plots.axes import LinearAxis
from fuzzy.plots.ranges import Bar, RangePlot
from fuzzy.tables.cells import Badge, Cell
from fuzzy.tables.columns import NAME, NUMBER, PROBABILITY, TEXT, Column, id_column, within
from fuzzy.tables.ranges import end_columns, point_column, possible_column
from fuzzy.tables.table import ResultTable


class Row(NamedTuple):
    id: str
    label: str
    ranged: Ranged | None
    answers: int
    known: float | None = None


def _verdict(row):
    return Cell(badges=[Badge("Fine", "accent")]) if row.ranged else Cell.remark("Nobody answered this question at all")


TABLE = ResultTable(
    "Events",
    [Row("A", "Tubing leaks", Ranged(0.02, 0.01, 0.5, (0.015, 0.03)), 3), Row("B", "B", None, 0)],
    [
        id_column("Event", lambda row: "Asked twice" if row.answers else ""),
        Column("verdict", "Verdict", TEXT, None, _verdict),
        *within("ranged", point_column("probability", "Probability"), *end_columns(), possible_column()),
        Column("answers", "Answers", NUMBER),
        Column("known", "Known", PROBABILITY),
    ],
    "id verdict probability possible answers known",
)


def cells(html):
    rows = re.findall(r"<tr>(.*?)</tr>", html, re.DOTALL)
    found = (re.findall(r"<t[dh][^>]*>(.*?)</t[dh]>", row, re.DOTALL) for row in rows)
    return [[" ".join(re.sub("<[^>]+>", " ", cell).split()) for cell in row] for row in found]


def test_a_frame_has_every_raw_value_by_id_and_nothing_that_is_only_for_readers():
    frame = TABLE.to_frame()
    assert list(frame.columns) == ["probability", "lowest", "core_lower", "core_upper", "highest", "answers", "known"]
    assert list(frame.loc["A"])[:-1] == [0.02, 0.01, 0.015, 0.03, 0.5, 3]
    assert (frame.index.name, frame["known"].dtype, math.isnan(frame.loc["B", "lowest"])) == ("id", float, True)
    assert list(TABLE.first(0).to_frame().columns) == list(frame.columns)


def test_a_terminal_lines_columns_up_and_lets_a_remark_run_through_empty_cells():
    assert TABLE.text().replace("\u00a0", " ").splitlines() == [
        "Event  Verdict  Probability  Possible            Answers",
        "-----  -------  -----------  ------------------  -------",
        "A      Fine     2.00 × 10⁻²  1.0 × 10⁻² to 0.50  3",
        "B      Nobody answered this question at all      0",
    ]


def test_a_page_has_labels_hints_and_headings_for_a_phone_and_no_empty_column():
    html = TABLE.html("stacking")
    assert cells(html) == [
        ["Event", "Verdict", "Probability", "Possible", "Answers"],
        ["A Tubing leaks Asked twice", "Fine", "2.00 × 10⁻²", "1.0 × 10⁻² to 0.50", "3"],
        ["B", "Nobody answered this question at all", "0"],
    ]
    assert re.findall(r'data-label="(\w+)"', html) == ["Verdict", "Probability", "Answers", "Answers"]
    assert ('colspan="3"' in html, html.count('<th scope="row"'), 'class="badge accent"' in html) == (True, 2, True)


def test_a_missing_number_is_a_dash():
    assert cells(TABLE.showing("id probability").html())[2] == ["B", "–"]


def test_each_row_gets_its_own_link_and_bar_and_the_columns_keep_their_order():
    plot = RangePlot("plot", "", LinearAxis(0, 1), [Bar("A", 0.1, 0.5), None])
    table = TABLE.with_links(lambda row: f"/{row.id}?a&b" if row.answers else "").with_bars(plot)
    _head, first, second = table.showing("id bar").html().split("<tr>")[1:]
    assert ('href="/A?a&amp;b"' in first, plot.bar_html(plot.bars[0]) in first) == (True, True)
    assert ("href" in second, "<svg" in second) == (False, False)
    assert [each.key for each in table.columns] == [*(each.key for each in TABLE.columns), "bar"]


def test_a_group_is_named_once_but_still_read_out():
    columns = [Column("id", "Well", NAME, style="group"), Column("label", "Mode", NAME)]
    html = ResultTable("", [Row("W", "Small", None, 0), Row("W", "Large", None, 0)], columns, "*").html()
    assert ['class="unseen">W' in row for row in html.split("<tr>")[2:]] == [False, True]


def test_no_text_becomes_markup_on_a_page_or_in_a_notebook():
    text = '"><script>'
    cell = Cell(text, text + "!", text, [Badge(text, text)], link=text)
    columns = [Column("id", text, NAME, shown=lambda row: cell), Column("x", text, TEXT, None, lambda row: text)]
    columns.append(Column("y", text, TEXT, None, lambda row: Cell.remark(text)))
    table = replace(TABLE, title=text, columns=columns, usual="*")
    for html in (table.html(), table._repr_html_()):
        assert ("<script" in html, "&quot;&gt;&lt;script&gt;" in html) == (False, True)


def test_a_notebook_gets_plain_cells():
    html = TABLE._repr_html_()
    assert cells(html)[1][:3] == ["A Tubing leaks (Asked twice)", "Fine", "2.00 × 10⁻²"]
    assert ("class=" in html, repr(TABLE)) == (False, "<ResultTable: Events, 2 rows>")


def test_a_misspelt_column_is_refused():
    with pytest.raises(KeyError, match="has no column “probabilty”"):
        TABLE.showing("id probabilty").html()


def test_the_tables_of_results_need_neither_django_nor_pandas():
    modules = "aggregation.methods.tables, elicitation.consensus.tables, riskmodel.tables.bowtie, riskmodel.tables.harm"
    code = f"import sys, {modules}, riskmodel.tables.sensitivity, riskmodel.tables.tree; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"django", "pandas", "openpyxl"} & set(loaded)
