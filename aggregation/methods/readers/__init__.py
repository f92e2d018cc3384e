"""Reading answers and experts from users' tables."""
