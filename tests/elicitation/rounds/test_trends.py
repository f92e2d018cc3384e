from types import SimpleNamespace

from django.urls import reverse

from elicitation.consensus import Description, Item
from elicitation.rounds import rounds, trends
from tests.fuzzy.plots.reading import Drawing, both_ways, cells, figure, near, on_page


@both_ways
def test_each_share_is_drawn_over_its_rounds_and_named_by_its_key(read):
    drawn = read(trends.trend_plot([1, 2], {"Agreed": [0.2, 0.9], "Changed": [None, 0.4], "Answered": [1, 0.7]}))
    assert drawn.across == {"Round 1": 25, "Round 2": 75}
    assert drawn.up == {"0": 0, "50 %": 50, "100 %": 100}
    assert drawn.of(drawn.legend["Agreed"]) == near([(25, 20), (75, 90)])
    assert drawn.of(drawn.legend["Answered"]) == near([(25, 100), (75, 70)])
    assert drawn.of("point") == near([(75, 40)])


def test_many_rounds_are_only_numbered():
    drawn = on_page(trends.trend_plot([1, 2, 3, 4, 5], {"Agreed": [0.5] * 5}))
    assert drawn.across == {"1": 10, "2": 30, "3": 50, "4": 70, "5": 90}
    assert drawn.label("Round") == near([50, 0])


def found(item, q1, median, q3):
    return SimpleNamespace(item=item, overall=Description(5, 0, median=median, q1=q1, q3=q3))


def test_quartiles_stand_on_the_steps_of_the_latest_scale():
    five, three = Item("A", "ordinal", tuple("abcde")), Item("A", "ordinal", tuple("abc"))
    plot = trends.quartile_bars([found(three, 1, 2, 3), found(five, 2, 2.5, 4)])
    earlier, latest = plot.bars
    drawn = Drawing(plot.bar_html(latest))
    assert [*drawn.xs("support"), *drawn.xs("point")] == near([25, 75, 37.5])
    assert earlier is None


def test_quartiles_that_span_decades_get_a_logarithmic_axis():
    plot = trends.quartile_bars([found(Item("A", "numeric"), 10, 100, 1000)])
    assert Drawing(plot.bar_html(*plot.bars)).xs("point") == near([200 / 3])


def test_answers_without_an_order_have_no_plot():
    assert trends.quartile_bars([found(Item("A", "nominal"), None, None, None)]) is None


def test_the_pages_draw_the_rounds_of_a_study(closed_round, answer, owners_client):
    second = rounds.open_next(closed_round.study)
    answer(second, "ana", A="VH", B="L", C="VL")
    rounds.close(second)
    drawn = figure(owners_client.get(reverse("agreement", args=[second.id])).text, "trend")
    assert drawn.of(drawn.legend["Invited experts who answered"]) == near([(25, 100), (75, 100 / 3)])
    # Round 1 agreed on A and B, and settled nothing. In round 2 one expert is too few to agree.
    assert drawn.of(drawn.legend["Questions agreed"]) == near([(25, 200 / 3), (75, 0)])

    # Of seven steps, the answers on A were the 4th, the 4th and the 6th.
    position = closed_round.questions.get(key="A").position
    _axis, bar = cells(owners_client.get(reverse("finding", args=[closed_round.id, position])).text)
    assert [*bar.xs("support"), *bar.xs("point")] == near([50, 200 / 3, 50])
