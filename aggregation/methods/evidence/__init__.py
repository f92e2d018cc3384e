"""Dempster-Shafer rules of combination."""
