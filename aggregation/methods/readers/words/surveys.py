"""What is peculiar to a survey tool's export: its header, its bookkeeping, and questions as headings."""

import re
from collections import Counter
from collections.abc import Sequence

from aggregation.methods.readers.words.layout import RATINGS
from aggregation.methods.readers.words.terms import Vocabulary, gives_no_rating
from tabular import Choices, fold
from tabular.reading.account import Block, Column
from tabular.reading.blocks import HEADER_WITHIN_ROWS
from tabular.reading.headers import Header, header_of
from tabular.sheet import Sheet
from tabular.wording import gettext as _

_MOMENT = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?(?:[ T,].*)?|\d\d?[-/.]\d\d?[-/.]\d\d(?:\d\d)?(?:[ ,]+(?:\D{0,4})\d\d?[:.]\d\d.*)?|"
    r"\d\d?[ -]\w{3,9}[ -]\d{4}(?:[ ,].*)?"
)
_EMAIL = re.compile(r"[^\s@]+@[^\s@]+\.[^\s@]+")
_IP = re.compile(r"(?:\d{1,3}\.){3}\d{1,3}|[0-9a-f]{0,4}(?::[0-9a-f]{0,4}){3,7}", re.IGNORECASE)
_WORDS = re.compile(r"[A-Z]+(?![a-z])|[^\W\d_][a-z]*")
# A heading that is made of nothing but these words speaks of the response or the respondent, and asks for no rating.
_TOO_GENERAL = frozenset(re.findall(r"\w+", "in of your group question round q total score data type state key"))
_BOOKKEEPING = _TOO_GENERAL | frozenset(
    re.findall(
        r"\w+",
        """id no nr number serial index row ref urn unique token seed code access response respondent responses
        collector record recorded session submission submitted submit submitdate status progress finished complete
        completed completion start started startdate startlanguage end date datestamp time timestamp interviewtime
        duration seconds minutes last lastpage page modified language user ip ipaddr address url refurl referrer
        location latitude longitude channel distribution external reference custom recipient survey identifier redcap
        repeat instance instrument points quiz feedback consent age years experience recaptcha""",
    )
)
_BOOKKEEPING_AFFIX = re.compile(
    r"_(?:complete|timestamp|text|do|do_\w+|first click|last click|page submit|click count)$|^(?:points|feedback|"
    r"timing) - "
    r"|^(?:group|question) time:|^(?:question)?time\d+$|\dtime$|___\d+$| - display order|\[(?:score|feedback)\]$"
)
_OF_THE_RESPONDENT = re.compile(
    r"\byour (?:age|level of expertise|expertise|experience)|\byears of\b.*\bexperience|\bhow many years\b|\bconsent\b"
)
_PERSON = re.compile(
    r"(?:\d[\d.]* )?(?:(?:please|what|is|enter|state|your|full|first|last|family|given|recipient|participant|"
    r"respondent|expert|user) )*"
    r"(?:name|surname|firstname|lastname|e ?mail(?: address)?|initials)|token|access code|external (?:data )?reference"
)
_TRIALS = {"survey preview", "survey test", "spam", "imported spam", "preview", "test"}
# Qualtrics's numbers for the same.
_TRIAL_STATUSES = {"1", "2", "8", "9", "12", "17"}
_NO_WORDING = ("response", "open-ended response")
_NUMBERING = re.compile(r"(?:Q ?)?\d+(?:\.(?:\d+|[a-z]))*[.)] +")
_CODE = re.compile(r"([A-Za-z]\w*(?:\[\w+\])?)\. (.+)")
_ID_FIRST = re.compile(r"[(\[]?([A-Za-z]{1,6}[-_]?\d+(?:\.\d+)*[a-z]?)(?:[:.)\]]| [-–—]) +(.+)")
_ID_LAST = re.compile(r"(.+) [(\[]([A-Za-z]{1,6}[-_]?\d+(?:\.\d+)*[a-z]?)[)\]]")
_ITEM = (
    re.compile(r"(.+?) ?\[(.+)\]"),
    re.compile(r"(.+[?:.]) - (.+)"),
    re.compile(r"(.+?) - (.+)"),
    re.compile(r"(.+\?)\.(.+)"),
)


def _mostly(pattern: re.Pattern[str], cells: Sequence[str]) -> bool:
    sample = [cell for cell in cells[:200] if cell][:30]
    return 2 * sum(bool(len(cell) < 100 and pattern.fullmatch(cell)) for cell in sample) >= len(sample) > 0


def holds_moments(cells: Sequence[str]) -> bool:
    return _mostly(_MOMENT, cells)


def holds_emails(cells: Sequence[str]) -> bool:
    return _mostly(_EMAIL, [cell for cell in cells[:200] if fold(cell) != "anonymous"])


def holds_ips(cells: Sequence[str]) -> bool:
    return _mostly(_IP, cells)


def is_email(text: str) -> bool:
    return bool(_EMAIL.fullmatch(text))


def _words(heading: str) -> list[str]:
    return [word.lower() for word in _WORDS.findall(heading)]


def _own_headings(column: Column) -> list[str]:
    """Qualtrics gives each column two, a code and a text."""
    return [column.heading, *([column.above] if column.above and " " not in column.above else [])]


def is_bookkeeping(column: Column) -> bool:
    for heading in _own_headings(column):
        words = set(_words(heading))
        if heading == "#" or (words <= _BOOKKEEPING and words - _TOO_GENERAL):
            return True
        if _BOOKKEEPING_AFFIX.search(fold(heading)) or _OF_THE_RESPONDENT.search(fold(heading)):
            return True
    return False


def names_a_person(column: Column) -> bool:
    headings = [*_own_headings(column), *([column.above] if fold(column.heading) in _NO_WORDING else [])]
    return any(_PERSON.fullmatch(" ".join(_words(heading))) for heading in headings)


def counts_responses(column: Column) -> bool:
    words = set(_words(column.heading))
    return bool(words & {"response", "respondent", "submission", "urn", "timestamp"}) and words <= _BOOKKEEPING


def guess_header(sheet: Sheet, vocabulary: Vocabulary, choices: Choices) -> Header | None:
    """Where no heading is known, the header is the widest row that holds no answers.

    The row above or beneath may belong to it.
    """

    def is_data(row: int) -> bool:
        cells = sheet.filled(row)
        rated = sum(map(vocabulary.may_rate, cells))
        return any(map(_MOMENT.fullmatch, cells)) or (
            rated > 0 and 2 * rated >= len(cells) - 1 and len(cells) - rated < 2 + 2 * rated
        )

    def spans(upper: int) -> bool:
        """Whether this row heads groups of the next one's columns."""
        lower = sheet.rows[upper + 1] if 0 <= upper < len(sheet.rows) - 1 else []
        starts = next((index for index, cell in enumerate(lower) if cell), 0) > 0 and bool(sheet.cell(upper, 0))
        return starts and any(x and sheet.cell(upper, i) in ("", sheet.cell(upper, i - 1)) for i, x in enumerate(lower))

    rows = range(min(HEADER_WITHIN_ROWS, len(sheet.rows)))
    data = [row for row in rows if is_data(row)]
    headings = [
        row for row in rows if row not in data and len(sheet.filled(row)) > 1 and row < max(data, default=len(rows) - 1)
    ]
    if not headings or choices.header_row:
        return None
    # A respondent who wrote much and rated little can be wider than the header, but comes after the first answers.
    row = max(
        headings,
        key=lambda x: (
            any(y > x and len(sheet.rows[y]) <= len(sheet.rows[x]) + 1 for y in data),
            len(set(sheet.filled(x))) + len(sheet.rows[x]),
            -x,
        ),
    )
    width = len(sheet.filled(row))
    if spans(row) or (data and row + 1 in headings and len(sheet.filled(row + 1)) >= 0.8 * width):
        own: tuple[int, ...] = (row, row + 1)
    elif row - 1 in headings and (spans(row - 1) or len(sheet.filled(row - 1)) > 2):
        own = (row - 1, row)
    else:
        own = (row,)
    return header_of(sheet, own, RATINGS, choices)


def leave_out_trials(block: Block) -> None:
    """The tool's own rows, and the responses that it marks as previews or spam."""
    block.leave_out({x: "" for x in block.rows[:2] if any(y.startswith('{"ImportId"') for y in block.sheet.rows[x])})
    for column in block.columns:
        if (name := fold(column.heading)) in ("status", "response type", "distribution channel", "distributionchannel"):
            marks = _TRIALS | (_TRIAL_STATUSES if name == "response type" else set())
            rows = zip(block.rows, block.cells(column), strict=True)
            block.leave_out({row: _("a preview, a test or spam") for row, cell in rows if fold(cell) in marks})


def option_of(column: Column, vocabulary: Vocabulary) -> str | None:
    """Where each option of a question has a column of its own, what the heading says besides the option."""
    item, _dash, option = column.heading.rpartition(" - ")
    return item if column.above and (vocabulary.may_rate(option) or gives_no_rating(option) is not None) else None


def questions(columns: Sequence[Column], headings: Sequence[str], vocabulary: Vocabulary) -> list[tuple[str, str]]:
    """Each column's id and wording.

    The id is one that its wording begins with, or the tool's code, or else its words.
    """
    aboves = Counter(column.above for column in columns)
    coded = []
    for column, heading in zip(columns, headings, strict=True):
        item = option_of(column, vocabulary)
        heading = "" if fold(heading) in _NO_WORDING else heading if item is None else item
        if aboves[column.above] == 1 and heading and re.fullmatch(r"[A-Za-z\d][\w.#]*", column.above):
            coded.append((column.above, heading))
        elif (match := _CODE.fullmatch(heading)) and not _ID_FIRST.fullmatch(heading):
            coded.append((match[1], match[2]) if any(map(str.isdigit, match[1])) else ("", heading))
        else:
            coded.append(("", " - ".join(filter(None, (column.above, heading)))))
    wordings = [text[match.end() :] if (match := _NUMBERING.match(text)) else text for _code, text in coded]
    items = _items(wordings)
    found = []
    for (code, _text), wording, item in zip(coded, wordings, items, strict=True):
        if match := _ID_FIRST.fullmatch(item):
            found.append((match[1], match[2]))
        elif match := _ID_LAST.fullmatch(item):
            found.append((match[2], match[1]))
        else:
            found.append((code or item, wording if wording != (code or item) else ""))
    owners = Counter(fold(name) for name, _wording in {(x[0], y) for x, y in zip(found, wordings, strict=True)})
    return [each if owners[fold(each[0])] == 1 else (y, "") for each, y in zip(found, wordings, strict=True)]


def _items(wordings: Sequence[str]) -> list[str]:
    """Without the stem that the rows of a grid share. A code in brackets, as in Q1[SQ001], is no row's wording."""
    splits = [next((x for pattern in _ITEM if (x := pattern.fullmatch(text))), None) for text in wordings]
    stems = Counter(split[1] for split in splits if split)
    return [
        split[2] if split and " " in split[1] and (stems[split[1]] > 1 or split[1].endswith("?")) else text
        for split, text in zip(splits, wordings, strict=True)
    ]


def is_tools_code(name: str) -> bool:
    """Such as Q3_2 or G01Q02[SQ001], which say where a question stands and not which it is."""
    return bool(re.fullmatch(r"(?:G\d+)?Q(?:ID)?\d+[\w.#]*(?:\[\w+\])?", name))
