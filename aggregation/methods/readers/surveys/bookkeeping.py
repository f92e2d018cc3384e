"""The columns of a survey's export that speak of the response or the respondent, and ask for no rating."""

import re
from collections.abc import Sequence

from tabular import fold
from tabular.reading.account import Column

MOMENT = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?(?:[ T,].*)?|\d\d?[-/.]\d\d?[-/.]\d\d(?:\d\d)?(?:[ ,]+(?:\D{0,4})\d\d?[:.]\d\d.*)?|"
    r"\d\d?[ -]\w{3,9}[ -]\d{4}(?:[ ,].*)?"
)

_EMAIL = re.compile(r"[^\s@]+@[^\s@]+\.[^\s@]+")
_ANONYMOUS = re.compile(r"(?:(?:an[oóô]n[iy]e?m\w*|匿名)\W*)+")
_IP = re.compile(r"(?:\d{1,3}\.){3}\d{1,3}|[0-9a-f]{0,4}(?::[0-9a-f]{0,4}){3,7}", re.IGNORECASE)
_WORDS = re.compile(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*")
_LONGEST_HEADING = 300

# A heading is bookkeeping if it is made of nothing but these words, and not of the general ones alone.
_GENERAL = frozenset(re.findall(r"\w+", "in of your group question round q total score data type state key"))
_BOOKKEEPING = _GENERAL | frozenset(
    re.findall(
        r"\w+",
        """id no nr number serial index row ref urn unique token seed code access response respondent responses
        collector record recorded session submission submitted submit submitdate status progress finished complete
        completed completion start started startdate startlanguage end date datestamp time timestamp interviewtime
        duration seconds minutes last lastpage page modified language user ip ipaddr address url refurl referrer
        location latitude longitude accuracy channel distribution external reference custom recipient survey identifier
        redcap repeat instance instrument points quiz feedback consent age years experience recaptcha""",
    )
)
_AFFIX = re.compile(
    r"_(?:complete|timestamp|text|do|do_\w+|first click|last click|page submit|click count)$|"
    r"^(?:points|feedback|timing) - |^(?:group|question) time:|^(?:group|question)?time\d+$|\dtime$|___\d+$|"
    r" - display order|\[(?:score|feedback)\]$"
)
_OF_THE_RESPONDENT = re.compile(
    r"\b(?:is|describes?|indicate|select|state|rate) your (?:\w+ ){0,2}(?:age|gender|role|profession|position|sector|"
    r"country|expertise|experience)\b|\bdescribes you\b|\bhow old are you|\bhow many years\b.*\byou\b|"
    r"^(?:gender|sex|role|profession|country|years of .*experience)$|"
    r"\b(?:i|you) (?:\w+ )?(?:consent|agree to (?:take part|participate))"
)
_ASKING = r"(?:\d[\d.]* )?(?:(?:please|what|is|enter|state|provide|type|your|unique|own) )*"
_NAME = re.compile(
    rf"{_ASKING}(?:(?:full|first|last|family|given|recipient|participant|respondent|expert|user|vor|und|ihr) )*"
    r"(?:name|surname|firstname|lastname|e ?mail(?: address)?|initials|vorname|nachname|nom|prénom|nombre|nome|naam)"
)
_CODE = re.compile(
    rf"token|access code|external (?:data )?reference|{_ASKING}"
    r"(?:(?:participant|expert|panel|panell?ist|study) (?:id|code|number)|(?:your|unique) (?:id|code))"
)


def _mostly(pattern: re.Pattern[str], cells: Sequence[str]) -> bool:
    sample = [cell for cell in cells[:200] if cell][:30]
    return 2 * sum(bool(len(cell) < 100 and pattern.fullmatch(cell)) for cell in sample) >= len(sample) > 0


def holds_moments(cells: Sequence[str]) -> bool:
    return _mostly(MOMENT, cells)


def holds_emails(cells: Sequence[str]) -> bool:
    return _mostly(_EMAIL, [cell for cell in cells[:200] if not is_anonymous(cell)])


def holds_ips(cells: Sequence[str]) -> bool:
    return _mostly(_IP, cells)


def is_email(text: str) -> bool:
    return len(text) < _LONGEST_HEADING and bool(_EMAIL.fullmatch(text))


def is_anonymous(text: str) -> bool:
    """What a tool writes in place of a name."""
    return len(text) < 25 and bool(_ANONYMOUS.fullmatch(fold(text)))


def words_of(heading: str) -> list[str]:
    """Those of "RecipientLastName" are recipient, last and name."""
    return [word.lower() for word in _WORDS.findall(heading)]


def headings_of(column: Column) -> list[str]:
    """Qualtrics gives each column two, a code and a text."""
    is_own = " " not in column.above or column.above.startswith("Duration (")
    return [x for x in (column.heading, column.above * is_own) if x and len(x) < _LONGEST_HEADING]


def is_surely_bookkeeping(column: Column) -> bool:
    headings = map(fold, headings_of(column))
    return any(x == "#" or _AFFIX.search(x) or _OF_THE_RESPONDENT.search(x) for x in headings)


def asks_about_the_respondent(column: Column) -> bool:
    """As "How would you rate your own expertise?" does, whose answers may be on the survey's scale."""
    return any(re.search(r"\byour?\b", x) and _OF_THE_RESPONDENT.search(x) for x in map(fold, headings_of(column)))


def is_bookkeeping(column: Column) -> bool:
    """Unless it is surely so, it may also be a question called "Access" or an expert called Page."""
    own = (set(words_of(heading)) for heading in headings_of(column))
    return any(words <= _BOOKKEEPING and words - _GENERAL for words in own) or is_surely_bookkeeping(column)


def names_a_person(column: Column) -> bool:
    return is_code(column) or any(_NAME.fullmatch(" ".join(words_of(x))) for x in headings_of(column))


def is_code(column: Column) -> bool:
    """Whether it holds a code that stands for a person."""
    return any(_CODE.fullmatch(" ".join(words_of(heading))) for heading in headings_of(column))


def speaks_of_responses(column: Column) -> bool:
    """Whether only a survey tool would write this heading."""
    telling = {"response", "respondent", "submission", "submitted", "submitdate", "completion", "urn", "timestamp"}
    own = (set(words_of(heading)) for heading in headings_of(column))
    return any(words & telling and words <= _BOOKKEEPING for words in own)
