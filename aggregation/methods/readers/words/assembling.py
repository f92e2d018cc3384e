"""From the blocks of one or more files to each round's ratings."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from aggregation.methods.answers.ratings import Ratings
from aggregation.methods.readers.limits import check_size
from aggregation.methods.readers.words import surveys
from aggregation.methods.readers.words.layout import PERSON
from aggregation.methods.readers.words.respondents import Respondents
from aggregation.methods.readers.words.roles import LONG, Roles
from aggregation.methods.readers.words.terms import Terms
from tabular import Problem, fold
from tabular.numbers import decimal_mark, parse_number
from tabular.reading import columns
from tabular.reading.account import Block, Column, place
from tabular.reading.words import round_in
from tabular.sheet import letter
from tabular.units import scaled
from tabular.wording import gettext as _
from tabular.wording import quoted


class Strip(NamedTuple):
    """A column of answers, with what its heading says of all of them."""

    column: Column
    name: str
    label: str
    round: int | None


class Cell(NamedTuple):
    text: str
    row: int
    column: Column
    block: Block

    def problem(self, cause: str, option: str = "", *, whole_row: bool = False) -> Problem:
        column = None if whole_row else self.column.name
        return Problem(cause, self.block.file, place(self.block.sheet.name, self.row + 1, column), option)


@dataclass
class Round:
    """`cells` is by event and then by expert. A fault in one round need not refuse another."""

    cells: dict[str, dict[str, Cell]] = field(default_factory=dict)
    experts: dict[str, None] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    confidences: dict[tuple[str, str], float] = field(default_factory=dict)
    weights: dict[str, float] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    @property
    def texts(self) -> set[str]:
        return {cell.text for row in self.cells.values() for cell in row.values()}

    def faults(self, terms: Terms) -> Iterator[Problem]:
        yield from self.problems
        if unknown := {text for text in self.texts if terms.meaning(text) is None}:
            cells = (cell for row in self.cells.values() for cell in row.values() if cell.text in unknown)
            for cell, _count in zip(cells, range(10_000), strict=False):
                yield cell.problem(terms.fault(cell.text), "--means ANSWER=TERM")

    def ratings(self, terms: Terms) -> Ratings:
        meant = {text: terms.meaning(text) or "" for text in self.texts}
        answers = tuple(
            tuple(meant[row[x].text] if x in row else "" for x in self.experts) for row in self.cells.values()
        )
        sure = tuple(
            tuple(self.confidences.get((event, x), 1) for x in self.experts)
            for event in (self.cells if self.confidences else ())
        )
        labels = tuple(self.labels.get(event, "") for event in self.cells)
        return Ratings(terms.scale, tuple(self.cells), tuple(self.experts), answers, labels, sure)


def as_confidence(value: float, text: str) -> float:
    """Written as 0.8, as 80 % or as 80."""
    if 10 < value <= 100 and not text.endswith("%"):
        return value / 100
    if not 0 <= value <= 1:
        # 4 is more likely a mark out of five or ten than 4 %.
        cause = _("{text} is not a confidence; write it from 0 to 1, or as a percentage such as 80 %")
        raise ValueError(cause.format(text=quoted(text)))
    return value


class Assembly:
    """Takes one block after another. A name keeps the spelling in which it first came. The round None has no number."""

    def __init__(self) -> None:
        self.rounds: dict[int | None, Round] = {}
        self.groups: dict[str, str] = {}
        self.respondents = Respondents()
        self._spellings: dict[str, dict[str, str]] = {"event": {}, "expert": {}, "group": {}}
        self._group_rows: dict[str, int] = {}
        self._worded: dict[str, str] = {}

    def _spelt(self, kind: str, names: Iterable[str]) -> list[str]:
        names, spellings = list(names), self._spellings[kind]
        known = {name: name and spellings.setdefault(fold(name), name) for name in dict.fromkeys(names)}
        return [known[name] for name in names]

    def add(self, roles: Roles, usual_round: int | None) -> None:
        block, by_expert = roles.block, roles.each_row == "expert"
        strips = self._strips(roles)
        numbers = _rounds_of(block, int(block.implied["round"]) if "round" in block.implied else usual_round)
        events = self._spelt("event", _keys(roles, "event")) if not by_expert else []
        experts = self._experts(roles) if roles.each_row != "event" else []
        names = self._spelt("event" if by_expert else "expert", (strip.name for strip in strips))
        rounds = {*numbers, *(strip.round for strip in strips), *self.rounds} - {None}
        check_size(block.file, len(self._spellings["event"]), len(self._spellings["expert"]), len(rounds))
        if roles.each_row != LONG:
            _check_repeats(roles, experts if by_expert else events, numbers)
        labels = [next(filter(None, each), "") for each in zip(*map(block.cells, block.having("label")), strict=True)]
        for strip, name in zip(strips, names, strict=True):
            count = len(block.rows)
            its_events = [name] * count if by_expert else events
            its_experts = [name] * count if roles.each_row == "event" else experts
            its_rounds = numbers if strip.round is None else [strip.round] * count
            its_labels = [strip.label] * count if by_expert or not labels else labels
            self._add_strip(roles, strip, its_rounds, its_events, its_experts, its_labels)
        if roles.is_survey or any(strip.round is not None for strip in strips):
            self._restore_order()

    def _restore_order(self) -> None:
        """Passing over blanks must not move an expert or an event to the end."""
        events, experts = (self._spellings[kind].values() for kind in ("event", "expert"))
        for round_ in self.rounds.values():
            round_.cells = {name: round_.cells[name] for name in events if name in round_.cells}
            round_.experts = dict.fromkeys(name for name in experts if name in round_.experts)

    def _add_strip(
        self,
        roles: Roles,
        strip: Strip,
        numbers: Sequence[int | None],
        events: Sequence[str],
        experts: Sequence[str],
        labels: Sequence[str],
    ) -> None:
        block, column = roles.block, strip.column
        # With rounds side by side, or a row for each round, a blank says that the round did not have the question.
        skips_blanks = strip.round is not None or (roles.is_survey and roles.each_row != LONG)
        paired = {each.index for each in roles.confidence_of.values()}
        sure = roles.confidence_of.get(column.index) or next(
            (x for x in block.having("confidence") if x.index not in paired), None
        )
        extras = self._extras(roles, column, sure)
        for row, text, number, event, expert, label in zip(
            block.rows, block.cells(column), numbers, events, experts, labels, strict=True
        ):
            if not event or not expert or (skips_blanks and not text):
                continue
            round_ = self.rounds.get(number) or self.rounds.setdefault(number, Round())
            if (given := round_.cells.get(event)) is None:
                given = round_.cells[event] = {}
            round_.experts[expert] = None
            if label and not round_.labels.get(event):
                round_.labels[event] = label
            cell = Cell(text, row, column, block)
            if (earlier := given.setdefault(expert, cell)) is not cell and not earlier.text:
                given[expert] = cell
            elif earlier is not cell and text:
                cause = _("{expert} already rated {event} in row {row}").format(
                    expert=expert, event=event, row=earlier.row + 1
                )
                round_.problems.append(cell.problem(cause, whole_row=True))
            for role, place_of, unit in extras:
                self._add_extra(round_, role, event, expert, place_of(cell), unit)

    def _extras(
        self, roles: Roles, column: Column, sure: Column | None
    ) -> list[tuple[str, Callable[[Cell], Cell], str]]:
        """Where each answer's confidence, and its expert's weight and group, are to be found."""
        block = roles.block

        def beside(other: Column) -> Callable[[Cell], Cell]:
            return lambda cell: Cell(block.sheet.cell(cell.row, other.index), cell.row, other, block)

        def beneath(row: int) -> Callable[[Cell], Cell]:
            found = Cell(block.sheet.cell(row, column.index), row, column, block)
            return lambda cell: found

        others = [*block.having("weight", "group"), *([sure] if sure else [])]
        found = [(other.role, beside(other), other.unit) for other in others]
        return found + [(role, beneath(row), "") for row, role in block.roles.items() if roles.each_row == "event"]

    def _add_extra(self, round_: Round, role: str, event: str, expert: str, cell: Cell, unit: str) -> None:
        if cell.text in ("", "-", "–"):
            return
        try:
            if role == "group":
                (group,) = self._spelt("group", [cell.text])
                row = self._group_rows.setdefault(expert, cell.row + 1)
                if self.groups.setdefault(expert, group) != group:
                    raise ValueError(_("row {row} says otherwise").format(row=row))
                return
            text = scaled(cell.text, unit)
            value = parse_number(text, decimal_mark([text]) or ("," if cell.block.sheet.separator == ";" else "."))
            if role == "confidence":
                round_.confidences[event, expert] = as_confidence(value, text)
            elif value < 0:
                raise ValueError(_("the weight {text} is negative").format(text=cell.text))
            elif round_.weights.setdefault(expert, value) != value:
                cause = _("an earlier row gives {expert} another weight, but an expert has one weight for all events")
                option = f"--column {letter(cell.column.index)}=ignore"
                round_.problems.append(cell.problem(cause.format(expert=expert), option))
        except ValueError as error:
            round_.problems.append(cell.problem(str(error)))

    def _experts(self, roles: Roles) -> list[str]:
        block = roles.block
        if block.first("expert") or "expert" in block.implied:
            return self._spelt("expert", _keys(roles, "expert"))
        people = block.having(PERSON)
        found = [self.respondents.pseudonym(block.across(row, people)) for row in block.rows]
        return self._spelt("expert", found)

    def _strips(self, roles: Roles) -> list[Strip]:
        block, answers = roles.block, roles.block.having("answer")
        numbers, headings = _rounds_in_headings(block, needs_twins=roles.each_row != LONG and not block.lacks)
        if block.lacks or roles.each_row == LONG:
            named = [(block.implied.get(block.lacks, ""), "")] * len(answers)
        elif roles.each_row == "expert" and (
            roles.is_survey
            or not roles.key
            or roles.key.role != "expert"
            or len(set(zip(headings, numbers, strict=True))) < len(headings)
        ):
            shown = [
                x if y is None or round_in(x.above)[0] is None else replace(x, above="")
                for x, y in zip(answers, numbers, strict=True)
            ]
            named = [self._across_files(*each, block) for each in surveys.questions(shown, headings, roles.vocabulary)]
        else:
            named = [(heading, "") for heading in headings]
        strips = [Strip(column, *name, number) for column, name, number in zip(answers, named, numbers, strict=True)]
        seen = set()
        for strip in strips if roles.each_row != LONG and not block.problems else ():
            if (key := (fold(strip.name), strip.round)) in seen and surveys.option_of(
                strip.column, roles.vocabulary
            ) is None:
                strip.column.is_asked = True
                option = f"--column {letter(strip.column.index)}=ignore"
                block.complain(block.header[-1], strip.column.name, _("two columns have this heading"), option)
            seen.add(key)
        return strips

    def _across_files(self, name: str, label: str, block: Block) -> tuple[str, str]:
        """A tool numbers the questions of each survey afresh, so it is the wording that tells them apart."""
        wording, is_own_id = fold(label or name), not surveys.is_tools_code(name)
        if is_own_id or not label:
            return name, label
        if wording not in self._worded and fold(name) in map(fold, self._worded.values()):
            note = _("{name} has other words than in an earlier file, and was read as another question")
            block.notes.append(note.format(name=quoted(name)))
            name = label
        return self._worded.setdefault(wording, name), label


def _keys(roles: Roles, role: str) -> list[str]:
    block = roles.block
    if not (column := block.first(role)):
        return [block.implied.get(role, "")] * len(block.rows)
    cells = columns.filled_down(block, column) if roles.each_row == LONG else block.cells(column)
    for row in (row for row, cell in zip(block.rows, cells, strict=True) if not cell):
        block.complain(row, role, _("the cell is empty"))
    return cells


def _rounds_of(block: Block, usual: int | None) -> list[int | None]:
    if not (column := block.first("round")):
        return [usual] * len(block.rows)
    cells = columns.filled_down(block, column)
    numbers = {cell: columns.round_number(cell) for cell in set(cells)}
    for row, cell in zip(block.rows, cells, strict=True) if None in numbers.values() else ():
        if numbers[cell] is None:
            block.complain(row, "round", _("{text} is not a whole number").format(text=quoted(cell)))
    return [numbers[cell] for cell in cells]


def _rounds_in_headings(block: Block, *, needs_twins: bool) -> tuple[list[int | None], list[str]]:
    """Each answer column's round, and its heading without that.

    "R1" alone may be a risk, so a name must come in two rounds. Beside a round 2, what names no round is round 1.
    """
    answers = block.having("answer")
    plain, above = [column.heading for column in answers], [round_in(column.above)[0] for column in answers]
    found = list(zip(above, plain, strict=True)) if len(set(above) - {None}) > 1 else list(map(round_in, plain))
    numbers = {number for number, _rest in found}
    twins = Counter(fold(rest) for _number, rest in set(found) if rest)
    if len(numbers) < 2 or (needs_twins and max(twins.values(), default=0) < 2 and len(set(above) - {None}) < 2):
        return [None] * len(answers), plain
    for column, (number, _rest) in zip(answers, found, strict=True):
        if number is None and 1 in numbers and any(block.cells(column)):
            column.is_asked = True
            cause = _("the heading names no round, but the others do")
            block.complain(block.header[-1], column.name, cause, f"--column {letter(column.index)}=ignore")
    return [1 if number is None else number for number, _rest in found], [rest for _number, rest in found]


def _check_repeats(roles: Roles, names: Sequence[str], numbers: Sequence[int | None]) -> None:
    block, first = roles.block, dict[tuple[str, int | None], int]()
    written = block.cells(roles.key) if roles.key else names
    for row, name, number, text in zip(block.rows, names, numbers, written, strict=True):
        if name and (earlier := first.setdefault((name, number), row)) != row:
            block.asked_rows |= {earlier, row}
            if roles.is_survey or not roles.key:
                cause = _("this respondent has answered in row {row} too; say which response is not to count")
                block.complain(row, None, cause.format(row=earlier + 1), f"--row {earlier + 1}=ignore")
            else:
                block.complain(
                    row, roles.each_row, _("{name} is already in row {row}").format(name=quoted(text), row=earlier + 1)
                )
