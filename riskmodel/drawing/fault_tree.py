"""A fault tree as SVG, in the standard symbols."""

import textwrap
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

from fuzzy.notation import scientific
from fuzzy.plots.svg import INK, LINE, MARGIN, PAPER, picture, tag, text
from riskmodel.drawing.layout import COLUMN, ROW, Place, lay_out
from riskmodel.engine import BasicEvent, Expression, Solution, Structure
from tabular.text import clean
from tabular.wording import gettext as _
from tabular.wording import gettext_noop

_WIDTH, _HEIGHT = 136, 62
# By Fussell-Vesely importance: the least value, the fill, and the words.
SHADES = (
    (0.5, "#f0957d", gettext_noop("50 % or more")),
    (0.1, "#f7c48f", gettext_noop("10 to 50 %")),
    (0.01, "#fcebbd", gettext_noop("1 to 10 %")),
    (-float("inf"), PAPER, gettext_noop("under 1 %")),
)
_DASHES = "2 3"  # around a part whose share is not known, since white means a small one
_OR = "M-18 32Q-17 10 0 0Q17 10 18 32Q0 21-18 32Z"
_SYMBOLS = {
    "and": "M-17 32V17A17 17 0 0 1 17 17V32Z",
    "or": _OR,
    "atleast": "M-22 32Q-21 8 0 0Q21 8 22 32Q0 24-22 32Z",
    "xor": f"{_OR}M-18 37Q0 26 18 37",
    "not": "M0 8L16 32H-16ZM0 0a4 4 0 0 0 0 8a4 4 0 0 0 0-8",
    "transfer": "M0 0L18 30H-18Z",
    "event": "M0 0a14 14 0 0 0 0 28a14 14 0 0 0 0-28",
    "house": "M0 0L15 11V28H-15V11Z",
}


@dataclass(frozen=True)
class View:
    """What a page adds: the gates that are open, where a click leads, and what to point out."""

    opened: Collection[str]
    link: Callable[[str], str]
    selected: str | None = None
    faulty: Collection[str] = ()


def draw(
    tree: Structure,
    top: str | Sequence[str],
    solution: Solution | None = None,
    view: View | None = None,
    opened: Collection[str] = (),
) -> str:
    """Without a view, the tree on its own paper with a legend: whole, or as far as it is `opened`."""
    places = lay_out(tree, [top] if isinstance(top, str) else top, view.opened if view else opened or tree.gate)
    width = round(max(place.x for place in places) + COLUMN / 2 + 2 * MARGIN)
    height = round(max(place.y for place in places) + ROW + MARGIN / 2)
    wires = "".join(wire for place in places for wire in _wires(place))
    parts = [
        tag("path", class_="wire", fill="none", stroke=LINE, d=wires),
        *map(_Painter(tree, solution, view).node, places),
    ]
    if not view and solution and solution.share_of:
        parts.append(_legend(height - MARGIN, solution.lacks_shares))
        width, height = max(width, 620), height + 48
    return picture(width, height, *parts, on_paper=not view)


def _wires(place: Place) -> Iterator[str]:
    yield f"M{place.x:.0f} {place.y + _HEIGHT:.0f}v8"
    if not place.columns:
        return
    bus = place.y + ROW - 12
    # A stack hangs from a rail at its left.
    taps = [column[0].x - (_WIDTH / 2 + 9) * column[0].is_stacked for column in place.columns]
    yield f"M{place.x:.0f} {place.y + _HEIGHT + 30:.0f}V{bus:.0f}"
    yield f"M{min(*taps, place.x):.0f} {bus:.0f}H{max(*taps, place.x):.0f}"
    for tap, column in zip(taps, place.columns, strict=True):
        yield f"M{tap:.0f} {bus:.0f}V{column[-1].y + _HEIGHT / 2 * column[0].is_stacked:.0f}"
        yield from (f"M{tap:.0f} {each.y + _HEIGHT / 2:.0f}h9" for each in column if each.is_stacked)


def _legend(y: int, lacks_shares: bool) -> str:
    parts = [
        text(_("Share of the top event that would go if this gate or event could not occur (Fussell-Vesely):"), y=12)
    ]
    keys = [(_(words), {"fill": fill}) for _least, fill, words in SHADES]
    keys += [(_("not computed"), {"fill": PAPER, "stroke_dasharray": _DASHES})] * lacks_shares
    for step, (words, look) in enumerate(keys):
        parts.append(tag("rect", x=115 * step, y=20, width=16, height=16, stroke=LINE, **look))
        parts.append(text(words, x=22 + 115 * step, y=32))
    return tag("g", *parts, transform=f"translate(0 {y})", text_anchor="start")


def source_of(event: BasicEvent) -> str:
    """A fixed probability, or a word for where it will come from."""
    if not isinstance(value := event.source, Expression):
        return scientific(value).replace("\u00a0", "")
    words = {"question": _("experts"), "interval": _("interval"), "fuzzy": _("fuzzy"), "exponential": _("rate")}
    return words.get(value.kind, _("formula"))


class _Painter:
    def __init__(self, tree: Structure, solution: Solution | None, view: View | None) -> None:
        self.tree, self.view = tree, view
        self.numbers = {name: number for number, name in enumerate(tree.gate)}
        self.results = {each.id: each for each in (*solution.gates, *solution.events)} if solution else {}
        self.shares = solution.share_of if solution else {}
        # The importance of a common cause group's member is that of its own part alone, and not of the whole event.
        members = {name for group in tree.common_causes for name in group.members}
        self.unknown = {*tree.gate, *members} - {x.id for x in solution.shares} if solution and self.shares else set()
        self.linked = {name for link in tree.links for name in link.members}

    def node(self, place: Place) -> str:
        name, view = place.id, self.view
        label = clean((self.tree.gate.get(name) or self.tree.event[name]).label)
        is_unknown = name in self.unknown
        share = 0 if is_unknown else self.shares.get(name, 0)
        shade = next(step for step, (least, *_rest) in enumerate(SHADES) if share >= least)
        marks = ["node", "no-share" if is_unknown else f"shade-{shade}"]
        look = {"fill": SHADES[shade][1], "stroke": LINE} | ({"stroke_dasharray": _DASHES} if is_unknown else {})
        marks += ["selected"] if view and name == view.selected else []
        marks += ["faulty"] if view and name in view.faulty else []
        heading = textwrap.wrap(name, 19, max_lines=1 if label else 3, placeholder="…")
        lines = textwrap.wrap(label, 23, max_lines=3, placeholder="…")
        heading = [f"{name[:18]}…"] if heading == ["…"] else heading
        top = round(_HEIGHT / 2 + 10.5 - 6.5 * (len(heading) + len(lines)))
        parts = [
            text(f"{name}: {label}" if label else name, "title"),
            tag("rect", x=-_WIDTH // 2, width=_WIDTH, height=_HEIGHT, rx=4, **look),
            *(text(line, y=top + 13 * row, font_weight=600) for row, line in enumerate(heading)),
            *(text(line, y=top + 13 * row) for row, line in enumerate(lines, start=len(heading))),
            tag(
                "g",
                *self._symbol(place, SHADES[shade][1], share),
                transform=f"translate(0 {_HEIGHT + 8})",
                font_size=10,
            ),
        ]
        if view:
            parts = [tag("a", *parts, href=view.link(name)), self._toggle(place)]
        return tag("g", *parts, class_=" ".join(marks), transform=f"translate({place.x:.0f} {place.y:.0f})")

    def _symbol(self, place: Place, fill: str, share: float) -> Iterator[str]:
        """The symbol, with the probability to its right and what else is worth knowing to its left."""
        name, gate = place.id, self.tree.gate.get(place.id)
        if gate:
            kind = "transfer" if place.is_transfer else str(gate.type)
            inside = f"{gate.minimum}/{len(gate.distinct_inputs)}" if kind == "atleast" else ""
        else:
            state = self.tree.event[name].state
            kind, inside = ("event", "") if state is None else ("house", str(int(state)))
        yield tag("path", d=_SYMBOLS[kind], fill=fill, stroke=INK) + text(inside, y=22)
        if self.view and name in self.view.faulty:
            yield text(_("Mend this"), x=22, y=14, text_anchor="start", class_="fault")
        elif (result := self.results.get(name)) and kind != "house":
            yield text(result.ranged.short_text, x=22 if gate else 18, y=14, text_anchor="start")
        elif not self.results and kind == "event":
            yield text(source_of(self.tree.event[name]), x=18, y=14, text_anchor="start")
        left = [f"{100 * share:.{int(abs(share) < 0.01)}f} %"] if abs(share) >= 0.005 else []
        left += [_("dependent")] if name in self.linked else []
        left += [_("repeated")] if not gate and len(self.tree.parents.get(name, ())) > 1 else []
        for row, words in enumerate(left):
            yield text(words, x=-22 if gate else -18, y=19 + 11 * row - 5 * len(left), text_anchor="end")

    def _toggle(self, place: Place) -> str:
        gate = self.tree.gate.get(place.id)
        if not gate or not gate.inputs or place.is_transfer:
            return ""
        return tag(
            "g",
            tag("circle", r=16, class_="reach") + tag("circle", r=8),
            tag("path", d="M-4 0h8" if place.columns else "M-4 0h8M0-4v8"),
            class_="toggle",
            role="button",
            tabindex=0,
            aria_expanded=str(bool(place.columns)).lower(),
            aria_label=_("Inputs of {gate}").format(gate=gate.id),
            data_toggle=self.numbers[gate.id],
            transform=f"translate(0 {_HEIGHT + 53})",
        )
