from math import inf

import numpy as np
import pytest

from fuzzy import ALPHAS, FuzzyProbability
from fuzzy.plots.axes import LinearAxis, LogAxis, extent


@pytest.mark.parametrize("values", [[0], [1], [1e-300, 0.5], [3e-5, 2e-2]])
def test_an_axis_has_ticks_at_both_ends_and_holds_every_value(values):
    axis = LogAxis.around(values)
    places = [axis.place(value) for value in axis.ticks]
    assert (places[0], places[-1]) == (0, 100)
    assert max(values) <= 10.0**axis.high


def test_a_logarithmic_axis_gives_each_decade_the_same_room():
    axis = LogAxis(-6, -2, 2)
    assert [axis.place(x) for x in (1e-6, 1e-5, 10**-2.5)] == pytest.approx([0, 25, 87.5])
    assert list(axis.ticks.values()) == ["10⁻⁶", "10⁻⁴", "10⁻²"]


def test_a_linear_axis_has_round_ticks_beyond_its_values():
    axis = LinearAxis.around([-130, 270])
    assert axis.ticks == {-200: "-200", 0: "0", 200: "200", 400: "400"}
    assert axis.place(100) == 50


@pytest.mark.parametrize("axis", [LogAxis(-6, -2), LinearAxis(1e-6, 1e-2)])
def test_what_lies_beyond_an_axis_stands_at_its_end(axis):
    assert [axis.place(x) for x in (-inf, 0, 1e-9, 1, inf)] == [0, 0, 0, 100, 100]


def test_a_tail_that_falls_to_zero_is_followed_for_three_decades():
    upper = np.full(21, 0.1)
    assert extent(FuzzyProbability.from_ends(0.01, 0.01 * ALPHAS**9, upper)) == (1e-5, 0.01, 0.1)
    assert extent(FuzzyProbability.from_ends(0.01, np.full(21, 1e-9), upper)) == (1e-9, 0.01, 0.1)
