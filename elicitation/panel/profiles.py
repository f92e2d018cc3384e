"""What experts say about themselves, and the table that turns it into a score. Needs no Django."""

import math
import re
from dataclasses import dataclass

from tabular import InputError, Row, Table, choose, fold
from tabular.numbers import parse_number
from tabular.wording import gettext as _
from tabular.wording import gettext_noop, listing, quoted

CRITERIA = {
    "position": gettext_noop("Position"),
    "years": gettext_noop("Years of experience"),
    "education": gettext_noop("Education"),
}
COLUMNS = {
    "position": ["job title"],
    "years": ["experience", "experience years", "years of experience"],
    "education": ["degree"],
}
MOST_YEARS = 80


@dataclass(frozen=True)
class Profile:
    position: str = ""
    years: float | None = None
    education: str = ""

    @classmethod
    def of_row(cls, table: Table, row: Row) -> "Profile":
        return cls(row["position"], table.amount(row, "years") if row["years"] else None, row["education"])


@dataclass(frozen=True)
class Level:
    """A row of the score table. A level of `years` is where its band starts: "from 20" or "over 30"."""

    criterion: str
    level: str
    score: float

    def __post_init__(self) -> None:
        choose(CRITERIA, self.criterion)
        if not 0 <= self.score < math.inf:
            raise InputError(_("the score of {level} is negative").format(level=quoted(self.level)))
        if not self.key:
            raise InputError(_("a score needs a level"))

    @property
    def start(self) -> float:
        """The fewest years that earn this score."""
        match = re.fullmatch(r"(from|over|>=?|≥|) ?([\d.,]+)", fold(self.level))
        try:
            years = parse_number(match[2] if match else "")
        except ValueError as error:
            cause = _("{text} does not say where a band of years starts; write “from 20” or “over 30”")
            raise InputError(cause.format(text=quoted(self.level))) from error
        return math.nextafter(years, math.inf) if match and match[1] in ("over", ">") else years

    @property
    def key(self) -> str:
        return repr(self.start) if self.criterion == "years" else _plain(self.level)


def _plain(level: str) -> str:
    """Without the marks that set Ph.D. apart from PhD."""
    return re.sub(r"[\s.'’_-]+", "", fold(level))


@dataclass(frozen=True)
class ScoreTable:
    """A criterion with no levels is neither asked nor scored."""

    levels: tuple[Level, ...]

    def __post_init__(self) -> None:
        if not self.levels:
            raise InputError(_("The score table needs at least one level."))
        seen = set()
        for each in self.levels:
            if (each.criterion, each.key) in seen:
                raise InputError(_("The score table lists {level} twice.").format(level=quoted(each.level)))
            seen.add((each.criterion, each.key))

    def of(self, criterion: str) -> list[Level]:
        return [each for each in self.levels if each.criterion == criterion]

    def score(self, profile: Profile) -> float:
        """The sum over the criteria. Years below the lowest band score nothing."""
        total = 0.0
        for criterion, given in (("position", profile.position), ("education", profile.education)):
            scores = {each.key: each.score for each in self.of(criterion)}
            if scores and not given:
                raise InputError(_("the {criterion} is missing").format(criterion=_(CRITERIA[criterion]).lower()))
            if scores and _plain(given) not in scores:
                cause = _("{level} is not in the score table ({levels})")
                raise InputError(cause.format(level=quoted(given), levels=listing(x.level for x in self.of(criterion))))
            total += scores.get(_plain(given), 0)
        if bands := self.of("years"):
            if profile.years is None:
                raise InputError(_("the years of experience are missing"))
            total += max(((x.start, x.score) for x in bands if x.start <= profile.years), default=(0, 0))[1]
        return total


def _levels(criterion: str, *by_falling_score: str) -> list[Level]:
    return [
        Level(criterion, level, 5 - step) for step, group in enumerate(by_falling_score) for level in group.split(", ")
    ]


# The scores of Qin et al., J. Cleaner Production 448 (2024) 141601.
SCORE_TABLE = ScoreTable(
    (
        *_levels(
            "position",
            "Professor, Senior manager",
            "Associate professor, Manager",
            "Assistant professor, Assistant manager",
            "Engineer, Supervisor",
            "Operator",
        ),
        *_levels("years", "over 30", "from 20", "from 10", "from 5", "from 0"),
        *_levels("education", "Ph.D.", "M.Sc.", "B.Sc.", "College", "Secondary school"),
    )
)
