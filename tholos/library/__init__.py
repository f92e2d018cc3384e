"""What `import tholos` offers: the whole job in Python, with no Django."""

from aggregation.methods import Inputs, fit_cooke
from fuzzy import SCALES
from tabular import Choices, InputError
from tholos.library.models import assess, solve
from tholos.library.notes import InputWarning
from tholos.library.panels import aggregate, compare, consensus
from tholos.library.readers import (
    read_estimates,
    read_excalibur,
    read_history,
    read_model,
    read_preferences,
    read_profile_scores,
    read_ratings,
    read_scale,
    read_score_table,
    read_standings,
    read_weights,
)
from tholos.library.workbooks import write_workbook

__all__ = [
    "SCALES",
    "Choices",
    "InputError",
    "InputWarning",
    "Inputs",
    "aggregate",
    "assess",
    "compare",
    "consensus",
    "fit_cooke",
    "read_estimates",
    "read_excalibur",
    "read_history",
    "read_model",
    "read_preferences",
    "read_profile_scores",
    "read_ratings",
    "read_scale",
    "read_score_table",
    "read_standings",
    "read_weights",
    "solve",
    "write_workbook",
]
