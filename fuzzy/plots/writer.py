"""Marks as SVG, for a page or for a file."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import assert_never

from fuzzy.plots import styles
from fuzzy.plots.axes import Axis, LogAxis
from fuzzy.plots.marks import Area, Dot, Label, Line, Mark, Point, Pointer, Ring, Segment, Side
from fuzzy.plots.svg import empty_tag, tag, text

LINE_HEIGHT = 17
# How a label is anchored, and how many pixels right and down of its place.
_SIDES: dict[Side, tuple[str, int, int]] = {
    "left": ("end", -8, 4),
    "right": ("start", 8, 4),
    "above": ("middle", 0, -6),
    "below": ("middle", 0, LINE_HEIGHT),
}
_TRIANGLE = "M0 0l6 11h-12z"


@dataclass(frozen=True)
class Writer:
    """With a `size` it writes for a file: positions are pixels, and each element carries its own colours.

    Without one it writes for a page: positions are percentages of the enclosing <svg>, so that a plot fills any width
    while its text, dots and strokes keep their size, and the stylesheet gives each class its look.
    """

    across: Axis
    up: Axis
    size: tuple[float, float] | None = None

    def write(self, marks: Iterable[Mark]) -> str:
        return "".join(map(self._element, marks))

    def _element(self, mark: Mark) -> str:
        look = self._look(mark.style)
        match mark:
            case Segment():
                ends = zip(("x1", "y1", "x2", "y2"), (*self._at(mark.start), *self._at(mark.end)), strict=True)
                return empty_tag("line", **look, **{name: self._length(value) for name, value in ends if value})
            case Line():
                return self._path("".join(self._steps(mark)), look)
            case Area():
                return self._path(f"M{self._through(mark.outline)}Z", look)
            case Ring():
                (x, y), (right, top) = self._at((0, 0)), self._at((mark.radius, mark.radius))
                lengths = map(self._length, (x, y, right - x, y - top))
                return empty_tag("ellipse", **look, **dict(zip(("cx", "cy", "rx", "ry"), lengths, strict=True)))
            case Dot():
                cx, cy = map(self._length, self._at(mark.at))
                return tag("circle", text(mark.note, "title"), **look, cx=cx, cy=cy, r=mark.radius)
            case Pointer():
                left, down = map(self._length, self._at(mark.at))
                if self.size:
                    return empty_tag("path", **look, d=_TRIANGLE, transform=f"translate({left} {down})")
                return tag("svg", empty_tag("path", **look, d=_TRIANGLE), x=left, y=down)
            case Label():
                return self._label(mark, look)
            case _:
                assert_never(mark)

    def _look(self, style: str) -> dict[str, str]:
        if not style:
            return {}
        return {"class": style} | (styles.attributes(style) if self.size else {})

    def _at(self, point: Point) -> Point:
        """From the top left."""
        width, height = self.size or (100, 100)
        x, y = self.across.place(point[0]), 100 - self.up.place(point[1])
        return round(x * width / 100, 2), round(y * height / 100, 2)

    def _length(self, value: float) -> str:
        return f"{value:g}" if self.size else f"{value:g}%"

    def _through(self, points: Iterable[Point]) -> str:
        return " ".join(f"{x:g},{y:g}" for (x, y), _same in groupby(map(self._at, points)))

    def _steps(self, line: Line) -> Iterator[str]:
        def is_seen(stretch: tuple[Point, Point]) -> bool:
            return not isinstance(self.up, LogAxis) or any(self.up.place(y) > 0 for _x, y in stretch)

        for seen, run in groupby(pairwise(line.points), is_seen):
            if seen:
                starts, ends = zip(*run, strict=True)
                yield f"M{self._through([starts[0], *ends])}"

    def _path(self, steps: str, look: dict[str, str]) -> str:
        if not steps:
            return ""
        path = empty_tag("path", **look, d=steps)
        # A path cannot take percentages, so on a page it lies in a box of 100 × 100 that is stretched.
        return path if self.size else tag("svg", path, viewBox="0 0 100 100", preserveAspectRatio="none")

    def _label(self, label: Label, look: dict[str, str]) -> str:
        (x, y), (anchor, dx, dy) = map(self._length, self._at(label.at)), _SIDES[label.side]
        shift = {"dx": dx, "text_anchor": anchor} if dx else {}
        return text(label.words, "text", **look, x=x, y=y, dy=dy + LINE_HEIGHT * label.line, **shift)
