"""Deciding what each row and column of a block of ratings is."""
