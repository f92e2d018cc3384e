import pytest

from aggregation.methods import (
    CANNOT_JUDGE,
    METHODS,
    Inputs,
    Ratings,
    Settings,
    aggregate,
    compare,
    event_spreads,
    read_ratings,
    variant_shifts,
)
from fuzzy import SCALES
from tests.support import PIPELINE, close_to

QIN = SCALES["qin-7"]


@pytest.mark.parametrize("method", [name for name, method in METHODS.items() if method.words])
def test_leaving_an_expert_out_equals_aggregating_without_them(method):
    answers, weights = (("S", "S..M", "M", CANNOT_JUDGE), ("L", "", "", "")), {"a": 4, "b": 2, "c": 1, "d": 3}
    comparison = compare(
        Inputs(Ratings(QIN, ("A", "B"), tuple("abcd"), answers), weights), Settings(method, "given"), "experts"
    )
    for index, variant in enumerate(comparison.variants):
        rest = Ratings(
            QIN, ("A", "B"), tuple("abcd".replace(variant.name, "")), tuple(x[:index] + x[index + 1 :] for x in answers)
        )
        expected = [
            x.estimate.probability if x.estimate else -1 for x in aggregate(rest, weights, method=method).events
        ]
        assert [-1 if x is None else x for x in variant.probabilities] == close_to(expected)
    assert variant_shifts(comparison)[0].withheld >= 1


def test_the_spread_of_an_event_over_the_methods_leaves_out_the_published_pool():
    ratings = read_ratings(PIPELINE / "ratings.csv")
    each = [
        aggregate(ratings, method=name).events[7]
        for name in ("linear", "logarithmic", "similarity", "dempster", "murphy", "deng")
    ]
    each.append(aggregate(ratings, score="centroid").events[7])
    spread = next(x for x in event_spreads(compare(Inputs(ratings), Settings())) if x.id == "X8")
    probabilities, ranks = [event.estimate.probability for event in each], [event.rank for event in each]
    assert (spread.lowest, spread.highest) == (min(probabilities), max(probabilities))
    assert (spread.best_rank, spread.worst_rank) == (min(ranks), max(ranks))
