"""The risk matrix, with each outcome in its cell: as rows for a page, and as SVG."""

import textwrap
from dataclasses import dataclass

from riskmodel.engine import BowTieResult, Matrix
from riskmodel.engine.matrix import labels
from riskmodel.formats.boxes import HEATS, heat
from riskmodel.formats.svg import MARGIN, PAPER, picture, tag, text
from tabular.text import clean
from tabular.wording import gettext as _

_WIDTH, _HEIGHT, _SIDE = 140, 76, 120


@dataclass(frozen=True)
class Cell:
    """`entries` holds the ids of the outcomes in it, each with its categories unless it has all of them there."""

    level: str
    heat: int
    entries: tuple[str, ...]


def matrix_rows(matrix: Matrix, result: BowTieResult | None = None) -> list[tuple[str, list[Cell]]]:
    """Each likelihood class with its cells, the likeliest first."""
    entries: dict[tuple[int, int], list[str]] = {}
    for outcome in result.standing.outcomes if result else ():
        for cell in dict.fromkeys(risk.cell for risk in outcome.risks):
            here = [risk.category for risk in outcome.risks if risk.cell == cell]
            words = outcome.id if len(here) == len(outcome.risks) else f"{outcome.id} ({', '.join(here)})"
            entries.setdefault(cell, []).append(words)
    names = matrix.levels
    return [
        (label, [Cell(names[x], heat(x, len(names)), tuple(entries.get((row, n), ()))) for n, x in enumerate(levels)])
        for row, (label, levels) in enumerate(zip(labels(matrix.likelihood), matrix.grid, strict=True))
    ][::-1]


def draw_matrix(matrix: Matrix, result: BowTieResult | None = None) -> str:
    parts, y = [text(_("Likelihood"), x=_SIDE - 10, y=8, text_anchor="end", font_weight=600, font_size=12)], 18
    for label, cells in matrix_rows(matrix, result):
        wrapped = [textwrap.wrap(clean(", ".join(cell.entries)), 20) for cell in cells]
        height = max(_HEIGHT, 32 + 13 * max(map(len, wrapped)))
        parts.append(text(label[:18], x=_SIDE - 10, y=y + height / 2 + 4, text_anchor="end"))
        for place, (cell, lines) in enumerate(zip(cells, wrapped, strict=True)):
            x = _SIDE + _WIDTH * place
            parts.append(
                tag("rect", x=x, y=y, width=_WIDTH, height=height, fill=HEATS[cell.heat], stroke=PAPER, stroke_width=3)
            )
            parts.append(text(cell.level[:22], x=x + 8, y=y + 16, text_anchor="start", font_size=10))
            parts += [text(line, x=x + _WIDTH / 2, y=y + 36 + 13 * n, font_weight=600) for n, line in enumerate(lines)]
        y += height
    names = labels(matrix.severity)
    parts += [text(name[:22], x=_SIDE + _WIDTH * (place + 0.5), y=y + 16) for place, name in enumerate(names)]
    parts.append(text(_("Severity"), x=_SIDE + _WIDTH * len(names) / 2, y=y + 36, font_weight=600, font_size=12))
    return picture(_SIDE + _WIDTH * len(names) + 2 * MARGIN, y + 40 + 2 * MARGIN, *parts, on_paper=True)
