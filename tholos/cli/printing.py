"""Results as text for a terminal."""

from aggregation.methods import SUBJECTS, Comparison, EventResult, event_spreads, variant_shifts
from fuzzy import FuzzyProbability
from fuzzy.notation import TIME_BASES, amount, scientific, times
from reports.report import Report
from riskmodel.engine import AssessmentResult, ImpactResult
from tholos.cli import output


def show(report: Report) -> None:
    result = report.aggregation
    basis = TIME_BASES[result.time_basis]
    for name, value in (*result.facts, ("Experts", len(result.weights)), ("Probabilities", basis)):
        print(f"{name}: {value}")
    print()
    output.table(
        ["Rank", "Event", "Answers", "Score", "Probability", "Most possible", "Possible"],
        list(map(_event, result.ranked())),
    )
    if report.assessment:
        print()
        show_top(report.assessment, basis)
    for comparison, impact in report.comparisons:
        _show_comparison(comparison, impact)
    output.warnings(report.warnings)


def show_top(assessment: AssessmentResult, basis: str) -> None:
    top = assessment.solution.top
    name = f"Top event {top.id}{f' ({top.label})' if top.label else ''}"
    if top.probability is None:
        print(f"{name}: too vague for a point value. Possible: {_figures(assessment.solution.estimate)[2]} {basis}")
        return
    probability, core, support = _figures(assessment.solution.estimate)
    print(f"{name}: {probability} {basis}")
    if top.lower < top.upper:
        print(f"  Over what is not known about dependence: {_span(top.lower, top.upper, 4)}")
    print(f"  Most possible: {core}\n  Possible: {support}")
    if verdict := assessment.verdict:
        print(
            f"  {verdict.criterion} rank {verdict.rank} of 5: {verdict.wording.lower()}."
            f" Possibility of exceeding {scientific(verdict.limit, 1)}: {verdict.possibility:.2f}"
        )


def _event(event: EventResult) -> list[str]:
    start = [str(event.rank or ""), event.id, str(event.answers)]
    if event.estimate:
        return [*start, f"{event.score:.4g}", *_figures(event.estimate)]
    if event.status == "quantity" and event.fuzzy:
        lowest, best, _best, highest = (f"{amount(value)} {event.unit}".strip() for value in event.fuzzy)
        return [*start, "", "a quantity", best, f"{lowest} to {highest}"]
    return [*start, "", event.status.replace("-", " "), "", _span(*event.interval) if event.interval else ""]


def _show_comparison(comparison: Comparison, impact: ImpactResult | None) -> None:
    print(f"\n{SUBJECTS[comparison.subject].title}. {impact.conclusion if impact else ''}\n")
    rows = []
    for index, shift in enumerate(variant_shifts(comparison)):
        moves = ["", "", ""]
        if shift.typical:
            moves = [times(shift.typical, "±"), f"{times(shift.factor)} {shift.event}", str(shift.reranked)]
        rows.append([shift.variant.title, " ".join(shift.leaders) or "no point values", *moves])
        if impact:
            top = impact.variants[index]
            figure = (
                _span(top.lowest or 0, top.highest or 0) if top.probability is None else scientific(top.probability, 3)
            )
            rows[-1] += ["" if top.refusal else figure, f"{top.rank}, {top.wording.lower()}" if top.rank else ""]
    header = ["Case", "Leading events", "Typical change", "Largest change", "Change rank"]
    output.table(header + (["Top event", "Verdict"] if impact else []), rows)
    for variant in comparison.variants:
        if variant.refusal or not variant.suits_decisions:
            print(f"{variant.title}: {variant.refusal or 'depends on the panel’s size, so it is not for decisions.'}")
    print()
    spreads = event_spreads(comparison)
    output.table(
        ["Event", "Range", "Ranks"],
        [[x.id, _span(x.lowest, x.highest), f"{x.best_rank} to {x.worst_rank}"] for x in spreads],
    )


def _span(lower: float, upper: float, digits: int = 2) -> str:
    return " to ".join(dict.fromkeys(scientific(end, digits) for end in (lower, upper)))


def _figures(estimate: FuzzyProbability) -> list[str]:
    cuts = (estimate.core, estimate.support)
    return [scientific(estimate.probability, 3), *(_span(cut.lower, cut.upper) for cut in cuts)]
