from fuzzy.plots.axes import LogAxis
from fuzzy.plots.ranges import Bar, RangePlot
from tests.fuzzy.plots.reading import MARKUP, Drawing, as_file, near

FIRST, LAST = Bar(MARKUP, 1e-5, 1e-1, 1e-4, (1e-3, 1e-2)), Bar("x" * 99, 0, 1e-3)
PLOT = RangePlot("sample", "Title", LogAxis(-5, 0), [FIRST, None, LAST], limit=10**-1.5)


def test_a_tables_cells_share_the_axis_of_its_head():
    head, first, last = map(Drawing, (PLOT.axis_html(), PLOT.bar_html(FIRST), PLOT.bar_html(LAST)))
    assert head.across == {"10⁻⁵": 0, "10⁻⁴": 20, "10⁻³": 40, "10⁻²": 60, "10⁻¹": 80, "1": 100}
    assert first.xs("rule")[::2] == near([0, 20, 40, 60, 80, 100])
    assert first.of("support") == near([(0, 50), (80, 50)])
    assert first.xs("core") == near([40, 60])
    assert first.of("point") == near([(20, 50)])
    assert first.xs("limit") == near([70, 70])
    assert last.xs("support") == near([0, 40])
    assert last.find("core") == last.find("point") == []


def test_a_list_runs_from_the_top_down_with_each_label_beside_its_bar():
    drawn = as_file(PLOT)
    assert drawn.up == {MARKUP: 75, "x" * 38 + "…": 25}
    assert drawn.of("support") == near([(0, 75), (80, 75), (0, 25), (40, 25)])
    assert drawn.of("point") == near([(20, 75)])
    assert drawn.xs("limit") == near([70, 70])


def test_a_list_without_bars_is_still_a_picture():
    assert Drawing(RangePlot("x", "Title", LogAxis(-1, 0), [None])._repr_svg_()).across == {"10⁻¹": 0, "1": 100}
