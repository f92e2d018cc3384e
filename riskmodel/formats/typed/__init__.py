"""Fault trees as engineers type them: tables, outlines, Boolean equations and Galileo files."""
