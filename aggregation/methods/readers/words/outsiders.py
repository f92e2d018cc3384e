"""Which rows or columns among the answers are none: summaries, counters, bookkeeping, text.

A heading alone proves little, since "SD" and "Max" are people too. So each is judged by its cells as well, and by
whether its name falls out of line with the others'. Where that leaves two readings, the user is asked.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import mean, median_high, median_low, multimode
from typing import NamedTuple

from aggregation.methods.readers.words.terms import NUMBERS, Vocabulary, family_of
from tabular import fold
from tabular.numbers import is_number
from tabular.reading.columns import is_count
from tabular.reading.words import is_summary, may_be_summary, round_in
from tabular.wording import gettext as _

# With fewer items that the panel differs on, an expert may well agree with its middle on all.
_FEWEST_TO_TELL = 6
# No scale has so many terms and ranges.
_MOST_DISTINCT = 300
_ASKS_FOR_WORDS = re.compile(r"comment|remark|reason|rationale|explain|justif|specify|suggest|\bwhy\b", re.IGNORECASE)


@dataclass
class Line:
    """A row or a column. `is_before` says that it stands before the names of the rows, and the answers after them."""

    name: str
    cells: Sequence[str]
    is_chosen: bool = False
    is_computed: bool = False
    is_bookkeeping: bool = False
    is_before: bool = False

    @cached_property
    def counts(self) -> Counter[str]:
        counts = Counter(self.cells)
        del counts[""]
        return counts


class Verdict(NamedTuple):
    """`why` a line is left out, or if it `is_asked`, why it may have to be. A `remark` goes with one that stays."""

    why: str
    is_asked: bool = False
    is_remark: bool = False


def stems(names: Sequence[str]) -> list[str | None]:
    """Of numbered names such as "Expert 3" or "E3 (R2)", what stands before the number."""
    bare = (round_in(name)[1] or name if not name.isalnum() else name for name in names)
    return [
        fold(x[1]) if (x := re.fullmatch(r"(\D{0,30})\d[\d._-]*[a-z]?(?: ?[(:].*)?", name)) else None for name in bare
    ]


def odd_ones(names: Sequence[str]) -> tuple[set[int], set[int]]:
    """The places of the names that follow a pattern, and of those that stand outside such a run and follow none."""
    found = stems(names)
    stem, count = next(iter(Counter(x for x in found if x is not None).most_common(1)), (None, 0))
    if count < 2 or 3 * count < len(names):
        return set(), set()
    kin = {place for place, each in enumerate(found) if each == stem}
    numbered = [place for place, each in enumerate(found) if each is not None]
    return kin, {place for place in range(len(names)) if not numbered[0] <= place <= numbered[-1]}


class Setting(NamedTuple):
    """What the lines are, if they are what they seem."""

    vocabulary: Vocabulary
    are_experts: bool
    are_rows: bool
    is_survey: bool


def judge(lines: Sequence[Line], setting: Setting) -> dict[int, Verdict]:
    """By its place, each line that is not plainly one of answers."""
    kin, odd = odd_ones([line.name for line in lines])
    are_questions = setting.is_survey and not setting.are_rows
    verdicts = {} if are_questions else _summaries(lines, kin, odd, setting)
    is_leading = len(lines) > 1
    for place, line in enumerate(lines):
        is_alone = len(lines) == 1 and not setting.are_rows and not line.is_bookkeeping and stems([line.name]) != [None]
        is_plain = line.is_chosen or is_alone or (place in kin and not line.is_bookkeeping and not are_questions)
        if not is_plain and place not in verdicts:
            is_odd = place in odd and not are_questions
            found = _row(line, is_odd, setting) if setting.are_rows else _column(line, is_odd, is_leading, setting)
            verdicts |= {place: found} if found else {}
        is_leading = is_leading and place in verdicts
    staying = [place for place in range(len(lines)) if place not in verdicts]
    for place in (x for x in staying if not lines[x].is_chosen and x not in kin and lines[x].counts):
        others = (lines[x] for x in staying if x != place)
        if verdict := _suspect(lines[place], others, place in odd, place == staying[-1], setting):
            verdicts[place] = verdict
    return verdicts


def _summaries(lines: Sequence[Line], kin: set[int], odd: set[int], setting: Setting) -> dict[int, Verdict]:
    sure = [is_summary(line.name) for line in lines]
    maybe = [place not in kin and may_be_summary(line.name) for place, line in enumerate(lines)]
    # An event may be called "Total" or "Mode", but the summaries of events come after them all.
    tail = next((place + 1 for place in reversed(range(len(lines))) if not sure[place] and not maybe[place]), 0)
    found = {}
    for place, line in enumerate(lines):
        is_placed = setting.are_experts or place in odd or place >= tail
        if line.is_chosen:
            continue
        if line.is_computed or (sure[place] and is_placed):
            found[place] = Verdict(_("a summary"))
        elif maybe[place] and is_placed and (place in odd or any(sure[max(place - 2, 0) : place + 2])):
            is_among = (place in odd and any(sure)) or (place >= tail and any(sure[tail:place]))
            found[place] = Verdict(_("a summary"), is_asked=not is_among and _all_rate(line, setting.vocabulary))
    return found


def _all_rate(line: Line, vocabulary: Vocabulary) -> bool:
    return all(vocabulary.rates(text) is not False for text in line.counts)


def _share(line: Line, test: Callable[[str], bool | None], vocabulary: Vocabulary) -> float | None:
    """Of the cells that would have to be ratings, the share that are. None if there is no such cell."""
    if len(line.counts) > _MOST_DISTINCT:
        return 0
    counts = {text: count for text, count in line.counts.items() if vocabulary.rates(text) is not None}
    return sum(count for text, count in counts.items() if test(text)) / sum(counts.values()) if counts else None


def _row(line: Line, is_odd: bool, setting: Setting) -> Verdict | None:
    """A row that is named like the others stays, so that a slip of the pen is refused and not lost."""
    if _all_rate(line, vocabulary := setting.vocabulary):
        return None
    has_none = _share(line, vocabulary.may_rate, vocabulary) == 0
    is_stranger = not line.name or is_odd or (setting.are_experts and _are_computed(list(line.counts)))
    return Verdict(_("no ratings")) if has_none and is_stranger and not setting.is_survey else None


def _are_computed(texts: Sequence[str]) -> bool:
    """A 12 may be a slip for 1 or 2, but nobody rates 4.33."""
    return all(map(is_number, texts)) and not all(map(str.isdecimal, texts))


def _column(line: Line, is_odd: bool, is_leading: bool, setting: Setting) -> Verdict | None:
    vocabulary, are_experts, _are_rows, is_survey = setting
    share, any_share = (_share(line, test, vocabulary) for test in (vocabulary.rates, vocabulary.may_rate))
    in_digits = all(map(is_number, line.counts))
    if share is None:
        is_idle = line.is_bookkeeping or is_odd or (is_survey and not line.counts)
        return Verdict("") if is_idle else None
    if line.is_bookkeeping and (in_digits or share < 1 or any(family_of(text) == "yes" for text in line.counts)):
        is_sure = is_survey or is_odd or line.is_before or share < 1 or is_count(line.cells) or not are_experts
        return Verdict(_("bookkeeping"), is_asked=not is_sure)
    if in_digits and is_count(line.cells) and (line.is_before or (is_odd and len(line.cells) > 2)):
        return Verdict(_("the rows’ numbers"))
    strays = [text for text in line.counts if vocabulary.rates(text) is False]
    is_prose, are_figures = (
        any(text.count(" ") > 2 and not family_of(text) for text in strays),
        all(map(is_number, strays)),
    )
    if is_survey and _ASKS_FOR_WORDS.search(line.name) and (is_prose or 2 * line.counts.total() < len(line.cells)):
        return Verdict(_("text"))
    if share >= 0.5:
        return None
    if (any_share or 0) >= 0.5:
        if is_survey or is_odd or line.is_before or any(family_of(text) == "yes" for text in line.counts):
            return Verdict(_("answers on another scale"), is_asked=share > 0)
        return None
    is_label = is_leading and min(map(len, strays)) > 3 and not are_figures
    # Short words in a column that is named like the others may be an expert's answers in words of their own.
    may_be_answers = not (is_odd or line.is_before or is_prose or _are_computed(strays)) and (
        share > 0 or (are_experts and not is_label)
    )
    if may_be_answers and are_figures and are_experts:
        return None
    return Verdict(_("figures that are no ratings") if are_figures else _("text"), is_asked=may_be_answers)


def _suspect(line: Line, rest: Iterable[Line], is_odd: bool, is_last: bool, setting: Setting) -> Verdict | None:
    """Of a line that holds nothing but answers."""
    vocabulary, are_experts, are_rows, is_survey = setting
    is_high = not are_rows and (is_survey or is_odd) and _top(line) > 5
    if is_survey and are_rows:
        return None
    if are_experts and (is_odd or line.is_before):
        return Verdict(_("its name is unlike those of the experts"), is_asked=True)
    if are_experts and is_last and _follows_from(line, list(rest), vocabulary):
        return Verdict(_("it always equals the middle of the others"), is_asked=True)
    if is_high and _are_all_low(rest):
        return Verdict(_("its numbers run higher than all the others"), is_asked=True)
    if is_odd and not is_survey:
        if len(line.counts) == 1 and len(line.cells) > 2 and all(map(is_number, line.counts)):
            return Verdict(_("it has one value, and its name is unlike the others"), is_asked=True)
        if all(map(is_number, line.counts)):
            return Verdict(_("its name is unlike the others"), is_remark=True)
    return None


def _top(line: Line) -> int:
    return max((int(text) for text in line.counts if text.isdecimal() and family_of(text) == NUMBERS), default=0)


def _are_all_low(lines: Iterable[Line]) -> bool:
    """Whether there are several, and none goes beyond 5."""
    count = 0
    for count, line in enumerate(lines, start=1):  # noqa: B007
        if _top(line) > 5:
            return False
    return count > 3


def _follows_from(line: Line, others: Sequence[Line], vocabulary: Vocabulary) -> bool:
    """Whether it is the others' mode, median or rounded mean throughout."""
    terms = vocabulary.terms
    order = {term.code: place for place, term in enumerate(terms.scale.terms)} if terms else {}

    def place_of(text: str) -> int | None:
        return (
            order.get(terms.meaning(text) or "") if terms else int(text) if text.isdecimal() and len(text) < 3 else None
        )

    # For each hypothesis that still holds, the items on which it could have failed.
    telling = {"mode": 0, "median": 0, "mean": 0}
    for own, *cells in zip(line.cells, *(other.cells for other in others), strict=True) if len(others) > 2 else ():
        if not (given := list(filter(None, cells))):
            continue
        places, at, modes = [x for x in map(place_of, given) if x is not None], place_of(own), multimode(given)
        holds = {"mode"} if own in modes else set()
        if places and at is not None:
            holds |= {"median"} if median_low(places) <= at <= median_high(places) else set()
            holds |= {"mean"} if abs(mean(places) - at) <= 0.5 else set()
        is_split = 3 * given.count(modes[0]) <= 2 * len(given)
        telling = {x: y + (is_split and (x != "mode" or len(modes) == 1)) for x, y in telling.items() if x in holds}
        if not telling:
            return False
    return max(telling.values()) >= _FEWEST_TO_TELL
