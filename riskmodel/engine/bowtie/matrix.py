"""The risk matrix and its rule base. These field names are part of the stored format."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from aggregation.methods.conversion import Curve, centroid
from fuzzy import SCALES, FloatArray, Scale, Term, cut_ends
from fuzzy.overlap import greatest, shares, straightened
from riskmodel.engine.bowtie.results import ON_A_BORDER, Borders
from tabular import InputError, choose, fold
from tabular.wording import gettext as _
from tabular.wording import gettext_noop, listing, quoted

MAX_CLASSES = 10
ARITHMETICS = {
    "cuts": gettext_noop("Exact α-cuts"),
    "corners": gettext_noop("Corners multiplied, and joined by straight lines"),
}
CLASS_CONVERSIONS = {
    "panel": gettext_noop("Converted like the panel’s ratings, or else by Onisawa’s formula"),
    "onisawa": gettext_noop("Converted by Onisawa’s formula"),
    "direct": gettext_noop("Probabilities or frequencies, as they are written"),
}


def classes(name: str, rows: Sequence[tuple[str, Sequence[float]]]) -> Scale:
    """From each class's name and its three or four corners, the lowest class first."""
    if not 2 <= len(rows) <= MAX_CLASSES:
        raise InputError(_("list from 2 to {most} classes").format(most=MAX_CLASSES))
    for label, corners in rows:
        if len(corners) not in (3, 4) or not 0 < len(label) <= 200:
            raise InputError(_("{name} needs a name, and three or four corners").format(name=quoted(label)))
    terms = (Term(str(n), label, (x[0], x[1], x[-2], x[-1])) for n, (label, x) in enumerate(rows, start=1))
    return Scale(name, tuple(terms))


def place(name: str, names: Sequence[str]) -> int:
    """Where a name stands among these, in any letter case."""
    if fold(name) not in (known := list(map(fold, names))):
        raise InputError(_("{name} is not one of {names}").format(name=quoted(name), names=listing(names)))
    return known.index(fold(name))


def labels(scale: Scale) -> tuple[str, ...]:
    return tuple(term.label for term in scale.terms)


@dataclass(frozen=True)
class Rule:
    """A risk level is the product of one likelihood class and one severity class, each given by its place from 0."""

    level: str
    likelihood: int
    severity: int


_FIVE = SCALES["five-point"].terms
_LIKELIHOOD = classes("likelihood", [(term.label, term.corners) for term in _FIVE])
_SEVERITIES = ("Negligible", "Minor", "Moderate", "Major", "Catastrophic")
_SEVERITY = classes("severity", [(label, term.corners) for label, term in zip(_SEVERITIES, _FIVE, strict=True)])


@dataclass(frozen=True)
class Matrix:
    """`cells` holds the place of a level for each likelihood class and severity class. Without, the rules fill them."""

    likelihood: Scale = _LIKELIHOOD
    severity: Scale = _SEVERITY
    rules: tuple[Rule, ...] = tuple(Rule(term.label, n, n) for n, term in enumerate(_FIVE))
    cells: tuple[tuple[int, ...], ...] = ()
    conversion: str = "panel"
    arithmetic: str = "cuts"

    def __post_init__(self) -> None:
        choose(ARITHMETICS, self.arithmetic)
        choose(CLASS_CONVERSIONS, self.conversion)
        rows, columns = len(self.likelihood.terms), len(self.severity.terms)
        if not 2 <= len(set(map(fold, self.levels))) == len(self.rules) <= MAX_CLASSES or not all(self.levels):
            raise InputError(_("list from 2 to {most} risk levels, with different names").format(most=MAX_CLASSES))
        if not all(0 <= x.likelihood < rows and 0 <= x.severity < columns for x in self.rules):
            raise InputError(_("each risk level needs one of the likelihood classes and one of the severity classes"))
        for low, high in pairwise(self.rules):
            if high.likelihood < low.likelihood or high.severity < low.severity or _pair(low) == _pair(high):
                raise InputError(_("the level {0} must lie above {1}").format(quoted(high.level), quoted(low.level)))
        if not self.cells:
            return
        if [len(row) for row in self.cells] != [columns] * rows or not np.isin(
            self.cells, range(len(self.rules))
        ).all():
            raise InputError(_("the matrix needs a risk level for each likelihood class and each severity class"))
        if any((np.diff(self.cells, axis=axis) < 0).any() for axis in (0, 1)):
            raise InputError(_("a cell’s level cannot be lower than that of a less likely or less severe cell"))

    @property
    def levels(self) -> tuple[str, ...]:
        return tuple(rule.level for rule in self.rules)

    @cached_property
    def grid(self) -> tuple[tuple[int, ...], ...]:
        """The cells. One that the rules fill takes the level which its classes’ product overlaps most."""
        if self.cells:
            return self.cells
        shapes = Shapes(self, np.asarray)
        found = [[greatest(shapes.grade(x, y)[1]) for y in shapes.severity] for x in shapes.likelihood]
        return tuple(map(tuple, np.maximum.accumulate(np.maximum.accumulate(found, axis=0), axis=1).tolist()))


def _pair(rule: Rule) -> tuple[int, int]:
    return rule.likelihood, rule.severity


def borders_of(matrix: Matrix, convert: Curve) -> Borders:
    """A likelihood's point value is the middle of its core, and a severity's is its centroid."""
    rows, columns = matrix.likelihood.corners, matrix.severity.corners
    likelihood = convert(_borders(rows, rows[:, 1:3].mean(axis=1)))
    return Borders(tuple(likelihood.tolist()), tuple(_borders(columns, centroid(columns)).tolist()))


def _borders(corners: FloatArray, points: FloatArray) -> FloatArray:
    """Where each class (classes, 4) begins to fit better than the one below. A gap belongs to the class above it.

    Where that would put a class's own point value into another class, the border lies midway between the two points.
    """
    (c, d), (a, b) = corners[:-1, 2:].T, corners[1:, :2].T
    slopes = (d - c) + (b - a)
    height = np.clip(np.divide(d - a, slopes, out=np.zeros_like(slopes), where=slopes > 0), 0, 1)
    crossing = np.minimum(d - height * (d - c), b)
    separates = (points[:-1] * (1 + ON_A_BORDER) < crossing) & (crossing <= points[1:])
    return np.maximum.accumulate(np.where(separates, crossing, (points[:-1] + points[1:]) / 2))


class Shapes:
    """A matrix's classes and levels as α-cuts (each, 2, cuts), with its likelihoods converted."""

    def __init__(self, matrix: Matrix, convert: Curve) -> None:
        self.matrix = matrix
        self.likelihood = convert(np.stack(cut_ends(matrix.likelihood.corners), axis=1))
        self.severity = np.stack(cut_ends(matrix.severity.corners), axis=1)
        self.levels = np.array(
            [self._product(self.likelihood[x.likelihood], self.severity[x.severity]) for x in matrix.rules]
        )

    def _product(self, likelihood: FloatArray, severity: FloatArray) -> FloatArray:
        return straightened(likelihood * severity) if self.matrix.arithmetic == "corners" else likelihood * severity

    def grade(self, likelihood: FloatArray, severity: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The risk's α-cuts, and its membership in each level."""
        risk = self._product(likelihood, severity)
        return risk, shares(risk, self.levels)
