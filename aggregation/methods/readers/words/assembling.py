"""From the blocks of one or more files to each round's ratings."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from aggregation.methods.answers.ratings import Ratings
from aggregation.methods.readers.limits import check_size
from aggregation.methods.readers.side_tables import mixes_percentages
from aggregation.methods.readers.surveys.questions import Renumbering
from aggregation.methods.readers.surveys.respondents import Respondents
from aggregation.methods.readers.words.extras import NOTHING, Cell, as_confidence, extras
from aggregation.methods.readers.words.layout import PERSON
from aggregation.methods.readers.words.roles import LONG, Roles
from aggregation.methods.readers.words.strips import Strip, strips_of
from aggregation.methods.readers.words.terms import Terms
from tabular import Problem, fold
from tabular.choices import IGNORE, option
from tabular.reading import columns
from tabular.reading.account import Block
from tabular.sheet import letter
from tabular.wording import gettext as _
from tabular.wording import quoted

# An unknown answer that comes more often than this is no slip, and is named once.
_MOST_SLIPS = 2


@dataclass
class Round:
    """`cells` is by event and then by expert. A fault in one round need not refuse another."""

    cells: dict[str, dict[str, Cell]] = field(default_factory=dict)
    experts: dict[str, None] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    confidences: dict[tuple[str, str], float] = field(default_factory=dict)
    weights: dict[str, float] = field(default_factory=dict)
    weight_cells: dict[str, Cell] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    @property
    def texts(self) -> set[str]:
        return {cell.text for row in self.cells.values() for cell in row.values()}

    @property
    def has_mixed_weights(self) -> bool:
        return mixes_percentages([cell.number()[1] for cell in self.weight_cells.values()])

    def faults(self, terms: Terms) -> Iterator[Problem]:
        yield from self.problems
        if self.has_mixed_weights:
            cause = _("some weights have a percent sign, and others have none")
            yield next(iter(self.weight_cells.values())).problem(cause)
        if unknown := {text for text in self.texts if terms.meaning(text) is None}:
            yield from self._unknown_answers(unknown, terms)

    def _unknown_answers(self, texts: set[str], terms: Terms) -> Iterator[Problem]:
        cells = [cell for row in self.cells.values() for cell in row.values() if cell.text in texts]
        counts = Counter(cell.text for cell in cells)
        for cell in cells[:100_000]:
            cause = terms.fault(cell.text) if counts[cell.text] else ""
            if counts[cell.text] > _MOST_SLIPS:
                cause = _("{cause}, here and in {count:,} more cells").format(
                    cause=cause, count=counts.pop(cell.text) - 1
                )
            if cause:
                yield cell.problem(cause, option("--means", cell.text if len(cell.text) < 80 else "ANSWER", "TERM"))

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

    def weigh(self, expert: str, cell: Cell) -> None:
        """Raises ValueError."""
        if expert in self.weight_cells and self.weight_cells[expert].text == cell.text:
            return
        if (weight := cell.number()[0]) < 0:
            raise ValueError(_("the weight {text} is negative").format(text=cell.text))
        self.weight_cells.setdefault(expert, cell)
        if self.weights.setdefault(expert, weight) != weight:
            cause = _("an earlier row gives {expert} another weight, but an expert has one weight for all events")
            is_row = cell.column.role == "answer"
            settles = (
                option("--row", str(cell.row + 1), IGNORE)
                if is_row
                else option("--column", letter(cell.column.index), IGNORE)
            )
            self.problems.append(cell.problem(cause.format(expert=expert), settles))


class Keys(NamedTuple):
    """For each row of a strip, what its answer is of."""

    rounds: Sequence[int | None]
    events: Sequence[str]
    experts: Sequence[str]
    labels: Sequence[str]


class Assembly:
    """Takes one block after another. A name keeps the spelling in which it first came. The round None has no number."""

    def __init__(self) -> None:
        self.groups: dict[str, str] = {}
        self.respondents = Respondents()
        self._rounds: dict[int | None, Round] = {}
        self._renumbering = Renumbering()
        self._spellings: dict[str, dict[str, str]] = {"event": {}, "expert": {}, "group": {}}
        self._group_rows: dict[str, int] = {}
        self._has_skipped_blanks = False

    def rounds(self) -> dict[int | None, Round]:
        """In their order. Passing over blanks must not have moved an expert or an event to the end."""
        events, experts = (self._spellings[kind].values() for kind in ("event", "expert"))
        for round_ in self._rounds.values() if self._has_skipped_blanks else ():
            round_.cells = {name: round_.cells[name] for name in events if name in round_.cells}
            round_.experts = dict.fromkeys(name for name in experts if name in round_.experts)
        return {number: self._rounds[number] for number in sorted(self._rounds, key=lambda number: number or 0)}

    def add(self, roles: Roles, usual_round: int | None) -> None:
        block, by_event, by_expert = roles.block, roles.each_row == "event", roles.each_row == "expert"
        strips = strips_of(roles, self._renumbering)
        numbers = _rounds_of(block, int(block.implied["round"]) if "round" in block.implied else usual_round)
        events = [] if by_expert else self._spelt("event", _keys(roles, "event"))
        experts = [] if by_event else self._spelt("expert", self._experts(roles))
        names = self._spelt("event" if by_expert else "expert", (strip.name for strip in strips))
        rounds = {*numbers, *(strip.round for strip in strips), *self._rounds} - {None}
        check_size(block.file, len(self._spellings["event"]), len(self._spellings["expert"]), len(rounds))
        if roles.each_row != LONG:
            _check_repeats(roles, experts if by_expert else events, numbers)
        labels = [next(filter(None, each), "") for each in zip(*map(block.cells, block.having("label")), strict=True)]
        count = len(block.rows)
        for strip, name in zip(strips, names, strict=True):
            keys = Keys(
                numbers if strip.round is None else [strip.round] * count,
                [name] * count if by_expert else events,
                [name] * count if by_event else experts,
                labels if labels and not by_expert else [strip.label] * count,
            )
            self._add_strip(roles, strip, keys)

    def _spelt(self, kind: str, names: Iterable[str]) -> list[str]:
        names, spellings = list(names), self._spellings[kind]
        known = {name: name and spellings.setdefault(fold(name), name) for name in dict.fromkeys(names)}
        return [known[name] for name in names]

    def _experts(self, roles: Roles) -> list[str]:
        block = roles.block
        if block.first("expert") or "expert" in block.implied:
            return _keys(roles, "expert")
        return self.respondents.pseudonyms(block, block.having(PERSON))

    def _add_strip(self, roles: Roles, strip: Strip, keys: Keys) -> None:
        block, column, taken = roles.block, strip.column, list[int]()
        # With rounds side by side, or a row for each round, a blank says that the round did not have the question.
        skips_blanks = strip.round is not None or (roles.is_survey and roles.each_row != LONG)
        self._has_skipped_blanks |= skips_blanks
        rows = zip(block.rows, block.cells(column), *keys, strict=True)
        for at, (row, text, number, event, expert, label) in enumerate(rows):
            if not event or not expert or (skips_blanks and not text):
                continue
            round_ = self._rounds.get(number) or self._rounds.setdefault(number, Round())
            if (given := round_.cells.get(event)) is None:
                given = round_.cells[event] = {}
            round_.experts[expert] = None
            if label and not round_.labels.get(event):
                round_.labels[event] = label
            cell = Cell(text, row, column, block)
            if not (earlier := given.setdefault(expert, cell)).text:
                given[expert] = cell
            elif earlier is not cell and text:
                cause = _("{expert} already rated {event} in row {row}")
                cause = cause.format(expert=expert, event=event, row=earlier.row + 1)
                round_.problems.append(cell.problem(cause, whole_row=True))
            taken.append(at)
        for role, cells in extras(roles, column, [block.rows[at] for at in taken]):
            for at, cell in zip(taken, cells, strict=True):
                if cell.text not in NOTHING:
                    self._add_extra(self._rounds[keys.rounds[at]], role, keys.events[at], keys.experts[at], cell)

    def _add_extra(self, round_: Round, role: str, event: str, expert: str, cell: Cell) -> None:
        try:
            if role == "confidence":
                round_.confidences[event, expert] = as_confidence(*cell.number())
            elif role == "weight":
                round_.weigh(expert, cell)
            elif self.groups.get(expert) != cell.text:
                (group,), row = self._spelt("group", [cell.text]), self._group_rows.setdefault(expert, cell.row + 1)
                if self.groups.setdefault(expert, group) != group:
                    raise ValueError(_("row {row} says otherwise").format(row=row))
        except ValueError as error:
            settles = option("--column", letter(cell.column.index), IGNORE) if role == "confidence" else ""
            round_.problems.append(cell.problem(str(error), settles))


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


def _check_repeats(roles: Roles, names: Sequence[str], numbers: Sequence[int | None]) -> None:
    block, first = roles.block, dict[tuple[str, int | None], int]()
    written = block.cells(roles.key) if roles.key else names
    for row, name, number, text in zip(block.rows, names, numbers, written, strict=True):
        if not name or (earlier := first.setdefault((name, number), row)) == row:
            continue
        block.asked_rows |= {earlier, row}
        if roles.is_survey or not roles.key:
            cause = _("this respondent has answered in row {row} too; say which response is not to count")
            block.complain(row, None, cause.format(row=earlier + 1), option("--row", str(earlier + 1), IGNORE))
        else:
            cause = _("{name} is already in row {row}").format(name=quoted(text), row=earlier + 1)
            block.complain(row, roles.each_row, cause)
