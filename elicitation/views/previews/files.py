"""One table of one file on a preview: its questions, its sheets and its settings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from django.utils.text import capfirst

from elicitation.views.previews.asking import Asker, Question
from elicitation.views.previews.controls import SHARED, Control, Controls
from elicitation.views.previews.grid import Line, Window
from elicitation.views.previews.roles import RoleControls
from elicitation.views.previews.settings import Settings
from elicitation.views.previews.sheets import SheetView, Spot
from fuzzy import Scale
from tabular import Problem, Reading, fold
from tabular.choices import choice_of
from tabular.problems import MOST_SHOWN
from tabular.sheet import Sheet

# A workbook may have a sheet for each of hundreds of experts. The others are shown when they are asked for.
MOST_SHEETS = 12


@dataclass
class ShownSheet:
    """With no `lines`, it is only offered."""

    id: str
    name: str
    lines: Sequence[Line]
    is_open: bool


@dataclass
class TablePart:
    """Its questions are asked first, and then it is drawn, so that the sheets show every place with a problem."""

    id: str
    controls: Controls
    reading: Reading
    own_scale: Scale | None
    questions: list[Question] = field(default_factory=list)
    sheets: list[ShownSheet] = field(default_factory=list)
    settings: list[Control] = field(default_factory=list)
    meanings: list[Control] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._settings = Settings(self.controls, self.reading, self.own_scale)
        self._roles = RoleControls(self.controls, self.reading)
        self._views = [
            SheetView(f"{self.id}-{place}", sheet, self.reading, self.controls.choices)
            for place, sheet in enumerate(self._sheets())
        ]
        self._asked: set[str] = set()

    def _sheets(self) -> list[Sheet]:
        """Those that were read. If none was, those that were meant to be, or else all."""
        filled, wanted = [x for x in self.reading.sheets if x.rows], set(map(fold, self.controls.choices.sheets))
        read = list(dict.fromkeys(block.sheet for block in self.reading.blocks))
        read += dict.fromkeys(table.sheet for table in self.reading.side_tables if read and table.sheet not in read)
        return read or [sheet for sheet in filled if fold(sheet.name) in wanted] or filled

    @property
    def has_left_out(self) -> bool:
        return any(view.has_left_out for view in self._views)

    @property
    def asks_about_columns(self) -> bool:
        """Such questions also arise when the wrong row was taken for the headings, or the table lies the other way."""
        return "columns" in self._asked

    @property
    def title_of_settings(self) -> str:
        return capfirst(", ".join(control.label.lower() for control in self.settings))

    def locate(self, problem: Problem) -> Spot | None:
        if problem.file != self.reading.file:
            return None
        return next(filter(None, (view.locate(problem) for view in self._views)), None)

    def ask(self, problem: Problem, spot: Spot | None) -> bool:
        """Whether a control of the page can settle it."""
        if not self._views:
            return False
        if question := Asker(self._settings, self._roles, self._views[0]).question(problem, spot):
            self.questions.append(question)
            self._asked.add(choice_of(problem))
        return bool(question)

    def draw(self, window: Window, *, has_shared_settings: bool) -> None:
        """Of several rounds' files, only one offers the scale, the meanings and the unit."""
        for place, view in enumerate(self._views):
            is_wanted = bool(view.marks) or window.sheet == view.id
            lines = view.whole(self._roles, window) if is_wanted or place < MOST_SHEETS else []
            self.sheets.append(ShownSheet(view.id, view.sheet.name, lines, is_wanted or not place))
        if not self._views:
            return
        settings = self._settings
        offers: dict[str, Callable[[], Control | None]] = {}
        offers |= {"scale": settings.scale, "unit": settings.unit} if has_shared_settings else {}
        offers |= {"sheets": settings.sheets, "header_row": lambda: settings.header_row(self._views[0].sheet)}
        offers |= {"each_row": settings.each_row}
        self.settings = [control for name, offer in offers.items() if name not in self._asked and (control := offer())]
        self.meanings = list(settings.meanings(known=True)) if has_shared_settings else []


def distribute(problems: Sequence[Problem], parts: Sequence[TablePart]) -> list[Problem]:
    """Mark each problem's place, and have its table ask what it can. Gives the others, which name no option."""
    faults, asked = list[Problem](), set[tuple[str, ...]]()
    for number, problem in enumerate(problems):
        choice = choice_of(problem)
        # One answer settles the same word in a thousand cells, or the same column in every row.
        key = (choice,) if choice in SHARED else (problem.file, problem.option, problem.place * (choice == "rows"))
        is_question = bool(choice) and key not in asked and len(asked) + len(faults) < 2 * MOST_SHOWN
        part, spot = _locate(problem, parts) if is_question or number < MOST_SHOWN else (None, None)
        if spot:
            spot.view.marks.add((spot.row, spot.column.index if spot.column else None))
        if is_question and part and part.ask(problem, spot):
            asked.add(key)
        elif key not in asked:
            faults.append(replace(problem, option=""))
    # The reader comes to the answers' meanings last. Asking at once saves the user a step.
    if problems and ("meanings",) not in asked and (rated := next((x for x in parts if x.reading.meanings), None)):
        rated.ask(Problem("", option="--means"), None)
    return faults


def _locate(problem: Problem, parts: Sequence[TablePart]) -> tuple[TablePart | None, Spot | None]:
    """Of a file's tables, the one that was read last is the one that was refused."""
    spots = [(part, spot) for part in reversed(parts) if (spot := part.locate(problem))]
    if spots:
        return max(spots, key=lambda found: bool(found[1].column))
    own = [part for part in parts if part.reading.file == problem.file]
    return own[-1] if own else next((part for part in parts if part.reading.meanings), None), None
