"""Tholos's own model file, in YAML."""
