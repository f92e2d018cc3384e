"""How large a panel's answers may be."""

import re
from collections.abc import Iterable, Iterator

from tabular import InputError, Problem, fold
from tabular.reading.account import Block
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

MOST_EVENTS = MOST_EXPERTS = 5_000
MOST_ROUNDS = 20
# Every event takes room for every expert, whether or not they answered.
MOST_PAIRS = 2_000_000
# An answer in numbers takes ten times the memory of one in words.
MOST_ESTIMATES = 500_000
# Some rows may be summaries or abandoned responses.
_SURELY_TOO_MANY = 2 * MOST_EVENTS


def check_size(file: str, events: int, experts: int, rounds: int = 1) -> None:
    if rounds > MOST_ROUNDS:
        raise InputError(Problem(_("there are more than {most} rounds").format(most=MOST_ROUNDS), file))
    if events > MOST_EVENTS or experts > MOST_EXPERTS or events * experts > MOST_PAIRS:
        cause = _(
            "there are {events:,} events and {experts:,} experts; Tholos takes up to {most:,} of each, and up to "
            "{pairs:,} events times experts"
        )
        raise InputError(
            Problem(cause.format(events=events, experts=experts, most=MOST_EVENTS, pairs=MOST_PAIRS), file)
        )


def check_estimates(file: str, count: int) -> None:
    if count > MOST_ESTIMATES:
        raise InputError(
            Problem(_("there are more than {most:,} answers in numbers").format(most=MOST_ESTIMATES), file)
        )


def check_block(block: Block) -> None:
    """Refuse a block that is far too large, before each of its 400,000 rows is looked at."""
    if len(block.rows) <= _SURELY_TOO_MANY:
        return
    counts = {column.role: len(set(block.cells(column))) for column in block.having("event", "expert")}
    if (rows := max(counts.values(), default=len(block.rows))) > _SURELY_TOO_MANY or len(counts) == 2:
        columns = len(block.columns) - 1
        check_size(block.file, counts.get("event", columns), counts.get("expert", columns if counts else rows))


def near_twins(file: str, experts: Iterable[str]) -> Iterator[str]:
    """A note on each set of experts whose names differ only by punctuation or spaces."""
    alike: dict[str, list[str]] = {}
    for name in experts:
        alike.setdefault(re.sub(r"(?<!\d)[\W_]+|[\W_]+(?!\d)", "", fold(name)), []).append(name)
    for names in (names for names in alike.values() if len(names) > 1):
        note = _("{file}: {names} were read as different experts. If they are one, spell the name in one way.")
        yield note.format(file=file, names=listing(map(quoted, names)))
