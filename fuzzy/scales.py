"""Linguistic scales: the words that experts choose from, and the trapezoid behind each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from fuzzy.numbers import Corners, FloatArray
from tabular import InputError, Layout, Problem, Source, fold, read_table
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

MAX_TERMS = 15
CANNOT_JUDGE = "cannot judge"

LAYOUT = Layout(
    "scale",
    columns={"term": ["code"], "label": ["name", "words"], "a": [], "b": [], "c": [], "d": []},
    required=[["term", "a", "b", "c"]],
)


@dataclass(frozen=True)
class Term:
    code: str
    label: str
    corners: Corners


@dataclass(frozen=True)
class Scale:
    """Terms from the least likely to the most."""

    name: str
    terms: tuple[Term, ...]

    def __post_init__(self) -> None:
        if faults := _faults(self.terms):
            raise InputError(*(f"{self.terms[index].code}: {cause}" for index, cause in faults))

    @cached_property
    def corners(self) -> FloatArray:
        """Shape (terms, 4)."""
        return np.array([term.corners for term in self.terms], dtype=float)

    @property
    def wording(self) -> str:
        """Its name and its terms, for choosing it from a list."""
        return f"{self.name}: {', '.join(term.label for term in self.terms)}"

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {fold(name): index for index, term in enumerate(self.terms) for name in (term.code, term.label)}

    def span(self, answer: str) -> tuple[int, int]:
        """Positions of the lowest and highest term of an answer: a code, a label or a range such as S..M."""
        # Autocorrect makes an ellipsis of dots, and pandas writes the code 3 as 3.0.
        ends = [answer] if fold(answer) in self._positions else answer.replace("…", "..").split("..", 1)
        positions = []
        for end in map(fold, ends):
            position = self._positions.get(end, self._positions.get(end.removesuffix(".0").removesuffix(",0")))
            if position is None:
                cause = _("{answer} is not a term of the scale {scale} ({terms})")
                terms = listing((term.code for term in self.terms), MAX_TERMS)
                raise InputError(cause.format(answer=quoted(answer), scale=quoted(self.name), terms=terms))
            positions.append(position)
        return min(positions), max(positions)

    def trapezoid(self, answer: str) -> Corners:
        """A range takes its left side from its lowest term and its right side from its highest."""
        low, high = (self.terms[position].corners for position in self.span(answer))
        return (low[0], low[1], high[2], high[3])

    def spelling(self, answer: str) -> str:
        """An answer in codes."""
        return "..".join(self.terms[position].code for position in sorted(set(self.span(answer))))


def _faults(terms: Sequence[Term]) -> list[tuple[int, str]]:
    faults = []
    owners: dict[str, int] = {}
    for index, term in enumerate(terms):
        a, b, c, d = term.corners
        before = terms[index - 1].corners
        if not 0 <= a <= b <= c <= d <= 1:
            faults.append((index, _("the corners must be in order from 0 to 1: 0 ≤ a ≤ b ≤ c ≤ d ≤ 1")))
        elif index and (b + c < before[1] + before[2] or term.corners == before):
            faults.append((index, _("the term must lie above {other}").format(other=terms[index - 1].code)))
        for name in dict.fromkeys((term.code, term.label)):
            if fold(name) == CANNOT_JUDGE:
                faults.append((index, _("“cannot judge” is always offered, and cannot be a term")))
            elif owners.setdefault(fold(name), index) != index:
                faults.append((index, _("{name} names two terms").format(name=quoted(name))))
    return faults


def read_scale(file: Source | Path | str, notes: list[str] | None = None) -> Scale:
    """Read `term,label,a,b,c,d` in any order of rows. Without `d`, a term is the triangle (a, b, c)."""
    table = read_table(file, LAYOUT)
    columns = "abcd" if "d" in table.columns else "abbc"
    found = []
    for code, row in table.by_name("term").items():
        numbers = {column: table.number(row, column) for column in dict.fromkeys(columns)}
        a, b, c, d = (numbers[column] or 0.0 for column in columns)
        found.append((Term(code, row["label"] or code, (a, b, c, d)), row))
    if not 2 <= len(table.rows) <= MAX_TERMS:
        table.complain(None, None, _("a scale has from 2 to {most} terms").format(most=MAX_TERMS))
    table.check()
    found.sort(key=lambda pair: (pair[0].corners[1] + pair[0].corners[2], pair[0].corners))
    terms = tuple(term for term, _row in found)
    for index, cause in _faults(terms):
        table.complain(found[index][1], None, cause)
    table.check()
    if notes is not None:
        notes += table.notes
    return Scale(Path(table.file).stem, terms)


def _scale(name: str, *terms: tuple[str, str, Corners]) -> tuple[str, Scale]:
    return name, Scale(name, tuple(Term(*term) for term in terms))


SCALES: dict[str, Scale] = dict(
    [
        # Fitted to Tables 6 to 8 of Qin et al., J. Cleaner Production 448 (2024) 141601.
        _scale(
            "qin-7",
            ("VS", "Very small", (0, 0, 0.1, 0.2)),
            ("S", "Small", (0.1, 0.2, 0.3, 0.4)),
            ("RS", "Relatively small", (0.2, 0.3, 0.4, 0.5)),
            ("M", "Medium", (0.3, 0.4, 0.6, 0.7)),
            ("RL", "Relatively large", (0.5, 0.6, 0.7, 0.8)),
            ("L", "Large", (0.6, 0.7, 0.8, 0.9)),
            ("VL", "Very large", (0.8, 0.9, 1, 1)),
        ),
        _scale(
            "common-7",
            ("VL", "Very low", (0, 0, 0.1, 0.2)),
            ("L", "Low", (0.1, 0.2, 0.2, 0.3)),
            ("FL", "Fairly low", (0.2, 0.3, 0.4, 0.5)),
            ("M", "Medium", (0.4, 0.5, 0.5, 0.6)),
            ("FH", "Fairly high", (0.5, 0.6, 0.7, 0.8)),
            ("H", "High", (0.7, 0.8, 0.8, 0.9)),
            ("VH", "Very high", (0.8, 0.9, 1, 1)),
        ),
        _scale(
            "five-point",
            ("1", "Very low", (0, 0, 0, 0.25)),
            ("2", "Low", (0, 0.25, 0.25, 0.5)),
            ("3", "Medium", (0.25, 0.5, 0.5, 0.75)),
            ("4", "High", (0.5, 0.75, 0.75, 1)),
            ("5", "Very high", (0.75, 1, 1, 1)),
        ),
    ]
)

# Likert ratings. They serve consensus, but are no likelihoods.
NUMBERED: dict[str, Scale] = dict(
    _scale(f"1-{size}", *((str(x + 1), str(x + 1), (x / (size - 1),) * 4) for x in range(size)))
    for size in range(3, 12)
)


def find_scale(name: str, notes: list[str] | None = None) -> Scale:
    """A built-in scale, or the one in the file of this name."""
    if name not in SCALES and not Path(name).exists():
        raise InputError(
            Problem(_("this is neither a file nor a built-in scale ({names})").format(names=", ".join(SCALES)), name)
        )
    return SCALES.get(name) or read_scale(name, notes)
