"""Which built-in scale a file's answers are on, where the user has named none."""

from collections.abc import Collection, Mapping

from aggregation.methods.readers.words.terms import (
    NUMBERS,
    OPTION_CODE,
    Terms,
    built_in,
    family_of,
    gives_no_rating,
    parts_of,
    plain_form,
)
from fuzzy import SCALES, Scale
from fuzzy.opinion_scales import OPINION_SCALES, WORDED
from tabular import fold
from tabular.choices import BLANK
from tabular.wording import gettext as _

# A scale of five words has all the others too, so only these show that the experts saw seven.
_TELLING = {"qin-7": {"RS", "RL"}, "common-7": {"FL", "FH"}, "decades": {"1", "2", "3"}}
_SOMEWHAT = {"somewhat agree": "agree", "somewhat disagree": "disagree"}


def _ratings_among(texts: Collection[str], meanings: Mapping[str, str]) -> set[str]:
    """What the texts stand for, without the blanks and abstentions."""
    said = {plain_form(text): meant for text, meant in meanings.items()}
    meant = {said.get(plain_form(text), text) for text in texts}
    return {text for text in meant if gives_no_rating(text) is None and fold(text) != BLANK}


def implied_meanings(
    texts: Collection[str], meanings: Mapping[str, str], scale: Scale | None, *, is_survey: bool
) -> dict[str, str]:
    """The user's meanings, with those that the answers as a whole show.

    LimeSurvey's AO03 is 3. In "1 – Strongly agree" it is the words that count, if every answer has words.
    """
    rated, found = _ratings_among(texts, meanings), {}
    codes = {text: match[1] for text in rated if is_survey and (match := OPTION_CODE.fullmatch(text))}
    if codes and all(text in codes or text.isdecimal() for text in rated):
        found = {x: number for x, number in codes.items() if not scale or Terms(scale).meaning(x) is None}
    elif (numbered := _numbered_words(rated)) and (not scale or scale.name in WORDED):
        worded = [Terms(scale)] if scale else [built_in()[name] for name in WORDED]
        if any(_keeps_steps(numbered, terms) for terms in worded):
            found = {text: words for text, (_number, words) in numbered.items()}
    known = {text: meant for text, meant in found.items() if not scale or Terms(scale).meaning(meant)}
    return known | dict(meanings)


def _numbered_words(rated: Collection[str]) -> dict[str, tuple[int, str]]:
    """Each answer's number and words, or nothing unless every answer has both."""
    found = {}
    for text in rated:
        number, words = sorted(parts_of(text) or ("", ""), key=len)
        if not number.isdecimal() or len(number) > 2:
            return {}
        found[text] = int(number), words
    return found


def _keeps_steps(numbered: Mapping[str, tuple[int, str]], terms: Terms) -> bool:
    """Whether the numbers count this scale's terms, from either end, and are not the steps of a finer one."""
    places, size = {term.code: place for place, term in enumerate(terms.scale.terms)}, len(terms.scale.terms)
    found = [(number, places.get(terms.own_meaning(words) or "")) for number, words in numbered.values()]
    pairs = [(number, place) for number, place in found if place is not None]
    upward, downward = {x - y for x, y in pairs}, {x + y for x, y in pairs}
    return len(pairs) == len(found) and (upward in ({0}, {1}) or downward in ({size - 1}, {size}))


def guess_scale(
    texts: Collection[str], meanings: Mapping[str, str], *, opinions: bool, is_survey: bool = False
) -> tuple[Scale, dict[str, str], str]:
    """The one scale that these answers can be on, with the meanings that go with it and a remark on the guess.

    Without `opinions`, it must be one of likelihoods. Where none fits, it is the nearest, which gives the most useful
    errors. Where the answers leave it open, ValueError says why.
    """
    rated = _ratings_among(texts, meanings)
    plain = set(map(plain_form, rated))
    if plain & _SOMEWHAT.keys() and not plain & set(_SOMEWHAT.values()):
        # Qualtrics's five steps have "somewhat" where others have the bare word.
        scale, _none, remark = guess_scale([_SOMEWHAT.get(plain_form(x), x) for x in rated], {}, opinions=opinions)
        said = {text: _SOMEWHAT.get(plain_form(meant), meant) for text, meant in meanings.items()}
        return scale, _SOMEWHAT | said, remark
    # Bare numbers do not show that the experts saw words or stated ranges.
    in_words = any(map(str.isalpha, "".join(rated)))
    every = {name: x for name, x in built_in().items() if name == "five-point" or (in_words and name != "0-10")}
    sample = sorted(rated)[:1_000]
    fits = {name: _misfit(sample, terms) for name, terms in every.items()}
    if fitting := [name for name, fit in fits.items() if fit == min(fits.values()) < 2]:
        used = {code for text in sample for code in (every[fitting[0]].own_meaning(text) or "").split("..")}
        scale, remark = _among(fitting, used, opinions, in_words)
    elif all(family_of(text) == NUMBERS for text in rated):
        scale, remark = _numbered(rated, opinions, is_plain=not in_words and not is_survey)
    else:
        allowed = [terms for name, terms in every.items() if opinions or name in SCALES]
        scale, remark = min(allowed, key=lambda x: sum(x.strangeness(text) == 2 for text in sample)).scale, ""
    return scale, dict(meanings), remark


def _misfit(rated: Collection[str], terms: Terms) -> int:
    """0 if all the answers are the scale's own, 1 if all but numbers beside the words that count its terms, else 2."""
    worst = max((terms.strangeness(text) for text in rated), default=0)
    strange = [text for text in rated if terms.strangeness(text)] if worst == 1 else []
    return 2 if strange and not _keeps_steps(_numbered_words(strange), terms) else worst


def _among(fitting: list[str], used: set[str], opinions: bool, in_words: bool) -> tuple[Scale, str]:
    name = fitting[0]
    if name in WORDED and not opinions:
        raise ValueError(
            _(
                "these answers are opinions, and no likelihoods; “tholos consensus” reads them, or say what each "
                "means on a scale of likelihoods"
            )
        )
    if name == "agree-4" and "agree-5" in fitting:
        if used & {"1", "2"} and used & {"3", "4"}:
            raise ValueError(
                _(
                    "nobody answered “neither”, so the scale may be agree-4 or agree-5; choose the one that the "
                    "experts were offered"
                )
            )
        return WORDED["agree-5"], _(
            "the answers were read on a scale of five steps; if it had four or seven, name it as agree-4 or agree-7"
        )
    if name in WORDED:
        return WORDED[name], ""
    if len(fitting) > 1:
        # VL is very large on one scale and very low on another.
        cause = _(
            "the answers fit more than one scale ({scales}), which give different probabilities; choose the one that "
            "the experts were offered"
        )
        raise ValueError(cause.format(scales="; ".join(_described(x) for x in fitting if x in SCALES)))
    if not used & _TELLING.get(name, used):
        cause = _(
            "the answers fit the scale {scale}, but would fit one of fewer terms too; choose or give the scale that "
            "the experts were offered"
        )
        raise ValueError(cause.format(scale=f"({_described(name)})"))
    is_sure = in_words or "5" in used
    return SCALES[name], "" if is_sure else _(
        "the answers were read as ratings from 1 to 5, though nobody gave a 5; if the scale is another, name it"
    )


def _described(name: str) -> str:
    return f"{name}: {' / '.join(term.label for term in SCALES[name].terms)}"


def _numbered(rated: set[str], opinions: bool, *, is_plain: bool) -> tuple[Scale, str]:
    """In a plain table, a digit above 5 is documented to mean 1 to 9. Elsewhere only an 8 or a 9 does."""
    numbers = {int(x) for text in rated for x in (built_in()["0-10"].own_meaning(text) or "").split("..")}
    low, high = min(numbers), max(numbers)
    if opinions and low > 0 and (5 if is_plain else 7) < high <= 9:
        return OPINION_SCALES["1-9"], _(
            "the answers were read as ratings from 1 to 9; if the scale is another, name it, such as 1-7 or 1-10"
        )
    if opinions and (low, high) in ((1, 5), (0, 10)):
        return OPINION_SCALES[f"{low}-{high}"], _("the answers were read as ratings from {low} to {high}").format(
            low=low, high=high
        )
    cause = (
        _(
            "the answers run from {low} to {high}, which does not tell the scale; name the one that the experts were "
            "offered, such as 1-7"
        )
        if opinions
        else _(
            "the answers are numbers from {low} to {high}, which do not tell the scale of likelihoods; name or give "
            "it. For ratings of opinion, use “tholos consensus”"
        )
    )
    raise ValueError(cause.format(low=low, high=high))
