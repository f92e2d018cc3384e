"""Diagrams of models, and plots of their results."""
