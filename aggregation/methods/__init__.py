"""Expert weights, opinion pools and the conversion to probability."""

from aggregation.methods.conversion import left_right_score, onisawa
from aggregation.methods.pooling import AggregationResult, EventResult, ExpertWeight, aggregate
from aggregation.methods.pools import METHODS, linear, linear_as_published
from aggregation.methods.ratings import Ratings
from aggregation.methods.tables import read_ratings, read_weights
from aggregation.methods.weights import WEIGHTINGS
from fuzzy.scales import CANNOT_JUDGE

__all__ = [
    "CANNOT_JUDGE",
    "METHODS",
    "WEIGHTINGS",
    "AggregationResult",
    "EventResult",
    "ExpertWeight",
    "Ratings",
    "aggregate",
    "left_right_score",
    "linear",
    "linear_as_published",
    "onisawa",
    "read_ratings",
    "read_weights",
]
