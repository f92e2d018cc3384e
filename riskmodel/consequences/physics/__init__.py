"""The physical models, as functions of numbers in SI units."""
