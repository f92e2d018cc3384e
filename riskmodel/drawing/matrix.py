"""The risk matrix, with each outcome in its cell: as rows for a page, and as SVG."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from aggregation.methods.conversion import Curve, onisawa
from fuzzy.notation import scientific
from fuzzy.plots.svg import MARGIN, PAPER, picture, tag, text
from riskmodel.drawing.boxes import HEATS, heat
from riskmodel.engine import BowTieResult, Matrix, Risk
from riskmodel.engine.bowtie.matrix import borders_of, labels
from riskmodel.engine.bowtie.results import Borders, OutcomeResult
from tabular.text import clean
from tabular.wording import gettext as _

_WIDTH, _HEIGHT, _SIDE = 140, 76, 150
# The conversions that can be repeated without the panel.
_CURVES: dict[str, Curve] = {"direct": np.asarray, "onisawa": onisawa}


@dataclass(frozen=True)
class Cell:
    """`entries` holds the ids of the outcomes in it, each with its categories unless it has all of them there."""

    level: str
    heat: int
    entries: tuple[str, ...]


def bounds_in_words(borders: Sequence[float]) -> list[str]:
    """Of each class, the lowest first."""
    ends = [scientific(border, 3) for border in borders]
    inner = (_("{lower} to {upper}").format(lower=lower, upper=upper) for lower, upper in pairwise(ends))
    return [_("below {upper}").format(upper=ends[0]), *inner, _("{lower} or more").format(lower=ends[-1])]


class Placing:
    """Where the outcomes stand, and between which bounds. A result that was stored without borders is placed afresh."""

    def __init__(self, matrix: Matrix, result: BowTieResult | None = None) -> None:
        self.matrix, self.result = matrix, result
        self.borders: Borders | None = result.borders if result else None
        if not self.borders and (curve := _CURVES.get((result or matrix).conversion)):
            self.borders = borders_of(matrix, curve)

    def cell(self, outcome: OutcomeResult, risk: Risk) -> tuple[int, int]:
        return self.borders.cell(outcome.likelihood, risk.severity) if self.borders else risk.cell

    @property
    def rows(self) -> list[tuple[str, str, list[Cell]]]:
        """Each likelihood class with its bounds and its cells, the likeliest first."""
        rows = matrix_rows(self.matrix, self.result)
        bounds = bounds_in_words(self.borders.likelihood)[::-1] if self.borders else [""] * len(rows)
        return [(label, words, cells) for (label, cells), words in zip(rows, bounds, strict=True)]

    @property
    def columns(self) -> list[tuple[str, str]]:
        """Each severity class with its bounds."""
        names = labels(self.matrix.severity)
        bounds = bounds_in_words(self.borders.severity) if self.borders else [""] * len(names)
        return list(zip(names, bounds, strict=True))

    @property
    def note(self) -> str:
        """What a reader must know of a result that was stored without borders."""
        if not self.result or self.result.borders:
            return ""
        if not self.borders:
            return by_overlap()
        if all(self.cell(x, risk) == risk.cell for x in self.result.standing.outcomes for risk in x.risks):
            return ""
        return _(
            "An earlier release placed these outcomes by overlap, which could put a likelier one in a lower row. They "
            "are drawn here by their point values. The warnings, the workbook and the JSON keep the stored cells until "
            "you assess the model again."
        )


def by_overlap() -> str:
    return _(
        "An earlier release placed these outcomes by overlap, so a likelier one can stand in a lower row. Assess the "
        "model again to place them by their point values."
    )


def matrix_rows(matrix: Matrix, result: BowTieResult | None = None) -> list[tuple[str, list[Cell]]]:
    """Each likelihood class with its cells, the likeliest first."""
    entries: dict[tuple[int, int], list[str]] = {}
    placing = Placing(matrix, result)
    for outcome in result.standing.outcomes if result else ():
        cells = {risk.category: placing.cell(outcome, risk) for risk in outcome.risks}
        for cell in dict.fromkeys(cells.values()):
            here = [category for category, own in cells.items() if own == cell]
            words = outcome.id if len(here) == len(outcome.risks) else f"{outcome.id} ({', '.join(here)})"
            entries.setdefault(cell, []).append(words)
    names = matrix.levels
    return [
        (label, [Cell(names[x], heat(x, len(names)), tuple(entries.get((row, n), ()))) for n, x in enumerate(levels)])
        for row, (label, levels) in enumerate(zip(labels(matrix.likelihood), matrix.grid, strict=True))
    ][::-1]


def draw_matrix(matrix: Matrix, result: BowTieResult | None = None) -> str:
    parts, y = [text(_("Likelihood"), x=_SIDE - 10, y=8, text_anchor="end", font_weight=600, font_size=12)], 18
    placing = Placing(matrix, result)
    for label, bounds, cells in placing.rows:
        wrapped = [[line for x in cell.entries for line in textwrap.wrap(clean(x), 20)] for cell in cells]
        height = max(_HEIGHT, 32 + 13 * max(map(len, wrapped)))
        middle = y + height / 2
        parts.append(text(label[:22], x=_SIDE - 10, y=middle + (-3 if bounds else 4), text_anchor="end"))
        parts.append(text(bounds, x=_SIDE - 10, y=middle + 11, text_anchor="end", font_size=10))
        for place, (cell, lines) in enumerate(zip(cells, wrapped, strict=True)):
            x = _SIDE + _WIDTH * place
            parts.append(
                tag("rect", x=x, y=y, width=_WIDTH, height=height, fill=HEATS[cell.heat], stroke=PAPER, stroke_width=3)
            )
            parts.append(text(cell.level[:22], x=x + 8, y=y + 16, text_anchor="start", font_size=10))
            parts += [text(line, x=x + _WIDTH / 2, y=y + 36 + 13 * n, font_weight=600) for n, line in enumerate(lines)]
        y += height
    for place, (name, bounds) in enumerate(placing.columns):
        centre = _SIDE + _WIDTH * (place + 0.5)
        parts += text(name[:22], x=centre, y=y + 16), text(bounds, x=centre, y=y + 30, font_size=10)
    width = _SIDE + _WIDTH * len(placing.columns)
    parts.append(text(_("Severity"), x=(_SIDE + width) / 2, y=y + 50, font_weight=600, font_size=12))
    reading = _("Outcomes stand by their point values. A risk level also weighs the range, so it can be higher.")
    remarks = (reading if result and placing.borders else "", placing.note)
    note = [line for words in remarks for line in textwrap.wrap(words, width // 6)]
    parts += [text(line, y=y + 72 + 14 * n, text_anchor="start") for n, line in enumerate(note)]
    return picture(width + 2 * MARGIN, y + 58 + 14 * len(note) + 2 * MARGIN, *parts, on_paper=True)
