"""How a result changes with the method, with the weights, and without one expert or one seed question."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from aggregation.methods.catalogue import METHODS, for_numbers, for_words
from aggregation.methods.computation import Computation
from aggregation.methods.conversion import CONVERSIONS, SCORES
from aggregation.methods.cooke import fitting
from aggregation.methods.inputs import Inputs, Settings
from aggregation.methods.weights.weightings import WEIGHTINGS
from fuzzy import FloatArray
from fuzzy.tables.display import Display, Displayed
from tabular import InputError, choose
from tabular.wording import gettext as _
from tabular.wording import gettext_noop

MAX_ANSWERS_REFITTED = 500_000_000

Figures = tuple[float | None, ...]


@dataclass(frozen=True)
class Variant:
    """Each event's probability under one change, with the ends of its support. None stands for no value.

    An event that is too vague has ends but no probability. A variant that could not be computed has a `refusal`.
    `rates` holds each frequency's id, and its lowest, point and highest value a year.
    """

    name: str
    title: str
    settings: Settings
    probabilities: Figures = ()
    lowers: Figures = ()
    uppers: Figures = ()
    refusal: str = ""
    performance: fitting.Performance | None = None
    rates: tuple[tuple[str, Figures], ...] = ()

    @property
    def suits_decisions(self) -> bool:
        return METHODS[self.settings.method].caveat is None

    def probability_at(self, place: int) -> float | None:
        """Of the event at this place among the comparison's."""
        return None if self.refusal else self.probabilities[place]


@dataclass(frozen=True, repr=False)
class Comparison(Displayed[dict[str, float | None]]):
    """`base` is the aggregation itself, and `known` holds the anchors' own probabilities.

    These field names are part of the stored format.
    """

    subject: str
    events: tuple[str, ...]
    base: Variant
    variants: tuple[Variant, ...]
    known: tuple[tuple[str, float], ...] = ()

    def _display(self) -> Display:
        from aggregation import displays

        return displays.of_comparison(self)

    def _parts(self) -> Iterable[tuple[str, dict[str, float | None]]]:
        """Each event's probability in each case."""
        for place, event in enumerate(self.events):
            yield event, {case.name: case.probability_at(place) for case in self.variants}


def compare(inputs: Inputs, settings: Settings, subject: str = "methods") -> Comparison:
    """Aggregate again for each of the "methods" or "weights", or without each of the "experts" or "seeds"."""
    chosen = choose(SUBJECTS, subject)
    if not chosen.applies(inputs, settings):
        raise InputError(_(chosen.otherwise))
    base = Computation(inputs, settings)
    variants = tuple(chosen.variants(base, settings))
    scheme = WEIGHTINGS[settings.weighting].scheme
    performance = fitting.fit_cooke(inputs.estimates, scheme).decision_maker if scheme and inputs.estimates else None
    itself = _variant("", _("As computed"), base.settings, lambda: base, performance)
    events = tuple(event for event, _label in inputs.events)
    return Comparison(subject, events, itself, variants, tuple(sorted(inputs.anchors.items())))


def _variant(
    name: str,
    title: str,
    settings: Settings,
    compute: Callable[[], Computation],
    performance: fitting.Performance | None = None,
) -> Variant:
    def figures(values: FloatArray) -> Figures:
        return tuple(None if math.isnan(value) else value for value in values.tolist())

    try:
        run = compute()
    except InputError as error:
        return Variant(name, title, settings, refusal=str(error))
    lowers, uppers = map(figures, run.supports.T)
    rates = tuple((event, figures(values)) for event, values in run.rates.items())
    return Variant(name, title, run.settings, figures(run.probabilities), lowers, uppers, "", performance, rates)


def _by_method(base: Computation, settings: Settings) -> Iterator[Variant]:
    """A method changes the answers that it suits, and the others stay with the base's. Then the other steps."""
    words, numbers = for_words(base.inputs.forms), for_numbers(base.inputs.forms)
    for name in dict.fromkeys(words + numbers):
        other = replace(
            settings,
            method=name if name in words else base.settings.method,
            numeric_method=name if name in numbers else base.settings.numeric_method,
        )
        yield _variant(name, _(METHODS[name].title), other, partial(Computation, base.inputs, other))
    # The direct conversion is left out: it says what the scale means, which is not a matter of method.
    conversions = ["onisawa", *(["anchored"] if len(base.inputs.anchors) > 1 else [])]
    steps = [("score", name, SCORES[name].title) for name in SCORES if not METHODS[base.settings.method].is_spread]
    steps += [("conversion", name, CONVERSIONS[name].title) for name in conversions if settings.conversion != "direct"]
    for field, name, title in steps if words and "stated" not in base.inputs.forms else ():
        if getattr(settings, field) != name:
            other = replace(settings, **{field: name})  # type: ignore[arg-type]
            yield _variant(name, _(title), other, partial(Computation, base.inputs, other))


def _by_weighting(base: Computation, settings: Settings) -> Iterator[Variant]:
    for name, weighting in WEIGHTINGS.items():
        if weighting.is_offered(base.inputs):
            other = replace(settings, weighting=name)
            yield _variant(name, _(weighting.title), other, partial(Computation, base.inputs, other))


def _refits(base: Computation, leave: fitting.Leave) -> dict[str, fitting.Performance]:
    scheme = WEIGHTINGS[base.settings.weighting].scheme
    refits = fitting.robustness(base.inputs.estimates, scheme, leave)[1:] if scheme and base.inputs.estimates else []
    return {x.left_out[0]: fitting.Performance(x.calibration, x.information, x.information_all) for x in refits}


def _without_expert(base: Computation, settings: Settings) -> Iterator[Variant]:
    inputs = base.inputs
    if len(inputs.experts) ** 2 * len(inputs.events) > MAX_ANSWERS_REFITTED:
        cause = _("The panel is too large to leave out each expert: experts² × events may be at most {most:,}.")
        raise InputError(cause.format(most=MAX_ANSWERS_REFITTED))
    refits = _refits(base, "experts")
    for index, expert in enumerate(inputs.experts):
        compute = partial(Computation, inputs, settings, np.arange(len(inputs.experts)) != index, base.triangles)
        yield _variant(expert, _("Without {name}").format(name=expert), settings, compute, refits.get(expert))


def _without_seed(base: Computation, settings: Settings) -> Iterator[Variant]:
    given, refits = base.inputs.estimates, _refits(base, "items")
    assert given
    for row in np.flatnonzero(given.seeds):
        seed = given.questions[row].id
        rest = replace(
            given,
            questions=given.questions[:row] + given.questions[row + 1 :],
            answers=given.answers[:row] + given.answers[row + 1 :],
        )
        compute = partial(Computation, replace(base.inputs, estimates=rest), settings)
        yield _variant(seed, _("Without {name}").format(name=seed), settings, compute, refits.get(seed))


@dataclass(frozen=True)
class Subject:
    title: str
    variants: Callable[[Computation, Settings], Iterator[Variant]]
    applies: Callable[[Inputs, Settings], bool] = lambda inputs, settings: True
    otherwise: str = ""
    leaves_out: bool = False


SUBJECTS = {
    "methods": Subject(gettext_noop("Every method"), _by_method),
    "weights": Subject(gettext_noop("Every weighting"), _by_weighting),
    "experts": Subject(
        gettext_noop("Without each expert"),
        _without_expert,
        lambda inputs, settings: len(inputs.experts) > 1,
        gettext_noop("Leaving an expert out needs at least two."),
        leaves_out=True,
    ),
    "seeds": Subject(
        gettext_noop("Without each seed question"),
        _without_seed,
        lambda inputs, settings: WEIGHTINGS[settings.weighting].reads_seeds,
        gettext_noop("Seed questions matter only to score and performance weights."),
        leaves_out=True,
    ),
}
