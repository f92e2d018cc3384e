"""Risk models and their assessments."""
