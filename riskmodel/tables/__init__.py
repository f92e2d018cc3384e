"""A model's results as tables."""
