from fuzzy import ALPHAS, FuzzyProbability, Scale, Term
from fuzzy.plots.membership import membership_plot, memberships_plot, scale_plot
from tests.fuzzy.plots.reading import MARKUP, both_ways, near, on_page

# On a logarithmic axis, a trapezoid with its corners at 10⁻⁵, 10⁻⁴, 10⁻³ and 10⁻¹.
WIDE = FuzzyProbability.from_ends(1e-2, 10 ** (ALPHAS - 5), 10 ** (-1 - 2 * ALPHAS))


@both_ways
def test_a_fuzzy_probability_rises_from_its_support_to_its_core(read):
    drawn = read(membership_plot(WIDE, limit=10**-2.5))
    assert drawn.across == {"10⁻⁶": 0, "10⁻⁵": 20, "10⁻⁴": 40, "10⁻³": 60, "10⁻²": 80, "10⁻¹": 100}
    assert drawn.up == {"0": 0, "1": 100}
    assert drawn.of("subject")[[0, 10, 20, 21, 31, 41]] == near(
        [(20, 0), (30, 50), (40, 100), (60, 100), (80, 50), (100, 0)]
    )
    assert drawn.of("point") == near([(80, 0)])
    assert drawn.xs("limit") == near([70, 70])
    assert not drawn.legend


def test_the_axis_reaches_a_limit_that_is_far_off():
    drawn = on_page(membership_plot(FuzzyProbability.crisp(1e-2), limit=1e-5))
    assert drawn.xs("limit") == near([drawn.across["10⁻⁵"]] * 2)
    assert drawn.across["10⁻⁵"] == 25


@both_ways
def test_each_curve_has_its_own_key_and_only_the_first_a_dot(read):
    drawn = read(memberships_plot([("A", WIDE), (MARKUP, FuzzyProbability.crisp(1e-4))]))
    assert list(drawn.legend) == ["A", MARKUP]
    assert drawn.xs(drawn.legend["A"])[[0, -1]] == near([20, 100])
    assert drawn.xs(drawn.legend[MARKUP])[[0, -1]] == near([40, 40])
    assert drawn.xs("point") == near([80])


def test_its_name_gives_the_support():
    name = on_page(membership_plot(WIDE)).frame.get("aria-label")
    assert "from 1.0\u00a0×\u00a010⁻⁵ to 0.10" in name


@both_ways
def test_each_term_of_a_scale_stands_above_its_trapezoid(read):
    terms = Term("<i>", "Low", (0, 0.1, 0.3, 0.6)), Term("H", "High", (0.4, 0.8, 0.9, 1))
    drawn = read(scale_plot(Scale("Two", terms)))
    assert drawn.across == {"0": 0, "0.5": 50, "1": 100}
    assert drawn.of("curve") == near([(0, 0), (10, 100), (30, 100), (60, 0), (40, 0), (80, 100), (90, 100), (100, 0)])
    assert [drawn.label("<i>"), drawn.label("H")] == near([(20, 100), (85, 100)])
