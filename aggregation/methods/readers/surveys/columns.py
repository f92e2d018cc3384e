"""Which of a survey's columns hold ratings, and not comments, ticks or facts about the respondent."""

import re
from collections import Counter
from collections.abc import Sequence

from aggregation.methods.readers.deciding.lines import Line, Verdict
from aggregation.methods.readers.surveys import bookkeeping
from aggregation.methods.readers.surveys.questions import grid_of
from aggregation.methods.readers.words.terms import YES, Vocabulary, family_of, gives_no_rating
from tabular.reading.account import Column
from tabular.reading.columns import is_count
from tabular.reading.words import is_statistic, is_summary
from tabular.wording import gettext as _

_ASKS_FOR_WORDS = re.compile(r"comment|remark|reason|rationale|explain|justif|specify|suggest|\bwhy\b", re.IGNORECASE)


def judge(columns: Sequence[Column], lines: Sequence[Line], vocabulary: Vocabulary) -> dict[int, Verdict]:
    """By its place, each column that is not plainly one of ratings."""
    return _Judge(columns, lines, vocabulary).verdicts()


class _Judge:
    def __init__(self, columns: Sequence[Column], lines: Sequence[Line], vocabulary: Vocabulary) -> None:
        self.columns, self.lines, self.vocabulary = columns, lines, vocabulary
        self.grids = [grid_of(column) or place for place, column in enumerate(columns)]
        self.sizes = Counter(self.grids)
        self.texts: dict[str | int, set[str]] = {grid: set() for grid in self.grids}
        for grid, line in zip(self.grids, lines, strict=True):
            self.texts[grid].update(line.counts)
        rated = [x for x in lines if (x.share(vocabulary.rates) or 0) > 0.5 and not x.is_bookkeeping]
        # Beside "Very important", a word that Tholos does not know is an answer, and so is a column full of it.
        self.answers = {text for line in rated for text in line.counts}
        self.most_answers = max((line.counts.total() for line in rated), default=0)
        self.goes_above_one = any(line.top > 1 for line in rated)
        self.starts_at_zero = any(line.top > 1 and "0" in line.counts for line in rated)

    def verdicts(self) -> dict[int, Verdict]:
        found: dict[int, Verdict] = {}
        for place, line in enumerate(self.lines):
            if not line.is_chosen and (verdict := self._of(place, is_after_ratings=len(found) < place)):
                found[place] = verdict
        staying = [place for place in range(len(self.lines)) if place not in found]
        high = [place for place in staying if self.lines[place].top > 5]
        has_grids = any(self.sizes[self.grids[place]] > 1 for place in staying)
        for place in (x for x in staying if not self.lines[x].is_chosen and self.sizes[self.grids[x]] == 1):
            if high == [place] and len(staying) > 4:
                found[place] = Verdict(_("its numbers run higher than all the others"), is_asked=True)
            elif has_grids and self.lines[place].is_in_codes:
                found[place] = Verdict(
                    _("it stands outside the grids, and its numbers may be categories"), is_remark=True
                )
        return found

    def _of(self, place: int, *, is_after_ratings: bool) -> Verdict | None:
        line, is_in_grid = self.lines[place], self.sizes[self.grids[place]] > 1
        if all(gives_no_rating(text) == "" for text in line.counts):
            return Verdict(_("no answers") if line.counts else "")
        if line.is_computed or (is_statistic(line.name) and is_summary(line.name) and not is_in_grid):
            return Verdict(_("a summary"))
        if line.is_bookkeeping and (verdict := self._bookkeeping(place, is_in_grid, is_after_ratings)):
            return verdict
        if verdict := self._ticks(place, is_in_grid):
            return verdict
        share = line.share(self.vocabulary.rates)
        if not is_in_grid and (verdict := self._comments(place, share or 0)):
            return verdict
        if share is None or share >= 0.5 or (line.share(self.answers.__contains__) or 0) >= 0.5:
            return None
        if (line.share(self.vocabulary.may_rate) or 0) >= 0.5:
            return Verdict(_("answers on another scale"), is_asked=share > 0)
        return Verdict(line.why_no_ratings, is_asked=share > 0 and not line.has_prose and not line.is_computed_by_looks)

    def _comments(self, place: int, share: float) -> Verdict | None:
        """A comment may be just "Low", and a statement to be rated may have the word "reason" in it."""
        line, column = self.lines[place], self.columns[place]
        asks_for_words = _ASKS_FOR_WORDS.search(f"{column.above} {column.heading}")
        if share <= 0.5 and (line.has_prose or asks_for_words) and not self.answers.issuperset(line.counts):
            return Verdict(_("text"))
        if asks_for_words and 2 * line.counts.total() < self.most_answers:
            return Verdict(_("text"), is_asked=line.counts.total() > 2)
        return None

    def _bookkeeping(self, place: int, is_in_grid: bool, is_after_ratings: bool) -> Verdict | None:
        line = self.lines[place]
        if not line.is_all_answers or line.share(self.vocabulary.rates) is None:
            return Verdict(_("bookkeeping"))
        if not is_in_grid and not line.is_in_codes and bookkeeping.asks_about_the_respondent(self.columns[place]):
            return Verdict(_("a question about the respondent"))
        is_sure = bookkeeping.is_surely_bookkeeping(self.columns[place])
        if not (line.is_in_codes or YES in map(family_of, line.counts)) or (is_in_grid and not is_sure):
            return None
        # Amid the questions, "Access" or "Experience" may be one more.
        is_open = is_after_ratings and not is_sure and len(line.counts) > 1 and not is_count(line.cells)
        return Verdict(_("its heading sounds like bookkeeping") if is_open else _("bookkeeping"), is_asked=is_open)

    def _ticks(self, place: int, is_in_grid: bool) -> Verdict | None:
        """Tools write 1 for a ticked box, and 0 or nothing for another."""
        texts, line = self.texts[self.grids[place]], self.lines[place]
        if not self.goes_above_one or not texts <= {"0", "1"}:
            return None
        if "0" in texts:
            return Verdict(
                _("ticks"), is_asked=self.starts_at_zero or bool(self.vocabulary.terms and line.is_all_answers)
            )
        return Verdict(_("ticks"), is_asked=True) if is_in_grid and "" in line.cells else None
