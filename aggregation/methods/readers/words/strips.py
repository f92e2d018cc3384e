"""What the heading of a column of answers says of them all: whose they are or about what, and their round."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from aggregation.methods.readers.surveys.questions import Question, Renumbering, questions
from aggregation.methods.readers.words.roles import LONG, Roles
from tabular import fold
from tabular.choices import IGNORE, option
from tabular.reading.account import Block, Column
from tabular.reading.words import round_in
from tabular.sheet import letter
from tabular.wording import gettext as _


class Strip(NamedTuple):
    column: Column
    name: str
    label: str
    round: int | None


def strips_of(roles: Roles, renumbering: Renumbering) -> list[Strip]:
    block, answers = roles.block, roles.block.having("answer")
    is_named = roles.each_row != LONG and not block.lacks
    numbers, headings = _rounds_in_headings(block, needs_twins=is_named)
    has_repeats = len(set(zip(headings, numbers, strict=True))) < len(headings)
    if not is_named:
        named = [Question(block.implied.get(block.lacks, ""))] * len(answers)
    elif roles.each_row == "expert" and (roles.is_survey or not roles.key or has_repeats):
        # A round above a group of columns is no part of their wording.
        shown = [
            column if number is None or round_in(column.above)[0] is None else replace(column, above="")
            for column, number in zip(answers, numbers, strict=True)
        ]
        named = renumbering.follow(questions(shown, headings, roles.vocabulary), block.notes)
    else:
        named = [Question(heading) for heading in headings]
    strips = [Strip(x, y.id, y.label, number) for x, y, number in zip(answers, named, numbers, strict=True)]
    if roles.each_row != LONG and not block.problems:
        _check_repeats(roles, strips)
    return strips


def _check_repeats(roles: Roles, strips: Sequence[Strip]) -> None:
    """A survey may give each option of a question a column, and then no row has two of them filled."""
    block, seen = roles.block, dict[tuple[str, int | None], set[int]]()
    repeated = {key for key, count in Counter((fold(x.name), x.round) for x in strips).items() if count > 1}
    for strip in (x for x in strips if (fold(x.name), x.round) in repeated):
        key, filled = (fold(strip.name), strip.round), {at for at, cell in enumerate(block.cells(strip.column)) if cell}
        if key in seen and (not roles.is_survey or seen[key] & filled):
            _ask(block, strip.column, _("two columns have this heading"))
        seen.setdefault(key, set()).update(filled)


def _ask(block: Block, column: Column, cause: str) -> None:
    column.is_asked = True
    block.complain(block.header[-1], column.name, cause, option("--column", letter(column.index), IGNORE))


def _rounds_in_headings(block: Block, *, needs_twins: bool) -> tuple[list[int | None], list[str]]:
    """Each answer column's round, and its heading without that.

    "R1" alone may be a risk, so a name must come in two rounds. Beside a round 2, what names no round is round 1.
    """
    answers = block.having("answer")
    plain, above = [column.heading for column in answers], [round_in(column.above)[0] for column in answers]
    is_grouped = len(set(above) - {None}) > 1
    found = list(zip(above, plain, strict=True)) if is_grouped else list(map(round_in, plain))
    numbers = {number for number, _rest in found}
    has_twins = max(Counter(fold(rest) for _number, rest in set(found) if rest).values(), default=0) > 1
    if len(numbers) < 2 or (needs_twins and not has_twins and not is_grouped):
        return [None] * len(answers), plain
    for column, (number, _rest) in zip(answers, found, strict=True):
        if number is None and 1 in numbers and any(block.cells(column)):
            _ask(block, column, _("the heading names no round, but the others do"))
    return [1 if number is None else number for number, _rest in found], [rest for _number, rest in found]
