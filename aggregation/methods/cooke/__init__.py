"""Cooke's classical model."""
