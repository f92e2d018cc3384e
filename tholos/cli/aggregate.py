"""`tholos aggregate`."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path

from aggregation.methods import METHODS, WEIGHTINGS, aggregate, read_ratings, read_weights
from fuzzy import SCALES, Scale, read_scale
from fuzzy.notation import TIME_BASES
from reports.report import Report
from riskmodel.engine import BasicEvent, assess
from riskmodel.formats import read_tree
from tabular import InputError, Problem
from tholos import __version__
from tholos.cli import COMMANDS, printing


def run(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(prog="tholos aggregate", description=COMMANDS["aggregate"])
    add = parser.add_argument
    add("ratings", metavar="RATINGS", help="a table: event and a column for each expert, or event,expert,answer")
    add("--scale", metavar="NAME|FILE", help=f"{', '.join(SCALES)}, or a table (default: the only one that fits)")
    add("--experts", metavar="FILE", help="a table: expert,weight")
    add("--weights", choices=WEIGHTINGS, help="default: given where there is a weight column, else equal")
    add("--method", choices=METHODS, default="linear", help="default: %(default)s")
    add("--round", type=int, metavar="N", help="which round of a table with a round column (default: the last)")
    add("--model", metavar="FILE", help="a gates table: gate,label,type,inputs,dependence")
    add("--top", metavar="ID", help="the top event (default: TOP, or the first gate that feeds no other)")
    add("--time-basis", choices=TIME_BASES, default="year", help="what the experts were asked about (default: year)")
    add("--format", choices=["table", "json"], default="table")
    add("-o", "--output", metavar="FILE.xlsx", type=Path, help="also write a workbook")
    options = parser.parse_args(argv)
    if options.top and not options.model:
        parser.error("--top needs --model")
    if options.weights == "given" and not options.experts:
        parser.error("--weights given needs --experts")
    if options.output and options.output.suffix.lower() != ".xlsx":
        parser.error("the name after -o must end in .xlsx")

    notes: list[str] = []
    report = _compute(options, notes)
    if options.output:
        _write(report, options.output, [options.ratings, options.scale, options.experts, options.model])
    for note in dict.fromkeys(notes):
        print(f"Note: {note}", file=sys.stderr)
    if options.format == "json":
        print(json.dumps(report.as_json(), indent=2, allow_nan=False))
    else:
        printing.show(report)


def _compute(options: argparse.Namespace, notes: list[str]) -> Report:
    ratings = read_ratings(options.ratings, _scale(options.scale, notes), round_number=options.round, notes=notes)
    weights = read_weights(options.experts, ratings.experts, notes) if options.experts else None
    if options.weights == "given" and not weights:
        raise InputError(Problem("--weights given needs a column “weight”", options.experts))
    aggregation = aggregate(
        ratings, weights, method=options.method, weighting=options.weights, time_basis=options.time_basis
    )
    tree = assessment = None
    if options.model:
        tree = read_tree(options.model, [BasicEvent(event.id, event.label) for event in aggregation.events], notes)
        try:
            assessment = assess(tree, aggregation, options.top)
        except InputError as error:
            raise InputError(*(Problem(problem.cause, options.model) for problem in error.problems)) from error
    files = {"Ratings": options.ratings, "Experts": options.experts, "Gates": options.model}
    provenance = [(f"{kind} file", Path(file).name) for kind, file in files.items() if file]
    provenance.append(("Computed by", f"Tholos {__version__}"))
    return Report(Path(options.ratings).stem, ratings, aggregation, tree, assessment, provenance)


def _scale(name: str | None, notes: list[str]) -> Scale | None:
    if name is None or name in SCALES:
        return SCALES.get(name or "")
    if not Path(name).exists():
        raise InputError(Problem(f"this is neither a file nor a built-in scale ({', '.join(SCALES)})", name))
    return read_scale(name, notes)


def _write(report: Report, path: Path, inputs: Sequence[str | None]) -> None:
    from reports.workbook import workbook  # openpyxl is slow to import

    if any(name and Path(name).resolve() == path.resolve() for name in inputs):
        raise InputError(Problem("this is an input file, which the workbook would overwrite", str(path)))
    content = workbook(report)
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(Problem(f"the workbook cannot be written ({error.strerror})", str(path))) from error
