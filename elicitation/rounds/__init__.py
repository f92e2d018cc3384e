"""A round as its coordinator runs it, from its plan to its consensus."""
