"""Ranges on one axis. On a page each stands in a row of a table, and in a file they make a list."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

from fuzzy.plots.axes import Axis, LinearAxis
from fuzzy.plots.marks import Dot, Label, Mark, Segment, limit_marks, shortened, vertical
from fuzzy.plots.plot import Plot, rules
from fuzzy.plots.svg import tag
from fuzzy.plots.writer import Writer

# How many ticks have room in a table's column, and in a list.
TICKS_IN_TABLE, TICKS_IN_LIST = 4, 6
_ROW_HEIGHT, _LONGEST_LABEL = 16, 39


@dataclass(frozen=True)
class Bar:
    """A thin line from `low` to `high`, a thick one over the `core`, and a dot at the `point`."""

    label: str
    low: float
    high: float
    point: float | None = None
    core: tuple[float, float] | None = None

    def marks(self, y: float) -> Iterator[Mark]:
        yield Segment((self.low, y), (self.high, y), "support")
        if self.core:
            yield Segment((self.core[0], y), (self.core[1], y), "core")
        if self.point is not None:
            yield Dot((self.point, y), radius=3.5)


@dataclass(frozen=True)
class RangePlot:
    """`bars` has an entry for each row of its table, which is None where a row has no range."""

    name: str
    title: str
    axis: Axis
    bars: Sequence[Bar | None]
    limit: float | None = None
    caption: str = ""

    def axis_html(self) -> str:
        """The ticks' labels, for the head of the column."""
        return _cell(self._writer.write(Label((x, -inf), words, "above") for x, words in self.axis.ticks.items()))

    def bar_html(self, bar: Bar) -> str:
        """One cell. It is hidden from screen readers, because its row gives the figures."""
        return _cell(self._background + self._writer.write(bar.marks(0.5)))

    def as_list(self) -> Plot:
        """The bars from the top down, each beside its label."""
        rows = {-row - 0.5: bar for row, bar in enumerate(filter(None, self.bars))}
        labels, count = {y: shortened(bar.label, _LONGEST_LABEL) for y, bar in rows.items()}, max(len(rows), 1)
        up = LinearAxis(-count, 0, labels=labels, is_ruled=False)
        marks = [*limit_marks(self.limit), *(mark for y, bar in rows.items() for mark in bar.marks(y))]
        return Plot(self.name, self.title, self.axis, up, marks, _ROW_HEIGHT * count, caption=self.caption)

    def svg(self, *, bare: bool = False) -> str:
        return self.as_list().svg(bare=bare)

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        return f"<RangePlot: {self.title}>"

    @cached_property
    def _writer(self) -> Writer:
        return Writer(self.axis, LinearAxis.unmarked())

    @cached_property
    def _background(self) -> str:
        limit = [vertical(self.limit, "limit")] if self.limit else []
        return self._writer.write([*rules(self.axis, self._writer.up), *limit])


def _cell(content: str) -> str:
    return tag("svg", content, aria_hidden="true")
