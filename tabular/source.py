"""A file to be read, and the limits on it."""

from dataclasses import dataclass
from pathlib import Path

from tabular.problems import InputError, Problem
from tabular.wording import gettext as _

MAX_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 500_000
MAX_CELLS = 5_000_000


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes

    def __post_init__(self) -> None:
        if len(self.content) > MAX_BYTES:
            raise self.error(_("the file is larger than {size} MB").format(size=MAX_BYTES // 10**6))

    @classmethod
    def of(cls, file: "Source | Path | str") -> "Source":
        if isinstance(file, Source):
            return file
        try:
            with Path(file).open("rb") as stream:
                return cls(str(file), stream.read(MAX_BYTES + 1))
        except OSError as error:
            cause = _("the file cannot be read ({reason})").format(reason=error.strerror)
            raise InputError(Problem(cause, str(file))) from error

    def error(self, cause: str, place: str = "") -> InputError:
        return InputError(Problem(cause, self.name, place))

    def check_extent(self, rows: int, cells: int) -> None:
        if rows > MAX_ROWS or cells > MAX_CELLS:
            cause = _("the table has more than {rows:,} rows or {cells:,} cells")
            raise self.error(cause.format(rows=MAX_ROWS, cells=MAX_CELLS))
