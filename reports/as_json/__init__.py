"""Results as JSON. Scripts rely on these keys."""
