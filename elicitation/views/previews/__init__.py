"""Showing what an upload will do before it is done, and settling how its tables are read.

`preview` has what a view needs. `memory` is what one page hands to the next, `controls` are the fields that change a
file's `Choices`, for its `roles` and its `settings`. `sheets` cuts the user's own sheet to a `grid`, `asking` puts the
reader's questions, and `files` joins these for each table.
"""
