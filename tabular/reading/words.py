"""What the words around a table say: that a row is a summary or a remark, or which round a block belongs to."""

import re

from tabular.text import fold
from tabular.units import split_heading

_SURELY_SUMMARY = (
    r"averages?|avg|means?|medians?|modes?|totals?|subtotals?|sums?|summary|consensus|aggregated?|pooled|overall|"
    r"variance|iqr|st(?:andar)?d ?dev\w*|stdevp?|interquartile range|(?:lower|upper|first|third) quartile|"
    r"minimum|maximum|statistics|mittelwert|durchschnitt|summe|gesamt|moyenne|m[ée]diane|mediana|promedio|m[ée]dia"
)
_QUALIFIER = (
    r"(?:panel|group|grand|experts?|weighted|geometric|arithmetic|rounded|"
    r"final|score|rating|value|answer|of|all|the|r(?:ound)? ?\d+)"
)
_SUMMARY = re.compile(rf"(?:{_QUALIFIER} )*(?:{_SURELY_SUMMARY})(?: (?:{_QUALIFIER}|{_SURELY_SUMMARY}))*")
# These are also people's names or initials, and the ids of questions.
_MAYBE_SUMMARY = re.compile(
    r"n|sd|std|cv|min|max|count|range|rank|ranking|score|result|final|all|panel|q[13]|.*agree(?:ment)?"
)
_HEADS_NOTES = re.compile(
    r"(?:legend|key|notes?|remarks?|sources?|scale|codes|abbreviations|comments?)(?: ?:.*|\b.{0,30}:)?"
)
_REMARK = re.compile(r"(?:n\.?b\.?|notes?|remarks?|sources?|legend|key) ?\d?[:.] .+|[*†‡#].+")
_ROUND = re.compile(
    r"(?:round|runde|ronde|ronda|rodada|tour|wave|rd|r)[ _.#-]?0?(\d{1,2})|(\d{1,2})(?:st|nd|rd|th)[ _]round", re.I
)
_ROUND_WITHIN = re.compile(rf"(?<![^\W_])(?:{_ROUND.pattern})(?![^\W_]|\.\d)", re.I)
_ORDINALS = ("first", "second", "third", "fourth", "fifth")
_NUMERALS = ("i", "ii", "iii", "iv", "v")
_NUMBERS = ("one", "two", "three", "four", "five")
_SPELT = re.compile(rf"\b({'|'.join(_ORDINALS)}) round\b|\bround ({'|'.join(_NUMERALS + _NUMBERS)})\b", re.I)


def _plain(text: str) -> str:
    return " ".join(re.sub(r"[\W_]+", " ", fold(split_heading(text)[0] or text)).split())


def is_summary(name: str) -> bool:
    return len(name) < 60 and bool(_SUMMARY.fullmatch(_plain(name)))


def may_be_summary(name: str) -> bool:
    return len(name) < 30 and bool(_MAYBE_SUMMARY.fullmatch(_plain(name)))


def heads_notes(text: str) -> bool:
    """Such as "Legend" or "Notes:"."""
    return bool(_HEADS_NOTES.fullmatch(fold(text)))


def is_remark(text: str) -> bool:
    """Such as "Source: workshop of 3 May" or "* revised"."""
    return bool(_REMARK.fullmatch(fold(text)))


def is_prose(text: str) -> bool:
    return is_remark(text) or text.endswith(":") or " = " in text or text.count(" ") > 2


def round_in(text: str) -> tuple[int | None, str]:
    """The round that a heading or a title names, and the rest of it: "E1 (R2)" is (2, "E1")."""
    if match := _ROUND_WITHIN.search(text):
        number = int(match[1] or match[2])
    elif match := _SPELT.search(text):
        number = (_ORDINALS + _NUMERALS + _NUMBERS).index((match[1] or match[2]).lower()) % 5 + 1
    else:
        return None, text
    rest = re.sub(r"\(\s*\)|\[\s*\]", "", f"{text[: match.start()]} {text[match.end() :]}")
    return number, " ".join(rest.split()).strip(" -–—_.,:;/")
