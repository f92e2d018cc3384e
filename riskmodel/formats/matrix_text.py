"""A risk matrix from the words and numbers that a file or a form holds."""

from collections.abc import Mapping, Sequence

from fuzzy import Scale
from riskmodel.engine import Matrix, Rule
from riskmodel.engine.bowtie.matrix import classes, labels, place
from riskmodel.engine.fault_tree.expressions import written
from tabular import InputError
from tabular.numbers import parse_typed
from tabular.wording import gettext as _
from tabular.wording import quoted

# Each name with its list, the lowest first.
Rows = Mapping[str, Sequence[str]]


def read_classes(name: str, rows: Rows) -> Scale:
    try:
        corners = [[parse_typed(text, probability=True) for text in row] for row in rows.values()]
    except ValueError as error:
        raise InputError(str(error)) from error
    return classes(name, list(zip(rows, corners, strict=True)))


def read_rules(rows: Rows, likelihood: Scale, severity: Scale) -> tuple[Rule, ...]:
    if wrong := [name for name, row in rows.items() if len(row) != 2]:
        raise InputError(_("{name} needs a likelihood class and a severity class").format(name=quoted(wrong[0])))
    return tuple(Rule(x, place(row[0], labels(likelihood)), place(row[1], labels(severity))) for x, row in rows.items())


def read_cells(rows: Rows, likelihood: Scale, rules: Sequence[Rule]) -> tuple[tuple[int, ...], ...]:
    """The rows may come in any order."""
    levels, found = [rule.level for rule in rules], {place(name, labels(likelihood)): row for name, row in rows.items()}
    return tuple(tuple(place(level, levels) for level in found[row]) for row in sorted(found))


def rows_of(matrix: Matrix) -> dict[str, dict[str, tuple[str, ...]]]:
    """The likelihood classes, the severity classes, the levels and the cells, as the readers above take them."""
    likelihood, severity = labels(matrix.likelihood), labels(matrix.severity)
    return {
        "likelihood": _corners(matrix.likelihood),
        "severity": _corners(matrix.severity),
        "levels": {x.level: (likelihood[x.likelihood], severity[x.severity]) for x in matrix.rules},
        "cells": {x: tuple(matrix.levels[n] for n in row) for x, row in zip(likelihood, matrix.cells, strict=False)},
    }


def _corners(scale: Scale) -> dict[str, tuple[str, ...]]:
    rows = ((term.label, *term.corners) for term in scale.terms)
    return {label: tuple(map(written, (a, b, d) if b == c else (a, b, c, d))) for label, a, b, c, d in rows}
