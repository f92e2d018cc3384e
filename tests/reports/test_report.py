from aggregation.methods import Inputs, Ratings, aggregate
from fuzzy import SCALES
from reports.report import Report
from tests.support import close_to


def test_the_json_has_the_line_through_the_anchors():
    # The centroids of Low and High are 0.2 and 0.8, and their known probabilities lie three decades apart.
    ratings = Ratings(SCALES["common-7"], ("A", "B"), ("E1",), (("L",), ("H",)))
    inputs = Inputs(ratings, anchors={"A": 1e-6, "B": 1e-3})
    line = Report("", inputs, aggregate(inputs, conversion="anchored", score="centroid")).as_json()["anchors"]
    assert (line["intercept"], line["slope"]) == close_to((-7, 5))
