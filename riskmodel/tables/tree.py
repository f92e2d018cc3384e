"""The solution of a fault tree as tables."""

from fuzzy.notation import between
from fuzzy.tables.cells import Cell
from fuzzy.tables.columns import MEASURE, NAME, NUMBER, PRECISE_PROBABILITY, SHARE, TEXT, Column, id_column, within
from fuzzy.tables.ranges import end_columns, point_column, spread_columns
from fuzzy.tables.table import ResultTable
from riskmodel.engine import AssessmentResult, CutSet, FaultTree, Solution
from riskmodel.engine.fault_tree.id_lists import joined
from tabular.wording import gettext as _


def gates_table(solution: Solution, tree: FaultTree | None = None) -> ResultTable:
    """With the `tree`, it has each gate's type and inputs, and also the gates that were not solved.

    `lower` and `upper` bound the point value. They are not the ends of what is possible.
    """
    solved, shares = {each.id: each for each in solution.gates}, solution.share_of
    columns = [id_column(_("Gate")), Column("label", _("Label"))]
    if tree:
        columns.append(Column("type", _("Type"), TEXT, "logic"))
        columns.append(Column("inputs", _("Inputs"), TEXT, lambda x: joined(x.inputs)))
    columns += within(
        lambda gate: solved.get(gate.id),
        *within("ranged", point_column("probability", _("Probability"))),
        Column("lower", _("Lower bound"), PRECISE_PROBABILITY),
        Column("upper", _("Upper bound"), PRECISE_PROBABILITY),
        Column("bounds", _("Probability"), NUMBER, None, lambda x: between(x.lower, x.upper, 6)),
    )
    columns.append(Column("share", _("Share of the top event"), SHARE, lambda gate: shares.get(gate.id)))
    usual = "id type inputs probability" if tree else "id probability"
    return ResultTable(_("Gates"), tree.gates if tree else solution.gates, columns, usual)


def nodes_table(solution: Solution) -> ResultTable:
    """The gates and then the basic events, which `kind` tells apart."""
    gates, shares = {each.id for each in solution.gates}, solution.share_of
    columns = [
        id_column(_("Id")),
        Column("label", _("Label")),
        Column("kind", _("Kind"), TEXT, lambda x: "gate" if x.id in gates else "event"),
        *within("ranged", point_column("probability", _("Probability"))),
        Column("lower", _("Lower bound"), PRECISE_PROBABILITY),
        Column("upper", _("Upper bound"), PRECISE_PROBABILITY),
        Column("share", _("Share of the top event"), SHARE, lambda x: shares.get(x.id)),
    ]
    return ResultTable(_("Gates and events"), [*solution.gates, *solution.events], columns, "id kind probability")


def top_table(assessment: AssessmentResult) -> ResultTable:
    """One row, so that several assessments can be set beneath each other. It serves every kind of model."""
    columns = [
        Column("id", _("Top event"), NAME, "solution.top.id"),
        Column("measure", _("Measure")),
        *within("ranged", point_column("value", _("Value")), *end_columns()),
        *spread_columns(),
        Column("above_limit", _("Chance of reaching the limit"), SHARE, "spread.above_limit"),
        *within(
            "verdict",
            Column("limit", _("Limit"), PRECISE_PROBABILITY),
            Column("rank", _("Rank"), NUMBER),
            Column("verdict", _("Verdict"), TEXT, "outcome", lambda x: x.summary),
            Column("doubts", _("Doubts"), TEXT, lambda x: " ".join(each.message for each in x.open_doubts)),
        ),
    ]
    return ResultTable(_("Top event"), [assessment], columns, "id value verdict")


def importance_table(solution: Solution, tree: FaultTree | None = None) -> ResultTable:
    """A row is a basic event or a common cause. Only the `tree` tells which."""
    labels = {each.id: each.label for each in (tree.events if tree else solution.events)}
    otherwise = _("Common cause") if tree else ""
    columns = [
        Column("id", _("Event"), NAME, shown=lambda x: Cell(x.id, labels.get(x.id, otherwise))),
        Column("probability", _("Probability"), PRECISE_PROBABILITY, style="muted bare"),
        Column("fussell_vesely", "Fussell-Vesely", MEASURE, style="strong"),
        Column("birnbaum", "Birnbaum", MEASURE),
        Column("criticality", _("Criticality"), MEASURE),
        Column("achievement_worth", _("Achievement worth"), MEASURE),
        Column("reduction_worth", _("Reduction worth"), MEASURE),
        Column("narrowing", _("Narrowing"), MEASURE),
    ]
    return ResultTable(_("Importance"), solution.importance, columns, "*")


def cut_sets_table(solution: Solution) -> ResultTable:
    """The leading ones. The id of each is the list of its events."""
    columns = [
        Column("id", _("The most probable"), NAME, lambda x: joined(x.events), _events),
        Column("order", _("Order"), NUMBER, lambda x: len(x.events)),
        Column("probability", _("Probability"), PRECISE_PROBABILITY),
    ]
    leading = solution.cut_sets.leading if solution.cut_sets else ()
    return ResultTable(_("Minimal cut sets"), leading, columns, "id probability")


def _events(cut_set: CutSet) -> str:
    return " · ".join(cut_set.events) or _("No event needs to occur")
