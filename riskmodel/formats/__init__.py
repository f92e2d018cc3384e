"""The files that hold a risk model."""

from riskmodel.formats.tables import read_events, read_tree

__all__ = ["read_events", "read_tree"]
