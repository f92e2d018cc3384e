"""A fault tree: its structure, its events' values, and its solution."""
