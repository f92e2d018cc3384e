"""What the words around a table say: that a row is a summary or a remark, or which round a block belongs to."""

import re

from tabular.text import fold
from tabular.units import split_heading

_STATISTIC = "|".join(
    (
        r"averages?|avg|means?|geomean|medians?|variance|iqr|st(?:andar)?d ?dev\w*|stdevp?|interquartile range",
        r"(?:lower|upper|first|third) quartile|most (?:frequent|common)",
        r"mittelwert|durchschnitt|standardabweichung|moyenne|m[ée]diane|[ée]cart type|mediana|promedio|gemiddelde?",
        r"mediaan|mediaani|medián|medyan|medelvärde|gjennomsnitt|gennemsnit|keskiarvo|średnia|průměr|ortalama",
        r"rata rata|среднее|медиана|平均[值値]?|均值|中位数|中位數|中央値|평균|중앙값|المتوسط|الوسيط|میانگین",
    )
)
# These sum up too, but an event may be called so.
_SUM = "|".join(
    (
        r"modes?|totals?|subtotals?|sums?|summary|consensus|aggregated?|pooled|overall|minimum|maximum|statistics",
        r"summe|gesamt|konsens|somme|m[ée]dia|moda|modus|consenso|totale|totaal|toplam|итого|合计|合計|总计|합계",
    )
)
_QUALIFIER = (
    r"(?:panel|group|grand|experts?|weighted|geometric|arithmetic|rounded|"
    r"final|score|rating|value|answer|response|of|all|the|r(?:ound)? ?\d+)"
)
_SUMMARY = re.compile(rf"(?:{_QUALIFIER} )*(?:{_STATISTIC}|{_SUM})(?: (?:{_QUALIFIER}|{_STATISTIC}|{_SUM}))*")
_STARTS_A_STATISTIC = re.compile(rf"(?:{_QUALIFIER} )*(?:{_STATISTIC})(?: .*)?")
_NO_PERSON = re.compile(
    rf"(?:{_QUALIFIER} )*(?:count|range|rank|ranking|score|result|final|all|panel|group|team|joint|combined|agreed|"
    rf"decision|majority|previous|(?:.* )?agree(?:ment)?|severity|consequence|impact|priority|criticality|"
    rf"detect(?:ion|ability)|risk|level|uncertainty|category|class)(?: {_QUALIFIER})*"
)
# These are also people's names or initials, and the ids of questions.
_SHORT_FORM = re.compile(r"n|sd|std|cv|min|max|q[13]")
_WEIGHT = re.compile(r"\bweight(?:s|ing|age)?\b|\bwg?h?ts?\b|^w ?[ij]?$")
_NOTES = r"legend[ae]?|légende|notes?|remarks?|abbreviations|anmerkung(?:en)?|hinweis|quelle"
# These may head notes, but also name a cause of failure.
_NOTES_OR_THING = r"key|sources?|scale|codes|comments?"
_HEADS_NOTES = re.compile(rf"(?:{_NOTES}|{_NOTES_OR_THING})(?: ?:.*|\b.{{0,30}}:)?")
_REMARK = re.compile(rf"(?:n\.?b\.?|{_NOTES}|sources?|key) ?\d?[:.] .+|(?:[*†‡]|#(?!\d)).+|```\w*|[-=_]{(3,)}")
_ROUND_WORD = "round|runde|ronde|ronda|rodada|runda|tour|wave|iteration|раунд"
_ROUND = re.compile(
    rf"(?:{_ROUND_WORD}|rd|r)[ _.#-]?0?(\d{{1,2}})|(\d{{1,2}})(?:st|nd|rd|th|\.|e|er|ème|ª)[ _](?:{_ROUND_WORD})", re.I
)
_ROUND_WITHIN = re.compile(rf"(?<![^\W_])(?:{_ROUND.pattern})(?![^\W_]|\.\d)", re.I)
_BARE_ROUND = re.compile(r"r\W?\d+", re.I)
_ORDINALS = ("first", "second", "third", "fourth", "fifth")
_NUMERALS = ("i", "ii", "iii", "iv", "v")
_NUMBERS = ("one", "two", "three", "four", "five")
_SPELT = re.compile(rf"\b({'|'.join(_ORDINALS)}) round\b|\bround ({'|'.join(_NUMERALS + _NUMBERS)})\b", re.I)


def _plain(text: str) -> str:
    return " ".join(re.sub(r"[\W_]+", " ", fold(split_heading(text)[0] or text)).split())


def is_summary(name: str) -> bool:
    return len(name) < 60 and bool(_SUMMARY.fullmatch(_plain(name)))


def is_statistic(name: str) -> bool:
    """Whether it begins with a word such as "Mean". That is no person, though "Mean time to repair" is a question."""
    return len(name) < 60 and bool(_STARTS_A_STATISTIC.fullmatch(_plain(name)))


def is_total(name: str) -> bool:
    """Ratings have no sum, so beside them this may be a person or a firm."""
    return fold(name) in ("total", "sum", "media", "moda")


def is_no_person(name: str) -> bool:
    """Such as "Final" or "Severity", which head other things beside the experts' answers."""
    return len(name) < 30 and bool(_NO_PERSON.fullmatch(_plain(name)))


def may_be_summary(name: str) -> bool:
    return is_no_person(name) or (len(name) < 30 and bool(_SHORT_FORM.fullmatch(_plain(name))))


def may_be_weight(name: str) -> bool:
    """Such as "Wt." or "Weight of each expert"."""
    return len(name) < 60 and bool(_WEIGHT.search(_plain(name)))


def heads_rounds(name: str) -> bool:
    return bool(re.fullmatch(_ROUND_WORD, _plain(name)))


def may_name_a_thing(text: str) -> bool:
    """Of a text that `heads_notes`."""
    return bool(re.fullmatch(_NOTES_OR_THING, fold(text)))


def heads_notes(text: str) -> bool:
    """Such as "Legend" or "Notes:"."""
    return bool(_HEADS_NOTES.fullmatch(fold(text)))


def is_remark(text: str) -> bool:
    """Such as "Source: workshop of 3 May" or "* revised", or a mere line."""
    return bool(_REMARK.fullmatch(fold(text)))


def is_prose(text: str) -> bool:
    return is_remark(text) or text.endswith(":") or " = " in text or text.count(" ") > 2


def round_in(text: str) -> tuple[int | None, str]:
    """The round that a heading or a title names, and the rest of it: "E1 (R2)" is (2, "E1")."""
    # In "R1 (round 2)", R1 is a rater or a risk.
    matches = (*_ROUND_WITHIN.finditer(text), *_SPELT.finditer(text))
    if not (match := min(matches, key=lambda x: bool(_BARE_ROUND.fullmatch(x[0])), default=None)):
        return None, text
    if match.re is _ROUND_WITHIN:
        number = int(match[1] or match[2])
    else:
        number = (_ORDINALS + _NUMERALS + _NUMBERS).index((match[1] or match[2]).lower()) % 5 + 1
    rest = re.sub(r"\(\s*\)|\[\s*\]", "", f"{text[: match.start()]} {text[match.end() :]}")
    return number, " ".join(rest.split()).strip(" -–—_.,:;/")
