"""What a plot is made of. Positions are values on its axes, and a `style` is one or more names from `styles`."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Literal

from tabular.wording import gettext as _

Point = tuple[float, float]
Side = Literal["left", "right", "above", "below"]


@dataclass(frozen=True)
class Segment:
    start: Point
    end: Point
    style: str


@dataclass(frozen=True)
class Line:
    """A stretch that lies below a logarithmic axis is left out, since along the edge it would read as a value."""

    points: Sequence[Point]
    style: str = "curve"


@dataclass(frozen=True)
class Area:
    outline: Sequence[Point]
    style: str = "area"

    @classmethod
    def between(cls, xs: Sequence[float], lows: Sequence[float], highs: Sequence[float], style: str = "area") -> "Area":
        return cls([*zip(xs, highs, strict=True), *reversed(list(zip(xs, lows, strict=True)))], style)


@dataclass(frozen=True)
class Ring:
    """A circle about the origin of two linear axes."""

    radius: float
    style: str = "rule"


@dataclass(frozen=True)
class Dot:
    """The radius is in pixels. `note` shows when the mouse rests on it."""

    at: Point
    style: str = "point"
    radius: float = 4.5
    note: str = ""


@dataclass(frozen=True)
class Pointer:
    """A triangle that points up at this place."""

    at: Point
    style: str = "pointer"


@dataclass(frozen=True)
class Label:
    """Words on one side of a place. `line` moves them down by so many lines."""

    at: Point
    words: str
    side: Side
    style: str = ""
    line: int = 0


Mark = Segment | Line | Area | Ring | Dot | Pointer | Label


def vertical(x: float, style: str) -> Segment:
    return Segment((x, inf), (x, -inf), style)


def horizontal(y: float, style: str) -> Segment:
    return Segment((-inf, y), (inf, y), style)


def limit_marks(limit: float | None) -> list[Mark]:
    """A criterion on the horizontal axis, if there is one."""
    return [vertical(limit, "limit"), Label((limit, inf), _("Limit"), "above", "limit-name")] if limit else []


def shortened(words: str, most: int) -> str:
    return words if len(words) <= most else f"{words[: most - 1]}…"
