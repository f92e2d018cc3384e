"""The roles of columns and rows in plain words, and the controls that change them."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache, cached_property

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from elicitation.views.previews.controls import LONGEST_KEY, Control, Controls, Options
from tabular import Reading, fold
from tabular.choices import DATA, IGNORE
from tabular.reading.account import Column
from tabular.sheet import UNCALCULATED, Sheet, letter

_OF_COLUMNS = {
    IGNORE: gettext_noop("Left out"),
    "answer": gettext_noop("Answers"),
    "event": gettext_noop("Event or item"),
    "label": gettext_noop("Wording"),
    "person": gettext_noop("Name or address"),
    "lowest": gettext_noop("Lowest value"),
    "best": gettext_noop("Best estimate"),
    "highest": gettext_noop("Highest value"),
    "on_demand": gettext_noop("Per demand"),
    "k": gettext_noop("Inputs needed"),
    "metres": gettext_noop("Distance in metres"),
}
_OF_ROWS = {
    DATA: gettext_noop("Read"),
    IGNORE: gettext_noop("Left out"),
    "weight": gettext_noop("Weights"),
    "group": gettext_noop("Groups"),
}
_QUANTILE = re.compile(r"q(\d\d?)")
_USUAL_QUANTILES = ("q5", "q50", "q95")
# With these, a table whose headings were taken for experts is read as answers in numbers.
_OF_NUMBERS = ("lowest", "best", "highest", *_USUAL_QUANTILES)


def column_role(role: str) -> str:
    if quantile := _QUANTILE.fullmatch(role):
        return _("{level} % quantile").format(level=quantile[1])
    return _(_OF_COLUMNS[role]) if role in _OF_COLUMNS else role.replace("_", " ").capitalize() or _("Not settled")


def row_role(role: str) -> str:
    return _(_OF_ROWS[role]) if role in _OF_ROWS else column_role(role)


def holds_ratings(reading: Reading) -> bool:
    return reading.table == "ratings"


class RoleControls:
    """A choice names its column or row by its text where that is safe, so that it serves the next round's file too."""

    def __init__(self, controls: Controls, reading: Reading) -> None:
        self.controls, self.reading = controls, reading
        # Each of hundreds of headings is compared with each.
        self._fold = cache(fold)
        self._said_of_columns = {fold(name) for name in controls.choices.columns}
        self._said_of_rows = {fold(name) for name in controls.choices.rows}

    @cached_property
    def _of_columns(self) -> dict[str, Options]:
        usual = [x for x in self.reading.roles if x in _USUAL_QUANTILES or not _QUANTILE.fullmatch(x)]
        others = _OF_NUMBERS if holds_ratings(self.reading) else ()
        return {
            title: [(role, column_role(role)) for role in roles]
            for title, roles in (("", usual), (_("For answers in numbers"), others))
        }

    def of_column(self, column: Column, beside: Sequence[Column], label: str, among: Sequence[str] = ()) -> Control:
        """`beside` are all the columns of its header. With `among`, it offers only those roles."""
        key, shown = self.column_key(column, beside), "" if column.is_asked else column.role
        if among:
            options = [(role, column_role(role)) for role in among]
            return self.controls.one("columns", label, "", options, key=key, widget="radio")
        groups = dict(self._of_columns)
        if not any(role == shown for options in groups.values() for role, _words in options):
            groups[""] = [(shown, column_role(shown)), *groups[""]]
        return self.controls.one("columns", label, shown, groups, key=key)

    def of_row(
        self, sheet: Sheet, row: int, label: str, shown: str = "", *, among: Sequence[str] = (), key: str = ""
    ) -> Control:
        options = [(role, row_role(role)) for role in among or dict.fromkeys([*self.reading.row_roles, shown])]
        key = key or self._row_key(sheet, row)
        return self.controls.one("rows", label, shown, options, key=key, widget="radio" if among else "select")

    def column_key(self, column: Column, beside: Sequence[Column]) -> str:
        by_letter, heading, whole = letter(column.index), column.heading, f"{column.above} {column.heading}".strip()
        # The reader heeds the most exact name, so one that has been used must be used again.
        if fold(by_letter) in self._said_of_columns or not _is_name(whole) or not heading:
            return by_letter
        twins = [x for x in beside if x.index != column.index and self._fold(x.heading) == self._fold(heading)]
        if not twins and fold(whole) not in self._said_of_columns:
            return heading
        return whole if column.above and all(fold(x.above) != fold(column.above) for x in twins) else by_letter

    def row_number(self, sheet: Sheet, row: int) -> str:
        """The row of the same number on another sheet is somebody else's."""
        return f"{sheet.name}!{row + 1}" if len(self.reading.sheets) > 1 else str(row + 1)

    def _row_key(self, sheet: Sheet, row: int) -> str:
        number, name = self.row_number(sheet, row), next(iter(sheet.filled(row)), "")
        if self._said_of_rows & {fold(number), str(row + 1)} or not _is_name(name) or not name[:1].isalpha():
            return number
        return name if self._texts[fold(name)] == 1 else number

    @cached_property
    def _texts(self) -> Counter[str]:
        """How often each text stands in the file, folded."""
        cells = (cell for sheet in self.reading.sheets for row in sheet.rows for cell in row)
        texts = Counter[str]()
        for text, count in Counter(cells).items():
            texts[fold(text)] += count
        return texts


def _is_name(text: str) -> bool:
    return len(text) <= LONGEST_KEY and UNCALCULATED not in text
