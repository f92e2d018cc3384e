"""Working out an expression: as ranges for the α-cuts, or as random draws."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from statistics import NormalDist

import numpy as np

from fuzzy import ALPHAS, FloatArray, FuzzyProbability, cut_ends
from riskmodel.engine.fault_tree.expressions import Expression, Value, written
from tabular import InputError, fold
from tabular.wording import gettext as _

# What a question gives: a fuzzy probability, a fixed one, an interval, or ranges.
Input = FuzzyProbability | float | tuple[float, float] | FloatArray
# Ranges are (2, COLUMNS): the lower and upper ends of the point value, then of each α-cut.
COLUMNS = 1 + len(ALPHAS)


class Unanswered(InputError):
    """An expression needs a question that has no result."""


def _periodic_test(rate: FloatArray, interval: FloatArray, first: FloatArray, time: FloatArray) -> FloatArray:
    """Repair at a test is instant. At the very moment of one, the test has not yet happened."""
    since = np.mod(time - first, interval)
    return np.asarray(-np.expm1(-rate * np.where(time <= first, time, np.where(since == 0, interval, since))))


def _glm(on_demand: FloatArray, rate: FloatArray, repair: FloatArray, time: FloatArray) -> FloatArray:
    both = rate + repair
    return np.asarray(on_demand * np.exp(-both * time) - rate * np.expm1(-both * time) / np.where(both > 0, both, 1))


# Each is monotone in each argument that may be a range, so its extremes lie at the corners.
_FORMULAS: dict[str, Callable[..., FloatArray]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "min": np.minimum,
    "max": np.maximum,
    "exponential": lambda rate, time: -np.expm1(-rate * time),
    "glm": _glm,
    "periodic_test": _periodic_test,
}
TIMED = {"exponential": 2, "glm": 4, "periodic_test": 4}


def _lognormal(
    random: np.random.Generator, count: int, mean: FloatArray, factor: FloatArray, *level: FloatArray
) -> FloatArray:
    sigma = np.log(factor) / NormalDist().inv_cdf(float(np.mean(level[0])) if level else 0.95)
    return np.asarray(mean * np.exp(sigma * random.standard_normal(count) - sigma**2 / 2))


@dataclass(frozen=True)
class _Distribution:
    is_valid: Callable[..., bool]
    mean: Callable[..., float]
    draw: Callable[..., FloatArray]


DISTRIBUTIONS = {
    "lognormal": _Distribution(
        lambda mean, ef, level=0.95: mean > 0 and ef >= 1 and 0.5 < level < 1, lambda *x: x[0], _lognormal
    ),
    "normal": _Distribution(lambda mean, sd: sd >= 0, lambda mean, sd: mean, lambda g, n, *x: g.normal(*x, n)),
    "uniform": _Distribution(lambda a, b: a <= b, lambda a, b: (a + b) / 2, lambda g, n, *x: g.uniform(*x, n)),
    "beta": _Distribution(lambda a, b: min(a, b) > 0, lambda a, b: a / (a + b), lambda g, n, *x: g.beta(*x, n)),
    "gamma": _Distribution(lambda k, s: min(k, s) > 0, lambda k, s: k * s, lambda g, n, *x: g.gamma(*x, n)),
}


def ranges_of(given: Input) -> FloatArray:
    if isinstance(given, np.ndarray):
        return given
    if not isinstance(given, FuzzyProbability):
        return np.array(given if isinstance(given, tuple) else (given, given), dtype=float)[:, None].repeat(COLUMNS, 1)
    if [cut.alpha for cut in given.alpha_cuts] != ALPHAS.tolist():
        raise InputError(_("a fuzzy probability needs an α-cut at each of 0, 0.05, … 1"))
    return np.array(
        [[given.probability, *(getattr(cut, end) for cut in given.alpha_cuts)] for end in ("lower", "upper")]
    )


def fuzzy_ranges(corners: Sequence[float]) -> FloatArray:
    """Of a triangle or a trapezoid. Its point value is the middle of its core."""
    a, b, c, d = corners[0], corners[1], corners[-2], corners[-1]
    return np.hstack([[[(b + c) / 2]] * 2, cut_ends(np.array([a, b, c, d]))])


class Valuation:
    """`parameters` lists each after those that it uses. A distribution counts as its mean."""

    def __init__(self, parameters: Mapping[str, Value], mission_time: float, results: Mapping[str, Input]) -> None:
        self.parameters, self.mission_time = parameters, mission_time
        self.results = {fold(name): result for name, result in results.items()}
        self.known: dict[str, FloatArray | InputError] = {}
        for name, value in parameters.items():
            try:
                self.known[name] = self.ranges(value)
            except InputError as error:
                self.known[name] = error

    def ranges(self, value: Value) -> FloatArray:
        if not isinstance(value, Expression):
            return np.full((2, COLUMNS), float(value))
        if value.kind == "mission_time":
            return self.ranges(self.mission_time)
        if value.kind == "parameter":
            if isinstance(known := self.known[value.name], InputError):
                raise known
            return known
        if value.kind == "question":
            if fold(value.name) not in self.results:
                raise Unanswered(value.name)
            return ranges_of(self.results[fold(value.name)])
        arguments = [self.ranges(each) for each in self.arguments(value)]
        fixed = [float(each[0, 0]) for each in arguments if each.min() == each.max()]
        if value.kind not in _FORMULAS:
            if len(fixed) < len(arguments):
                raise _fault(value, _("its values must be fixed numbers"))
            return self._of_numbers(value, fixed)
        if value.kind == "/" and arguments[1].min() <= 0 <= arguments[1].max():
            raise _fault(value, _("it can divide by 0"))
        if value.kind in TIMED and min(each.min() for each in arguments) < 0:
            raise _fault(value, _("a rate or a time is negative"))
        if value.kind == "glm" and arguments[0].max() > 1:
            raise _fault(value, _("its first value is the probability of failing on demand, and cannot exceed 1"))
        if value.kind == "periodic_test" and (any(np.ptp(each) for each in arguments[1:]) or not arguments[1].all()):
            raise _fault(value, _("its times must be fixed, and its interval above 0"))
        with np.errstate(over="ignore", invalid="ignore"):
            corners = np.array([_FORMULAS[value.kind](*corner) for corner in product(*arguments)])
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    def arguments(self, value: Expression) -> tuple[Value, ...]:
        return (
            (*value.arguments, self.mission_time)
            if len(value.arguments) < TIMED.get(value.kind, 0)
            else value.arguments
        )

    def _of_numbers(self, value: Expression, numbers: list[float]) -> FloatArray:
        if distribution := DISTRIBUTIONS.get(value.kind):
            if not distribution.is_valid(*numbers):
                raise _fault(value, _("these values give no such distribution"))
            return self.ranges(distribution.mean(*numbers))
        if numbers != sorted(numbers) or not all(map(math.isfinite, numbers)):
            raise _fault(value, _("its values must rise from the lowest to the highest"))
        return fuzzy_ranges(numbers) if value.kind == "fuzzy" else ranges_of((numbers[0], numbers[1]))


def _fault(value: Expression, cause: str) -> InputError:
    return InputError(f"{written(value)}: {cause}")


def points(valuation: Valuation, value: Value, questions: Mapping[str, FloatArray]) -> FloatArray:
    """A value (vectors) at each vector of the questions' probabilities, whose keys are folded; () if it is fixed."""
    if isinstance(value, Expression):
        if value.kind == "question" and fold(value.name) in questions:
            return questions[fold(value.name)]
        if value.kind == "parameter" and isinstance(valuation.known[value.name], InputError):
            return points(valuation, valuation.parameters[value.name], questions)
        if value.kind in _FORMULAS:
            with np.errstate(all="ignore"):
                return _FORMULAS[value.kind](*(points(valuation, x, questions) for x in valuation.arguments(value)))
    return np.asarray(valuation.ranges(value)[:, 0].mean())


class Draws:
    """One batch of random values. A parameter or a question is drawn once, however many events use it.

    `answers` draws a question from the experts' own answers, by its folded id. Where it gives none, the question's
    result is drawn like a fuzzy number.
    """

    def __init__(
        self,
        valuation: Valuation,
        random: np.random.Generator,
        count: int,
        answers: Callable[[str], FloatArray | None] | None = None,
    ) -> None:
        self.valuation, self.random, self.count, self.answers = valuation, random, count, answers
        self.known: dict[tuple[str, str], FloatArray] = {}
        for name, value in valuation.parameters.items():
            if not isinstance(valuation.known[name], InputError):
                self.known["parameter", name] = self.of(value)

    def of(self, value: Value) -> FloatArray:
        """Shape (count), or () for what is fixed."""
        if not isinstance(value, Expression) or value.kind == "mission_time":
            return np.array(self.valuation.mission_time if isinstance(value, Expression) else value)
        if value.kind in ("parameter", "question"):
            key = (value.kind, fold(value.name) if value.kind == "question" else value.name)
            if key not in self.known:
                given = self.answers(key[1]) if self.answers and value.kind == "question" else None
                self.known[key] = self.within(self.valuation.ranges(value)) if given is None else given
            return self.known[key]
        if value.kind in ("interval", "fuzzy"):
            return self.within(self.valuation.ranges(value))
        arguments = [self.of(each) for each in self.valuation.arguments(value)]
        try:
            with np.errstate(all="ignore"):
                if value.kind in _FORMULAS:
                    return _FORMULAS[value.kind](*arguments)
                return DISTRIBUTIONS[value.kind].draw(self.random, self.count, *arguments)
        except ValueError as error:
            raise _fault(value, _("some draws of its values give no such distribution")) from error

    def within(self, ranges: FloatArray) -> FloatArray:
        """A random α, then a uniform value in that cut: the pignistic transform of a fuzzy number."""
        alphas, places = self.random.random((2, self.count))
        lower, upper = (np.interp(alphas, ALPHAS, ends[1:]) for ends in ranges)
        return np.asarray(lower + places * (upper - lower))
