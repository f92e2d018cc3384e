"""What is wrong with an input, or doubtful in a result."""

from dataclasses import dataclass

from tabular.wording import gettext as _

MOST_SHOWN = 50


@dataclass(frozen=True)
class Problem:
    cause: str
    file: str = ""
    place: str = ""

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where}: {self.cause}" if where else self.cause


class InputError(ValueError):
    """Input that Tholos refuses, with every problem found in it."""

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
    """A warning that travels with a result to every page and export."""

    code: str
    message: str
