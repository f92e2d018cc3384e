import re
import subprocess
import sys
from dataclasses import replace

from fuzzy.plots.axes import LinearAxis, LogAxis
from fuzzy.plots.marks import Area, Dot, Label, Line, Pointer, Segment, limit_marks
from fuzzy.plots.plot import Key, Plot
from fuzzy.plots.styles import STYLES
from tests.fuzzy.plots.reading import MARKUP, Drawing, as_file, both_ways, near, on_page
from tests.support import ROOT

PLOT = Plot(
    "sample",
    "The title",
    LinearAxis(0, 10, 5, title="Metres"),
    LogAxis(-4, 0, 2),
    [
        Area.between([0, 5], [1e-3, 1e-4], [1, 1e-2]),
        Line([(1, 1e-1), (2, 1e-3)]),
        Segment((3, 1e-1), (4, 1e-3), "support"),
        Dot((8, 1e-3), "expert hollow above"),
        Pointer((9, 1e-1)),
        *limit_marks(7),
    ],
    height=100,
    caption="The caption",
    keys=[Key("The key", "curve")],
)


@both_ways
def test_marks_stand_where_the_axes_labels_say(read):
    drawn = read(PLOT)
    assert drawn.across == {"0": 0, "5": 50, "10": 100}
    assert drawn.up == {"10⁻⁴": 0, "10⁻²": 50, "1": 100}
    assert drawn.label("Metres") == near([50, 0])
    assert drawn.of("area") == near([(0, 100), (50, 50), (50, 0), (0, 25)])
    assert drawn.of("curve") == near([(10, 75), (20, 25)])
    assert drawn.of("support") == near([(30, 75), (40, 25)])
    assert drawn.of("expert") == near([(80, 25)])
    assert drawn.of("pointer") == near([(90, 75)])
    assert drawn.of("limit") == near([(70, 100), (70, 0)])
    assert drawn.label("Limit") == near([70, 100])


@both_ways
def test_a_line_is_broken_where_it_lies_below_a_logarithmic_axis(read):
    drawn = read(replace(PLOT, marks=[Line([(0, 1), (1, 0), (2, 1e-9), (3, 0), (4, 1e-2)])]))
    assert drawn.of("curve") == near([(0, 100), (10, 0), (30, 0), (40, 50)])
    assert drawn.find("curve")[0].get("d").count("M") == 2


@both_ways
def test_every_text_stays_text(read):
    marks = [Label((1, 1), f"label{MARKUP}\x0b", "right"), Dot((1, 1), note=f"note{MARKUP}")]
    across = LinearAxis(0, 1, title=f"axis{MARKUP}", labels={0: f"tick{MARKUP}"})
    plot = Plot("x", MARKUP, across, across, marks, 50, caption=f"caption{MARKUP}", keys=[Key(f"key{MARKUP}", "curve")])
    drawn = read(plot)
    for kind in ("label", "note", "axis", "tick", "caption", "key"):
        assert kind + MARKUP in drawn.words
    assert MARKUP in (drawn.frame.get("aria-label"), drawn.root.findtext("title"))
    assert drawn.root.find(".//i") is None


def test_on_a_page_a_plot_is_fluid_named_and_styled_only_by_classes():
    svg = on_page(PLOT).frame
    assert [svg.get(x) for x in ("width", "viewBox", "role", "aria-label")] == ["100%", None, "img", "The title"]
    assert not re.search("style|fill|stroke", PLOT.html())
    assert not svg.findall(".//*[@viewBox]//text")
    assert all(x.get("x").endswith("%") for x in svg.iter("text"))


def test_a_file_has_its_size_its_words_and_its_own_colours():
    drawn = Drawing(PLOT._repr_svg_())
    assert "%" not in drawn.root.get("width") + drawn.root.get("height")
    assert {"The title", "The caption", "The key"} <= {x.text for x in drawn.root.iter("text")}
    assert [drawn.find("expert")[0].get(name) for name in ("fill", "stroke")] == ["#ffffff", "#a3261c"]
    assert [drawn.find("curve")[0].get(name) for name in ("fill", "stroke")] == ["none", "#0b5f66"]
    bare = Drawing(PLOT.svg(bare=True))
    assert {"The title", "The caption", "The key"} & {x.text for x in bare.root.iter("text")} == {"The key"}


def test_a_files_frame_takes_the_width_that_its_labels_leave():
    drawn = as_file(replace(PLOT, up=LinearAxis(0, 1, labels={0: "管" * 20})))
    left = float(re.search(r"[\d.]+", drawn.frame.get("transform"))[0])
    assert left >= 20 * 11
    assert 600 < left + drawn.size[0] < 650 == float(drawn.root.get("width"))
    assert drawn.size[1] == 100


def test_a_mark_looks_the_same_on_a_light_page_and_in_a_file():
    sheets = "".join((ROOT / "static" / name).read_text("utf-8") for name in ("tholos.css", "styles/marks.css"))
    light = dict(reversed(re.findall(r"(--[\w-]+): (#\w+);", sheets)))
    sheets = re.sub(r"var\((.*?)\)", lambda found: light[found[1]], sheets).replace("#fff;", "#ffffff;")
    rules = re.findall(r":is\(\.plot, \.range\) \.([\w-]+) \{(.*?)\}", sheets, re.S)
    assert [(name, dict(re.findall(r"([\w-]+): (.*);", body))) for name, body in rules] == list(STYLES.items())


def test_the_plots_of_results_need_no_django():
    code = "import sys, aggregation.plots, riskmodel.drawing.harm, riskmodel.drawing.top_event; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "fuzzy.plots.writer" in loaded
    assert "django" not in loaded
