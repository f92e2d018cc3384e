"""A plot: two axes, the marks on them, and the words that go with them."""

import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf

from fuzzy.plots.axes import Axis, LinearAxis
from fuzzy.plots.marks import Area, Dot, Label, Mark, Segment, horizontal, shortened, vertical
from fuzzy.plots.styles import MUTED
from fuzzy.plots.svg import MARGIN, picture, tag, text
from fuzzy.plots.writer import LINE_HEIGHT, Writer

# In pixels: the room above and below the frame, that for a tick's label to hang over its end, and a key's sample.
_ABOVE, _BELOW, _OVERHANG, _SAMPLE = 20, 24, 10, (30, 10)
_LETTER_WIDTH = 6
_UNIT = LinearAxis.unmarked()


@dataclass(frozen=True)
class Key:
    """An entry of the legend, with the styles of the line, the area and the dot that it explains."""

    words: str
    line: str = ""
    area: str = ""
    dot: str = ""

    @property
    def sample(self) -> Iterator[Mark]:
        if self.area:
            yield Area.between((0, 1), (0, 0), (1, 1), self.area)
        if self.line:
            yield horizontal(0.5, self.line)
        if self.dot:
            yield Dot((0.5, 0.5), self.dot, 4)


@dataclass(frozen=True)
class Plot:
    """`name` is a word for the kind of plot, `title` says what it shows, and `caption` how to read it.

    `height` is that of the frame between the axes, in pixels. `width` is that of a whole file; on a page the plot
    takes the width that it is given. A plot that `is_square` keeps its shape, as a map must.
    """

    name: str
    title: str
    across: Axis
    up: Axis
    marks: Sequence[Mark]
    height: int
    width: int = 650
    caption: str = ""
    keys: Sequence[Key] = ()
    is_square: bool = False

    def html(self) -> str:
        """A <figure> for a page. Every text in it is escaped."""
        drawn = Writer(self.across, self.up).write(self._all_marks())
        classes, size = ["plot", f"{self.name}-plot"], {}
        if self.is_square:
            classes.append("square")
        else:
            drawn = tag("svg", drawn, y=_ABOVE, height=self.height)
            size = {"height": _ABOVE + self.height + self._room_below}
        if any(len(words) > 1 for words in self.up.ticks.values()):
            classes.append("indented")
        svg = tag("svg", drawn, width="100%", **size, role="img", aria_label=self.title)
        return tag("figure", svg, self._figcaption(), class_=" ".join(classes))

    def svg(self, *, bare: bool = False) -> str:
        """A file that needs nothing else, with its title and caption on a white ground.

        A `bare` one leaves those three to the document that it stands in.
        """
        room = self.width - 2 * MARGIN
        title, caption = ([] if bare else _wrapped(words, room) for words in (self.title, self.caption))
        left = max((_width_of(words) + 8 for words in self.up.ticks.values()), default=_OVERHANG)
        width = room - left - _OVERHANG
        if self.is_square:
            left, width = (room - self.height) / 2, self.height
        top = LINE_HEIGHT * len(title) + (_ABOVE if title else 4)
        below = top + self.height + self._room_below
        end = below + LINE_HEIGHT * len(self.keys)
        frame = Writer(self.across, self.up, (width, self.height)).write(self._all_marks())
        return picture(
            self.width,
            end + LINE_HEIGHT * len(caption) + MARGIN + (MARGIN if self.keys or caption else 0),
            text(self.title, "title"),
            *_lines(title, 8, font_weight=600),
            tag("g", frame, class_="frame", transform=f"translate({left:g} {top})"),
            *(_key(key, left, below + LINE_HEIGHT * row + 4, room - left) for row, key in enumerate(self.keys)),
            *_lines(caption, end + LINE_HEIGHT, fill=MUTED),
            on_paper=not bare,
        )

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        return f"<Plot: {self.title}>"

    @property
    def _room_below(self) -> int:
        return _BELOW + LINE_HEIGHT * bool(self.across.title)

    def _all_marks(self) -> Iterator[Mark]:
        yield from rules(self.across, self.up)
        if self.across.ticks:
            yield horizontal(-inf, "baseline")
        yield from (Label((x, -inf), words, "below") for x, words in self.across.ticks.items())
        yield from (Label((-inf, y), words, "left") for y, words in self.up.ticks.items())
        yield Label((self.across.middle, -inf), self.across.title, "below", line=1)
        yield from self.marks

    def _figcaption(self) -> str:
        (width, height), writer = _SAMPLE, Writer(_UNIT, _UNIT)
        items = [
            tag(
                "li",
                tag("svg", writer.write(key.sample), width=width, height=height, aria_hidden="true"),
                text(key.words, "span"),
            )
            for key in self.keys
        ]
        content = text(self.caption, "span") + (tag("ul", *items, class_="plain legend") if items else "")
        return content and tag("figcaption", content)


def rules(across: Axis, up: Axis) -> Iterator[Segment]:
    yield from (vertical(x, "rule") for x in across.ticks if across.is_ruled)
    yield from (horizontal(y, "rule") for y in up.ticks if up.is_ruled)


def _key(key: Key, left: float, top: float, room: float) -> str:
    start = _SAMPLE[0] + 6
    words = shortened(key.words, int((room - start) / _LETTER_WIDTH))
    sample = Writer(_UNIT, _UNIT, _SAMPLE).write(key.sample)
    label = text(words, x=start, y=9, text_anchor="start")
    return tag("g", sample, label, class_="key", transform=f"translate({left:g} {top:g})")


def _lines(lines: Sequence[str], top: float, **look: object) -> list[str]:
    return [text(x, "text", y=top + LINE_HEIGHT * row, text_anchor="start", **look) for row, x in enumerate(lines)]


def _wrapped(words: str, room: float) -> list[str]:
    return textwrap.wrap(words, int(room / _LETTER_WIDTH))


def _width_of(words: str) -> float:
    """An estimate in pixels, since the reader's program chooses the font."""
    return sum(
        11 if unicodedata.east_asian_width(x) in ("W", "F") else 8 if x.isupper() else _LETTER_WIDTH for x in words
    )
