"""What a user says about how to read a file, where the file itself leaves it open."""

import json
import re
import shlex
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any

from tabular.problems import InputError, Problem
from tabular.versions import Versions
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

IGNORE = "ignore"
DATA = "data"
EACH_ROW = ("event", "expert")
# The meaning of an answer that is to count as none.
BLANK = "blank"
_BY_OPTION = {
    "--sheet": "sheets",
    "--header-row": "header_row",
    "--each-row": "each_row",
    "--column": "columns",
    "--row": "rows",
    "--unit": "unit",
    "--scale": "scale",
    "--means": "meanings",
}

VERSIONS: Versions[Callable[[dict[str, Any]], dict[str, Any]]] = Versions()


def option(flag: str, name: str, value: str) -> str:
    """A choice as it is typed in a shell: --column 'Our guess'=ignore."""
    # A parser would take a name such as -9 for another option.
    return f"{flag}{'=' if name.startswith('-') else ' '}{shlex.quote(name)}={value}"


@dataclass(frozen=True)
class Choices:
    """Whatever is left empty is worked out from the file.

    Parameters
    ----------
    sheets : the names of the sheets to read.
    header_row : the number of the row with the headings, as a spreadsheet shows it.
    each_row : in a table of ratings, whether a row is an "event" or an "expert".
    columns : by a column's heading or letter, its role, such as "expert", "answer" or "ignore".
    rows : by a row's name or number, which may follow its sheet's name as in "Data!7", its role:
        "data", "ignore", or in a table of ratings "weight" or "group".
    unit : that of numbers whose table gives none: "%", "probability", or any other for a quantity.
    scale : the name of a built-in scale.
    meanings : by an answer as the file writes it, the term that it stands for, "cannot judge" or "blank".

    >>> Choices.from_json(Choices(columns={"Age": "ignore"}).as_json()).columns
    {'Age': 'ignore'}
    """

    sheets: tuple[str, ...] = ()
    header_row: int | None = None
    each_row: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    rows: Mapping[str, str] = field(default_factory=dict)
    unit: str = ""
    scale: str = ""
    meanings: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        maps = (self.columns, self.rows, self.meanings)
        if not all(isinstance(x, Mapping) and all(isinstance(y, str) for y in (*x, *x.values())) for x in maps):
            raise InputError(_("“columns”, “rows” and “meanings” must each map texts to texts"))
        if not isinstance(self.sheets, tuple | list) or not all(isinstance(x, str) for x in self.sheets):
            raise InputError(_("“sheets” must be a list of names"))
        if not isinstance(self.unit, str) or not isinstance(self.scale, str):
            raise InputError(_("“unit” and “scale” must be texts"))
        texts = "".join([self.unit, self.scale, *self.sheets, *(y for x in maps for y in (*x, *x.values()))])
        if re.search("[\\x00\\ud800-\\udfff]", texts):
            raise InputError(_("a choice holds a character that is no text"))
        if self.header_row is not None and (type(self.header_row) is not int or self.header_row < 1):
            raise InputError(_("the header row must be a whole number from 1"))
        if self.each_row not in ("", *EACH_ROW):
            raise InputError(_("each row is either an “event” or an “expert”"))
        object.__setattr__(self, "sheets", tuple(self.sheets))

    def overruled_by(self, other: "Choices") -> "Choices":
        said = {each.name: value for each in fields(other) if (value := getattr(other, each.name))}
        merged = {name: {**getattr(self, name), **said[name]} for name in said.keys() & {"columns", "rows", "meanings"}}
        return replace(self, **said | merged)

    def for_another_file(self) -> "Choices":
        """Without the rows that are named by number, since in another file those hold other people's answers."""
        return replace(self, rows={name: role for name, role in self.rows.items() if not is_row_number(name)})

    def as_json(self) -> dict[str, Any]:
        return {"format": VERSIONS.current} | {name: value for name, value in asdict(self).items() if value}

    @classmethod
    def from_json(cls, document: object) -> "Choices":
        """From what `as_json` gave, or from its text."""
        if isinstance(document, str | bytes):
            try:
                document = json.loads(document)
            except (ValueError, RecursionError):
                document = None
        if not isinstance(document, dict):
            raise InputError(_("these are not saved choices for reading a file"))
        said, known = dict(document), [each.name for each in fields(cls)]
        for step in VERSIONS.steps_from(said.pop("format", VERSIONS.current)):
            said = step(said)
        if unknown := [quoted(str(name)) for name in said if name not in known]:
            raise InputError(_("{keys} is none of {known}").format(keys=listing(unknown), known=listing(known)))
        return cls(**said)


def choice_of(problem: Problem) -> str:
    """The field of `Choices` that settles it, or "" if the file must be mended."""
    return _BY_OPTION.get(re.split("[ =]", problem.option)[0], "")


def is_row_number(name: str) -> bool:
    return name.rpartition("!")[2].isdecimal()
