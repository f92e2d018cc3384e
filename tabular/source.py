"""A file to be read, and the limits on it."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias, Union

from tabular.choices import Choices
from tabular.problems import InputError, Problem
from tabular.wording import gettext as _

if TYPE_CHECKING:
    from pandas import DataFrame, Series

    from tabular.reading.account import Reading
    from tabular.sheet import Sheet

MAX_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 500_000
MAX_CELLS = 5_000_000
MAX_COLUMNS = 16_384
MAX_SHEETS = 1_000
# Python's reader of CSV has the same limit.
MAX_CELL_LENGTH = 131_072

# What every reader takes.
File: TypeAlias = Union["Source", os.PathLike[str], str, IO[bytes], IO[str], "DataFrame", "Series[Any]"]


@dataclass(frozen=True)
class Source:
    """A file's name and bytes, with the user's `choices` on how to read it.

    `readings` tells afterwards how each table in it was read, by the table's name. That holds after a refusal too.

    >>> from tabular import Layout, read_table
    >>> source = Source("panel.csv", b"name,age\\nAna,51\\n")
    >>> table = read_table(source, Layout("panel", {"name": []}, [["name"]]))
    >>> [(each.heading, each.role) for each in source.readings["panel"].blocks[0].columns]
    [('name', 'name'), ('age', 'ignore')]
    """

    name: str
    content: bytes = field(repr=False)
    choices: Choices = field(default_factory=Choices, compare=False, repr=False)
    readings: dict[str, "Reading"] = field(default_factory=dict, compare=False, repr=False)
    # The sheets once they are parsed, by separator, since one workbook may be asked for several tables.
    parsed: dict[str, list["Sheet"]] = field(default_factory=dict, compare=False, repr=False)

    def __post_init__(self) -> None:
        if len(self.content) > MAX_BYTES:
            raise self.error(_("the file is larger than {size} MB").format(size=MAX_BYTES // 10**6))

    @classmethod
    def of(cls, file: File, choices: Choices | None = None) -> "Source":
        """From a path, an open file, a DataFrame or a Series."""
        source = file if isinstance(file, Source) else cls(*_name_and_content(file))
        return source if choices is None else replace(source, choices=choices)

    def error(self, cause: str, place: str = "", option: str = "") -> InputError:
        return InputError(Problem(cause, self.name, place, option))

    def check_extent(self, rows: int, cells: int) -> None:
        if rows > MAX_ROWS or cells > MAX_CELLS:
            cause = _("the table has more than {rows:,} rows or {cells:,} cells")
            raise self.error(cause.format(rows=MAX_ROWS, cells=MAX_CELLS))

    def check_row(self, cells: Sequence[str]) -> None:
        if len(cells) > MAX_COLUMNS:
            raise self.error(_("the table has more than {most:,} columns").format(most=MAX_COLUMNS))
        if max(map(len, cells), default=0) > MAX_CELL_LENGTH:
            raise self.error(_("a cell has more than {most:,} characters").format(most=MAX_CELL_LENGTH))

    def check_unpacked(self, size: int, most: int = MAX_UNPACKED_BYTES) -> None:
        if size > most:
            raise self.error(_("the workbook unpacks to more than {size} MB").format(size=most // 10**6))


@dataclass
class Extent:
    """What a workbook's sheets hold together. A few bytes can repeat a cell a million times, so it is counted first."""

    source: Source
    rows: int = 0
    cells: int = 0
    characters: int = 0
    sheets: int = 0

    def add(self, *, rows: int = 0, cells: int = 0, characters: int = 0, sheets: int = 0) -> None:
        self.rows += rows
        self.cells += cells
        self.characters += characters
        self.sheets += sheets
        self.source.check_extent(self.rows, self.cells)
        self.source.check_unpacked(self.characters)
        if self.sheets > MAX_SHEETS:
            raise self.source.error(_("the workbook has more than {most:,} sheets").format(most=MAX_SHEETS))


def _name_and_content(file: Any) -> tuple[str, bytes]:
    if isinstance(file, str | os.PathLike):
        try:
            with Path(file).open("rb") as stream:
                return str(file), stream.read(MAX_BYTES + 1)
        except OSError as error:
            cause = _("the file cannot be read ({reason})").format(reason=error.strerror)
            raise InputError(Problem(cause, str(file))) from error
    if hasattr(type(file), "to_csv"):
        from tabular.frames import as_csv  # pandas is slow to import, and is loaded already

        return type(file).__name__, as_csv(file)
    if not hasattr(file, "read"):
        raise TypeError(f"A path, an open file or a DataFrame is needed, not {type(file).__name__}.")
    name, content = getattr(file, "name", None), file.read(MAX_BYTES + 1)
    return name if isinstance(name, str) else _("stream"), content.encode() if isinstance(content, str) else content
