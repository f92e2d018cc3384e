"""One event's arithmetic, step by step, so that an auditor can follow it with a calculator."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from aggregation.methods import pools
from aggregation.methods.answers.ratings import Ratings
from aggregation.methods.catalogue import METHODS
from aggregation.methods.computation import Computation, Part
from aggregation.methods.conversion import SCORES, AnchorLine, StatedRange
from aggregation.methods.evidence import on_scale
from aggregation.methods.in_words import scaled
from aggregation.methods.inputs import Inputs, Settings
from aggregation.methods.weights.weightings import columns
from fuzzy import Corners
from fuzzy.scales import CANNOT_JUDGE
from tabular import choose
from tabular.wording import gettext as _
from tabular.wording import gettext_noop

_FORMULAS = {
    "linear": gettext_noop("Σ share × corner, for each corner."),
    "linear-as-published": gettext_noop("Σ share × corner, divided by the number of experts who rated it."),
    "logarithmic": gettext_noop("Π corner^share, for each corner. Probabilities given as numbers pool as log odds."),
    "similarity": gettext_noop("Σ coefficient × corner, where coefficient = β × share + (1 − β) × relative agreement."),
    "dempster": gettext_noop("Multiply the masses, give each product to the intersection, and scale what survives."),
    "yager": gettext_noop("Multiply the masses and give each product to the intersection, or else the whole scale."),
    "dubois-prade": gettext_noop("Multiply the masses and give each product to the intersection, or else the union."),
    "murphy": gettext_noop("Average the masses of the n sources, then apply Dempster’s rule to n copies of that mean."),
    "deng": gettext_noop("Average the masses by each source’s support, then apply Dempster’s rule to n copies."),
    "median": gettext_noop("For each corner, the value with half of the shares on either side."),
    "cooke": gettext_noop("Σ share × distribution function; then read its quantiles."),
    "mixture": gettext_noop("Σ share × each expert’s own distribution; then its 0.5 %, 50 % and 99.5 % points."),
}
_MIXTURE_CUTS = gettext_noop("The α-cut runs from the mixture’s α/2 point to its 1 − α/2 point, within these ends.")


@dataclass(frozen=True)
class Step:
    title: str
    formula: str
    result: str


@dataclass(frozen=True)
class Contribution:
    """`figures` follows the working's `headings`. `corners` is the answer as a trapezoid, if it counted."""

    expert: str
    answer: str
    figures: tuple[str, ...]
    corners: Corners | None


@dataclass(frozen=True)
class Working:
    in_words: bool
    headings: tuple[str, ...]
    rows: tuple[Contribution, ...]
    steps: tuple[Step, ...]


def explain(inputs: Inputs, settings: Settings, event: str) -> Working:
    row = choose({name: index for index, (name, _label) in enumerate(inputs.events)}, event)
    run = Computation(inputs, settings)
    if run.words and inputs.ratings and row < len(inputs.ratings.events):
        answers, figures = _in_words(run, run.words, inputs.ratings, row)
        part, steps = run.words, list(_word_steps(run, run.words, inputs.ratings, row))
        corners = inputs.ratings.votes.trapezoids[inputs.ratings.votes.span[row]]
    else:
        assert run.numbers
        assert run.triangles
        part, row = run.numbers, row - (len(run.words.corners) if run.words else 0)
        answers, figures, steps = _in_numbers(run, part, row)
        corners = run.triangles.corners[~run.triangles.estimates.seeds][row][:, [0, 1, 1, 2]]
    weights = run.weights.overall[columns(inputs, part.experts)]
    rows = tuple(
        Contribution(
            expert,
            answers[k],
            (_figure(weights[k]), *(column[k] if counted else "" for column in figures.values())),
            tuple(corners[k].tolist()) if counted else None,
        )
        for k, (expert, counted) in enumerate(zip(part.experts, part.shares[row] > 0, strict=True))
    )
    return Working(part is run.words, (_("Weight"), *figures), rows, tuple(steps))


def _named(method: str) -> tuple[str, str]:
    return _(METHODS[method].title), _(_FORMULAS.get(method, METHODS[method].summary))


def _figure(value: float) -> str:
    return f"{value:.5g}"


def _tuple(values: Iterable[float]) -> str:
    return f"({', '.join(map(_figure, values))})"


def _in_words(run: Computation, part: Part, ratings: Ratings, row: int) -> tuple[list[str], dict[str, list[str]]]:
    votes, terms = ratings.votes, ratings.scale.terms
    answers = []
    for k, text in enumerate(ratings.answers[row]):
        words = _(" to ").join(terms[end].label for end in dict.fromkeys(votes.spans[votes.span[row, k]]))
        answers.append({"": "", CANNOT_JUDGE: _("Cannot judge")}.get(text, words))
    shares = scaled(run.weights.overall[columns(run.inputs, ratings.experts)] * votes.rated[row])
    if part.pooled and part.pooled.sources:
        values = {_("Confidence"): votes.confidence[row], _("Mass on the answer"): part.pooled.sources.strength[row]}
        if run.settings.method == "deng":
            values[_("Support")] = scaled(on_scale.supports(part.pooled.sources)[row])
        return answers, {heading: list(map(_figure, column)) for heading, column in values.items()}
    values = {_("Share"): shares}
    if "beta" in METHODS[run.settings.method].reads:
        agreement = pools.relative_agreement(votes.trapezoids, votes.tally(part.shares > 0)[[row]])
        values |= {_("Relative agreement"): agreement[0, votes.span[row]], _("Coefficient"): part.shares[row]}
    figures = {heading: list(map(_figure, column)) for heading, column in values.items()}
    return answers, figures | {"a, b, c, d": list(map(_tuple, votes.trapezoids[votes.span[row]]))}


def _word_steps(run: Computation, part: Part, ratings: Ratings, row: int) -> Iterator[Step]:
    if not part.counts[row]:
        return
    method, formula = _named(run.settings.method)
    if ratings.scale.is_stated and run.settings.method == "logarithmic":
        formula = _named("linear")[1]
    corners, score = part.corners[row], part.scores[row]
    if part.pooled and (sources := part.pooled.sources) and (body := part.pooled.body):
        yield Step(
            _("Masses"),
            _("R × weight / heaviest weight × confidence goes to each answer, and the rest to the whole scale."),
            f"R = {run.settings.reliability:g}",
        )
        conflicts = _("K = {joint} jointly; {pairwise} between two experts, on average")
        yield Step(
            _("Conflict"),
            _("The mass of the combinations in which the answers have no term in common."),
            conflicts.format(joint=_figure(sources.conflict[row]), pairwise=_figure(sources.pairwise_conflict[row])),
        )
        if math.isnan(corners[0]):
            return
        masses: dict[str, float] = {}
        for members, mass in zip(body.members, body.masses[row], strict=True):
            codes = ", ".join(ratings.scale.terms[index].code for index in np.flatnonzero(members))
            name = _("whole scale") if members.all() else f"{{{codes}}}"
            masses[name] = masses.get(name, 0) + mass
        shown = sorted(((mass, name) for name, mass in masses.items() if mass >= 5e-6), reverse=True)
        yield Step(method, formula, "; ".join(f"{name}:\u00a0{mass:.5f}" for mass, name in shown))
        method, formula = _("Fuzzy number"), _("Share each mass equally among its terms, then Σ that share × term.")
    yield Step(method, formula, f"(a, b, c, d) = {_tuple(corners)}")
    if math.isnan(score):
        return
    scoring = {
        "left-right": "(d / (1 + d − c) + b / (1 + b − a)) / 2",
        "centroid": "(d² + cd + c² − b² − ab − a²) / (3 (d + c − b − a))",
    }
    if is_spread := METHODS[run.settings.method].is_spread:
        yield Step(_("Median score"), "b", f"FPS = {_figure(score)}")
    else:
        yield Step(_(SCORES[run.settings.score].title), scoring[run.settings.score], f"FPS = {_figure(score)}")
    conversion = "10^(−2.301 × ∛((1 − FPS) / FPS))" if run.settings.conversion == "onisawa" else "FPS"
    if isinstance(line := part.convert, AnchorLine):
        conversion = f"10^({_figure(line.intercept)} + {_figure(line.slope)} × FPS)"
        if part.ends is not None:
            conversion = _("The median of {line}, with the line’s prediction error.").format(line=conversion)
    elif isinstance(line, StatedRange):
        conversion = f"{_figure(line.lowest)} × {_figure(line.highest / line.lowest)}^FPS"
        conversion = f"1 − exp(−{conversion})" if line.per_year else conversion
    yield Step(_("Probability"), conversion, f"P = {_figure(part.probabilities[row])}")
    if is_spread:
        yield Step(_("Fuzzy probability"), _(_MIXTURE_CUTS), _tuple(run.supports[row]))
    else:
        yield Step(_("Fuzzy probability"), _("The same conversion of a, b, c and d."), _tuple(part.convert(corners)))


def _in_numbers(run: Computation, part: Part, row: int) -> tuple[list[str], dict[str, list[str]], list[Step]]:
    assert run.triangles
    given = run.triangles.estimates
    place = np.flatnonzero(~given.seeds)[row]
    question = given.questions[place]
    width = len(given.levels) if question.form == "quantiles" else 3
    answers = [
        ", ".join(map(_figure, values[:width])) if answered else ""
        for values, answered in zip(given.values[place], given.answered[place], strict=True)
    ]
    figures, steps = {_("Share"): list(map(_figure, scaled(part.shares[row])))}, []
    name = run.settings.numeric_method or ""
    if question.form == "estimate":
        name = "linear" if METHODS[name].needs_quantiles else name
        figures[_("Confidence")] = ["" if math.isnan(each) else _figure(each) for each in given.values[place, :, 3]]
    if question.form == "estimate" and not METHODS[name].is_spread:
        figures[_("At the common level")] = list(map(_tuple, run.triangles.corners[place]))
        space = _("in log odds") if question.measure.probability else _("in logs") if question.measure.log else ""
        formula = _("best + (end − best) × S / confidence, for each end") + (f", {space}." if space else ".")
        steps.append(Step(_("Common confidence level"), formula, f"S = {run.settings.level:g}"))
    if not math.isnan(part.scores[row]):
        triangle = _("(lowest, best, highest) = {values}").format(values=_tuple(part.corners[row, [0, 1, 3]]))
        steps.append(Step(*_named(name), triangle))
    if not math.isnan(part.probabilities[row]):
        formula = _("That triangle is the fuzzy probability, and its peak the point value.")
        formula = _(_MIXTURE_CUTS) if METHODS[name].is_spread else formula
        steps.append(Step(_("Probability"), formula, f"P = {_figure(part.probabilities[row])}"))
    return answers, figures, steps
