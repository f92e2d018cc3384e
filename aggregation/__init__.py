"""Aggregations: from the answers of a round to a fuzzy probability for each event."""
