from fuzzy.plots.spread import ExpertFigure, spread_plot
from fuzzy.spread import Spread
from tests.fuzzy.plots.reading import MARKUP, both_ways, near, on_page

SPREAD = Spread(mean=1e-2, p05=10**-5.5, p50=1e-4, p95=10**-1.5)


@both_ways
def test_the_bar_the_point_and_the_limit_stand_at_their_values(read):
    drawn = read(spread_plot("Range", SPREAD, point=10**-3.5, limit=1e-3))
    assert drawn.across == {"10⁻⁶": 0, "10⁻⁵": 20, "10⁻⁴": 40, "10⁻³": 60, "10⁻²": 80, "10⁻¹": 100}
    assert drawn.xs("band") == near([10, 90])
    assert drawn.xs("median") == near([40, 40])
    assert drawn.xs("pointer") == near([50])
    assert drawn.xs("limit") == near([60, 60])
    assert drawn.of("pointer")[0, 1] < drawn.of("band")[0, 1]
    assert not any(words in drawn.words for words in ("hollow", "below the axis"))


@both_ways
def test_an_expert_who_reaches_the_limit_is_marked_and_one_without_weight_is_hollow(read):
    experts = [ExpertFigure("E1", 1e-2), ExpertFigure(MARKUP, 1e-5, False), ExpertFigure("E3", 1e-3)]
    drawn = read(spread_plot("Range", SPREAD, limit=1e-3, experts=experts))
    assert drawn.xs("expert") == near([20, 60, 80])
    assert drawn.xs("expert above") == near([60, 80])
    assert drawn.xs("expert hollow") == near([20])
    assert [x.findtext("title").split(":")[0] for x in drawn.find("expert")] == [MARKUP, "E3", "E1"]
    assert "A hollow one has no weight." in drawn.words


def test_without_a_limit_nobody_is_above_it():
    drawn = on_page(spread_plot("Range", SPREAD, experts=[ExpertFigure("E1", 1e-2)]))
    assert (len(drawn.find("expert")), drawn.find("above"), drawn.find("limit")) == (1, [], [])


@both_ways
def test_experts_who_agree_are_piled_above_the_bar_and_within_the_frame(read):
    experts = [ExpertFigure("E", 1e-4)] * 200 + [ExpertFigure("Apart", 1e-2)]
    drawn = read(spread_plot("Range", SPREAD, experts=experts))
    *pile, apart = drawn.of("expert")[:, 1]
    assert pile == sorted(set(pile))
    assert drawn.of("band")[0, 1] < pile[0] == apart < pile[-1] < 100


def test_a_tail_that_is_cut_off_is_said_to_be():
    drawn = on_page(spread_plot("Range", Spread(1e-3, 1e-30, 1e-4, 1e-2), point=1e-3))
    assert drawn.xs("band")[0] == 0
    assert "What lies below the axis stands at its left end." in drawn.words
