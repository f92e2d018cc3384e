"""Expert weights, opinion pools, evidence rules, Cooke's model, and the conversion to probability."""

from typing import TYPE_CHECKING

from aggregation.methods.answers.estimates import Estimates, Quantity
from aggregation.methods.answers.ratings import Ratings
from aggregation.methods.catalogue import METHODS
from aggregation.methods.comparison.resampling import Panels, resample
from aggregation.methods.comparison.sensitivity import SUBJECTS, Comparison, Variant, compare
from aggregation.methods.comparison.shifts import event_spreads, variant_shifts
from aggregation.methods.conversion import CONVERSIONS, SCORES, AnchorLine, centroid, left_right_score, onisawa
from aggregation.methods.cooke.fitting import CookeResult, Performance, Refit, fit_cooke, robustness
from aggregation.methods.evidence.masses import MassFunction, TotalConflict, combine, conflict, deng_weights
from aggregation.methods.inputs import Inputs, Settings
from aggregation.methods.pools import linear, linear_as_published, logarithmic
from aggregation.methods.results import AggregationResult, EventResult, Evidence, ExpertWeight
from aggregation.methods.spread.opinions import Opinions
from aggregation.methods.weights.preferences import Preference, completed_relations
from aggregation.methods.weights.weightings import WEIGHTINGS
from elicitation.panel.profiles import SCORE_TABLE, Profile, ScoreTable
from elicitation.questions.quantities import Measure
from fuzzy.scales import CANNOT_JUDGE
from tabular.lazy import lazy_names

if TYPE_CHECKING:
    from aggregation.methods.aggregating import aggregate
    from aggregation.methods.comparison.lost_answers import with_lost_answers
    from aggregation.methods.explanation import explain
    from aggregation.methods.readers.estimates import read_estimates
    from aggregation.methods.readers.excalibur import read_excalibur
    from aggregation.methods.readers.experts import (
        read_preferences,
        read_profile_scores,
        read_score_table,
        read_standings,
        read_weights,
    )
    from aggregation.methods.readers.history import History, read_history
    from aggregation.methods.readers.ratings import read_ratings
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "aggregation.methods.comparison.lost_answers": ["with_lost_answers"],
            "aggregation.methods.explanation": ["explain"],
            "aggregation.methods.aggregating": ["aggregate"],
            "aggregation.methods.readers.estimates": ["read_estimates"],
            "aggregation.methods.readers.excalibur": ["read_excalibur"],
            "aggregation.methods.readers.experts": [
                "read_preferences",
                "read_profile_scores",
                "read_score_table",
                "read_standings",
                "read_weights",
            ],
            "aggregation.methods.readers.history": ["History", "read_history"],
            "aggregation.methods.readers.ratings": ["read_ratings"],
        },
    )

__all__ = [
    "CANNOT_JUDGE",
    "CONVERSIONS",
    "METHODS",
    "SCORES",
    "SCORE_TABLE",
    "SUBJECTS",
    "WEIGHTINGS",
    "AggregationResult",
    "AnchorLine",
    "Comparison",
    "CookeResult",
    "Estimates",
    "EventResult",
    "Evidence",
    "ExpertWeight",
    "History",
    "Inputs",
    "MassFunction",
    "Measure",
    "Opinions",
    "Panels",
    "Performance",
    "Preference",
    "Profile",
    "Quantity",
    "Ratings",
    "Refit",
    "ScoreTable",
    "Settings",
    "TotalConflict",
    "Variant",
    "aggregate",
    "centroid",
    "combine",
    "compare",
    "completed_relations",
    "conflict",
    "deng_weights",
    "event_spreads",
    "explain",
    "fit_cooke",
    "left_right_score",
    "linear",
    "linear_as_published",
    "logarithmic",
    "onisawa",
    "read_estimates",
    "read_excalibur",
    "read_history",
    "read_preferences",
    "read_profile_scores",
    "read_ratings",
    "read_score_table",
    "read_standings",
    "read_weights",
    "resample",
    "robustness",
    "variant_shifts",
    "with_lost_answers",
]
