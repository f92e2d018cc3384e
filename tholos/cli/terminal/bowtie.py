"""The assessment of a bow-tie or an event tree as text for a terminal."""

from reports.report import Report
from riskmodel.drawing.matrix import Placing
from riskmodel.tables import bowtie as tables
from tholos.cli.terminal import output, results


def show(report: Report) -> None:
    bowtie, assessment = report.model and report.model.bowtie, report.assessment
    assert bowtie
    assert assessment
    print(f"{'Top' if bowtie.kind == 'bow-tie' else 'Initiating'} event: {bowtie.label_of(bowtie.id) or bowtie.id}")
    results.show_verdict(assessment)
    output.result(tables.situations_table(assessment))
    output.result(tables.outcomes_table(assessment), "id likelihood possible spread label")
    if bowtie.categories:
        output.result(tables.risks_table(assessment), "id category risk level membership_*")
        print(f"\n{tables.summed_risks(assessment)}\n")
        _show_matrix(Placing(bowtie.matrix, assessment.bowtie))
    output.result(tables.barriers_table(assessment, bowtie), "id status failure factor label")
    output.result(tables.sequences_table(assessment, bowtie), "outcome likelihood possible id")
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
    output.table(["Matrix row", "Likelihood", "Outcomes by severity"], rows)
