"""Bow-ties and event trees: their structure, their outcomes, and the risk matrix."""
