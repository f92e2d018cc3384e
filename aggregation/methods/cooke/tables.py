"""The results of Cooke's model as tables."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import NamedTuple

from aggregation.methods.cooke.fitting import CookeResult, Performance, PooledItem, Refit
from fuzzy.notation import amount, scientific
from fuzzy.tables.cells import Cell
from fuzzy.tables.columns import NAME, NUMBER, Column, number, within
from fuzzy.tables.table import ResultTable
from tabular.wording import gettext as _

WEIGHT = _INFORMATION = number("{:.4f}".format)
_AMOUNT = number(amount)


class _Scored(NamedTuple):
    id: str
    performance: Performance
    bins: tuple[int, ...] = ()
    weight: float | None = None


def performance_columns() -> list[Column]:
    return [
        Column("calibration", _("Calibration"), number(partial(scientific, digits=4))),
        Column("information", _("Information"), _INFORMATION),
        Column("information_all", _("Information on all items"), _INFORMATION),
    ]


def calibration_table(result: CookeResult, *, with_mixture: bool = False) -> ResultTable:
    """Each expert's scores and weight, and `with_mixture` last the decision maker's scores."""
    rows = [_Scored(each.expert, each, each.bins, each.weight) for each in result.experts]
    rows += [_Scored(_("The weighted mixture"), result.decision_maker)] if with_mixture else []
    columns = [
        Column("id", _("Expert"), NAME, shown=lambda x: Cell(x.id, style="" if x.bins else "strong")),
        Column("bins", _("True values between quantiles"), NUMBER, None, _bins, "muted"),
        *within("performance", *performance_columns()),
        Column("weight", _("Weight"), WEIGHT, style="strong"),
    ]
    return ResultTable(_("Performance on the seed questions"), rows, columns, "id bins calibration information weight")


def _bins(row: _Scored) -> str:
    return " · ".join(map(str, row.bins))


def quantiles_table(result: CookeResult) -> ResultTable:
    """The decision maker's quantiles, under the keys q5, q50 and so on."""
    levels = [f"{100 * level:g}" for level in result.levels]
    first, *others = within(
        lambda x: x.quantiles or None,
        *(Column(f"q{level}", f"{level} %", _AMOUNT, itemgetter(n)) for n, level in enumerate(levels)),
    )

    def first_or_remark(item: PooledItem) -> Cell:
        return first.cell(item) or Cell.remark(_("No result: nobody with any weight answered"))

    columns = [
        Column("id", _("Item"), NAME),
        replace(first, shown=first_or_remark),
        *others,
        Column("true_value", _("True value"), _AMOUNT, style="muted"),
    ]
    return ResultTable(_("The mixture’s quantiles"), result.items, columns, "*")


def robustness_table(refits: Sequence[Refit]) -> ResultTable:
    """The decision maker's scores without some experts or seeds."""
    left_out = Column("id", _("Left out"), NAME, _left_out, lambda x: _left_out(x) or _("nothing"))
    return ResultTable(_("Robustness"), refits, [left_out, *performance_columns()], "id calibration information")


def _left_out(refit: Refit) -> str:
    return ", ".join(refit.left_out)
