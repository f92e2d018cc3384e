"""Which columns name the events and the experts, and so what each row of a block is."""

import re
from collections import Counter
from collections.abc import Sequence

from aggregation.methods.readers.words import surveys
from aggregation.methods.readers.words.layout import PERSON
from aggregation.methods.readers.words.roles import LONG, Roles
from aggregation.methods.readers.words.terms import family_of
from tabular import fold
from tabular.numbers import is_number
from tabular.reading import columns
from tabular.reading.account import Column
from tabular.reading.words import round_in
from tabular.wording import gettext as _

_AN_EXPERT = re.compile(
    r"(?:e|ex|exp|expert|experte|experto|p|panell?ist|participant|respondent|rater|dm|sme)[ _.#-]*(?:no\.? ?)?\d+|"
    r"expert \w+",
    re.I,
)
_AN_EVENT = re.compile(r"(?:x|be|q|h|f|t|b|item|event|question)[ _.-]*\d.*|.+\?.*|\S+ \S+ \S+.*", re.I)
_CODE = re.compile(r"[^\W\d_]{0,12}[ _#-]?\d[\w-]{0,12}")
_AN_ID = re.compile(r"(?:.* )?(?:id|no|nr|number|code|ref)\.?|#", re.I)


def mark_bookkeeping(roles: Roles) -> bool:
    """Times and addresses are known by their cells, whatever the heading. Says whether a tool wrote the table."""
    block, is_survey = roles.block, False
    for column in (x for x in block.having("") if x.heading):
        cells = block.sheet.column(column.index, block.rows[:200])
        if all(len(cell) < 3 for cell in cells) and not surveys.counts_responses(column):
            continue
        if surveys.holds_moments(cells) and (any(":" in cell for cell in cells) or surveys.is_bookkeeping(column)):
            column.leave_out(_("times"))
            is_survey = True
        elif surveys.holds_ips(cells):
            column.leave_out(_("network addresses"))
            is_survey = True
        elif surveys.holds_emails(cells):
            column.role = PERSON
        elif surveys.counts_responses(column) and _AN_ID.fullmatch(re.sub(r"(?<=[a-z])Id$", " id", column.heading)):
            column.leave_out(_("bookkeeping"))
            is_survey = True
    return is_survey


def settle_known_headings(roles: Roles) -> None:
    block = roles.block
    for column in block.having("description"):
        column.role = "label"
    for column in block.having("remarks"):
        column.leave_out(_("remarks"))
        column.is_expected = True
    _release_false_keys(roles)
    _prefer_ids(roles)
    # REDCap's "events" are the occasions on which a form is filled in.
    for column in (x for x in block.having("", "label") if fold(x.heading) in ("redcap_event_name", "event name")):
        if roles.is_survey and all(map(columns.round_number, block.cells(column))):
            column.role = "round"


def _release_false_keys(roles: Roles) -> None:
    """A question may be called "Hazard", and an expert "Assessor"."""
    block, keys = roles.block, roles.block.having("event", "expert")
    for column in keys if roles.is_survey else keys[1:]:
        cells = [cell for cell in block.cells(column) if cell]
        is_wide = roles.is_survey or len(set(block.cells(keys[0]))) == len(block.rows)
        is_id = len(set(cells)) == len(cells) and all(map(str.isdecimal, cells))
        if not column.is_chosen and is_wide and not is_id and roles.is_rated(column) and len(roles.rated()) > 1:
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
    """The family of scales that most cells are on. If there is none, the answers are the words that columns share."""
    block, families, owners = roles.block, Counter[str](), Counter[str]()
    candidates = [x for x in (*roles.undecided(), *block.having("answer")) if not surveys.is_bookkeeping(x) or x.role]
    known = 0
    for column in candidates[:60] + candidates[60:][-60:]:
        counts = Counter(filter(None, block.sheet.column(column.index, block.rows[:200])))
        owners.update(counts.keys())
        for text, count in counts.items():
            families[family_of(text)] += count
            known += count * bool(roles.vocabulary.rates(text))
    del families[""]
    # A survey's "Do you consent?" does not make it one of yes and no.
    family = max(families, key=lambda name: families[name] - 0.5 * (name == "yes"), default="")
    shared = {text for text, count in owners.items() if count > 1 and len(text) < 60 and not is_number(text)}
    unknown = {text for text in shared if roles.vocabulary.rates(text) is False}
    is_foreign = not known or (2 * len(unknown) > len(shared) and not roles.is_survey)
    roles.vocabulary = roles.vocabulary.within(family, shared if is_foreign else ())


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
        for column in (x for x in roles.undecided() if fold(x.heading) == "name" and not roles.is_rated(x)):
            column.role = "label"
    elif roles.each_row:
        _protect_people(roles)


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
        telling[0].role = PERSON if role == "expert" and surveys.names_a_person(telling[0]) else role
    return telling[0]


def _orient_by_looks(roles: Roles, rated: Sequence[Column]) -> None:
    block = roles.block
    texts = [
        x for x in block.having("", "label") if x not in rated and x.index < rated[-1].index and any(block.cells(x))
    ]
    worded = [x for x in texts if not all(is_number(y) for y in block.cells(x) if y)]
    key = min(worded or texts, key=lambda x: (2 * len(set(block.cells(x))) <= len(block.rows), x.index), default=None)
    names = [name for name in block.cells(key) if name] if key else []
    headings = [round_in(column.heading)[1] for column in rated]

    def most(pattern: re.Pattern[str], given: Sequence[str]) -> bool:
        return 2 * sum(bool(pattern.fullmatch(x)) for x in given) > len(given)

    is_person = bool(block.first(PERSON)) or bool(key and surveys.names_a_person(key) and fold(key.heading) != "name")
    by_expert = most(_AN_EXPERT, names) + most(_AN_EVENT, headings) + 2 * (roles.is_survey or is_person)
    by_event = most(_AN_EXPERT, headings) + most(_AN_EVENT, names) + bool(key and key.role == "label")
    roles.each_row = roles.choices.each_row or ("expert" if by_expert > by_event else "event")
    if not roles.choices.each_row and not roles.is_survey:
        if by_expert == by_event or min(by_expert, by_event):
            cause = _(
                "no heading says whether each row is an event or an expert; head the first column “event” or “expert”"
            )
            block.complain(block.header[-1], None, cause, "--each-row event|expert")
        block.notes.append(
            _("each row was read as an event") if roles.each_row == "event" else _("each row was read as an expert")
        )
    if key and roles.each_row == "event":
        key.role = "event"
        for column in [x for x in worded if x is not key and not x.role and any(" " in y for y in block.cells(x))][:1]:
            column.role = "label" if not block.first("label") else ""
    elif key and not roles.is_survey and not is_person:
        key.role = "expert" if all(map(_CODE.fullmatch, names)) and not surveys.names_a_person(key) else PERSON
    elif roles.each_row == "event":
        block.complain(block.header[-1], None, _("no column names the events"), "--column HEADING=event")


def _protect_people(roles: Roles) -> None:
    """In a survey, only a code may stand for an expert."""
    block, expert = roles.block, roles.block.first("expert")
    for column in (x for x in roles.undecided() if surveys.names_a_person(x) and not roles.is_rated(x)):
        column.role = PERSON
    is_doubtful = roles.is_survey and roles.each_row != LONG and expert is not None and not expert.is_chosen
    if expert and is_doubtful and not all(_CODE.fullmatch(name) for name in block.cells(expert) if name):
        expert.role = PERSON
    for column in block.having(PERSON) if block.first("expert") else ():
        column.leave_out(_("names or addresses"))
