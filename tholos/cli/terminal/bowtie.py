"""The assessment of a bow-tie or an event tree as text for a terminal."""

from collections.abc import Sequence

from fuzzy.notation import TIME_BASES, times
from reports.report import Report
from riskmodel.drawing.matrix import Placing
from riskmodel.engine import Figure
from tholos.cli.terminal import output, results


def show(report: Report) -> None:
    bowtie, assessment = report.bowtie, report.assessment
    assert bowtie
    assert assessment
    result = assessment.bowtie
    assert result
    measure = f"{result.measure.capitalize()} {TIME_BASES.get(assessment.time_basis or '', '')}".strip()
    print(f"{'Top' if bowtie.kind == 'bow-tie' else 'Initiating'} event: {bowtie.label_of(bowtie.id) or bowtie.id}")
    results.show_verdict(assessment)
    _table(["Barriers", measure, "Possible"], [[words, *_cells(each.top)] for words, each in result.situations])
    outcomes = result.standing.outcomes
    likelihoods = [[x.id, *_cells(x.likelihood), x.likelihood.ranged.spread_text, x.label] for x in outcomes]
    _table(["Outcome", measure, "Possible", "Spread, 5 to 95 %", "Label"], likelihoods)
    risks = [
        [outcome.id, x.category, *_cells(x.risk), result.levels[x.level], *(f"{share:.2f}" for share in x.memberships)]
        for outcome in outcomes
        for x in outcome.risks
    ]
    risks += [["All", x.id, *_cells(x.figure), *[""] * (1 + len(result.levels))] for x in result.standing.totals]
    _table(["Outcome", "Category", "Risk", "Possible", "Level", *result.levels], risks)
    if bowtie.categories:
        _show_matrix(Placing(bowtie.matrix, result))
    barriers = [
        [
            x.id,
            bowtie.barrier[x.id].wording,
            _cells(x.failure)[0],
            times(x.factor) if x.factor else "–",
            bowtie.label_of(x.id),
        ]
        for x in result.barriers
    ]
    lost = f"{'Total risk' if bowtie.categories else 'Top event'} if lost"
    _table(["Barrier", "Status", "Fails", lost, "Label"], barriers)
    sequences = zip(bowtie.routes, result.sequences, strict=True)
    paths = [[x.outcome, *_cells(figure), bowtie.wording_of(x)] for x, figure in sequences if x.steps]
    _table(["Sequence to", measure, "Possible", "Path"], paths)
    results.show_harm(assessment)
    output.warnings(each for each in assessment.warnings if each.code != "frequencies")  # the headings say it


def _show_matrix(placing: Placing) -> None:
    """One line for each row, since the whole grid is too wide for a terminal."""
    rows = []
    for label, bounds, cells in placing.rows:
        filled = ((name, cell) for (name, _bounds), cell in zip(placing.columns, cells, strict=True) if cell.entries)
        rows.append(
            [label, bounds, "; ".join(f"{x}, level {cell.level}: {', '.join(cell.entries)}" for x, cell in filled)]
        )
    _table(["Matrix row", "Likelihood", "Outcomes by severity"], rows)


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    if rows:
        print()
        output.table(header, rows)


def _cells(figure: Figure) -> list[str]:
    ranged = figure.ranged
    return [ranged.value_text.lower(), ranged.possible_text if ranged.is_wide else ""]
