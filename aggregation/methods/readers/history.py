"""A table that holds several rounds of a study."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

from aggregation.methods.answers.estimates import Estimates
from aggregation.methods.answers.ratings import Ratings
from aggregation.methods.readers.estimates import ESTIMATES, read_estimates
from aggregation.methods.readers.ratings import RATINGS, only_fitting_scale, rating_cells, read_ratings
from elicitation.consensus import Item, Poll, Response, Rules, Summary, summarise
from fuzzy import NUMBERED, Scale
from fuzzy.scales import CANNOT_JUDGE
from tabular import Row, Source, Table, fold, read_table
from tabular.table import holds
from tabular.wording import gettext as _
from tabular.wording import quoted

MOST_ROUNDS = 20


@dataclass(frozen=True)
class History:
    """Each round's answers by its number, in order, and the experts' stakeholder groups."""

    rounds: dict[int, Ratings | Estimates]
    groups: dict[str, str]

    def summaries(self, rules: Rules | None = None) -> dict[int, Summary]:
        polls = [Poll(dict(_responses(each)), self.groups) for each in self.rounds.values()]
        return {
            number: summarise(poll, rules, before)
            for number, poll, before in zip(self.rounds, polls, [None, *polls], strict=False)
        }

    @property
    def labels(self) -> dict[str, str]:
        """Every question's id, with its label or ""."""
        found: dict[str, str] = {}
        for given in self.rounds.values():
            pairs = (
                zip(given.events, given.labels, strict=True)
                if isinstance(given, Ratings)
                else ((x.id, x.label) for x in given.questions)
            )
            found |= {name: label or found.get(name, "") for name, label in pairs}
        return found


def _responses(given: Ratings | Estimates) -> Iterator[tuple[Item, dict[str, Response]]]:
    if isinstance(given, Ratings):
        spans: dict[str, Response] = {
            x: tuple(end + 1 for end in given.scale.span(x)) for x in set().union(*given.answers) - {"", CANNOT_JUDGE}
        }
        for event, row in zip(given.events, given.answers, strict=True):
            yield (
                Item.on_scale(event, given.scale),
                {x: spans.get(text, ()) for x, text in zip(given.experts, row, strict=True) if text},
            )
        return
    for question, answers in zip(given.questions, given.answers, strict=True):
        if question.true_value is None:
            middle = given.levels.index(0.5) if question.form == "quantiles" else 1
            last = len(given.levels) - 1 if question.form == "quantiles" else 2
            values = {x: (y[0], y[middle], y[last]) for x, y in zip(given.experts, answers, strict=True) if y}
            yield (
                Item(question.id, "numeric", unit=question.measure.unit, is_probability=question.measure.probability),
                {x: cast(Response, y) for x, y in values.items() if None not in y},
            )


def read_history(
    file: Source | Path | str, scale: Scale | None = None, *, unit: str = "", notes: list[str] | None = None
) -> History:
    """Read ratings or estimates with the optional columns `round` and `group`."""
    source, notes = Source.of(file), [] if notes is None else notes
    in_numbers = holds(source, ESTIMATES)
    table = read_table(source, ESTIMATES if in_numbers else RATINGS)
    numbers, groups = _round_numbers(table), _groups(table)
    if (
        in_numbers
        and "q50" not in table.columns
        and any(name[1:].isdecimal() for name in table.columns if name in ESTIMATES.columns)
    ):
        table.complain(None, None, _("quantiles need the column q50"))
    table.check()
    scale = scale or (None if in_numbers else _scale(table, notes))

    spellings: dict[tuple[str, str], str] = {}

    def spelt(kind: str, name: str) -> str:
        return spellings.setdefault((kind, fold(name)), name)

    rounds: dict[int, Ratings | Estimates] = {}
    for number in numbers:
        given: Ratings | Estimates
        if in_numbers:
            given = read_estimates(source, unit=unit, round_number=number)
            given = replace(given, questions=tuple(replace(x, id=spelt("event", x.id)) for x in given.questions))
        else:
            given = read_ratings(source, scale, round_number=number)
            given = replace(given, events=tuple(spelt("event", x) for x in given.events))
        rounds[1 if number is None else number] = replace(
            given, experts=tuple(spelt("expert", x) for x in given.experts)
        )
    notes += table.notes
    return History(rounds, {spelt("expert", expert): spelt("group", group) for expert, group in groups.items()})


def _round_numbers(table: Table) -> list[int] | list[None]:
    if "round" not in table.columns:
        return [None]
    numbers = set()
    for row in table.rows:
        if (number := table.number(row, "round")) is not None and number != int(number):
            table.complain(row, "round", _("{text} is not a whole number").format(text=quoted(row["round"])))
        numbers.add(int(number or 0))
    if len(numbers) > MOST_ROUNDS:
        table.complain(None, "round", _("there are more than {most} rounds").format(most=MOST_ROUNDS))
    return sorted(numbers)


def _groups(table: Table) -> dict[str, str]:
    first: dict[str, Row] = {}
    for row in (row for row in table.rows if row["expert"] and row["group"]):
        if fold((earlier := first.setdefault(fold(row["expert"]), row))["group"]) != fold(row["group"]):
            table.complain(row, "group", _("row {row} says otherwise").format(row=earlier.number))
    return {row["expert"]: row["group"] for row in first.values()}


def _scale(table: Table, notes: list[str]) -> Scale:
    """The same for all rounds. Digits that go beyond 5 are taken as ratings from 1 to 9."""
    cells = rating_cells(table)
    digits = {text for cell in cells if (text := cell.text.removesuffix(".0")).isdecimal()}
    if digits & set("6789") and digits <= set("123456789"):
        notes.append(
            _("{file} was read as ratings from 1 to 9. If its scale is another, name it, as 1-7.").format(
                file=table.file
            )
        )
        return NUMBERED["1-9"]
    return only_fitting_scale(table, cells)
