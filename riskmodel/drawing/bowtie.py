"""A bow-tie as SVG: threats at the left, consequences at the right, and the barriers on the lines between."""

from fuzzy.plots.svg import MARGIN, picture, text
from riskmodel.drawing.boxes import HEIGHT, ROW, WIDE, Boxes, wire
from riskmodel.drawing.fault_tree import View
from riskmodel.engine import AssessmentResult, BowTie
from tabular.wording import gettext as _

_STEP, _GAP, _FAN, _KNOT, _HEAD = 122, 14, 64, 136, 26


def _curve(x: int, y: float, to: float) -> str:
    return f"C{x + _FAN * 0.7:.0f} {y:.0f} {x + _FAN * 0.3:.0f} {to:.0f} {x + _FAN} {to:.0f}"


def draw_bowtie(bowtie: BowTie, assessment: AssessmentResult | None = None, view: View | None = None) -> str:
    """Without a view, on its own paper. The escalation factors stand in a band beneath."""
    boxes, threats, outcomes = Boxes(bowtie, assessment, view), bowtie.threats, bowtie.outcomes
    before, after = (max((len(each.barriers) for each in side), default=0) for side in (threats, outcomes))
    left = WIDE + _GAP + before * _STEP
    knot = left + _FAN
    right = knot + _KNOT + _FAN + 10
    end = right + after * _STEP + _GAP - 10
    height = max(len(threats), len(outcomes), 2) * ROW
    middle = _HEAD + height / 2

    def row(place: int, count: int) -> float:
        return middle + (place - (count - 1) / 2) * min(height / count, 1.6 * ROW)

    heads = [(_("Threats"), WIDE / 2), (_("Top event"), knot + _KNOT / 2), (_("Consequences"), end + WIDE / 2)]
    heads += [(_("Preventive barriers"), left - before * _STEP / 2 - 5)] * bool(before)
    heads += [(_("Recovery barriers"), right + after * _STEP / 2 - 5)] * bool(after)
    wires, parts = [], [text(words, x=x, y=8, font_weight=600, font_size=12) for words, x in heads]
    for place, threat in enumerate(threats):
        y = row(place, len(threats))
        wires.append(f"M{WIDE} {y:.0f}H{left}{_curve(left, y, middle)}")
        parts.append(boxes.box(threat.id, 0, y, WIDE, "plain", boxes.figure(threat.id)))
        parts += boxes.barriers(threat.barriers, WIDE + _GAP, y, _STEP)
    top = boxes.figures.get(bowtie.id, "")
    parts.append(boxes.box(bowtie.id, knot, middle, _KNOT, "top", top, height=96, corner=40))
    parts.append(text(boxes.basis, x=knot + _KNOT / 2, y=middle + 64))
    for place, outcome in enumerate(outcomes):
        y, start = row(place, len(outcomes)), knot + _KNOT
        wires.append(f"M{start} {middle:.0f}{_curve(start, middle, y)}H{end}")
        result = boxes.outcomes.get(outcome.id)
        parts += boxes.barriers(outcome.barriers, right, y, _STEP)
        parts.append(boxes.outcome(outcome.id, end, y, result.likelihood if result else None))

    width, bottom = end + WIDE, _HEAD + height
    if bowtie.escalations:
        words = _("Escalation factors and their controls")
        parts.append(text(words, y=bottom + 22, text_anchor="start", font_weight=600, font_size=12))
        bottom += 36
    for factor in bowtie.escalations:
        y, x = bottom + HEIGHT / 2 + 4, WIDE + 2 * _GAP + len(factor.controls) * _STEP
        weakened = ", ".join(each.id for each in bowtie.barriers if factor.id in each.escalations)
        words = _("▲ defeats {barriers}").format(barriers=weakened[:60] or "–")
        wires.append(f"M{WIDE} {y:.0f}H{x}")
        parts.append(boxes.box(factor.id, 0, y, WIDE, "doubt", boxes.figure(factor.id)))
        parts += [
            *boxes.barriers(factor.controls, WIDE + _GAP, y, _STEP),
            text(words, x=x + 6, y=y + 4, text_anchor="start"),
        ]
        width, bottom = max(width, x + 7 * len(words)), bottom + ROW
    return picture(width + 2 * MARGIN, bottom + 2 * MARGIN, wire("".join(wires)), *parts, on_paper=not view)
