"""The worksheets of a bow-tie or an event tree."""

from collections.abc import Iterator, Sequence

from fuzzy.notation import TIME_BASES
from reports.sheets import DECIMAL, SCIENTIFIC, Book, Column, Value, add_table
from reports.sheets.tree import SPREAD, spread_cells
from riskmodel.drawing.matrix import by_overlap
from riskmodel.engine import AssessmentResult, BowTie, BowTieResult, Figure, Matrix
from riskmodel.engine.bowtie.matrix import ARITHMETICS, labels
from riskmodel.engine.bowtie.results import bounds_between
from tabular.wording import gettext as _

Rows = Iterator[Sequence[Value]]


def add_bowtie_sheets(book: Book, bowtie: BowTie, assessment: AssessmentResult) -> None:
    result = assessment.bowtie
    assert result
    basis = _(TIME_BASES[assessment.time_basis]) if assessment.time_basis else ""
    measure = f"{_('Frequency') if bowtie.in_frequencies else _('Probability')} {basis}".strip()
    state, name, label = Column(_("Barriers"), 18), Column(_("Id")), Column(_("Label"), 48)
    spread = [Column(heading, 14, SCIENTIFIC) for heading in SPREAD]
    add_table(book, _("Outcomes"), [state, name, label, *_fuzzy(measure), *spread], _outcomes(bowtie, result))
    if bowtie.categories:
        columns = [state, name, Column(_("Category")), *_fuzzy(_("Risk")), Column(_("Level"))]
        columns += [Column(level, 11, DECIMAL) for level in result.levels]
        columns += [Column(x, 16) for x in (_("Likelihood class"), _("Severity class"), _("Level in the matrix"))]
        add_table(book, _("Risks"), [*columns, *_fuzzy(_("Severity")), Column(_("Answers"))], _risks(bowtie, result))
        _add_matrix(book, bowtie, result)
    columns = [name, label, Column(_("Category"), 20), Column(_("Barriers"), 30), *_fuzzy(_("Past its barriers"))]
    threats = ((bowtie.threat[each.id], each.figure) for each in result.threats)
    rows = ([x.id, bowtie.label_of(x.id), x.category, " ".join(x.barriers), *_cells(figure)] for x, figure in threats)
    add_table(book, _("Threats"), columns, rows)
    if result.barriers:
        columns = [name, label, *(Column(x, 18) for x in (_("Owner"), _("Status"), _("Last checked"), _("Escalation")))]
        columns += [Column(x, 16, SCIENTIFIC) for x in (_("Top event if lost"), _("Total risk if lost"), _("Factor"))]
        columns += [Column(_("Outcome raised most")), Column(_("Its factor"), 14, SCIENTIFIC), *_fuzzy(_("Failure"))]
        add_table(book, _("Barriers"), columns, _barriers(bowtie, result))
    if bowtie.forks:
        sequences = zip(bowtie.routes, result.sequences, strict=True)
        rows = ([bowtie.wording_of(route), route.outcome, *_cells(figure)] for route, figure in sequences)
        add_table(book, _("Sequences"), [Column(_("Path"), 70), Column(_("Outcome")), *_fuzzy(measure)], rows)
    stated = {event.id: event.notation or _("Asked of the experts") for event in bowtie.inputs}
    columns = [
        name,
        label,
        Column(_("Source"), 30),
        *(Column(x, 14, SCIENTIFIC) for x in (_("Value"), _("Lower"), _("Upper"))),
    ]
    rows = ([x.id, x.label, stated.get(x.id), x.probability, x.lower, x.upper] for x in assessment.solution.events)
    add_table(book, _("Model inputs"), columns, rows)
    columns = [state, name, Column(_("Category")), Column("α", 8, "0.00")]
    columns += [Column(_("Lower"), 14, SCIENTIFIC), Column(_("Upper"), 14, SCIENTIFIC)]
    add_table(book, _("Outcome α-cuts"), columns, _cuts(bowtie, result))


def _fuzzy(heading: str) -> list[Column]:
    ends = (_("Lowest possible"), _("Core from"), _("Core to"), _("Highest possible"))
    return [Column(words, 14, SCIENTIFIC) for words in (heading, *ends)]


def _cells(figure: Figure) -> list[Value]:
    return [figure.point, figure.support.lower, figure.core.lower, figure.core.upper, figure.support.upper]


def _outcomes(bowtie: BowTie, result: BowTieResult) -> Rows:
    for words, situation in result.situations:
        named = [(bowtie.id, bowtie.label_of(bowtie.id), situation.top)]
        named += [(each.id, each.label, each.likelihood) for each in situation.outcomes]
        yield from ([words, name, label, *_cells(x), *spread_cells(x.spread)] for name, label, x in named)


def _risks(bowtie: BowTie, result: BowTieResult) -> Rows:
    likelihood, severity, levels = labels(bowtie.matrix.likelihood), labels(bowtie.matrix.severity), result.levels
    for words, situation in result.situations:
        for outcome in situation.outcomes:
            for x in outcome.risks:
                graded: list[Value] = [levels[x.level], *x.memberships, likelihood[x.cell[0]], severity[x.cell[1]]]
                rest: list[Value] = [levels[x.matrix_level], *_cells(x.severity), x.answers or None]
                yield [words, outcome.id, x.category, *_cells(x.risk), *graded, *rest]
        for each in situation.totals:
            yield [words, _("All outcomes"), each.id, *_cells(each.figure)]


def _barriers(bowtie: BowTie, result: BowTieResult) -> Rows:
    for x in result.barriers:
        barrier = bowtie.barrier[x.id]
        kept = [barrier.owner, barrier.wording, str(barrier.last_checked or ""), " ".join(barrier.escalations)]
        lost: list[Value] = [x.top_if_lost, x.risk_if_lost, x.factor, x.outcome, x.outcome_factor]
        yield [x.id, bowtie.label_of(x.id), *kept, *lost, *_cells(x.failure)]


def _cuts(bowtie: BowTie, result: BowTieResult) -> Rows:
    for words, situation in result.situations:
        figures = [(bowtie.id, "", situation.top)]
        for each in situation.outcomes:
            figures += [(each.id, "", each.likelihood), *((each.id, x.category, x.risk) for x in each.risks)]
        for name, category, figure in figures:
            for cut in figure.alpha_cuts:
                yield [words, name, category, cut.alpha, cut.lower, cut.upper]


def _add_cells(book: Book, matrix: Matrix, result: BowTieResult) -> None:
    """The rows' bounds stand to the right of the cells, and the columns' beneath them."""
    columns = [Column(x, 16) for x in (_("Likelihood"), *labels(matrix.severity))]
    named = zip(labels(matrix.likelihood), matrix.grid, strict=True)
    rows: list[list[Value]] = [[name, *(result.levels[x] for x in row)] for name, row in named]
    if result.borders:
        columns += [Column(x, 18, SCIENTIFIC) for x in (_("Likelihood from"), _("Likelihood below"))]
        rows = [[*row, *ends] for row, ends in zip(rows, bounds_between(result.borders.likelihood), strict=True)]
        lower, upper = zip(*bounds_between(result.borders.severity), strict=True)
        foot: list[list[Value]] = [[_("Severity from"), *lower], [_("Severity below"), *upper]]
    else:
        foot = [[by_overlap()]]
    add_table(book, _("Risk matrix"), columns, [*reversed(rows), *foot])


def _add_matrix(book: Book, bowtie: BowTie, result: BowTieResult) -> None:
    matrix = bowtie.matrix
    likelihood, severity = labels(matrix.likelihood), labels(matrix.severity)
    _add_cells(book, matrix, result)
    rules: list[Sequence[Value]] = [
        [_("Level"), x.level, f"{likelihood[x.likelihood]} × {severity[x.severity]}"] for x in matrix.rules
    ]
    for words, scale in ((_("Likelihood class"), matrix.likelihood), (_("Severity class"), matrix.severity)):
        rules += [[words, term.label, None, *term.corners] for term in scale.terms]
    rules += [[_("Conversion"), result.conversion], [_("Arithmetic"), _(ARITHMETICS[matrix.arithmetic])]]
    columns = [Column(_("Part"), 18), Column(_("Name"), 22), Column(_("Rule"), 30), *(Column(x, 10) for x in "abcd")]
    add_table(book, _("Rule base"), columns, rules)
