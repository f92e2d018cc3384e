"""Results as text for a terminal."""

import textwrap

from aggregation.methods import SUBJECTS, Comparison, EventResult, event_spreads, variant_shifts
from fuzzy import Ranged
from fuzzy.notation import TIME_BASES, amount, between, chance, measure, scientific, times
from reports.report import Report
from riskmodel.engine import AssessmentResult, ImpactResult, Solution
from riskmodel.tables.harm import Cell, harm_tables, written
from tholos.cli.terminal import output


def show(report: Report) -> None:
    basis = TIME_BASES[report.time_basis] if report.time_basis else ""
    if result := report.aggregation:
        for name, value in (*result.facts, ("Experts", len(result.weights)), ("Probabilities", basis)):
            print(f"{name}: {value}")
        print()
        header = ["Rank", "Event", "Answers", "Score", "Probability", "Most possible", "Possible", "Panel’s range"]
        output.table(header, [[*_event(x), x.spread.wording if x.spread else ""] for x in result.ranked()])
        print()
    if report.assessment:
        _show_top(report.assessment, basis)
        _show_analyses(report.assessment.solution)
    for comparison, impact in report.comparisons:
        _show_comparison(comparison, impact)
    if report.assessment:
        show_harm(report.assessment)
    output.warnings(report.warnings)


def show_harm(assessment: AssessmentResult) -> None:
    for table in harm_tables(assessment.harm, assessment.harm.cases[:1]) if assessment.harm else ():
        print(f"\n{table.title}. {table.note}".strip(" ") + "\n")
        output.table(table.headings, [list(map(_text, row)) for row in table.rows])
        for doubt in table.doubts:
            print(f"Doubt: {doubt.message}")


def _text(cell: Cell) -> str:
    return str(cell) if isinstance(cell, Ranged) else written(cell)[0]


def show_gates(solution: Solution) -> None:
    print()
    output.table(
        ["Gate", "Probability", "Label"], [[x.id, between(x.lower, x.upper, 6), x.label] for x in solution.gates]
    )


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
        print(f"\nMinimal cut sets: {sets.count:,}\n")
        output.table(
            ["Probability", "Events"], [[scientific(x.probability, 3), " ".join(x.events)] for x in sets.leading]
        )
    if solution.importance:
        print()
        rows = [
            [
                x.id,
                *map(
                    measure,
                    (
                        x.probability,
                        x.fussell_vesely,
                        x.birnbaum,
                        x.criticality,
                        x.achievement_worth,
                        x.reduction_worth,
                        x.narrowing,
                    ),
                ),
            ]
            for x in solution.importance
        ]
        output.table(
            ["Event", "Probability", "Fussell-Vesely", "Birnbaum", "Criticality", "RAW", "RRW", "Narrowing"], rows
        )


def _event(event: EventResult) -> list[str]:
    start, ranged = [str(event.rank or ""), event.id, str(event.answers)], event.ranged
    if ranged and event.estimate:
        return [*start, f"{event.score:.4g}", ranged.value_text, ranged.most_possible_text, ranged.possible_text]
    if event.status == "quantity" and event.fuzzy:
        lowest, best, _best, highest = (f"{amount(value)} {event.unit}".strip() for value in event.fuzzy)
        return [*start, "", "a quantity", best, f"{lowest} to {highest}"]
    return [*start, "", event.status.replace("-", " "), "", ranged.possible_text if ranged else ""]


def _show_comparison(comparison: Comparison, impact: ImpactResult | None) -> None:
    print(f"\n{SUBJECTS[comparison.subject].title}. {impact.conclusion if impact else ''}\n")
    rows = []
    for index, shift in enumerate(variant_shifts(comparison)):
        moves = ["", "", ""]
        if shift.typical:
            moves = [times(shift.typical, "±"), f"{times(shift.factor)} {shift.event}", str(shift.reranked)]
        rows.append([shift.variant.title, ", ".join(shift.leaders) or "no point values", *moves])
        if impact:
            top = impact.variants[index]
            figure = ""
            if ranged := top.ranged:
                figure = ranged.possible_text if ranged.value is None else ranged.value_text
            rows[-1] += [figure, f"{top.rank}, {top.wording.lower()}" if top.rank else top.wording.lower()]
    header = ["Case", "Leading events", "Typical change", "Largest change", "Change rank"]
    output.table(header + (["Top event", "Verdict"] if impact else []), rows)
    for variant in comparison.variants:
        if variant.refusal or not variant.suits_decisions:
            print(f"{variant.title}: {variant.refusal or 'depends on the panel’s size, so it is not for decisions.'}")
    print()
    spreads = event_spreads(comparison)
    output.table(
        ["Event", "Range", "Ranks"],
        [
            [x.id, x.ranged.possible_text, " to ".join(map(str, dict.fromkeys((x.best_rank, x.worst_rank))))]
            for x in spreads
        ],
    )
