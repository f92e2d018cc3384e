"""A comparison as tables: how far each case moves the events, and how far each event is moved."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from aggregation.methods.comparison.sensitivity import SUBJECTS, Comparison
from aggregation.methods.comparison.shifts import EventSpread, VariantShift, event_spreads, variant_shifts
from aggregation.methods.cooke.fitting import Performance
from aggregation.methods.cooke.tables import performance_columns
from fuzzy.notation import scientific, times
from fuzzy.tables.cells import Cell
from fuzzy.tables.columns import NAME, NUMBER, PROBABILITY, TEXT, YES_NO, Column, number, within
from fuzzy.tables.table import ResultTable
from tabular.wording import gettext as _

SHIFTS = "title leading_events typical_ratio largest_ratio rank_changes"


def unsuited_remark(suits_decisions: bool) -> str:
    return "" if suits_decisions else _("Depends on the panel’s size: not for decisions")


def shifts_table(comparison: Comparison, *, ranked: bool = True) -> ResultTable:
    """A row for each case. If `ranked`, those that leave someone or something out start with the largest change."""
    shifts, leaves_out = variant_shifts(comparison), SUBJECTS[comparison.subject].leaves_out
    if ranked and leaves_out:
        shifts.sort(key=lambda shift: -shift.size)
    typical, *moves = within(
        lambda shift: None if shift.typical is None else shift,
        Column("typical_ratio", _("Typical change"), number(partial(times, sign="±")), "typical"),
        Column("largest_ratio", _("Largest change"), NUMBER, "factor", _largest),
        Column("largest_at", _("At event"), TEXT, "event"),
        Column("rank_changes", _("Events that change rank"), NUMBER, "reranked"),
    )
    incomparable = Cell.remark(_("This result has no point values to compare with"))
    columns = [
        Column("id", _("Case"), TEXT, "variant.name"),
        Column("subject", _("Compared"), TEXT, lambda shift: comparison.subject),
        Column("title", _("Case"), NAME, "variant.title", lambda x: Cell(x.variant.title, hint=_cautions(x))),
        Column("suits_decisions", _("Suits decisions"), YES_NO, "variant.suits_decisions"),
        Column("leading_events", _("Leading events"), TEXT, lambda x: " ".join(x.leaders), _leaders),
        replace(typical, shown=lambda x: typical.cell(x) or (incomparable if x.leaders else None)),
        *moves,
        Column("remark", _("Remark"), TEXT, lambda x: x.variant.refusal or _withheld(x)),
        Column("cautions", _("Remark"), TEXT, None, _cautions),
        *within("variant.performance", *performance_columns()),
    ]
    usual = SHIFTS
    if leaves_out and (base := comparison.base.performance):
        words = _("Calibration ({calibration}), information ({information})").format_map(_scores(base))
        both = Column("performance", words, NUMBER, None, lambda x: ", ".join(_scores(x).values()), "bare")
        columns += within("variant.performance", both)
        usual += " performance"
    return ResultTable(_(SUBJECTS[comparison.subject].title), shifts, columns, usual)


def _scores(performance: Performance) -> dict[str, str]:
    return {"calibration": scientific(performance.calibration), "information": f"{performance.information:.2f}"}


def _withheld(shift: VariantShift) -> str:
    return _("No point value for {count} events").format(count=shift.withheld) if shift.withheld else ""


def _cautions(shift: VariantShift) -> str:
    withheld = _("No point value for 1 event") if shift.withheld == 1 else _withheld(shift)
    return ". ".join(filter(None, (withheld if shift.leaders else "", unsuited_remark(shift.variant.suits_decisions))))


def _leaders(shift: VariantShift) -> Cell | str:
    return ", ".join(shift.leaders) or Cell.remark(shift.variant.refusal or _("No event has a point probability"))


def _largest(shift: VariantShift) -> Cell | str:
    return Cell(shift.event, times(shift.factor)) if shift.event else times(shift.factor)


def side_by_side_table(comparison: Comparison) -> ResultTable:
    """Each event's probability `as_computed`, and then in each case under that case's name."""
    columns = [
        Column("id", _("Event"), NAME, comparison.events.__getitem__),
        Column("as_computed", comparison.base.title, PROBABILITY, comparison.base.probability_at),
        *(Column(case.name, case.title, PROBABILITY, case.probability_at) for case in comparison.variants),
    ]
    return ResultTable(_("Each event in each case"), range(len(comparison.events)), columns, "*")


def event_ranges_table(comparison: Comparison, labels: Mapping[str, str] | None = None) -> ResultTable:
    """Each event's extremes over the cases that suit decisions, in the order of its rank."""
    named = labels or {}
    columns = [
        Column("id", _("Event"), NAME, shown=lambda x: Cell(x.id, named.get(x.id, ""))),
        Column("subject", _("Compared"), TEXT, lambda spread: comparison.subject),
        Column("probability", _("Probability"), PROBABILITY),
        Column("lowest", _("Lowest"), PROBABILITY, shown=lambda x: _extreme(x.lowest, x.lowest_by)),
        Column("highest", _("Highest"), PROBABILITY, shown=lambda x: _extreme(x.highest, x.highest_by)),
        Column("lowest_by", _("Lowest by")),
        Column("highest_by", _("Highest by")),
        Column("rank", _("Rank"), NUMBER, style="rank bare"),
        Column("best_rank", _("Best rank"), NUMBER),
        Column("worst_rank", _("Worst rank"), NUMBER),
        Column("ranks", _("Ranks"), NUMBER, None, _ranks),
    ]
    return ResultTable(_("Each event’s range"), event_spreads(comparison), columns, "rank id lowest highest ranks")


def _extreme(probability: float, case: str) -> Cell:
    return Cell(scientific(probability), hint=case, style="by")


def _ranks(spread: EventSpread) -> str:
    return "–".join(map(str, dict.fromkeys((spread.best_rank, spread.worst_rank))))
