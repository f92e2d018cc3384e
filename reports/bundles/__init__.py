"""A whole study in one file: writing it, importing it, and recomputing its results."""
