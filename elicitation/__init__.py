"""Accounts, studies, panels, rounds, answers and mail."""
