"""Results as text for a terminal."""

import textwrap
from dataclasses import replace

from aggregation.methods import AggregationResult, Comparison, EventResult
from aggregation.methods.comparison.tables import event_ranges_table
from aggregation.methods.tables import events_table
from fuzzy.notation import TIME_BASES, amount, between, chance, scientific
from fuzzy.tables.cells import Cell
from fuzzy.tables.table import ResultTable
from reports.report import Report
from riskmodel.engine import AssessmentResult, ImpactResult, Solution
from riskmodel.tables.harm import harm_tables
from riskmodel.tables.sensitivity import cases_table
from riskmodel.tables.tree import cut_sets_table, gates_table, importance_table
from tholos.cli.terminal import output


def show(report: Report) -> None:
    basis = TIME_BASES[report.time_basis] if report.time_basis else ""
    if result := report.aggregation:
        for name, value in (*result.facts, ("Experts", len(result.weights)), ("Probabilities", basis)):
            print(f"{name}: {value}")
        output.result(_events(result), "rank id answers score probability most_possible possible spread")
        print()
    if report.assessment:
        _show_top(report.assessment, basis)
        _show_analyses(report.assessment.solution)
    for comparison, impact in report.comparisons:
        _show_comparison(comparison, impact)
    if report.assessment:
        show_harm(report.assessment)
    output.warnings(report.warnings)


def _events(result: AggregationResult) -> ResultTable:
    """With a digit more than the pages show, and with a quantity's pooled ends."""
    table = events_table(result)
    (column,) = table.pick("probability")

    def shown(event: EventResult) -> Cell | None:
        cell = column.cell(event)
        if cell and event.estimate:
            return replace(cell, text=scientific(event.estimate.probability, 3))
        if cell and event.status == "quantity" and event.spread and event.fuzzy:
            return replace(cell, text=f"{cell.text}; pooled, {amount(event.fuzzy[0])} to {amount(event.fuzzy[3])}")
        return cell

    return table.with_columns(replace(column, shown=shown))


def show_harm(assessment: AssessmentResult) -> None:
    for table in harm_tables(assessment.harm, assessment.harm.cases[:1]) if assessment.harm else ():
        print(f"\n{table.title}. {table.note}".strip(" "))
        output.result(table)
        for doubt in table.doubts:
            print(f"Doubt: {doubt.message}")


def show_gates(solution: Solution) -> None:
    output.result(gates_table(solution), "id bounds label")


def _show_top(assessment: AssessmentResult, basis: str) -> None:
    top, ranged = assessment.solution.top, assessment.ranged
    name = f"Top event {top.id}{f' ({top.label})' if top.label else ''}"
    if top.probability is None:
        print(f"{name}: too vague for a point value. Possible: {ranged.possible_text} {basis}")
        show_verdict(assessment)
        return
    is_exact = ranged.lowest == ranged.highest
    print(f"{name}: {scientific(top.probability, 6) if is_exact else ranged.value_text} {basis}".rstrip())
    if top.lower < top.upper:
        print(f"  Over the intervals and open dependences alone: {between(top.lower, top.upper, 4)}")
    show_verdict(assessment)
    if (ranged.lowest, ranged.highest) != (top.lower, top.upper):
        print(f"  The {'pooled ' * assessment.is_asked}fuzzy number")
        print(f"    Most possible: {ranged.most_possible_text}\n    Possible: {ranged.possible_text}")


def show_verdict(assessment: AssessmentResult) -> None:
    """With the spread before it and the doubts after."""
    if (spread := assessment.spread) and spread.is_wide:
        figures = f"{spread.wording}; median {scientific(spread.p50)}, mean {scientific(spread.mean)}"
        print(f"  {assessment.range_name} (5 to 95 %): {figures}")
    if assessment.evidence:
        print(f"  Interval of the evidence: {between(*assessment.evidence)}")
    if not (verdict := assessment.verdict):
        return
    criterion = f"{verdict.criterion} rank {verdict.rank} of 5" if verdict.rank else verdict.criterion
    words = [f"  {criterion}: {verdict.wording.lower()}."]
    if spread and spread.is_wide:
        words.append(f"Chance of reaching {amount(verdict.limit)}: {chance(spread.above_limit)}.")
    # Beside a doubt, a possibility of 0 would read as a denial of it.
    if verdict.possibility or not verdict.doubts:
        words.append(f"Possibility of exceeding {amount(verdict.limit)}: {verdict.possibility:.2f}")
    print(" ".join(words))
    for doubt in verdict.open_doubts:
        print(textwrap.fill(f"Doubt: {doubt.message}", 100, initial_indent=" " * 4, subsequent_indent=" " * 6))
    if verdict.rank:
        print("  DNV’s criterion is for pipelines. It applies because no other limit was given.")


def _show_analyses(solution: Solution) -> None:
    if samples := solution.samples:
        figures = {"mean": samples.mean, "5 %": samples.p05, "median": samples.p50, "95 %": samples.p95}
        print(f"\n{samples.count:,} samples, seed {samples.seed}:", end=" ")
        print(", ".join(f"{name} {scientific(value, 3)}" for name, value in figures.items()))
    if sets := solution.cut_sets:
        print(f"\nMinimal cut sets: {sets.count:,}")
    output.result(cut_sets_table(solution), "probability id")
    output.result(importance_table(solution))


def _show_comparison(comparison: Comparison, impact: ImpactResult | None) -> None:
    cases = cases_table(comparison, impact)
    print(f"\n{cases.title}. {impact.conclusion if impact else ''}".rstrip())
    output.result(cases, f"{cases.usual} cautions")
    output.result(event_ranges_table(comparison))
