"""What is wrong with an input, or doubtful in a result."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from tabular.wording import gettext as _
from tabular.wording import listing, quoted

MOST_SHOWN = 50

Entry = TypeVar("Entry")


@dataclass(frozen=True)
class Problem:
    """With an `option`, the file can be read in more than one way, and that option of the command line settles it."""

    cause: str
    file: str = ""
    place: str = ""
    option: str = ""

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        cause = f"{self.cause} ({self.option})" if self.option else self.cause
        return f"{where}: {cause}" if where else cause


class InputError(ValueError):
    """Input that Tholos refuses, with every problem found in it.

    Parameters
    ----------
    problems : each is a `Problem` or a sentence. The attribute of this name has each `cause`, `file` and `place`.

    >>> from tabular import Problem
    >>> InputError(Problem("the cell is empty", "panel.csv", "row 3")).lines()
    ['panel.csv, row 3: the cell is empty']
    """

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__(*problems)
        self.problems = [Problem(each) if isinstance(each, str) else each for each in problems]

    def lines(self) -> list[str]:
        lines = [str(problem) for problem in self.problems[:MOST_SHOWN]]
        if len(self.problems) > MOST_SHOWN:
            lines.append(_("… and {count} more problems").format(count=len(self.problems) - MOST_SHOWN))
        return lines

    def __str__(self) -> str:
        return "\n".join(self.lines())


@dataclass(frozen=True)
class Caveat:
    """A warning that travels with a result to every page and export. `events` holds all that it is about."""

    code: str
    message: str
    events: tuple[str, ...] = ()


def choose(table: Mapping[str, Entry], name: str) -> Entry:
    """The entry of this name, or a refusal that lists the names."""
    if name not in table:
        raise InputError(_("{name} is not one of {names}").format(name=quoted(name), names=listing(table, 20)))
    return table[name]
