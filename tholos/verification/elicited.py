"""The two cases that start from experts' ratings."""

from collections.abc import Iterator

from aggregation.methods import Inputs, aggregate, read_ratings, read_weights
from fuzzy import find_scale
from riskmodel.engine import Panel, assess
from riskmodel.formats import read_model
from tholos.verification.rows import EXAMPLES, Row, example


def pipeline() -> Iterator[Row]:
    folder = EXAMPLES / "pipeline"
    ratings = read_ratings(folder / "ratings.csv", find_scale(str(folder / "scale.csv")))
    weights = read_weights(folder / "experts.csv", ratings.experts)
    tree = read_model(folder / "gates.csv", folder / "events.csv").tree
    published, linear = (aggregate(ratings, weights, method=name) for name in ("linear-as-published", "linear"))
    tops = [
        assess(tree, x, top).solution.top.probability or 0 for x in (published, linear) for top in ("TOP", "TOP_NO_H2")
    ]
    yield Row("With hydrogen, a year, pooled as published", "5.767e-5", tops[0], 5.734e-5)
    yield Row("Without hydrogen", "2.019e-5", tops[1], 2.018e-5)
    yield Row("Their ratio", "2.856", tops[0] / tops[1], 2.842)
    yield Row("Leading events", "X8, X3, X6", ", ".join(event.id for event in published.ranked()[:3]))
    corners = {event.id: event.fuzzy or (0.0,) for event in published.events}
    yield Row("X8’s first corner", "0.06177", corners["X8"][0])
    yield Row("X6’s first corner", "0.05808", corners["X6"][0], 0.05908, "A misprint: the other corners agree.")
    yield Row(
        "X29’s first corner",
        "0.05327",
        corners["X29"][0],
        None,
        "Its row in Table 8 does not follow from its ratings in Table 7.",
    )
    reason = (
        "Eq. 9 divides the weighted mean by the number of experts, so a larger panel makes every event rarer. "
        "Tholos’s default pool does not."
    )
    yield Row("With hydrogen, by the linear pool", "5.767e-5", tops[2], 0.21, reason)
    yield Row("Without hydrogen", "2.019e-5", tops[3], 0.07775, reason)


def storage() -> Iterator[Row]:
    model, folder = example("storage-ratings"), EXAMPLES / "storage-ratings"
    inputs = Inputs(read_ratings(folder / "ratings.csv"))
    severities = read_ratings(folder / "severities.csv", model.matrix.severity)
    result = model.assessed(Panel(aggregate(inputs, conversion="direct"), inputs, severities)).bowtie
    assert result
    assert result.unprotected
    for words, situation, figures in (
        ("With no barrier", result.unprotected, (0.991709, 0.999997, 0.743782, 0.6031, 0.2872)),
        ("With three on each threat", result.standing, (0.060727, 0.686998, 0.045545, 0.2167, 0.0156)),
    ):
        risk = next(outcome for outcome in situation.outcomes if outcome.id == "C5").risks[0]
        found = {
            f"{words}: the top event’s peak": situation.top.core.upper,
            "Its upper end": situation.top.support.upper,
            "The peak of C5’s risk": risk.risk.core.upper,
            "Its membership in High": risk.memberships[3],
            "And in Very high": risk.memberships[4],
        }
        yield from (Row(name, "", value, script) for (name, value), script in zip(found.items(), figures, strict=True))
