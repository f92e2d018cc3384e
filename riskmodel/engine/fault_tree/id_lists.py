"""Several ids in one text. An id may hold a space, so "BE 1 BE 2" is parted with the help of those that are known."""

import re
from collections.abc import Iterable, Sequence

from tabular import InputError, fold
from tabular.wording import gettext as _
from tabular.wording import quoted

SEPARATORS = re.compile(r"[,;]")


def joined(ids: Sequence[str]) -> str:
    """With commas if spaces would not show where an id ends."""
    return (", " if any(" " in name for name in ids) else " ").join(ids)


class KnownIds:
    """In any letter case."""

    def __init__(self, ids: Iterable[str] = ()) -> None:
        self._spelling = {fold(name): name for name in ids}
        self._most_words = 1 + max((name.count(" ") for name in self._spelling), default=0)

    def __contains__(self, name: str) -> bool:
        return fold(name) in self._spelling

    def spelt(self, name: str) -> str:
        return self._spelling.get(fold(name), name)

    def split(self, text: str, *, is_item: bool = False) -> list[str]:
        """The ids in a text, as it writes them. An item of a list, or between commas, is one id if it can be.

        >>> KnownIds(["BE 1", "G2"]).split("be 1 G2 BE 3")
        ['be 1', 'G2', 'BE 3']
        """
        pieces = [piece.strip() for piece in SEPARATORS.split(text)]
        is_item = is_item or len(pieces) > 1
        return [name for x in pieces for name in ([x] if is_item and x in self else self._parted(x.split()))]

    def _parted(self, words: list[str]) -> list[str]:
        # For the first n words: the fewest that are unknown, in how many ways, and where the last id starts.
        best = [(0, 1, 0)]
        for end in range(1, len(words) + 1):
            starts = range(max(end - self._most_words, 0), end)
            ways = [(best[x][0], best[x][1], x) for x in starts if " ".join(words[x:end]) in self]
            ways += [] if words[end - 1] in self else [(best[-1][0] + 1, best[-1][1], end - 1)]
            unknown, _count, start = min(ways)
            best.append((unknown, min(sum(way[1] for way in ways if way[0] == unknown), 2), start))
        if best[-1][:2] == (0, 2):
            cause = _("{text} can be parted into ids in more than one way; put a comma after each id")
            raise InputError(cause.format(text=quoted(" ".join(words))))
        found, end = list[str](), len(words)
        while end:
            name, end = " ".join(words[best[end][2] : end]), best[end][2]
            if found and name.isalpha() and found[-1][0].isdigit() and name not in self and found[-1] not in self:
                name = f"{name} {found.pop()}"
            found.append(name)
        return found[::-1]
