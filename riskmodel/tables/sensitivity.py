"""What moves the top event, as tables: each case of a comparison, each expert's own answers, and each question."""

import math
from collections.abc import Mapping
from dataclasses import replace

from aggregation.methods import SUBJECTS, Comparison
from aggregation.methods.comparison.shifts import VariantShift
from aggregation.methods.comparison.tables import SHIFTS, shifts_table, unsuited_remark
from fuzzy.notation import percent, times
from fuzzy.tables.cells import Badge, Cell
from fuzzy.tables.columns import NAME, NUMBER, PRECISE_PROBABILITY, PROBABILITY, SHARE, TEXT, YES_NO, Column, within
from fuzzy.tables.table import ResultTable
from riskmodel.engine import AssessmentResult, ImpactResult
from riskmodel.engine.impact import VariantTop
from riskmodel.engine.uncertainty.ask_next import SteeringResult
from tabular.wording import gettext as _

_TONES = {"acceptable": "accent", "borderline": "doubt", "not-acceptable": "bad"}


def impact_table(impact: ImpactResult, *, ranked: bool = False) -> ResultTable:
    """The top event as computed, and then in each case. If `ranked`, the cases start with the largest change."""
    tops = sorted(impact.variants, key=_change, reverse=True) if ranked else impact.variants

    def title(top: VariantTop) -> Cell:
        return Cell(top.title, hint=unsuited_remark(top.suits_decisions), style="strong" * (top is impact.base))

    def change(top: VariantTop) -> Cell | str:
        return Cell(style="none") if top is impact.base else "" if top.factor is None else times(top.factor)

    columns = [
        Column("id", _("Case"), TEXT, "name"),
        Column("title", _("Case"), NAME, shown=title),
        Column("suits_decisions", _("Suits decisions"), YES_NO),
        *_top_columns(_("Probability")),
        Column("factor", _("Change"), NUMBER, shown=change, style="muted bare"),
        Column("refusal", _("Refusal")),
    ]
    usual = "title probability factor verdict"
    return ResultTable(_("The top event in each case"), [impact.base, *tops], columns, usual)


def cases_table(comparison: Comparison, impact: ImpactResult | None, *, ranked: bool = True) -> ResultTable:
    """The comparison's `shifts_table` with the top event in each case, which then decides the order."""
    table = shifts_table(comparison, ranked=ranked)
    tops = dict(zip(map(id, comparison.variants), impact.variants, strict=True)) if impact else {}
    if impact and ranked and SUBJECTS[comparison.subject].leaves_out:
        table = replace(table, rows=sorted(table.rows, key=lambda x: _change(tops[id(x.variant)]), reverse=True))

    def top_of(shift: VariantShift) -> VariantTop | None:
        """A case that was refused has said why already."""
        return None if shift.variant.refusal else tops.get(id(shift.variant))

    return table.with_columns(*within(top_of, *_top_columns(_("Top event")))).showing(f"{SHIFTS} probability verdict")


def _change(top: VariantTop) -> float:
    """A case that leaves the top event no figure, or 0, has changed it most."""
    return max(top.factor, 1 / top.factor) if top.factor else math.inf


def _top_columns(heading: str) -> list[Column]:
    return [
        Column("probability", heading, PRECISE_PROBABILITY, shown=_probability, style="bare"),
        Column("lowest", _("Lowest possible"), PROBABILITY),
        Column("highest", _("Highest possible"), PROBABILITY),
        Column("rank", _("Rank"), NUMBER),
        Column("verdict", _("Verdict"), TEXT, "wording", _verdict, "end bare"),
    ]


def _probability(top: VariantTop) -> Cell:
    if not (ranged := top.ranged):
        return Cell.remark(top.refusal)
    return (
        Cell(ranged.possible_text, style="muted") if ranged.value is None else Cell(ranged.value_text, style="strong")
    )


def _verdict(top: VariantTop) -> Cell | None:
    if top.outcome:
        rank = _("Rank {rank}").format(rank=top.rank) + " · " if top.rank else ""
        return Cell(badges=[Badge(rank + top.wording, _TONES[top.outcome])])
    return Cell(badges=[Badge(_("Too vague"))]) if top.ranged and top.probability is None else None


def by_expert_table(assessment: AssessmentResult) -> ResultTable:
    """The median of the top event by each expert's own answers."""
    limit = assessment.verdict.limit if assessment.verdict else None
    columns = [
        Column("id", _("Expert"), NAME, "expert"),
        Column("weight", _("Share"), SHARE),
        Column("median", _("Own top event"), PROBABILITY),
        Column("reaches_limit", _("Reaches the limit"), YES_NO, lambda x: x.median >= limit if limit else None),
    ]
    return ResultTable(_("By each expert"), assessment.by_expert, columns, "*")


def ask_next_table(steering: SteeringResult, labels: Mapping[str, str] | None = None) -> ResultTable:
    """The questions, by their share of the uncertainty."""
    named = labels or {}
    columns = [
        Column("id", _("Question"), NAME, shown=lambda x: Cell(x.id, named.get(x.id, ""))),
        Column("share", _("Share"), TEXT, shown=lambda x: Cell(percent(x.share), meter=x.share), style="bare"),
        Column("low", _("Result at 5 %"), PROBABILITY),
        Column("high", _("Result at 95 %"), PROBABILITY),
        Column("between", _("Between experts"), SHARE),
        Column("within", _("Within experts"), SHARE),
        Column("disputed", _("From disagreement"), SHARE, style="muted"),
        Column("answers", _("Answers"), NUMBER),
        Column("advice", _("Advice"), TEXT, lambda x: x.wording if x.share or x.is_thin else None, style="end"),
    ]
    return ResultTable(_("What to ask next"), steering.levers, columns, "id share disputed advice")
