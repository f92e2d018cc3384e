"""Which rows or columns among the answers are none: summaries, counters, bookkeeping, text.

A heading alone proves little, since "SD" and "Max" are people too. So each is judged by its cells as well, and by
whether its name falls out of line with the others'. Where that leaves two readings, the user is asked.
"""

from collections.abc import Sequence
from statistics import mean, median_high, median_low, multimode

from aggregation.methods.readers import names
from aggregation.methods.readers.deciding.lines import Line, Verdict
from aggregation.methods.readers.words.terms import YES, Vocabulary, family_of
from tabular.numbers import is_number
from tabular.reading.columns import is_count
from tabular.reading.words import is_statistic, is_summary, may_be_summary
from tabular.wording import gettext as _

# With fewer items that the panel differs on, an expert may well agree with its middle on all.
_FEWEST_TO_TELL = 6
# An expert may well rate the first few items 1, 2, 3.
_FEWEST_TO_COUNT = 5


class Judge:
    """Of the rows or the columns of one block, which seem to be experts or else events."""

    def __init__(self, lines: Sequence[Line], vocabulary: Vocabulary, *, are_experts: bool) -> None:
        self.lines, self.vocabulary, self.are_experts = lines, vocabulary, are_experts
        self.names = [line.name for line in lines]
        self.kin, self.odd = self.pattern = names.pattern_of(self.names)

    def summaries(self) -> dict[int, Verdict]:
        """By their places, like all verdicts."""
        if self.are_experts:
            named = names.summaries_among_experts(self.names, self.pattern)
        else:
            named = self._summaries_among_events()
        named |= {place: True for place, line in enumerate(self.lines) if line.is_computed}
        doubt = Verdict(_("its name suggests a summary or another measure"), is_asked=True)
        return {
            place: doubt if not is_sure and self.lines[place].is_all_answers else Verdict(_("a summary"))
            for place, is_sure in sorted(named.items())
            if not self.lines[place].is_chosen
        }

    def _summaries_among_events(self) -> dict[int, bool]:
        """An event may be called "Total" or "Media", but the summaries of events come after them all."""
        tail = len(self.names)
        while tail and (is_summary(self.names[tail - 1]) or may_be_summary(self.names[tail - 1])):
            tail -= 1
        placed = sorted({*self.odd, *range(tail, len(self.names))} - self.kin)
        named = [place for place in placed if is_summary(self.names[place])]
        if not any(x in self.odd or is_statistic(self.names[x]) or self.lines[x].strays for x in named):
            named = []
        found = dict.fromkeys(named, True)
        for place in (x for x in placed if may_be_summary(self.names[x]) and (named or x in self.odd)):
            found[place] = bool(named) and (place in self.odd or place > named[0])
        return found

    def rows(self) -> dict[int, Verdict]:
        found = self.summaries()
        for place in self._open(found):
            if self._has_no_ratings(place):
                found[place] = Verdict(_("no ratings"))
        return found | self._suspects(found)

    def columns(self) -> dict[int, Verdict]:
        found = self.summaries()
        is_alone = len(self.lines) == 1 and not self.lines[0].is_bookkeeping and names.stem(self.names[0]) is not None
        for place in () if is_alone else self._open(found):
            is_leading = len(self.lines) > 1 and all(each in found for each in range(place))
            if verdict := self._column(self.lines[place], is_odd=place in self.odd, is_leading=is_leading):
                found[place] = verdict
        found |= self._suspects(found)
        staying = [x for x in range(len(self.lines)) if x not in found] if self.are_experts else []
        for place in (staying[x] for x in names.second_columns([self.names[x] for x in staying])):
            if not self.lines[place].is_chosen:
                found[place] = Verdict(_("it seems to be an expert’s second column"), is_asked=True)
        return found

    def _open(self, found: dict[int, Verdict]) -> list[int]:
        """A line that is named like the others stays, so that a slip of the pen is refused and not lost."""
        lines = ((place, line) for place, line in enumerate(self.lines) if place not in found and not line.is_chosen)
        return [place for place, line in lines if place not in self.kin or line.is_bookkeeping]

    def _has_no_ratings(self, place: int) -> bool:
        line = self.lines[place]
        if line.is_all_answers or line.share(self.vocabulary.rates):
            return False
        return not line.name or place in self.odd or (self.are_experts and line.is_computed_by_looks)

    def _column(self, line: Line, *, is_odd: bool, is_leading: bool) -> Verdict | None:
        share, is_apart = line.share(self.vocabulary.rates), is_odd or line.is_before
        if share is None:
            return Verdict("") if not line.counts and (line.is_bookkeeping or is_odd) else None
        if line.is_bookkeeping and (verdict := self._bookkeeping(line, is_apart)):
            return verdict
        if is_count(line.cells) and (line.is_before or (is_odd and len(line.cells) > 2)):
            return Verdict(_("the rows’ numbers"))
        if self.are_experts and len(line.counts) >= _FEWEST_TO_COUNT and line.cells[0] == "1" and is_count(line.cells):
            return Verdict(_("it counts the rows"), is_asked=line.is_all_answers)
        if share >= 0.5:
            return None
        if not line.is_computed_by_looks and (line.share(self.vocabulary.may_rate) or 0) >= 0.5:
            is_other = is_apart or YES in map(family_of, line.counts)
            return Verdict(_("answers on another scale"), is_asked=share > 0) if is_other else None
        if is_apart or line.has_prose or line.is_computed_by_looks:
            return Verdict(line.why_no_ratings)
        if self.are_experts and all(map(is_number, line.strays)):
            return None
        # Short words in a column that is named like the others may be an expert's answers in words of their own.
        is_label = is_leading and min(map(len, line.strays), default=4) > 3
        return Verdict(line.why_no_ratings, is_asked=share > 0 or (self.are_experts and not is_label))

    def _bookkeeping(self, line: Line, is_apart: bool) -> Verdict | None:
        if line.strays or YES in map(family_of, line.counts):
            return Verdict(_("bookkeeping"))
        are_initials = all(len(name) < 4 and name.isupper() and name.isalpha() for name in self.names)
        if not line.is_in_digits or (are_initials and not is_apart):
            return None
        is_regular = is_count(line.cells) or (len(line.counts) == 1 and not self.are_experts)
        is_sure = is_apart or (is_regular and len(line.cells) > 1)
        return Verdict(_("bookkeeping") if is_sure else _("its heading sounds like bookkeeping"), is_asked=not is_sure)

    def _suspects(self, found: dict[int, Verdict]) -> dict[int, Verdict]:
        """Among the lines that hold nothing but answers."""
        staying = [place for place in range(len(self.lines)) if place not in found]
        strangers, suspects = names.strangers(self.pattern, found), dict[int, Verdict]()
        for place in (x for x in self._open(found) if self.lines[x].counts):
            others = (self.lines[x] for x in staying if x != place)
            if not self.are_experts:
                verdict = self._strange_event(self.lines[place], place in self.odd, place == staying[-1])
            elif place in strangers or self.lines[place].is_before:
                verdict = Verdict(_("its name is unlike those of the experts"), is_asked=True)
            elif place == staying[-1] and (statistic := _follows_from(self.lines[place], list(others))):
                verdict = Verdict(_("it always equals the {name} of the others").format(name=statistic), is_asked=True)
            else:
                verdict = None
            suspects |= {place: verdict} if verdict else {}
        return suspects

    def _strange_event(self, line: Line, is_odd: bool, is_last: bool) -> Verdict | None:
        if not is_odd or not line.is_in_digits:
            is_named = is_last and is_summary(line.name)
            return Verdict(_("its name may be a summary’s"), is_remark=True) if is_named else None
        if line.top > 5 and len(self.kin) > 3 and all(self.lines[place].top <= 5 for place in self.kin):
            return Verdict(_("its numbers run higher than all the others"), is_asked=True)
        if len(line.counts) == 1 and len(line.cells) > 2 and not line.name.isupper():
            return Verdict(_("it has one value, and its name is unlike the others"), is_asked=True)
        return Verdict(_("its name is unlike the others"), is_remark=True)


def _follows_from(line: Line, others: Sequence[Line]) -> str:
    """The statistic of the others that it is throughout, or ""."""
    # A name such as "N" or "Max" is half the proof.
    fewest = 2 if may_be_summary(line.name) else _FEWEST_TO_TELL
    if len(others) < 3 or len(line.cells) < fewest:
        return ""
    order = line.vocabulary.order({text for each in (line, *others[:20]) for text in each.counts})
    # For each hypothesis that still holds, the items on which it could have failed.
    telling = dict.fromkeys(("mode", "median", "mean", "count", "range"), 0)
    for own, *cells in zip(line.cells, *(other.cells for other in others), strict=True):
        if given := list(filter(None, cells)):
            modes, holding = multimode(given), _statistics_that_are(own, given, order)
            is_split = 3 * given.count(modes[0]) <= 2 * len(given)
            counts = {"mode": is_split and len(modes) == 1, "count": True}
            telling = {name: n + counts.get(name, is_split) for name, n in telling.items() if name in holding}
        if not telling:
            return ""
    words = {"count": _("count"), "range": _("range")}
    return next((words.get(name, _("middle")) for name, count in telling.items() if count >= fewest), "")


def _statistics_that_are(own: str, given: list[str], order: dict[str, int]) -> set[str]:
    holds = {"mode": own in multimode(given), "count": own == str(len(given))}
    if places := [order[text] for text in given if text in order]:
        holds["range"] = own == str(max(places) - min(places))
        holds["median"] = own in order and median_low(places) <= order[own] <= median_high(places)
        holds["mean"] = own in order and abs(mean(places) - order[own]) <= 0.5
    return {name for name, is_so in holds.items() if is_so}
