"""The boxes that the diagrams of bow-ties and event trees are made of, and the figures in them."""

import textwrap
from collections.abc import Sequence

from fuzzy.notation import TIME_BASES
from fuzzy.plots.svg import LINE, PAPER, tag, text
from riskmodel.drawing.fault_tree import View, source_of
from riskmodel.engine import AssessmentResult, BowTie, Figure
from tabular.text import clean
from tabular.wording import gettext as _

HEIGHT, ROW, WIDE = 58, 68, 196
# From the lowest risk level to the highest.
HEATS = ("#e3f1f0", "#f1f3d9", "#fcebbd", "#f7c48f", "#f0957d")
FILLS = {"plain": PAPER, "top": "#e3f1f0", "barrier": "#eff2f1", "doubt": "#fdf5df", "bad": "#fcecea"}
FILLS |= {f"heat-{step}": fill for step, fill in enumerate(HEATS)}


def heat(level: int, count: int) -> int:
    """The place in `HEATS` of one of so many levels."""
    return round(level * (len(HEATS) - 1) / (count - 1))


def wire(path: str, **attributes: object) -> str:
    return tag("path", class_="wire", fill="none", stroke=LINE, d=path, **attributes)


class Boxes:
    """Without an assessment, a box says where its figure will come from."""

    def __init__(self, bowtie: BowTie, assessment: AssessmentResult | None, view: View | None) -> None:
        self.bowtie, self.view = bowtie, view
        self.result = result = assessment.bowtie if assessment else None
        basis = assessment.time_basis if assessment else bowtie.time_basis
        self.basis = _(TIME_BASES[basis]) if basis else ""
        self.outcomes = {each.id: each for each in result.standing.outcomes} if result else {}
        solved = (*assessment.solution.gates, *assessment.solution.events) if assessment else ()
        self.figures = {x.id: x.ranged.short_text for x in solved}
        self.figures |= {each.id: each.failure.ranged.short_text for each in result.barriers} if result else {}
        self.inputs = {event.id: event for event in bowtie.inputs}

    def figure(self, name: str) -> str:
        if name in self.figures:
            return self.figures[name]
        return source_of(self.inputs[name]) if name in self.inputs else _("fault tree") * (name in self.bowtie.gate)

    def linked(self, name: str, x: float, y: float, tone: str, *parts: str) -> str:
        view, label = self.view, clean(self.bowtie.label_of(name))
        marks = ["node", tone]
        marks += ["selected"] if view and name == view.selected else []
        marks += ["faulty"] if view and name in view.faulty else []
        parts = (text(f"{name}: {label}" if label else name, "title"), *parts)
        inner = [tag("a", *parts, href=view.link(name))] if view else parts
        return tag("g", *inner, class_=" ".join(marks), transform=f"translate({x:.0f} {y:.0f})")

    def box(
        self, name: str, x: float, y: float, width: int, tone: str, foot: str, height: int = HEIGHT, corner: int = 4
    ) -> str:
        """With its left edge at x and its middle at y: the label, above a line with the id and `foot`."""
        room = int((width - 10) / 5.7)
        label = clean(self.bowtie.label_of(name))
        lines = textwrap.wrap(label, room, max_lines=(height - 20) // 12, placeholder="…")
        lines = [f"{label[: room - 1]}…"] if lines == ["…"] else lines
        own = name if len(name) <= (most := max(room - len(foot) - 2, 4)) else f"{name[: most - 1]}…"
        top = 3 - 6.2 * len(lines)
        return self.linked(
            name,
            x + width / 2,
            y,
            tone,
            tag(
                "rect",
                x=-width / 2,
                y=-height / 2,
                width=width,
                height=height,
                rx=corner,
                fill=FILLS[tone],
                stroke=LINE,
            ),
            *(text(line, y=f"{top + 12 * row:.0f}") for row, line in enumerate(lines)),
            text(
                " · ".join(filter(None, (own, foot))),
                y=f"{top + 12 * len(lines) + 2:.0f}",
                font_weight=600,
                font_size=10,
            ),
        )

    def barriers(self, names: Sequence[str], x: float, y: float, step: int) -> list[str]:
        """Each with a tab above it for its status, or else for its escalation factors."""
        parts = []
        for place, name in enumerate(names):
            barrier, left = self.bowtie.barrier.get(name), x + step * place
            tone = {"degraded": "doubt", "out-of-service": "bad"}.get(barrier.status if barrier else "", "barrier")
            parts.append(self.box(name, left, y, step - 10, tone, self.figure(name)))
            if barrier and (barrier.impairment or barrier.escalations):
                words = barrier.wording if barrier.status != "working" else f"▲ {' '.join(barrier.escalations)}"[:16]
                tone, width = "doubt" if tone == "barrier" else tone, 10 + 5.4 * len(words)
                tab = tag("rect", x=-width / 2, y=-6, width=width, height=12, rx=6, fill=FILLS[tone], stroke=LINE)
                place_at = f"translate({left + step / 2 - 5:.0f} {y - HEIGHT / 2 - 4:.0f})"
                parts.append(tag("g", tab, text(words, y=3, font_size=9), class_=f"node {tone}", transform=place_at))
        return parts

    def outcome(self, name: str, x: float, y: float, figure: Figure | None) -> str:
        """Shaded by its highest risk level, which it also names."""
        result, tone, foot = self.outcomes.get(name), "plain", figure.ranged.short_text if figure else ""
        if self.result and result and result.risks:
            level, levels = max(risk.level for risk in result.risks), self.result.levels
            tone, foot = f"heat-{heat(level, len(levels))}", f"{foot} · {levels[level][:14]}"
        return self.box(name, x, y, WIDE, tone, foot)
