"""The ids of a survey's questions, from their headings."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from aggregation.methods.readers.words.terms import Vocabulary, gives_no_rating, parts_of
from tabular import fold
from tabular.reading.account import Column
from tabular.wording import gettext as _
from tabular.wording import quoted

_TOOLS_CODE = re.compile(r"(?:G\d+)?Q(?:ID)?\d[\w.#]*(?:\[\w+\])?")
_CODE = re.compile(r"[A-Za-z\d][\w.#]*")
_CODE_FIRST = re.compile(r"([A-Za-z]\w*(?:\[\w+\])?)\. (.+)")
_NUMBERING = re.compile(r"(?:Q ?)?\d+(?:\.(?:\d+|[a-z]))*[.)] +")
_ID = r"(?P<id>[A-Za-z]{1,6}[-_]?\d+(?:\.\d+)*[a-z]?)"
_ID_FIRST = re.compile(rf"[(\[]?{_ID}(?:[:.)\]]| [-–—]) +(?P<words>.+)")
_ID_LAST = re.compile(rf"(?P<words>.+) [(\[]{_ID}[)\]]")
# A grid's stem and one of its rows.
_STEM_AND_ROW = (
    re.compile(r"([^\[]+?) ?\[(.+)\]"),
    re.compile(r"(.+[?:.]) ?- ?(.+)"),
    re.compile(r"(.+?) - (.+)"),
    re.compile(r"(.+\?)\.(.+)"),
)
_GRID_IN_CODE = re.compile(r"(Q\d+)[_#]\d|(\w+)\[|(\d+)\.\d+\.")


class Question(NamedTuple):
    """`item` is the wording without the stem that the rows of a grid share."""

    id: str
    label: str = ""
    item: str = ""


def grid_of(column: Column) -> str:
    """What it shares with the other columns of its grid, if it is in one: a stem, or the start of a code."""
    for heading in (column.above, column.heading):
        if match := _GRID_IN_CODE.match(heading):
            return "".join(match.groups(""))
    if " " in column.above:
        return column.above
    return split[1] if (split := _split(column.heading)) and " " in split[1] else ""


def questions(columns: Sequence[Column], headings: Sequence[str], vocabulary: Vocabulary) -> list[Question]:
    """The id is one that the wording begins or ends with, or the tool's code, or else the words."""
    aboves = Counter(column.above for column in columns)
    coded = [
        _code_and_wording(column.above, _without_option(column, heading, vocabulary), aboves[column.above] == 1)
        for column, heading in zip(columns, headings, strict=True)
    ]
    wordings = [wording for _code, wording in coded]
    found = [_question(code, wording, item) for (code, wording), item in zip(coded, _items(wordings), strict=True)]
    owners = Counter(name for name, _wording in {(fold(x.id), y) for x, y in zip(found, wordings, strict=True)})
    # Where two grids have the same rows, only the whole wording tells them apart.
    return [x if owners[fold(x.id)] == 1 else Question(y) for x, y in zip(found, wordings, strict=True)]


def _without_option(column: Column, heading: str, vocabulary: Vocabulary) -> str:
    """SurveyMonkey can give each option a column, headed "Seal leaks - Low" beneath the question."""
    parts = heading.split(" - ")
    for start in range(max(len(parts) - 2, 0), len(parts)) if column.above else ():
        option = " - ".join(parts[start:])
        is_one = start == len(parts) - 1 or len((parts_of(option) or (option,))[0]) < 3
        if is_one and (vocabulary.may_rate(option) or gives_no_rating(option) is not None):
            return heading if _TOOLS_CODE.fullmatch(column.above) else " - ".join(parts[:start])
    return heading


def _code_and_wording(above: str, heading: str, is_alone: bool) -> tuple[str, str]:
    code, wording = "", " - ".join(filter(None, (above, heading)))
    if is_alone and heading and _CODE.fullmatch(above):
        code, wording = above, heading
    elif (match := _CODE_FIRST.fullmatch(heading)) and not _ID_FIRST.fullmatch(heading):
        code, wording = (match[1], match[2]) if any(map(str.isdigit, match[1])) else ("", heading)
    return code, wording[number.end() :] if (number := _NUMBERING.match(wording)) else wording


def _split(wording: str) -> re.Match[str] | None:
    return next((match for pattern in _STEM_AND_ROW if (match := pattern.fullmatch(wording))), None)


def _items(wordings: Sequence[str]) -> list[str]:
    """Each wording without its grid's stem. A code in brackets, as in Q1[SQ001], is no row's wording."""
    splits = [_split(wording) for wording in wordings]
    stems = Counter(split[1] for split in splits if split)

    def is_stem(split: re.Match[str]) -> bool:
        return " " in split[1] and (stems[split[1]] > 1 or split[1].endswith("?") or split[0].endswith("]"))

    return [split[2] if split and is_stem(split) else text for split, text in zip(splits, wordings, strict=True)]


def _question(code: str, wording: str, item: str) -> Question:
    if match := _ID_FIRST.fullmatch(item) or _ID_LAST.fullmatch(item):
        return Question(match["id"], match["words"], item)
    name = code or item
    return Question(name, "" if wording == name else wording, item)


class Renumbering:
    """A tool numbers the questions of each survey afresh, so from file to file it is their words that tell."""

    def __init__(self) -> None:
        self._ids: dict[str, str] = {}

    def follow(self, found: Sequence[Question], notes: list[str]) -> list[Question]:
        """One file's questions, under the ids that they had in earlier files."""
        taken, uses = set(map(fold, self._ids.values())), Counter(x for each in found for x in set(_words(each)))
        followed = []
        for each in found:
            telling = [words for words in _words(each) if uses[fold(words)] == 1]
            name = next((self._ids[words] for words in telling if words in self._ids), "")
            if telling and not name and fold(each.id) in taken:
                note = _("{name} has other words than in an earlier file, and was read as another question")
                notes.append(note.format(name=quoted(each.id)))
                name = each.item if fold(each.item) in telling else each.label
            self._ids |= dict.fromkeys(telling, name or each.id)
            followed.append(each._replace(id=name or each.id))
        return followed


def _words(question: Question) -> list[str]:
    """Those by which it is known, if its id only says where it stands."""
    return [fold(question.label), fold(question.item)] if question.label and _TOOLS_CODE.fullmatch(question.id) else []
