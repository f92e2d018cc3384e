"""A row or a column that may hold answers, and what is decided about it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from aggregation.methods.readers.words.terms import OPTION_CODE, Vocabulary, family_of
from tabular.numbers import is_number
from tabular.wording import gettext as _

# No scale has so many terms and ranges.
_MOST_DISTINCT = 300
_WHOLE_OR_HALF = re.compile(r"-?\d+(?:[.,][05]0?)?")


class Verdict(NamedTuple):
    """`why` a line is left out, or if it `is_asked`, why it may have to be. A remark goes with one that stays."""

    why: str
    is_asked: bool = False
    is_remark: bool = False


@dataclass
class Line:
    """`is_computed` says that formulas sum up others in it.

    `is_before` says that it stands before the names of the rows, and the answers after them.
    """

    name: str
    cells: Sequence[str]
    vocabulary: Vocabulary
    is_chosen: bool = False
    is_computed: bool = False
    is_bookkeeping: bool = False
    is_before: bool = False

    @cached_property
    def counts(self) -> Counter[str]:
        counts = Counter(self.cells)
        del counts[""]
        return counts

    @cached_property
    def strays(self) -> list[str]:
        """Its texts that are no answers."""
        return [text for text in list(self.counts)[:_MOST_DISTINCT] if self.vocabulary.rates(text) is False]

    @property
    def is_all_answers(self) -> bool:
        return not self.strays

    @property
    def is_in_digits(self) -> bool:
        return all(map(is_number, self.counts))

    @property
    def is_in_codes(self) -> bool:
        return all(is_number(text) or OPTION_CODE.fullmatch(text) for text in self.counts)

    @property
    def has_prose(self) -> bool:
        return any(text.count(" ") > 2 and not family_of(text) for text in self.strays)

    @property
    def is_computed_by_looks(self) -> bool:
        """A 12 may be a slip for 1 or 2, and somebody may rate 2.5, but nobody rates 4.33."""
        return all(map(is_number, self.strays)) and not all(map(_WHOLE_OR_HALF.fullmatch, self.strays))

    @property
    def why_no_ratings(self) -> str:
        return _("figures that are no ratings") if all(map(is_number, self.strays)) else _("text")

    @cached_property
    def top(self) -> int:
        """Its highest rating in digits."""
        return max(
            (int(text) for text in self.counts if len(text) < 3 and text.isdecimal() and family_of(text)), default=0
        )

    def share(self, test: Callable[[str], bool | None]) -> float | None:
        """Of the cells that would have to be ratings, the share that pass. None if there is no such cell."""
        if len(self.counts) > _MOST_DISTINCT:
            return 0
        counts = {text: count for text, count in self.counts.items() if self.vocabulary.rates(text) is not None}
        return sum(count for text, count in counts.items() if test(text)) / sum(counts.values()) if counts else None
