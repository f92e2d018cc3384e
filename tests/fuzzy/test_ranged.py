from dataclasses import replace

import numpy as np
import pytest

from aggregation.methods import EventResult
from aggregation.methods.results import Evidence
from fuzzy import FuzzyProbability, Ranged, cut_ends
from fuzzy.spread import Spread
from riskmodel.consequences.results import Band
from riskmodel.engine import Figure, GateResult
from riskmodel.engine.impact import VariantTop

ESTIMATE = FuzzyProbability.from_ends(0.25, *cut_ends(np.array([0.1, 0.2, 0.3, 0.4])))
SPREAD = Spread(mean=0.26, p05=0.15, p50=0.25, p95=0.35)


@pytest.mark.parametrize(
    ("ranged", "expected"),
    [
        (Ranged(5.67e-5, 1e-5, 2e-4), "5.67 × 10⁻⁵ (1.0 × 10⁻⁵ to 2.0 × 10⁻⁴)"),
        (Ranged(0.3, 0.3, 0.1 + 0.2), "0.300"),
        (Ranged(0, 0, 0), "0"),
        (Ranged(None, 0.1, 0.4, spread=SPREAD), "Too vague (0.10 to 0.40)"),
        (Ranged(0.25, 0.1, 0.4, spread=SPREAD), "0.250 (90 %: 0.15 to 0.35)"),
        (Ranged(0.25, 0.1, 0.4, spread=Spread(0.25, 0.25, 0.25, 0.25)), "0.250 (0.10 to 0.40)"),
        (Ranged(12_549, 0.0057, 20_000, is_quantity=True), "12,500 (0.0057 to 20,000)"),
        (Ranged(-5, -5, -5, is_quantity=True), "−5"),
    ],
)
def test_a_value_is_written_with_the_one_range_that_says_most(ranged, expected):
    assert str(ranged).replace("\u00a0", " ") == expected


def test_each_range_can_be_written_alone():
    ranged = Ranged.of(ESTIMATE, SPREAD)
    assert (ranged.possible_text, ranged.most_possible_text, ranged.spread_text) == (
        "0.10 to 0.40",
        "0.20 to 0.30",
        "0.15 to 0.35",
    )
    bare = Ranged(3, 3, 3, is_quantity=True)
    assert (bare.possible_text, bare.most_possible_text, bare.spread_text) == ("3", "", "")


def test_a_diagram_gets_two_digits_and_no_spaces():
    assert [Ranged(value, 0, 1).short_text for value in (5.67e-5, 0.25, None)] == ["5.7×10⁻⁵", "0.25", "vague"]


FIGURE = Figure(0.25, 0.24, 0.26, ESTIMATE.alpha_cuts, SPREAD)
WHOLE = Ranged(0.25, 0.1, 0.4, (0.2, 0.3), SPREAD)


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        (FIGURE, WHOLE),
        (replace(FIGURE, point=None), replace(WHOLE, value=None)),
        (GateResult("G", "", 0.25, 0.24, 0.26), Ranged(0.25, 0.24, 0.26)),
        (Band(30, 20, 50, SPREAD), Ranged(30, 20, 50, spread=SPREAD, is_quantity=True)),
        (VariantTop("v", "", True, 0.25, 0.1, 0.4, upper=0.26), Ranged(0.25, 0.1, 0.4)),
        (VariantTop("v", "", True, refusal="No probability for A"), None),
        (EventResult("A", "", 3, estimate=ESTIMATE, spread=SPREAD), WHOLE),
        (EventResult("A", "", 3, (2, 5, 5, 9), withheld="quantity"), Ranged(5, 2, 9, is_quantity=True)),
        (
            EventResult("A", "", 3, withheld="too-vague", evidence=Evidence(0, 0, interval=(0.1, 0.4))),
            Ranged(None, 0.1, 0.4),
        ),
        (EventResult("A", "", 0), None),
    ],
)
def test_every_result_gives_its_value_and_range_under_one_name(result, expected):
    assert result.ranged == expected
