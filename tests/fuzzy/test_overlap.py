import numpy as np
import pytest

from fuzzy import ALPHAS, cut_ends
from fuzzy.overlap import membership, overlap_area, shares


def shape(*corners):
    return np.array(cut_ends(np.array(corners, dtype=float)))


def random_shape(rng):
    """A trapezoid, or the product of two, whose sides are curved. Some sides are vertical."""
    one, other = (shape(*np.sort(rng.choice([0, 0.5, 1, *rng.random(6)], 4))) for _ in range(2))
    return one * other if rng.random() < 0.5 else one


def heights(ends, x):
    rising, falling = np.interp(x, ends[0], ALPHAS, 0, 1), np.interp(-x, -ends[1], ALPHAS, 0, 1)
    return np.minimum(rising, falling)


def test_the_overlap_area_equals_numerical_integration_on_random_shapes():
    rng, steps = np.random.default_rng(1), 200_000
    x = (np.arange(steps) + 0.5) / steps
    for _ in range(150):
        first, second = random_shape(rng), random_shape(rng)
        # The midpoint rule is off by at most half a step at each of two vertical sides.
        integral = np.minimum(heights(first, x), heights(second, x)).mean()
        assert overlap_area(first, second) == pytest.approx(integral, abs=1 / steps)
        assert membership(first, x[77_777]) == pytest.approx(heights(first, x[77_777]))


def test_the_area_keeps_its_digits_for_rare_values():
    area = overlap_area(shape(0, 2e-15, 2e-15, 4e-15), shape(1e-15, 3e-15, 3e-15, 5e-15))
    assert area == pytest.approx(3e-15 * 0.75 / 2, rel=1e-12, abs=0)


CLASSES = np.array([shape(0, 0, 0, 0.2), shape(0, 0.2, 0.2, 0.4), shape(0.6, 0.8, 0.8, 0.9)])


@pytest.mark.parametrize(
    ("corners", "expected"),
    [
        ((0.05,) * 4, [0.75, 0.25, 0]),
        ((0,) * 4, [1, 0, 0]),
        ((0.45, 0.5, 0.5, 0.55), [0, 0, 1]),
        ((3,) * 4, [0, 0, 1]),
        ((2, 3, 3, 9), [0, 0, 1]),
    ],
)
def test_a_crisp_value_one_in_a_gap_and_one_beyond_the_classes_all_get_a_class(corners, expected):
    assert shares(shape(*corners), CLASSES) == pytest.approx(expected)
