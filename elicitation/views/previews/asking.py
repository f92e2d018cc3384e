"""The reader's questions as a page asks them: in plain words, with the place and the control that settles each."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from elicitation.views.previews.controls import Control
from elicitation.views.previews.grid import Line
from elicitation.views.previews.roles import RoleControls, column_role
from elicitation.views.previews.settings import Settings
from elicitation.views.previews.sheets import SheetView, Spot
from tabular import Problem
from tabular.choices import IGNORE, choice_of
from tabular.reading.account import Column
from tabular.sheet import letter
from tabular.wording import quoted


@dataclass
class Question:
    """`excerpt` is the part of the sheet that it is about."""

    place: str
    text: str
    controls: Sequence[Control] = ()
    excerpt: Sequence[Line] = field(default_factory=list)


@dataclass
class Asker:
    """Of one reading. `view` is its first sheet."""

    settings: Settings
    roles: RoleControls
    view: SheetView

    def question(self, problem: Problem, spot: Spot | None) -> Question | None:
        """None where the page has no control that would settle it."""
        question, settings = Question(problem.place, _sentence(problem.cause)), self.settings
        name, roles = _named_in(problem.option)
        control: Control | None = None
        match choice_of(problem):
            case "meanings":
                question.place, question.controls = "", list(settings.meanings(known=False))
                words = _("These answers are not terms of the scale {scale}. What does each of them mean?")
                question.text = words.format(scale=quoted(settings.reading.scale))
                return question if question.controls else None
            case "sheets":
                control = settings.sheets(is_asked=True)
            case "header_row":
                control = settings.header_row(self.view.sheet)
            case "each_row" if "|" not in problem.option:
                options = [(problem.option.split()[-1], _("Read the table as it is"))]
                control = settings.controls.one("each_row", _("Only if that is not so"), "", options, widget="radio")
            case "each_row":
                control = settings.each_row(is_asked=True)
                question.text = _("No heading says whether each row is an event or an expert. Which is it?")
                question.excerpt = spot.view.around_rows([spot.row + 1, spot.row + 2]) if spot else []
            case "unit":
                control = settings.unit(is_asked=True)
                question.excerpt = spot.view.around_rows([spot.row]) if spot else []
            case "scale":
                control = settings.scale(is_asked=True)
            case "columns":
                control = self._about_column(question, spot, name, roles)
            case "rows" if spot:
                control = self._about_row(question, spot, name, roles)
        question.controls = [control] if control else []
        return question if control else None

    def _about_column(self, question: Question, spot: Spot | None, name: str, roles: list[str]) -> Control | None:
        view, row = spot[:2] if spot else (self.view, 0)
        beside = list(view.section_of(row).columns.values())
        if column := _named(beside, name, spot.column if spot else None):
            question.excerpt = view.around_column(row, column)
            label = _("Column {letter} is").format(letter=letter(column.index))
            return self.roles.of_column(column, beside, label, roles if len(roles) > 1 else ())
        if roles[0] not in self.roles.reading.roles:
            return None
        options = [
            (f"{self.roles.column_key(x, beside)}={roles[0]}", f"{letter(x.index)}: {quoted(x.heading)}")
            for x in beside[:200]
        ]
        label = _("The column with the role “{role}”").format(role=column_role(roles[0]))
        return self.roles.controls.one("columns", label, "", [("", _("Choose a column")), *options])

    def _about_row(self, question: Question, spot: Spot, name: str, roles: list[str]) -> Control:
        rows = sorted({spot.row, int(name) - 1 if name.isdecimal() else spot.row})
        question.excerpt = spot.view.around_rows(rows)
        if len(rows) == 1:
            # A name that the reader asks about may stand in many rows, and one answer holds for them all.
            key, among = "" if name.isdecimal() else name, roles if len(roles) > 1 else ()
            label = _("The rows of {name} are") if key else _("Row {number} is")
            label = label.format(name=quoted(name), number=spot.row + 1)
            return self.roles.of_row(spot.view.sheet, spot.row, label, among=among, key=key)
        numbers = {self.roles.row_number(spot.view.sheet, row): row + 1 for row in rows}
        options = [(f"{key}={IGNORE}", _("Row {number}").format(number=number)) for key, number in numbers.items()]
        return self.roles.controls.one("rows", _("Leave out"), "", options, widget="radio")


def _named_in(option: str) -> tuple[str, list[str]]:
    """The name and the roles in an option such as --column 'Our guess'=answer|ignore."""
    name, _equals, roles = re.sub(r"^--[\w-]+[ =]?", "", option).rpartition("=")
    return "".join(shlex.split(name)) if name.startswith("'") else name, roles.split("|")


def _named(columns: Sequence[Column], name: str, usual: Column | None) -> Column | None:
    """An option names a column by its letter where its heading would not do."""
    lettered = next((column for column in columns if letter(column.index) == name), None)
    return usual if usual and (usual.heading == name or not lettered) else lettered


def _sentence(cause: str) -> str:
    return f"{cause[:1].upper()}{cause[1:]}" + "." * (not cause.endswith((".", "?")))
