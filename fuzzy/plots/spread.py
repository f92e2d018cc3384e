"""A spread against a limit, with a dot for each expert."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fuzzy.notation import scientific
from fuzzy.plots.axes import LinearAxis, LogAxis
from fuzzy.plots.marks import Dot, Mark, Pointer, Segment, limit_marks
from fuzzy.plots.plot import Plot
from fuzzy.spread import Spread
from tabular.wording import gettext as _

# A dot's width in percent of a phone's plot.
_DOT_WIDTH = 3.2
# In pixels: the height of a dot and of the highest pile, and how far the bar and the lowest dots are from the axis.
_DOT_HEIGHT, _MOST_PILE, _BAR, _FIRST_DOT = 10, 120, 28, 46


@dataclass(frozen=True)
class ExpertFigure:
    name: str
    value: float
    has_weight: bool = True


def spread_plot(
    name: str,
    spread: Spread,
    point: float | None = None,
    limit: float | None = None,
    experts: Sequence[ExpertFigure] = (),
    dots_caption: str = "",
) -> Plot:
    """A bar from 5 to 95 %, with the point value beneath it and the experts piled above it.

    `name` says whose range this is, and `dots_caption` what an expert's dot stands for.
    """
    values = [spread.p05, spread.p95, *([] if point is None else [point]), *(each.value for each in experts)]
    # Far below both the limit and the point value, a long tail would only squeeze what matters.
    floor = min([each for each in (point, limit) if each] or [spread.p50]) / 1e6
    around = [limit / 2, limit * 2] if limit else []
    axis = LogAxis.around([*(max(value, floor) for value in values), *around], most_ticks=6)

    piled = list(_piled(experts, axis))
    highest = max((level + 1 for _expert, level in piled), default=0)
    step = min(_DOT_HEIGHT, _MOST_PILE / max(highest, 1))
    height = _FIRST_DOT + 4 + (math.ceil(step * highest) + _DOT_HEIGHT if piled else 0)
    marks: list[Mark] = [
        Segment((spread.p05, _BAR), (spread.p95, _BAR), "band"),
        Segment((spread.p50, _BAR - 7), (spread.p50, _BAR + 7), "median"),
        *limit_marks(limit),
        *([] if point is None else [Pointer((point, _BAR - 8))]),
        *(_dot(expert, _FIRST_DOT + step * level, limit) for expert, level in piled),
    ]
    sentences = (
        (experts, dots_caption),
        (not all(each.has_weight for each in experts), _("A hollow one has no weight.")),
        (True, _("The bar holds 90 % of the spread, with a mark at its median.")),
        (point is not None, _("The triangle is the point value.")),
        (min(values) < 10.0**axis.low, _("What lies below the axis stands at its left end.")),
    )
    caption = " ".join(words for applies, words in sentences if applies and words)
    title = f"{name}: {spread.wording}"
    return Plot("spread", title, axis, LinearAxis.unmarked(0, height), marks, height, caption=caption)


def _piled(experts: Sequence[ExpertFigure], axis: LogAxis) -> Iterator[tuple[ExpertFigure, int]]:
    """Each with their level in a pile of the dots that would otherwise overlap."""
    start, level = -math.inf, 0
    for expert in sorted(experts, key=lambda each: each.value):
        place = axis.place(expert.value)
        start, level = (start, level + 1) if place - start < _DOT_WIDTH else (place, 0)
        yield expert, level


def _dot(expert: ExpertFigure, y: float, limit: float | None) -> Dot:
    style = "expert above" if limit and expert.value >= limit else "expert"
    note = f"{expert.name}: {scientific(expert.value)}"
    return Dot((expert.value, y), style if expert.has_weight else f"{style} hollow", note=note)
