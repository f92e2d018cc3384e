"""`tholos assess`."""

import argparse
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from aggregation.methods import METHODS, aggregate, read_ratings, read_weights
from aggregation.methods.comparison.lost_answers import with_lost_answers
from fuzzy import SCALES, find_scale
from fuzzy.notation import TIME_BASES
from reports.report import Report
from riskmodel.drawing.diagrams import DIAGRAMS
from riskmodel.drawing.harm import PLOTS, harm_plots
from riskmodel.engine import AssessmentResult, Change, Model, Panel
from riskmodel.engine.bowtie.matrix import ARITHMETICS
from riskmodel.engine.bowtie.structure import STATUSES
from riskmodel.formats import draw_diagram, read_model, write_yaml
from riskmodel.formats.zone_table import with_zones
from tabular import Caveat, InputError, Problem, Source, choose
from tabular.wording import listing
from tholos import __version__
from tholos.cli import COMMANDS
from tholos.cli.computing import choices
from tholos.cli.computing.answers import Answers
from tholos.cli.terminal import bowtie as bowtie_printing
from tholos.cli.terminal import output, results

_TABLES = ("ratings", "severities", "experts", "estimates", "zones")
_SHOW: dict[str, Callable[[Report], None]] = {
    "fault-tree": results.show,
    "bow-tie": bowtie_printing.show,
    "event-tree": bowtie_printing.show,
}


def run(argv: Sequence[str]) -> None:
    parser = _parser()
    options = output.parse(parser, argv)
    suffix = options.export.suffix.lower() if options.export else ""
    if options.export and suffix not in (".svg", ".yaml", ".yml"):
        parser.error("the name after --export must end in .svg or .yaml")
    if suffix not in ("", ".svg") and options.output:
        parser.error("--export to .yaml assesses nothing, so ask for the workbook in a command of its own")
    if not (options.ratings or options.estimates) and (
        options.scale or options.experts or options.method or options.conversion
    ):
        parser.error("--scale, --experts, --method and --conversion need --ratings or --estimates")

    notes: list[str] = []
    model, name = read_model(*options.files, notes=notes), ", ".join(options.files)
    if not (model.bowtie or model.scene):
        raise InputError(Problem("this is a fault tree, which “tholos tree” solves", name))
    files = [*options.files, *filter(None, (getattr(options, each) for each in _TABLES))]
    stated = choices.stated(options, options.scale if options.scale in SCALES else "")
    sources = [Source.of(options.ratings, stated)] if options.ratings else []
    panel = _panel(options, sources, model, notes)
    zoned = _with_zones(model, options.zones, notes) if options.zones else model
    try:
        model = _adjusted(zoned, options)
        result = None if suffix not in ("", ".svg") or options.draft else _assessed(model, panel, options)
        drawn = _drawn(model, result, options) if suffix == ".svg" else ""
    except InputError as error:
        raise InputError(*(Problem(each.cause, name, each.place) for each in error.problems)) from error
    if suffix:
        output.write(options.export, (drawn or write_yaml(model)).encode(), files)
    output.notes(notes)
    if not result:
        return
    provenance = [("Files", ", ".join(Path(file).name for file in files)), ("Computed by", f"Tholos {__version__}")]
    report = Report(model.title or name, panel.inputs, panel.aggregation, model, result, provenance)
    if options.output:
        from reports.workbook import workbook  # openpyxl is slow to import

        output.write(options.output, workbook(report), files)
    if options.format == "json":
        output.as_json(replace(report, aggregation=None).as_json() | choices.as_json(options, sources))
    else:
        _SHOW[model.kind](report)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="tholos assess", description=COMMANDS["assess"])
    add = parser.add_argument
    add("files", nargs="+", metavar="MODEL", help="a model file, or Open-PSA files with an event tree")
    add("--set", action="append", default=[], metavar="ID=VALUE", help="what if: A=0 removes A, A=x2 doubles it")
    add("--status", action="append", default=[], metavar="ID=STATUS", help=f"of a barrier: {', '.join(STATUSES)}")
    add(
        "--input",
        action="append",
        default=[],
        metavar="ID.KEY=VALUE",
        help="of the consequences: 'RISER.pressure=80 bar'",
    )
    add("--zones", metavar="FILE", help="a table of distances and deaths that were computed elsewhere")
    add("--arithmetic", choices=ARITHMETICS, help="exact α-cuts, or corners joined by lines (default: the file’s)")
    add("--time-basis", choices=TIME_BASES, help="what the threats are per (default: the file’s, or year with ratings)")
    add("--export", type=Path, metavar="FILE", help="write a diagram as .svg, or the model as .yaml")
    add("--diagram", choices=DIAGRAMS + PLOTS, help="which one --export draws (default: the model’s kind)")
    add("--case", metavar="ID", help="the one case or well that a plot of the consequences shows (default: all)")
    add("--draft", action="store_true", help="only check and draw the model, which then needs no ratings")
    add = parser.add_argument_group("the experts’ answers").add_argument
    add("--ratings", metavar="FILE", help="likelihoods in words, as for “tholos aggregate”")
    add("--estimates", metavar="FILE", help="probabilities in numbers, likewise")
    add("--severities", metavar="FILE", help="a table of the same form, in the matrix’s severity classes or 1, 2, 3…")
    add("--scale", metavar="NAME|FILE", help=f"{', '.join(SCALES)}, or a table (default: the only one that fits)")
    add("--experts", metavar="FILE", help="a table: expert, weight (default: equal weights)")
    add("--method", choices=[x for x in METHODS if METHODS[x].words], metavar="M", help="%(choices)s (default: linear)")
    add("--conversion", choices=["onisawa", "direct"], help="from ratings to probabilities (default: onisawa)")
    choices.add_options(parser, "--ratings")
    output.add_options(parser)
    return parser


def _panel(options: argparse.Namespace, sources: Sequence[Source], model: Model, notes: list[str]) -> Panel:
    severities = read_ratings(options.severities, model.matrix.severity, notes=notes) if options.severities else None
    if not (options.ratings or options.estimates):
        return Panel(severities=severities)
    scale = find_scale(options.scale, notes) if options.scale else None
    beside = Source.of(options.estimates) if options.estimates else None
    with choices.accounted_for(options, sources):
        answers = Answers(sources, beside, scale, notes)
    inputs = answers.now
    if options.experts and (
        given := answers.by_name(lambda x, said: read_weights(options.experts, x, said), inputs.experts, notes)
    ):
        inputs = replace(inputs, given_weights=given)
    elif inputs.given_weights:
        notes.append("The experts were weighted as the table of answers says.")
    aggregation = aggregate(
        inputs,
        method=options.method or "linear",
        weighting="given" if inputs.given_weights else "equal",
        conversion=options.conversion or "onisawa",
        time_basis=options.time_basis or model.time_basis or "year",
    )
    return Panel(aggregation, inputs, severities, with_lost_answers(aggregation, list(answers.earlier(notes))))


def _with_zones(model: Model, file: str, notes: list[str]) -> Model:
    if model.structure.scene_serves != "outcomes":
        raise InputError(Problem("zones belong to the outcomes of a bow-tie or an event tree", file))
    return model.with_scene(with_zones(model.scene, file, model.faults_with_scene, notes))


def _adjusted(model: Model, options: argparse.Namespace) -> Model:
    model = model.with_inputs(text.partition("=")[::2] for text in options.input)
    changes = [Change.parse(*text.partition("=")[::2]) for text in options.set]
    if options.status or options.arithmetic:
        model = _with_bowtie_options(model, options)
    return model.with_changes(changes)


def _with_bowtie_options(model: Model, options: argparse.Namespace) -> Model:
    if not (bowtie := model.bowtie):
        raise InputError("--status and --arithmetic are for a bow-tie or an event tree")
    for name, _equals, status in (text.partition("=") for text in options.status):
        choose(STATUSES, status)
        bowtie = bowtie.with_barrier(replace(choose(bowtie.barrier, name), status=status))
    matrix = replace(bowtie.matrix, arithmetic=options.arithmetic or bowtie.matrix.arithmetic)
    return model.with_structure(replace(bowtie, matrix=matrix))


def _assessed(model: Model, panel: Panel, options: argparse.Namespace) -> AssessmentResult:
    result = model.assessed(panel, options.time_basis)
    if changes := [*options.set, *options.status, *options.input]:
        what_if = Caveat("what-if", f"This is a what-if, and not the model as it stands: {listing(changes)}.")
        result = replace(result, warnings=(what_if, *result.warnings))
    return result


def _drawn(model: Model, result: AssessmentResult | None, options: argparse.Namespace) -> str:
    if model.bowtie and options.diagram not in PLOTS:
        return draw_diagram(options.diagram or model.kind, model.bowtie, result)
    if not (result and (harm := result.harm)):
        raise InputError("there is no such plot without assessed consequences")
    cases = [choose({x.id: x for x in harm.cases}, options.case)] if options.case else harm.cases
    if (name := options.diagram or PLOTS[0]) not in (plots := harm_plots(harm, cases)):
        raise InputError(f"this model gives no {name} plot, only: {listing(plots)}")
    return plots[name].svg()
