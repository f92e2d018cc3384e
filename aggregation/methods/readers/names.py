"""What the names of rows or columns tell: which follow a pattern, and which may be no expert's."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from aggregation.methods.readers.limits import check_block
from tabular import fold
from tabular.choices import IGNORE, option
from tabular.numbers import is_number
from tabular.reading.account import Block
from tabular.reading.words import (
    heads_rounds,
    is_no_person,
    is_statistic,
    is_summary,
    is_total,
    may_be_summary,
    may_be_weight,
    round_in,
)
from tabular.wording import gettext as _
from tabular.wording import quoted

_NUMBERED = re.compile(r"(\D{0,30})\d[\d._-]*[a-z]?(?: ?[(:].*)?")
_COPY = re.compile(r"(.+?)(?:[ ._-]+\w+| ?\(.+\)|['′*]+)")
_PAIRS = (
    re.compile(r"(?P<who>.+)[ _:-]+(?P<what>[^\W\d_]{3,})"),
    re.compile(r"(?P<what>[^\W\d_]{3,})[ _:-]+(?P<who>.+)"),
)


class Pattern(NamedTuple):
    """The places of the names that are numbered alike, and of the `odd` ones before or after all numbered names."""

    kin: set[int]
    odd: set[int]


def stem(name: str) -> str | None:
    """Of a numbered name such as "Expert 3" or "E3 (R2)", what stands before the number."""
    match = _NUMBERED.fullmatch(name if name.isalnum() else round_in(name)[1] or name)
    return fold(match[1]) if match else None


def pattern_of(names: Sequence[str]) -> Pattern:
    stems = [stem(name) for name in names]
    numbered = [place for place, each in enumerate(stems) if each is not None]
    usual, count = next(iter(Counter(stems[place] for place in numbered).most_common(1)), (None, 0))
    if count < 2 or 3 * count < len(names):
        return Pattern(set(), set())
    kin = {place for place in numbered if stems[place] == usual}
    return Pattern(kin, {*range(numbered[0]), *range(numbered[-1] + 1, len(names))})


def summaries_among_experts(names: Sequence[str], pattern: Pattern) -> dict[int, bool]:
    """By its place, each name that is a summary's (True) or may be (False). "Max" and "SD" are people too."""
    sure = {place for place, name in enumerate(names) if is_statistic(name) or is_summary(name)}
    maybe = {place for place, name in enumerate(names) if place not in pattern.kin and may_be_summary(name)}
    last_person = max(set(range(len(names))) - sure - maybe, default=-1)
    found = {place: bool(pattern.kin) or not is_total(names[place]) for place in sure}
    first_after = min((place for place in sure if place > last_person), default=len(names))
    for place in maybe:
        near = {fold(name) for name in names[max(place - 1, 0) : place + 2]}
        if place > first_after or (place in pattern.odd and sure):
            found[place] = True
        elif (
            place in pattern.odd
            or is_no_person(names[place])
            or {"min", "max"} <= near
            or sure & {place - 2, place - 1, place + 1}
        ):
            found[place] = False
    return found


def strangers(pattern: Pattern, left_out: Collection[int]) -> set[int]:
    """The odd ones that remain, if they are few enough for the pattern to be the rule."""
    odd = pattern.odd.difference(left_out)
    return odd if len(odd) < len(pattern.kin) else set()


def second_columns(names: Sequence[str]) -> list[int]:
    """The places of the headings that give the same experts again: "E1 (revised)", or "E1 severity"."""
    if any(len(name) > 100 or round_in(name)[0] is not None for name in names):
        return []
    known, copies = set(names), dict[str, list[int]]()
    for place, name in enumerate(names):
        if (match := _COPY.fullmatch(name)) and match[1] in known:
            copies.setdefault(name[match.end(1) :], []).append(place)
    found = [place for places in copies.values() if len(places) > 1 for place in places]
    return found or next(filter(None, (_other_aspects(names, form) for form in _PAIRS)), [])


def _other_aspects(names: Sequence[str], form: re.Pattern[str]) -> list[int]:
    pairs = [(match["who"], match["what"]) for name in names if (match := form.fullmatch(name))]
    people, aspects = {who for who, _what in pairs}, {what for _who, what in pairs}
    if len(people) < 2 or not len(pairs) == len(names) == len(people) * len(aspects):
        return []
    who, first = pairs[0]
    # Two families of two make such a grid too, and so do "Operator 1" to "Regulator 2".
    if stem(who) or (first.islower() and who[0].isupper()) or any(map(is_no_person, aspects)):
        return [place for place, (_who, what) in enumerate(pairs) if what != first]
    return []


def screen_long_table(block: Block) -> None:
    """Of a table with a row for each answer, leave out the summaries, and ask about whoever may be one."""
    check_block(block)
    _leave_out_computed(block)
    _settle_unknown_columns(block)
    expert, event = block.first("expert"), block.first("event")
    if event:
        _leave_out_totals(block, block.cells(event), block.cells(expert) if expert else [""] * len(block.rows))
    if not expert:
        return
    cells = block.cells(expert)
    names = [name for name in dict.fromkeys(cells) if name]
    pattern = pattern_of(names)
    found = summaries_among_experts(names, pattern)
    found |= dict.fromkeys(strangers(pattern, found), False)
    doubtful = {names[place]: is_sure for place, is_sure in found.items()}
    rows = {row: name for row, name in zip(block.rows, cells, strict=True) if name in doubtful}
    block.leave_out({row: _("a summary") for row, name in rows.items() if doubtful[name]})
    asked = {row: name for row, name in rows.items() if not doubtful[name] and row not in block.chosen_rows}
    block.asked_rows.update(asked)
    for name, row in {name: row for row, name in reversed(asked.items())}.items():
        cause = _("say whether {name} is an expert, since the name may be a summary’s").format(name=quoted(name))
        block.complain(row, None, cause, option("--row", name, "data|ignore"))


def _settle_unknown_columns(block: Block) -> None:
    """The rounds and the weights may stand under other words than the usual ones."""
    for column in block.having(""):
        if heads_rounds(column.heading) and not block.first("round"):
            pairs = [tuple(block.across(row, block.having("event", "expert"))) for row in block.rows]
            column.role = "round" if len(set(pairs)) < len(pairs) else ""
        elif may_be_weight(column.heading) and not block.first("weight") and any(map(is_number, block.cells(column))):
            column.leave_out(why := _("its name may mean the experts’ weights"))
            column.is_asked = True
            cause = _("say what this column holds, since {why}").format(why=why)
            block.complain(block.header[-1], column.name, cause, option("--column", column.name, "weight|ignore"))


def _leave_out_computed(block: Block) -> None:
    """An expert may work out one of their numbers by a formula such as AVERAGE, but not all."""
    if block.sheet.statistics:
        answers = {column.index for column in block.having("answer")}
        numbers = answers or {column.index for column in block.columns if column.role not in ("", IGNORE)}
        counts = Counter(row for row, index in block.sheet.statistics if index in numbers)
        block.leave_out({row: _("a summary") for row in block.rows if counts[row] >= (1 if answers else 3)})


def _leave_out_totals(block: Block, events: Sequence[str], experts: Sequence[str]) -> None:
    """An event that the experts answer may be called "Total", but not "Mean"."""
    if summaries := set(filter(is_summary, set(events))):
        rows = zip(block.rows, events, experts, strict=True)
        found = [row for row, event, expert in rows if event in summaries and (is_statistic(event) or not expert)]
        block.leave_out(dict.fromkeys(found, _("a summary")))
