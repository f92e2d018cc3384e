"""Changing a study's model: its draft, its versions, and the questions that it asks."""
