"""A DataFrame as the table that it shows. Its header is row 1, as in a file."""

from typing import Any

import pandas as pd


def as_csv(given: "pd.DataFrame | pd.Series[Any]") -> bytes:
    frame = given.to_frame() if isinstance(given, pd.Series) else given
    # Numbers with no name are only pandas's own count of the rows.
    has_index = any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index)
    keys = [name or "" for name in frame.index.names] if has_index else []
    if keys == [""] and frame.columns.names[-1] in ("event", "expert"):
        keys = ["event" if frame.columns.names[-1] == "expert" else "expert"]
    # pandas would give the index's names a row of their own beneath a header of several rows.
    levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    header = [[*keys, *(_heading(level.name, each, len(levels)) for each in level)] for level in levels]
    body = frame.to_csv(header=False, index=has_index, lineterminator="\n")
    return (pd.DataFrame(header).to_csv(header=False, index=False, lineterminator="\n") + body).encode()


def _heading(level: object, heading: object, levels: int) -> str:
    """`read_csv` calls a column with no heading "Unnamed: 0"."""
    text = "" if str(heading).startswith("Unnamed: ") else str(heading)
    return f"Round {text}" if level == "round" and levels > 1 and text.isdecimal() else text
