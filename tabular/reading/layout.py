"""What marks a kind of table."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from tabular.text import fold
from tabular.units import split_heading


def heading_key(heading: str) -> str:
    """Without case, spaces and punctuation. The signs % and ‰ stay, since they change what the numbers mean."""
    return re.sub(r"[^\w%‰]+|_", "", fold(heading))


@dataclass(frozen=True)
class Layout:
    """`columns` maps each column's name to its other accepted headings, which may also be in the plural.

    A header must hold every column of one of the `required` sets, whose first column names the rows. In a `wide`
    table the remaining columns are data; otherwise they are left out. A heading that looks like a misspelt column is
    refused, unless it is known to be `unrelated`.

    Where an `implied` column is missing, a sheet's name or a block's title may stand for it. The `repeated` columns
    may come once for each expert or round, side by side. A unit above several columns holds for the `measured` ones.
    The reader of a column in `own_units` applies its unit itself. A row whose cell in a `summarised` column reads
    "Total", "Mean" or the like is left out.
    """

    name: str
    columns: Mapping[str, Sequence[str]]
    required: Sequence[Sequence[str]]
    wide: bool = False
    other_sheet_name: str = ""
    unrelated: Sequence[str] = ()
    implied: Sequence[str] = ()
    repeated: Collection[str] = ()
    measured: Collection[str] = ()
    own_units: Collection[str] = ()
    summarised: Collection[str] = ()

    @cached_property
    def names(self) -> dict[str, str]:
        return {heading_key(each): name for name, others in self.columns.items() for each in (name, *others)}

    @cached_property
    def keys(self) -> frozenset[str]:
        return frozenset(columns[0] for columns in self.required)

    @cached_property
    def _key_starts(self) -> frozenset[str]:
        return frozenset(key[:1] for key, name in self.names.items() if name in self.keys)

    def name_of(self, heading: str) -> tuple[str, str]:
        """The column that a heading names, or "", and the unit that it gives."""
        for words, unit in ((heading, ""), split_heading(heading)):
            key = heading_key(words)
            if name := self.names.get(key) or (self.names.get(key.removesuffix("s")) if len(key) > 4 else ""):
                return name, unit
        return "", ""

    def fit(self, cells: Sequence[str]) -> tuple[int, int]:
        """How many columns a row names, and how many cells it fills; (0, 0) if it cannot be the header."""
        known = {self.name_of(cell)[0] for cell in cells} - {""}
        return (len(known), sum(map(bool, cells))) if self.lacking(known) == "" else (0, 0)

    def is_key(self, text: str) -> bool:
        """Whether a cell could be the heading of the column that names the rows."""
        # This is asked of every distinct cell of a file, so most are turned down by their length or first letter.
        start = text.lstrip("#*_'\"([ ")[:1].casefold()
        return len(text) < 60 and start in self._key_starts and self.name_of(text)[0] in self.keys

    def lacking(self, known: Collection[str]) -> str | None:
        """Nothing if these columns make a table, the implied one that they lack if that is all, or else None."""
        missing = [[name for name in columns if name not in known] for columns in self.required]
        one_short = (x[0] for x, whole in zip(missing, self.required, strict=True) if len(x) == 1 < len(whole))
        return "" if [] in missing else next((name for name in one_short if name in self.implied), None)
