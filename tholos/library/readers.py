"""The readers, each with its notes as warnings."""

import fuzzy
from aggregation import methods
from riskmodel import formats
from tholos.library.notes import with_warnings

read_ratings = with_warnings(methods.read_ratings)
read_estimates = with_warnings(methods.read_estimates)
read_excalibur = with_warnings(methods.read_excalibur)
read_history = with_warnings(methods.read_history)
read_weights = with_warnings(methods.read_weights)
read_profile_scores = with_warnings(methods.read_profile_scores)
read_score_table = with_warnings(methods.read_score_table)
read_standings = with_warnings(methods.read_standings)
read_preferences = with_warnings(methods.read_preferences)
read_scale = with_warnings(fuzzy.read_scale)
read_model = with_warnings(formats.read_model)
