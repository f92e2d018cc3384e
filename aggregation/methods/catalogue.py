"""Every method of aggregation. The forms, the command line, the comparison and the exports all read this table."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from aggregation.methods import in_numbers, in_words
from aggregation.methods.answers.ratings import Mask, Votes
from aggregation.methods.conversion import STATED
from aggregation.methods.evidence import on_scale
from aggregation.methods.inputs import Settings
from fuzzy import FloatArray
from tabular import Caveat, InputError, choose
from tabular.wording import gettext as _
from tabular.wording import gettext_noop, listing


@dataclass(frozen=True)
class Method:
    """A method with a `caveat` is not for decisions. One that `sharpens` counts each expert as independent evidence.

    With `is_spread`, the fuzzy probability is the panel's spread and the point value its median.
    """

    title: str
    summary: str
    words: Callable[[Votes, FloatArray, Settings], in_words.Pooled] | None = None
    numbers: Callable[[in_numbers.Triangles, FloatArray, Mask], FloatArray] | None = None
    caveat: Caveat | None = None
    reads: tuple[str, ...] = ()
    sharpens: bool = False
    needs_quantiles: bool = False
    is_spread: bool = False

    def suits_numbers(self, forms: set[str]) -> bool:
        return self.numbers is not None and bool(forms & {"quantiles", *([] if self.needs_quantiles else ["estimate"])})


def _rule(title: str, summary: str, rule: Callable[[on_scale.Sources], on_scale.Body], *, sharpens: bool) -> Method:
    return Method(title, summary, partial(in_words.by_rule, rule), reads=("reliability",), sharpens=sharpens)


METHODS = {
    "linear": Method(
        gettext_noop("Linear pool"),
        gettext_noop("The weighted mean of the answers. The usual choice."),
        in_words.linear,
        in_numbers.linear,
    ),
    "linear-as-published": Method(
        gettext_noop("Linear pool as published"),
        gettext_noop("The same mean divided by the number of experts. Only for reproducing papers that do so."),
        in_words.linear_as_published,
        caveat=Caveat(
            "panel-size",
            gettext_noop(
                "This pool divides the weighted mean by the number of experts (Eq. 9 of Qin et al. 2024), so "
                "its probabilities fall as the panel grows, even when every expert gives the same answer. "
                "Use it to reproduce published figures, and the linear pool for decisions."
            ),
        ),
    ),
    "logarithmic": Method(
        gettext_noop("Logarithmic pool"),
        gettext_noop("The weighted geometric mean. Suits numbers that span decades; a low answer pulls hard."),
        in_words.logarithmic,
        in_numbers.logarithmic,
    ),
    "similarity": Method(
        gettext_noop("Similarity pool"),
        gettext_noop("A mean in which an answer counts for more the closer it is to the others."),
        in_words.similarity,
        reads=("beta",),
    ),
    "dempster": _rule(
        gettext_noop("Dempster’s rule"),
        gettext_noop("Keeps what the experts agree on. For a few independent experts."),
        on_scale.dempster,
        sharpens=True,
    ),
    "yager": _rule(
        gettext_noop("Yager’s rule"),
        gettext_noop("Counts disagreement as ignorance. For two or three experts."),
        on_scale.yager,
        sharpens=False,
    ),
    "dubois-prade": _rule(
        gettext_noop("Dubois-Prade rule"),
        gettext_noop("Where experts disagree, holds that one of them is right. For two or three experts."),
        on_scale.dubois_prade,
        sharpens=False,
    ),
    "murphy": _rule(
        gettext_noop("Murphy’s rule"),
        gettext_noop("Averages the evidence before combining it, so that no one expert can veto."),
        on_scale.murphy,
        sharpens=True,
    ),
    "deng": _rule(
        gettext_noop("Deng’s rule"),
        gettext_noop("Murphy’s rule with less weight on experts who stand apart."),
        on_scale.deng,
        sharpens=True,
    ),
    "median": Method(
        gettext_noop("Median"),
        gettext_noop("The weighted median of the numbers. One extreme answer does not move it."),
        numbers=in_numbers.median,
    ),
    "cooke": Method(
        gettext_noop("Cooke’s mixture"),
        gettext_noop("Mixes the experts’ whole distributions, so that disagreement widens the range."),
        numbers=in_numbers.mixture,
        needs_quantiles=True,
    ),
    "mixture": Method(
        gettext_noop("Mixture"),
        gettext_noop("The panel’s whole spread, with its median as the point value. As wide as the panel’s doubt."),
        in_words.mixture,
        in_numbers.spread,
        is_spread=True,
    ),
}


def for_words(forms: set[str]) -> list[str]:
    """A method that is not for decisions only reproduces papers, and none of those has stated ranges."""
    suiting = {name: method for name, method in METHODS.items() if method.words and "words" in forms}
    return [name for name, method in suiting.items() if not (method.caveat and "stated" in forms)]


def for_numbers(forms: set[str]) -> list[str]:
    return [name for name, method in METHODS.items() if method.suits_numbers(forms)]


def resolved(settings: Settings, forms: set[str]) -> Settings:
    """The settings as they apply to answers of these forms, so that two which give one result are equal.

    Beside answers in words, numbers take the linear pool if `method` does not suit them.
    """
    words, numbers = for_words(forms), for_numbers(forms)
    method = choose(METHODS, settings.method)
    numeric = settings.numeric_method or (settings.method if not words or settings.method in numbers else "linear")
    for name, suiting in ((settings.method, words), (numeric, numbers)):
        if suiting and name not in suiting:
            cause = _("{method} does not suit these answers. Choose from {names}.")
            raise InputError(cause.format(method=_(choose(METHODS, name).title), names=listing(suiting)))
    if "stated" in forms:
        settings = replace(settings, score="centroid", conversion=STATED)
    elif words and settings.conversion == STATED:
        raise InputError(_("The scale of these answers states no ranges, so its words need a conversion."))
    read = [*method.reads, *["score"] * (not method.is_spread), "conversion"] if words else []
    read += ["level"] if "estimate" in forms else []
    plain = Settings(settings.method if words else numeric, settings.weighting, numeric if numbers else None)
    return replace(plain, **{name: getattr(settings, name) for name in read})
