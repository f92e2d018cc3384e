"""The assessment of a bow-tie or an event tree as tables.

A result does not hold all that its model says, such as a barrier's label and owner. A table that is not given the
`bowtie` leaves that empty.
"""

from collections.abc import Iterator
from dataclasses import replace
from operator import itemgetter
from typing import NamedTuple

from fuzzy.notation import TIME_BASES, percent, times
from fuzzy.plots.svg import empty_tag, tag
from fuzzy.tables.cells import Badge, Cell
from fuzzy.tables.columns import NAME, NUMBER, PRECISE_PROBABILITY, TEXT, Column, id_column, number, within
from fuzzy.tables.ranges import end_columns, point_column, possible_column, possible_text, spread_columns
from fuzzy.tables.table import ResultTable
from riskmodel.drawing.boxes import heat
from riskmodel.drawing.matrix import Placing
from riskmodel.engine import AssessmentResult, Barrier, BowTie, BowTieResult, Figure, OutcomeResult, Risk, Situation
from riskmodel.engine.bowtie.matrix import labels
from riskmodel.engine.bowtie.results import BarrierResult
from riskmodel.engine.fault_tree.id_lists import joined
from tabular.wording import gettext as _

_FACTOR = number(times)
_LEAST_SHOWN = 0.005


class _Row(NamedTuple):
    """One figure. `situation` names the state of the barriers."""

    id: str
    label: str
    figure: Figure
    situation: str = ""


class _SituationRow(NamedTuple):
    id: str
    situation: Situation


class _RiskRow(NamedTuple):
    """The sum over the outcomes has neither an `outcome` nor a `risk`."""

    id: str
    label: str
    category: str
    figure: Figure
    situation: str
    outcome: OutcomeResult | None = None
    risk: Risk | None = None


def result_of(assessment: AssessmentResult) -> BowTieResult:
    if not assessment.bowtie:
        raise ValueError("This is the assessment of a fault tree, which has no outcomes, threats or barriers.")
    return assessment.bowtie


def likelihood_heading(assessment: AssessmentResult) -> str:
    measure = _("Frequency") if assessment.measure == "frequency" else _("Probability")
    return f"{measure} {_(TIME_BASES[assessment.time_basis])}" if assessment.time_basis else measure


def situations_table(assessment: AssessmentResult) -> ResultTable:
    """The top event and the total risk with the barriers as they stand, all working, and gone."""
    result = result_of(assessment)
    rows = [_SituationRow(*each) for each in result.situations]
    columns = [
        Column("id", _("Barriers"), NAME, shown=lambda x: Cell(x.id, style="strong" * (x is rows[0]))),
        *_likelihood_columns(assessment, "situation.top.ranged"),
        *within("situation.total.ranged", point_column("total_risk", _("Total risk"))),
        _level_column(result, "situation.level", _("Highest level"), "end bare"),
    ]
    title = _("The top event, with and without barriers")
    return ResultTable(title, rows, columns, "id likelihood possible total_risk level")


def outcomes_table(assessment: AssessmentResult, *, in_full: bool = False) -> ResultTable:
    """As the barriers stand. `in_full` has them for each state of the barriers, each time after the top event."""
    result, top, rows = result_of(assessment), assessment.solution.top, []
    for words, situation in result.situations if in_full else result.situations[:1]:
        rows += [_Row(top.id, top.label, situation.top, words)] if in_full else []
        rows += [_Row(each.id, each.label, each.likelihood, words) for each in situation.outcomes]
    bare = {x.id: x.likelihood.ranged for x in result.unprotected.outcomes} if result.unprotected else {}
    columns = [
        Column("situation", _("Barriers")),
        id_column(_("Outcome")),
        Column("label", _("Label")),
        *_likelihood_columns(assessment),
        *spread_columns("figure.spread"),
        Column("spread", _("Spread, 5 to 95 %"), NUMBER, None, lambda x: x.figure.ranged.spread_text, "muted bare"),
        *within(lambda x: bare.get(x.id), point_column("without_barriers", _("Without barriers"), "muted")),
    ]
    has_spread = any(x.figure.spread and x.figure.spread.is_wide for x in rows)
    usual = f"id likelihood {'spread' if has_spread else 'possible'} without_barriers"
    return ResultTable(_("Outcomes"), rows, columns, usual, "situation id" if in_full else "id")


def risks_table(assessment: AssessmentResult, bowtie: BowTie | None = None, *, in_full: bool = False) -> ResultTable:
    """Each outcome in each category: the highest level first, and within it the greatest risk.

    `in_full` keeps the model's order, and has each state of the barriers with its sums. `membership_1` is how far a
    risk belongs to the lowest level.
    """
    result = result_of(assessment)
    rows = list(_risk_rows(result, in_full))
    if not in_full:
        rows.sort(key=lambda x: (x.risk and x.risk.level, x.figure.upper), reverse=True)
    likelihoods, severities = (labels(bowtie.matrix.likelihood), labels(bowtie.matrix.severity)) if bowtie else ((), ())
    placing = Placing(bowtie.matrix, result) if bowtie else None

    def grounds(row: _RiskRow) -> str:
        words = row.category[:1].upper() + row.category[1:]
        if placing and row.outcome and row.risk:
            words += f": {severities[placing.cell(row.outcome, row.risk)[1]]}"
        if count := row.risk and row.risk.answers:
            words += " · " + (_("1 answer") if count == 1 else _("{count} answers").format(count=count))
        return words

    risk = replace(point_column("risk", _("Risk"), "bare"), shown=lambda x: Cell(x.value_text, hint=possible_text(x)))
    severity = [replace(x, key=f"severity_{x.key}", source=x.value) for x in end_columns()]
    columns = [
        Column("situation", _("Barriers")),
        id_column(_("Consequence"), grounds),
        Column("label", _("Label")),
        Column("category", _("Category")),
        *within("figure.ranged", risk, *end_columns()),
        *within(
            lambda x: x.risk.cell if bowtie and x.risk else None,
            Column("likelihood_class", _("Likelihood class"), TEXT, lambda cell: likelihoods[cell[0]]),
            Column("severity_class", _("Severity class"), TEXT, lambda cell: severities[cell[1]]),
        ),
        *within(
            "risk",
            _level_column(result, "level", _("Level"), "bare"),
            *(_membership_column(level, name) for level, name in enumerate(result.levels)),
            Column("matrix_level", _("Level in the matrix"), TEXT, lambda x: result.levels[x.matrix_level]),
            *within("severity.ranged", point_column("severity", _("Severity")), *severity),
            Column("answers", _("Answers"), NUMBER, lambda x: x.answers or None),
        ),
    ]
    index = "situation id category" if in_full else "id category"
    return ResultTable(_("Risk levels"), rows, columns, "id risk level membership_*", index)


def summed_risks(assessment: AssessmentResult) -> str:
    totals = " · ".join(f"{x.id} {x.figure.ranged.value_text}" for x in result_of(assessment).standing.totals)
    return _("Summed over the consequences: {totals}").format(totals=totals)


def threats_table(assessment: AssessmentResult, bowtie: BowTie | None = None, *, ranked: bool = True) -> ResultTable:
    """What passes each threat's barriers. If `ranked`, the most comes first."""
    rows = [_Row(x.id, bowtie.label_of(x.id) if bowtie else "", x.figure) for x in result_of(assessment).threats]
    if ranked:
        rows.sort(key=lambda x: x.figure.upper, reverse=True)
    columns = [
        id_column(_("Threat")),
        Column("label", _("Label")),
        *within(
            lambda x: bowtie.threat[x.id] if bowtie else None,
            Column("category", _("Category")),
            Column("barriers", _("Barriers"), TEXT, lambda x: joined(x.barriers)),
        ),
        *_likelihood_columns(assessment),
    ]
    return ResultTable(_("Threats, by what passes their barriers"), rows, columns, "id likelihood possible")


def barriers_table(assessment: AssessmentResult, bowtie: BowTie | None = None) -> ResultTable:
    """The costliest loss first. `factor` is by how much that raises the total risk, or with none the top event."""
    result = result_of(assessment)

    def label(row: BarrierResult) -> str:
        return bowtie.label_of(row.id) if bowtie else ""

    def name(row: BarrierResult) -> Cell:
        return Cell(row.id, label(row), _upkeep(bowtie.barrier[row.id]) if bowtie else "")

    def raised_most(row: BarrierResult) -> Cell | None:
        factor = row.outcome_factor or 0
        return Cell(f"{row.outcome}, {times(factor)}", style="wraps") if factor > 1 else None

    lost = _("Total risk if lost") if result.level else _("Top event if lost")
    columns = [
        Column("id", _("Barrier"), NAME, shown=name),
        Column("label", _("Label"), TEXT, label),
        *within(
            lambda x: bowtie.barrier[x.id] if bowtie else None,
            Column("owner", _("Owner")),
            Column("status", _("Status"), TEXT, "wording", status, "bare"),
            Column("last_checked", _("Last checked"), TEXT, lambda x: str(x.last_checked or "")),
            Column("escalations", _("Escalation"), TEXT, lambda x: joined(x.escalations)),
        ),
        *within("failure.ranged", point_column("failure", _("Fails")), *end_columns()),
        Column("top_if_lost", _("Top event if lost"), PRECISE_PROBABILITY),
        Column("risk_if_lost", _("Total risk if lost"), PRECISE_PROBABILITY),
        Column("factor", lost, _FACTOR, style="strong"),
        Column("outcome", _("Outcome raised most")),
        Column("outcome_factor", _("Its factor"), _FACTOR),
        Column("raised_most", _("Raised most"), NUMBER, None, raised_most, "muted bare"),
    ]
    title = _("Barriers, by what their loss would cost")
    return ResultTable(title, result.barriers, columns, "id status failure factor raised_most")


def status(barrier: Barrier) -> Cell:
    return Cell(badges=[Badge(barrier.wording, {"working": "", "degraded": "doubt"}.get(barrier.status, "bad"))])


def sequences_table(assessment: AssessmentResult, bowtie: BowTie) -> ResultTable:
    """Each path through the forks, which is its id, and the outcome to which it leads."""
    pairs = zip(bowtie.routes, result_of(assessment).sequences, strict=True)
    columns = [
        *within(
            itemgetter(0),
            Column("id", _("Path"), NAME, bowtie.wording_of, lambda x: bowtie.wording_of(x) or _("Through no fork")),
            Column("outcome", _("Outcome")),
        ),
        *within(itemgetter(1), *_likelihood_columns(assessment, "ranged")),
    ]
    return ResultTable(_("Sequences"), list(pairs) if bowtie.forks else [], columns, "id outcome likelihood possible")


def _likelihood_columns(assessment: AssessmentResult, ranged: str = "figure.ranged") -> list[Column]:
    point = point_column("likelihood", likelihood_heading(assessment), "strong bare")
    return within(ranged, point, *end_columns(), possible_column())


def _risk_rows(result: BowTieResult, in_full: bool) -> Iterator[_RiskRow]:
    for words, situation in result.situations if in_full else result.situations[:1]:
        for each in situation.outcomes:
            yield from (_RiskRow(each.id, each.label, x.category, x.risk, words, each, x) for x in each.risks)
        if in_full:
            yield from (_RiskRow(_("All outcomes"), "", x.id, x.figure, words) for x in situation.totals)


def _level_column(result: BowTieResult, path: str, heading: str, style: str) -> Column:
    def badge(level: int) -> Cell:
        return Cell(badges=[Badge(result.levels[level], f"level heat-{heat(level, len(result.levels))}")])

    return within(path, Column("level", heading, TEXT, result.levels.__getitem__, badge, style))[0]


def _membership_column(level: int, name: str) -> Column:
    def graded(risk: Risk) -> Cell:
        if (share := risk.memberships[level]) < _LEAST_SHOWN:
            return Cell(style="none")
        bar = tag("svg", empty_tag("rect", width=f"{share:.0%}", height=4), height=4, aria_hidden="true")
        return Cell(percent(share), picture=bar, style="strong" * (level == risk.level))

    return Column(f"membership_{level + 1}", name, TEXT, lambda x: x.memberships[level], graded, "grade")


def _upkeep(barrier: Barrier) -> str:
    day = barrier.last_checked
    checked = _("checked {day}").format(day=f"{day.day} {day:%b %Y}") if day else ""
    return " · ".join(filter(None, (barrier.owner, checked)))
