"""Which columns name the events and the experts, and so what each row of a block is."""

import re
from collections import Counter
from collections.abc import Sequence

from aggregation.methods.readers import names
from aggregation.methods.readers.deciding.families import vocabulary_of
from aggregation.methods.readers.surveys import bookkeeping
from aggregation.methods.readers.surveys.questions import grid_of
from aggregation.methods.readers.words.layout import PERSON
from aggregation.methods.readers.words.roles import LONG, Roles
from tabular import fold
from tabular.numbers import is_number
from tabular.reading import columns
from tabular.reading.account import Column
from tabular.reading.layout import heading_key
from tabular.reading.words import round_in
from tabular.wording import gettext as _

_AN_EXPERT = re.compile(
    r"(?:e|ex|exp|expert|experte|experto|p|panell?ist|participant|respondent|rater|dm|sme)[ _.#-]*(?:no\.? ?)?\d+|"
    r"expert \w+",
    re.I,
)
_AN_EVENT = re.compile(r"(?:x|be|q|h|f|t|b|item|event|question)[ _.-]*\d.*|.+\?.*|\S+ \S+ \S+.*", re.I)
_ONE_LETTER = re.compile(r"[a-z][ _.#-]*\d+", re.I)
_CODE = re.compile(r"[^\W\d_]{0,12}[ _#-]?\d[\w-]{0,12}")
_AN_ID = re.compile(r"(?:.*[ _])?(?:id|no|nr|number|code|ref|urn)\.?|#", re.I)


def mark_bookkeeping(roles: Roles) -> None:
    """Times and addresses are known by their cells, whatever the heading. They show that a tool wrote the table."""
    block = roles.block
    for column in roles.undecided():
        roles.is_survey |= _mark(column, block.sheet.column(column.index, block.rows[:200]))
    if not block.having("event", "expert"):
        # Before an export is shared, its times are often deleted. Its grids remain.
        grids = Counter(grid_of(column) for column in roles.undecided() if column.heading.endswith("]"))
        roles.is_survey |= any(count > 1 for grid, count in grids.items() if grid)
    for column in roles.undecided() if roles.is_survey else ():
        if bookkeeping.is_code(column) or (bookkeeping.names_a_person(column) and not roles.is_rated(column)):
            column.role = PERSON


def _mark(column: Column, cells: Sequence[str]) -> bool:
    """Says whether only a survey tool would have written this column."""
    if any(len(cell) > 2 for cell in cells):
        has_times = any(":" in cell and not cell.endswith((" 00:00", " 00:00:00")) for cell in cells)
        # Under an expert's number, a date is an answer that Excel spoilt.
        if bookkeeping.holds_moments(cells) and (has_times or names.stem(column.heading) is None):
            column.leave_out(_("times"))
            return has_times or bookkeeping.speaks_of_responses(column)
        if bookkeeping.holds_ips(cells):
            column.leave_out(_("network addresses"))
            return True
        if bookkeeping.holds_emails(cells):
            column.role = PERSON
    if bookkeeping.speaks_of_responses(column) and _AN_ID.fullmatch(" ".join(bookkeeping.words_of(column.heading))):
        column.leave_out(_("bookkeeping"))
        return True
    return column.heading.startswith("redcap_")


def settle_known_headings(roles: Roles) -> None:
    block = roles.block
    for column in block.having("description"):
        column.role = "label"
    for column in block.having("remarks"):
        column.leave_out(_("remarks"))
        column.is_expected = True
    _release_false_keys(roles)
    _prefer_ids(roles)
    if roles.is_survey:
        _find_occasions(roles)


def _find_occasions(roles: Roles) -> None:
    """REDCap's "events" are the occasions on which a form is filled in. Some are rounds."""
    block = roles.block
    for column in (x for x in block.having("", "label") if fold(x.heading) in ("redcap_event_name", "event name")):
        numbers = dict(zip(block.rows, map(columns.round_number, block.cells(column)), strict=True))
        if any(numbers.values()):
            column.role = "round"
            block.leave_out({row: _("no round") for row, number in numbers.items() if number is None})


def _release_false_keys(roles: Roles) -> None:
    """A question may be called "Hazard", and an expert "Assessor"."""
    block, keys = roles.block, roles.block.having("event", "expert")
    if not roles.is_survey and (len(keys) < 2 or len(set(block.cells(keys[0]))) < len(block.rows)):
        return
    rated = roles.rated()
    is_long = len(rated) == 1 and len(keys) < 3 and (roles.is_survey or bool(block.first("answer")))
    for column in (x for x in (keys if roles.is_survey else keys[1:]) if not x.is_chosen):
        if _AN_ID.fullmatch(column.heading) or is_long:
            continue
        cells = [cell for cell in block.cells(column) if cell]
        is_numbered = len(set(cells)) == len(cells) and all(map(str.isdecimal, cells))
        has_ids = is_numbered and (roles.is_survey or fold(column.heading) == column.role)
        has_answers = roles.is_rated(column) or all(roles.vocabulary.rates(cell) is None for cell in cells)
        is_late = roles.is_survey and column.role == "event" and any(x.index < column.index for x in rated)
        if is_late or (has_answers and not has_ids):
            column.role = ""


def _prefer_ids(roles: Roles) -> None:
    """Of two columns that name the same thing, the one with the ids is the key."""
    block = roles.block

    def unfitness(column: Column) -> tuple[bool, bool, int]:
        return not column.is_chosen, not _AN_ID.fullmatch(column.heading), sum(map(len, block.cells(column)))

    for role, second in (("event", "label"), ("expert", PERSON)):
        found = sorted(block.having(role), key=unfitness)
        for column in (x for x in found[1:] if fold(x.heading) != fold(found[0].heading) and not x.is_chosen):
            column.role = second
    event = block.first("event")
    if not event or event.is_chosen or not any(" " in cell for cell in block.cells(event)):
        return
    for column in (x for x in roles.undecided() if _AN_ID.fullmatch(x.heading) and x.index < event.index):
        if (ids := set(block.cells(column)) - {""}) and all(_CODE.fullmatch(x) and not x.isdecimal() for x in ids):
            column.role, event.role = "event", "label"
            return


def choose_vocabulary(roles: Roles) -> None:
    block = roles.block
    found = [*block.having("answer"), *(x for x in roles.undecided() if not bookkeeping.is_bookkeeping(x))]
    samples = [block.sheet.column(column.index, block.rows[:200]) for column in found[:: len(found) // 120 + 1]]
    roles.vocabulary = vocabulary_of(samples, roles.vocabulary, is_survey=roles.is_survey)


def orient(roles: Roles) -> None:
    block, said = roles.block, roles.choices.each_row
    event, expert, rated = block.first("event"), block.first("expert"), roles.rated()
    if event and not expert and len(rated) == 1:
        expert = _other_key(roles, event, rated, "expert")
    elif expert and not event and len(rated) == 1 and not roles.is_survey:
        event = _other_key(roles, expert, rated, "event")
    if event and expert:
        roles.each_row = LONG
    elif key := event or expert:
        roles.each_row = said or key.role
        key.role = roles.each_row
    elif rated:
        _orient_by_looks(roles, rated)
    if roles.each_row == "event":
        roles.is_survey = False
        for column in (x for x in roles.undecided() if fold(x.heading) == "name" and not roles.is_rated(x)):
            column.role = "label"
    elif roles.each_row:
        protect_people(roles)


def _other_key(roles: Roles, key: Column, rated: Sequence[Column], role: str) -> Column | None:
    """Where a name comes in many rows, the one column that tells those rows apart."""
    block = roles.block
    within = list(zip(*(block.cells(x) for x in (key, *block.having("round"))), strict=True))
    if len(set(within)) == len(within):
        return None
    telling = []
    for column in (x for x in (*block.having(PERSON), *roles.undecided()) if x not in rated):
        cells = block.cells(column)
        if len(set(zip(within, cells, strict=True))) == len(within) > len(set(cells)):
            telling.append(column)
    if not telling:
        return None
    if telling[0].role != PERSON:
        telling[0].role = PERSON if role == "expert" and bookkeeping.names_a_person(telling[0]) else role
    return telling[0]


def _orient_by_looks(roles: Roles, rated: Sequence[Column]) -> None:
    """Where no heading names the rows, the first column of mostly distinct texts does."""
    block, taken = roles.block, {column.index for column in rated}
    texts = [x for x in block.having("", "label") if x.index not in taken and x.index < rated[-1].index]
    texts = [column for column in texts if any(block.cells(column))]
    worded = [column for column in texts if not all(map(is_number, filter(None, block.cells(column))))]
    key = min(worded or texts, key=lambda x: (2 * len(set(block.cells(x))) <= len(block.rows), x.index), default=None)
    is_personal = bool(key and bookkeeping.names_a_person(key))
    has_people = bool(block.first(PERSON)) or bool(key and is_personal and fold(key.heading) != "name")
    roles.each_row = roles.choices.each_row or ("expert" if roles.is_survey else _weigh(roles, key, rated, has_people))
    if roles.each_row == "expert":
        if key and not roles.is_survey and not has_people:
            key.role = "expert" if _holds_codes(roles, key) and not is_personal else PERSON
    elif key:
        key.role = "event"
        wordy = (x for x in worded if not x.role and any(" " in cell for cell in block.cells(x)))
        if not block.first("label") and (label := next(wordy, None)):
            label.role = "label"
    else:
        block.complain(block.header[-1], None, _("no column names the events"), "--column HEADING=event")


def _weigh(roles: Roles, key: Column | None, rated: Sequence[Column], has_people: bool) -> str:
    """What each row seems to be. If there are signs of both or neither, the user is asked."""
    block = roles.block
    rows = [name for name in block.cells(key) if name] if key else []
    headings = [round_in(column.heading)[1] for column in rated]

    def most(pattern: re.Pattern[str], given: Sequence[str]) -> bool:
        return 2 * sum(bool(pattern.fullmatch(name[:200])) for name in given) > len(given)

    is_headed_so = bool(key and len(key.heading) > 2 and _AN_EXPERT.fullmatch(f"{key.heading} 1"))
    # Rows called P1 or E1 may be pumps or events, unless something else says that they are people.
    are_people = most(_AN_EXPERT, rows) and not most(_ONE_LETTER, rows)
    by_expert = are_people + most(_AN_EVENT, headings) + is_headed_so + 2 * has_people
    by_event = most(_AN_EXPERT, headings) + most(_AN_EVENT, rows) + bool(key and key.role == "label")
    if bool(by_expert) == bool(by_event):
        cause = _(
            "no heading says whether each row is an event or an expert; head the first column “event” or “expert”"
        )
        block.complain(block.header[-1], None, cause, "--each-row event|expert")
    is_expert = by_expert > by_event
    block.notes.append(_("each row was read as an expert") if is_expert else _("each row was read as an event"))
    return "expert" if is_expert else "event"


def _holds_codes(roles: Roles, column: Column) -> bool:
    return all(_CODE.fullmatch(name) for name in roles.block.cells(column) if name)


def protect_people(roles: Roles) -> None:
    """In a survey, only a code may stand for an expert."""
    block, expert = roles.block, roles.block.first("expert")
    for column in (x for x in roles.undecided() if bookkeeping.names_a_person(x) and not roles.is_rated(x)):
        column.role = PERSON
    if expert and roles.is_survey and not expert.is_chosen:
        is_long, has_addresses = roles.each_row == LONG, bookkeeping.holds_emails(block.cells(expert))
        if has_addresses or not (is_long or _holds_codes(roles, expert)):
            expert.role = PERSON
        elif roles.is_one_of_several and heading_key(expert.heading) == "recordid":
            _doubt_record_ids(roles, expert)
    for column in block.having(PERSON) if block.first("expert") else ():
        column.leave_out(_("names or addresses"))


def _doubt_record_ids(roles: Roles, column: Column) -> None:
    """Each of REDCap's projects numbers its records in the order in which people came."""
    block = roles.block
    if any(any(block.cells(each)) for each in block.having(PERSON)):
        column.leave_out(_("bookkeeping"))
    else:
        block.notes.append(_("a record’s id was taken to be the same person’s in every file"))
