"""Finding a table in a sheet as a person would, and accounting for every cell that is not part of it."""
