"""A study's report as a PDF."""
