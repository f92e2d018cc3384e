from dataclasses import replace

from riskmodel.consequences.criteria import Criterion
from riskmodel.consequences.results import Band, Case, Contour, Curve, HarmResult, PlaceRisk, Setback
from riskmodel.drawing.harm import harm_plots
from tests.fuzzy.plots.reading import MARKUP, both_ways, near, on_page

NOTHING = Band(0, 0, 0)
TRANSECT = Curve(
    x=(0, 100, 250, 280),
    value=(1e-4, 1e-5, 0, 0),
    lowest=(1e-5, 1e-6, 0, 0),
    highest=(10**-3.5, 1e-4, 1e-6, 0),
)
CASE = Case(
    "base",
    MARKUP,
    findings=(),
    outcomes=(),
    transect=TRANSECT,
    direction=None,
    contours=(Contour(1e-6, (250, 150, 60, 30)),),
    setbacks=(Setback("own", "tolerable", 1e-6, NOTHING),),
    places=(PlaceRisk("farm", MARKUP, 120, 270, NOTHING), PlaceRisk("far", "Far", 900, 0, NOTHING)),
    expected_release=NOTHING,
    societal=Curve((1, 10), (1e-4, 1e-5), (1e-4, 1e-5), (1e-4, 1e-5)),
)
CRITERIA = (Criterion("own", "Own", "", 1e-6, 1e-4), Criterion("many", "Many", "", 1e-6, 1e-4, fatalities=10, slope=-1))


def plots(*cases):
    return harm_plots(HarmResult(cases, CRITERIA))


@both_ways
def test_risk_falls_with_distance_within_its_band_and_crosses_its_limit(read):
    drawn = read(plots(CASE)["transect"])
    assert drawn.across == {"0": 0, "100": 33.3, "200": 66.7, "300": 100}
    assert drawn.up == {"10⁻⁷": 0, "10⁻⁶": 25, "10⁻⁵": 50, "10⁻⁴": 75, "10⁻³": 100}
    assert list(drawn.legend) == [MARKUP, "Its possible values", "Own: tolerable"]
    assert drawn.of(drawn.legend[MARKUP]) == near([(0, 75), (100 / 3, 50), (250 / 3, 0)])
    assert drawn.of("area")[[0, 1, -2, -1]] == near([(0, 87.5), (100 / 3, 75), (100 / 3, 25), (0, 50)])
    assert drawn.of(drawn.legend["Own: tolerable"]) == near([(0, 25), (100, 25)])


def test_the_band_is_the_spread_where_there_is_one():
    spread = replace(TRANSECT, p05=(10**-4.5, 0, 0, 0), p95=(10**-3.8, 0, 0, 0))
    drawn = on_page(plots(replace(CASE, transect=spread))["transect"])
    assert drawn.of("area")[[0, -1]] == near([(0, 80), (0, 62.5)])
    assert "90 % of its spread" in drawn.legend


def test_evidence_that_is_too_vague_has_a_band_and_no_curve():
    drawn = on_page(plots(replace(CASE, transect=replace(TRANSECT, value=())))["transect"])
    assert (len(drawn.find("area")), drawn.find("curve")) == (1, [])


@both_ways
def test_another_case_is_drawn_in_the_style_of_its_own_key(read):
    far = Curve((10, 100, 1000), *[(1e-5, 1e-6, 1e-6)] * 3)
    drawn = read(plots(CASE, replace(CASE, label="Before", transect=far))["transect"])
    assert drawn.across == {"10": 0, "100": 33.3, "1,000": 66.7, "10,000": 100}
    assert drawn.of(drawn.legend["Before"]) == near([(0, 50), (100 / 3, 25), (200 / 3, 25)])


@both_ways
def test_the_f_n_curve_steps_down_after_each_number_of_deaths(read):
    drawn = read(plots(CASE)["f-n"])
    assert drawn.across == {"1": 0, "10": 50, "100": 100}
    assert (drawn.up["10⁻⁸"], drawn.up["10⁻²"]) == (0, 100)
    sixth = 100 / 6
    assert drawn.of("subject") == near([(0, 4 * sixth), (0, 3 * sixth), (50, 3 * sixth), (50, 0)])
    lower, upper = (drawn.points(line)[[0, -1]] for line in drawn.find(drawn.legend["Many: the ALARP band"]))
    assert lower == near([(0, 3 * sixth), (100, sixth)])
    assert upper == near([(0, 5 * sixth), (100, 3 * sixth)])
    assert drawn.of("alarp")[[0, -1]] == near([upper[0], lower[0]])


def test_an_f_n_curve_that_ends_at_one_death_is_a_dot():
    drawn = on_page(plots(replace(CASE, societal=Curve((1,), *[(1e-5,)] * 3)))["f-n"])
    assert drawn.of("dot") == near([drawn.label("10⁻⁵")])


@both_ways
def test_contours_run_clockwise_from_north(read):
    drawn = read(plots(CASE)["contours"])
    # The outer ring is at 300 m, so 6 m are 1 % of the map.
    assert drawn.label("North") == near([50, 100])
    assert [drawn.label("100 m"), drawn.label("300 m")] == near([(50, 100 / 3), (50, 0)])
    rings = [100 * float(ring.get("rx").rstrip("%")) / drawn.size[0] for ring in drawn.find("rule", "ellipse")]
    assert rings == near([100 / 6, 100 / 3, 50])
    assert drawn.size[0] == drawn.size[1]
    assert drawn.of(drawn.legend["1 × 10⁻⁶ a year"]) == near([(50, 50 + 250 / 6), (75, 50), (50, 40), (45, 50)])
    assert [*drawn.of("point"), drawn.label(MARKUP)] == near([(30, 50), (30, 50)])


def test_a_case_has_only_the_plots_that_it_has_figures_for():
    assert list(plots(CASE)) == ["transect", "contours", "f-n"]
    assert list(plots(replace(CASE, contours=(), societal=None))) == ["transect"]
