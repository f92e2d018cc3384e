"""What an answer means on a scale, however it is written."""

import re
from collections.abc import Collection, Mapping
from functools import cache, lru_cache
from itertools import chain

from fuzzy import SCALES, Scale
from fuzzy.opinion_scales import OPINION_SCALES, WORDED, YES_NO
from fuzzy.scales import CANNOT_JUDGE, MAX_TERMS
from tabular import InputError, Problem, fold
from tabular.choices import BLANK
from tabular.numbers import plain_digits
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

NUMBERS, LIKELIHOODS, YES = "numbers", "likelihoods", "yes"
# LimeSurvey's own codes for a question's first, second, … option.
OPTION_CODE = re.compile(r"AO?0?(\d{1,2})")

# Survey tools write -9 and -99 for a question that was seen and skipped.
_NO_ANSWER = {"", "-", "–", "—", ".", "na", "n/a", "n.a.", "not applicable", "no answer", "keine angabe"}
_NO_ANSWER |= {"-9", "-99", "-999"}
_ABSTAINS = re.compile(
    r"\?|dk|abstain|(?:i am |i )?(?:(?:do not|don'?t) know|not sure|unsure|no opinion|prefer not to (?:say|answer)|"
    r"(?:can ?not|can'?t|unable to|not able to) (?:judge|say|tell|score|rate|answer|assess|comment)|"
    r"(?:outside|not) (?:of )?my (?:area|field|(?:area of |field of )?expertise)|"
    r"weiss (?:ich )?nicht|(?:je )?ne sai[st] pas|no (?:sé|sabe))(?: ?/.*)?"
)
_PARTS = (
    re.compile(r"(.+?) ?[(\[](.+)[)\]]"),
    re.compile(r"\(?(\d{1,2}) ?[-–—=:.)] ?(\D.*)"),
    re.compile(r"(\d{1,2}) (?!Jan|Feb|Mar|Apr|May\b|Ju[nl]|Aug|Sep|Oct|Nov|Dec)([A-Z].*)"),
    re.compile(r"(.+?)(?: [-–—] | ?[=:] ?)(.+)"),
)
_AT_THE_BOTTOM = re.compile(r"(?:\w+ )?(?:disagree|unimportant|unlikely|low)|not (?:at all )?important.*")
_AT_THE_TOP = re.compile(r"(?:(?:strongly|completely|totally|very|extremely|most) )?(?:agree|important|likely|high)")
_SAYS_LOW = re.compile(
    r"\b(?:un|im|in)(?:likely|probable|possible|frequent)|\b(?:not|low|rare|remote|never|small|negligible)"
)
_SAYS_HIGH = re.compile(r"\b(?:high|likely|probable|certain|frequent|always|often|large)")
_NEUTRAL = dict.fromkeys(
    ("neutral", "undecided", "neither", "neither disagree nor agree", "neither agree or disagree"),
    "neither agree nor disagree",
)
_ENDS = {f"{word} {x}": f"strongly {x}" for word in ("completely", "totally") for x in ("agree", "disagree")}
_OTHER_WORDS = {
    "agree-4": _ENDS,
    "agree-5": _ENDS | _NEUTRAL,
    "agree-7": _ENDS | _NEUTRAL | {"slightly agree": "somewhat agree", "slightly disagree": "somewhat disagree"},
    "important-5": {"not important": "not at all important", "not important at all": "not at all important"},
    YES_NO: {"y": "yes", "n": "no"},
}


# Each built-in scale asks these three about the same text in turn, and a survey has thousands of comments.
@lru_cache(maxsize=1_000)
def plain_form(text: str) -> str:
    return re.sub(r"(?<=\d)[.,]0$", "", fold(plain_digits(text)).replace("’", "'"))


@lru_cache(maxsize=1_000)
def parts_of(text: str) -> tuple[str, str] | None:
    """The code and the words of an answer such as "7 – Very important" or "Very Low (VL)", in either order."""
    if len(text) > 300:
        return None
    match = next((x for pattern in _PARTS if (x := pattern.fullmatch(plain_digits(text)))), None)
    return (plain_form(match[1]), plain_form(match[2])) if match else None


@lru_cache(maxsize=1_000)
def gives_no_rating(text: str) -> str | None:
    """An empty text for a blank, CANNOT_JUDGE for that in any words, and otherwise None."""
    code, rest = sorted(parts_of(text) or ("", ""), key=len)
    for words in (plain_form(text), *([rest] if 0 < len(code) < 3 else [])):
        if words in _NO_ANSWER or _ABSTAINS.fullmatch(words):
            return "" if words in _NO_ANSWER else CANNOT_JUDGE
    return None


@lru_cache(maxsize=1_000)
def _spellings(text: str) -> list[list[str]]:
    """The term that a text may name, as it stands or with spaces for its hyphens, and the ends of a range."""
    plain = plain_form(text)
    spaced = plain.replace("-", " ").replace("_", " ") if plain[:1].isalpha() else plain
    ways = dict.fromkeys(((plain,), (spaced,), tuple(plain.replace("...", "..").split("..", 1))))
    return [[plain_form(end) for end in ends] for ends in ways]


class Terms:
    """A scale's terms by every name that they go by. `meanings` are the user's, and come first."""

    def __init__(self, scale: Scale, meanings: Mapping[str, str] | None = None) -> None:
        self.scale, self._known = scale, dict[str, str | None]()
        self._places = {plain_form(name): place for place, x in enumerate(scale.terms) for name in (x.code, x.label)}
        if scale == WORDED.get(scale.name):
            self._places |= {other: self._places[label] for other, label in _OTHER_WORDS[scale.name].items()}
        elif not scale.is_stated and all(term.code.isdecimal() for term in scale.terms):
            initials = ["".join(word[0] for word in fold(term.label).split()) for term in scale.terms]
            self._places = {
                x: place for place, x in enumerate(initials) if initials.count(x) == 1 and x.isalpha()
            } | self._places
        self._said = {plain_form(text): self._stated(text, meant) for text, meant in (meanings or {}).items()}

    def _stated(self, text: str, meant: str) -> str:
        if (found := "" if fold(meant) == BLANK else self.own_meaning(meant)) is None:
            cause = _("{text} is to mean {meant}, but {fault}").format(
                text=quoted(text), meant=quoted(meant), fault=self.fault(meant)
            )
            raise InputError(Problem(cause, option="--means"))
        return found

    def meaning(self, text: str) -> str | None:
        """In the scale's codes, or CANNOT_JUDGE, or "" for no answer. None if it is none of these."""
        if text not in self._known:
            self._known[text] = self._said[key] if (key := plain_form(text)) in self._said else self.own_meaning(text)
        return self._known[text]

    def strangeness(self, text: str) -> int:
        """0 if all of an answer is the scale's own, 1 if all but a number beside the words, and else 2."""
        parts = () if plain_form(text) in self._places else parts_of(text) or ()
        strange = [part for part in parts if part not in self._places]
        return 2 if not self.own_meaning(text) or not all(map(str.isdecimal, strange)) else len(strange)

    def own_meaning(self, text: str) -> str | None:
        for ends in _spellings(text):
            places = [self._places.get(end) for end in ends]
            if None not in places:
                return "..".join(self.scale.terms[x].code for x in sorted({x for x in places if x is not None}))
        if (nothing := gives_no_rating(text)) is not None:
            return nothing
        parts = parts_of(text) or ()
        found = {self._places[part] for part in parts if part in self._places}
        if len(found) != 1 or any(_ABSTAINS.fullmatch(x) or re.match(r"\d+ \w+$", x) for x in parts):
            return None
        place = found.pop()
        return None if any(self._contradicts(place, x) for x in parts) else self.scale.terms[place].code

    def _contradicts(self, place: int, words: str) -> bool:
        """As in "1 – Very likely", where the experts' numbers ran the other way."""
        if words in self._places:
            return False
        if self.scale.name in OPINION_SCALES:
            # The middle steps of such a scale may say anything, as "6 – Important but not critical" does.
            is_first, is_last = place == 0, place == len(self.scale.terms) - 1
            return bool((is_first and _AT_THE_TOP.fullmatch(words)) or (is_last and _AT_THE_BOTTOM.fullmatch(words)))
        side = 2 * place - len(self.scale.terms) + 1
        return side > 0 if _SAYS_LOW.search(words) else side < 0 and bool(_SAYS_HIGH.search(words))

    def fault(self, text: str) -> str:
        """Why a text has no meaning."""
        names = (x.label if self.scale.name in WORDED else x.code for x in self.scale.terms)
        words = {"answer": quoted(text), "scale": quoted(self.scale.name), "terms": listing(names, MAX_TERMS)}
        ends = [x for x in parts_of(text) or re.split(r" ?[-–/] ?| to ", plain_form(text)) if x in self._places]
        if len(ends) == 2 and not parts_of(text):
            return _("{answer} names two terms; write a range with two dots, as {range}").format(
                range="..".join(ends).upper(), **words
            )
        if ends and parts_of(text):
            cause = _(
                "the two parts of {answer} do not name one term of the scale {scale} ({terms}); if the numbers run "
                "the other way, say what each of them means"
            )
            return cause.format(**words)
        return _("{answer} is not a term of the scale {scale} ({terms})").format(**words)


@cache
def built_in() -> dict[str, Terms]:
    return {name: Terms(scale) for name, scale in (SCALES | WORDED | {"0-10": OPINION_SCALES["0-10"]}).items()}


@cache
def _built_in_names() -> set[str]:
    return {name for terms in built_in().values() for name in terms._places}


@lru_cache(maxsize=10_000)
def family_of(text: str) -> str:
    """The kind of built-in scale that has this answer: NUMBERS, LIKELIHOODS, "agree", "important", "yes", or ""."""
    if not text or len(text) > 120:
        return ""
    # Most texts that come here are comments, and no scale need be asked about those.
    is_named = not _built_in_names().isdisjoint(chain(*_spellings(text), parts_of(text) or ()))
    if not is_named or gives_no_rating(text) is not None:
        return ""
    names = [name for name, terms in built_in().items() if terms.own_meaning(text)]
    if "0-10" in names:
        return NUMBERS
    return "" if not names else LIKELIHOODS if names[0] in SCALES else names[0].partition("-")[0]


class Vocabulary:
    """Tells answers from other texts, before the scale is certain. Without a scale, one `family` stands for it."""

    def __init__(
        self, scale: Scale | None, meanings: Mapping[str, str], family: str = "", shared: Collection[str] = ()
    ) -> None:
        self.terms, self.meanings = Terms(scale, meanings) if scale else None, meanings
        self.family, self.shared, self._said = family, shared, {plain_form(x): y for x, y in meanings.items()}
        self._known: dict[str, bool | None] = {}
        # A survey can have more comments than the cache of `family_of` holds.
        self._family_of = cache(family_of)

    def within(self, family: str, shared: Collection[str] = ()) -> "Vocabulary":
        narrower = Vocabulary(self.terms.scale if self.terms else None, self.meanings, family, shared)
        narrower._family_of = self._family_of
        return narrower

    def rates(self, text: str) -> bool | None:
        """None for a text that is an answer but gives no rating, such as "cannot judge"."""
        if text not in self._known:
            self._known[text] = self._rates(text)
        return self._known[text]

    def _rates(self, text: str) -> bool | None:
        meant = self.terms.meaning(text) if self.terms else self._said.get(plain_form(text), gives_no_rating(text))
        if meant is not None:
            return None if meant in ("", BLANK, CANNOT_JUDGE) else True
        if text in self.shared:
            return True
        family = "" if self.terms else self._family_of(text)
        return bool(family) and self.family in ("", family)

    def may_rate(self, text: str) -> bool:
        """On this scale or any built-in one."""
        return bool(self.rates(text) or self._family_of(text))

    def order(self, texts: Collection[str]) -> dict[str, int]:
        """Each term's place on this scale, or else on the built-in one that has the most of these texts."""
        texts = sorted(texts)[:200]
        terms = self.terms or max(built_in().values(), key=lambda each: sum(bool(each.own_meaning(x)) for x in texts))
        places = {term.code: place for place, term in enumerate(terms.scale.terms)}
        return {text: places[code] for text in texts if (code := terms.own_meaning(text) or "") in places}
