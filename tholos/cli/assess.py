"""`tholos assess`."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from aggregation.methods import METHODS, Inputs, aggregate, read_ratings, read_weights
from fuzzy import SCALES, find_scale
from fuzzy.notation import TIME_BASES
from reports.bowtie_json import bowtie_json
from reports.report import Report
from riskmodel.engine import AssessmentResult, BowTie, Change, Panel, assess_bowtie, changed_bowtie
from riskmodel.engine.bowtie import STATUSES
from riskmodel.engine.matrix import ARITHMETICS
from riskmodel.formats import Model, draw_diagram, read_model, write_yaml
from riskmodel.formats.pictures import DIAGRAMS
from tabular import Caveat, InputError, Problem, choose
from tabular.wording import listing
from tholos import __version__
from tholos.cli import COMMANDS, bowtie_printing, output

_TABLES = ("ratings", "severities", "experts")


def run(argv: Sequence[str]) -> None:
    parser = _parser()
    options = output.parse(parser, argv)
    suffix = options.export.suffix.lower() if options.export else ""
    if options.export and suffix not in (".svg", ".yaml", ".yml"):
        parser.error("the name after --export must end in .svg or .yaml")
    if suffix not in ("", ".svg") and options.output:
        parser.error("--export to .yaml assesses nothing, so ask for the workbook in a command of its own")
    if not options.ratings and (options.scale or options.experts or options.method or options.conversion):
        parser.error("--scale, --experts, --method and --conversion need --ratings")

    notes: list[str] = []
    model, name = read_model(*options.files, notes=notes), ", ".join(options.files)
    if not model.bowtie:
        raise InputError(Problem("this is a fault tree, which “tholos tree” solves", name))
    files = [*options.files, *filter(None, (getattr(options, each) for each in _TABLES))]
    panel = _panel(options, model.bowtie, notes)
    try:
        bowtie = _adjusted(model.bowtie, options)
        result = None if suffix not in ("", ".svg") or options.draft else _assessed(bowtie, panel, options)
        drawn = draw_diagram(options.diagram or bowtie.kind, bowtie, result) if suffix == ".svg" else ""
    except InputError as error:
        raise InputError(*(Problem(each.cause, name, each.place) for each in error.problems)) from error
    if suffix:
        output.write(options.export, (drawn or write_yaml(Model.of(bowtie, model.title))).encode(), files)
    if result and options.output:
        from reports.workbook import workbook  # openpyxl is slow to import

        provenance = [("Files", ", ".join(Path(file).name for file in files)), ("Computed by", f"Tholos {__version__}")]
        report = Report(model.title or name, panel.inputs, panel.aggregation, None, result, provenance, bowtie=bowtie)
        output.write(options.output, workbook(report), files)
    output.notes(notes)
    if result and options.format == "json":
        output.as_json(bowtie_json(bowtie, result))
    elif result:
        bowtie_printing.show(bowtie, result)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="tholos assess", description=COMMANDS["assess"])
    add = parser.add_argument
    add("files", nargs="+", metavar="MODEL", help="a model file, or Open-PSA files with an event tree")
    add("--set", action="append", default=[], metavar="ID=VALUE", help="what if: A=0 removes A, A=x2 doubles it")
    add("--status", action="append", default=[], metavar="ID=STATUS", help=f"of a barrier: {', '.join(STATUSES)}")
    add("--arithmetic", choices=ARITHMETICS, help="exact α-cuts, or corners joined by lines (default: the file’s)")
    add("--time-basis", choices=TIME_BASES, help="what the threats are per (default: the file’s, or year with ratings)")
    add("--export", type=Path, metavar="FILE", help="write a diagram as .svg, or the model as .yaml")
    add("--diagram", choices=DIAGRAMS, help="which one --export draws (default: the model’s kind)")
    add("--draft", action="store_true", help="only check and draw the model, which then needs no ratings")
    add = parser.add_argument_group("the experts’ answers").add_argument
    add("--ratings", metavar="FILE", help="likelihoods in words, as for “tholos aggregate”")
    add("--severities", metavar="FILE", help="a table of the same form, in the matrix’s severity classes or 1, 2, 3…")
    add("--scale", metavar="NAME|FILE", help=f"{', '.join(SCALES)}, or a table (default: the only one that fits)")
    add("--experts", metavar="FILE", help="a table: expert, weight (default: equal weights)")
    add("--method", choices=[x for x in METHODS if METHODS[x].words], metavar="M", help="%(choices)s (default: linear)")
    add("--conversion", choices=["onisawa", "direct"], help="from ratings to probabilities (default: onisawa)")
    output.add_options(parser)
    return parser


def _panel(options: argparse.Namespace, bowtie: BowTie, notes: list[str]) -> Panel:
    severities = read_ratings(options.severities, bowtie.matrix.severity, notes=notes) if options.severities else None
    if not options.ratings:
        return Panel(severities=severities)
    ratings = read_ratings(options.ratings, find_scale(options.scale, notes) if options.scale else None, notes=notes)
    inputs = Inputs(ratings, read_weights(options.experts, ratings.experts, notes) if options.experts else {})
    aggregation = aggregate(
        inputs,
        method=options.method or "linear",
        weighting="given" if inputs.given_weights else "equal",
        conversion=options.conversion or "onisawa",
        time_basis=options.time_basis or bowtie.time_basis or "year",
    )
    return Panel(aggregation, inputs, severities)


def _adjusted(bowtie: BowTie, options: argparse.Namespace) -> BowTie:
    for name, _equals, status in (text.partition("=") for text in options.status):
        choose(STATUSES, status)
        bowtie = bowtie.with_barrier(replace(choose(bowtie.barrier, name), status=status))
    matrix = replace(bowtie.matrix, arithmetic=options.arithmetic or bowtie.matrix.arithmetic)
    return changed_bowtie(replace(bowtie, matrix=matrix), [Change.parse(*x.partition("=")[::2]) for x in options.set])


def _assessed(bowtie: BowTie, panel: Panel, options: argparse.Namespace) -> AssessmentResult:
    result = assess_bowtie(bowtie, panel, time_basis=options.time_basis)
    if changes := [*options.set, *options.status]:
        what_if = Caveat("what-if", f"This is a what-if, and not the model as it stands: {listing(changes)}.")
        result = replace(result, warnings=(what_if, *result.warnings))
    return result
