"""`tholos tree`."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from aggregation.methods import Inputs
from fuzzy.notation import TIME_BASES
from reports.report import Report
from riskmodel import formats
from riskmodel.engine import Model, Solution
from tabular import Source
from tabular.wording import listing
from tholos import __version__
from tholos.cli import COMMANDS
from tholos.cli.computing import choices, tree_options
from tholos.cli.terminal import output, results

_EXPORTS = (".yaml", ".yml", ".xml", ".svg")


def run(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(prog="tholos tree", description=COMMANDS["tree"])
    add = parser.add_argument
    add("files", nargs="+", metavar="MODEL", help="a model file, Open-PSA files, or a typed tree and its events table")
    add("--gates", action="store_true", help="also the probability of every other gate")
    add("--time-basis", choices=TIME_BASES, help="what the probabilities are per; year brings DNV’s rank")
    add("--export", type=Path, metavar="FILE", help="write the model as .yaml or .xml (Open-PSA), or a diagram as .svg")
    add("--unit", default="", help="of values whose file gives none, such as %%, probability or 'per hour'")
    add("--table", choices=("gates", "events"), default="", help="the one that rows’ numbers and letters refer to")
    choices.add_options(parser, "a table of gates or events", of_ratings=False)
    tree_options.add_options(parser)
    output.add_options(parser)
    options = output.parse(parser, argv)
    suffix = options.export.suffix.lower() if options.export else ""
    if options.export and suffix not in _EXPORTS:
        parser.error("the name after --export must end in .yaml, .xml or .svg")
    if suffix not in ("", ".svg") and options.output:
        parser.error("--export to .yaml or .xml solves nothing, so ask for the workbook in a command of its own")

    notes: list[str] = []
    stated = choices.stated(options)
    sources = [Source.of(name, stated) for name in options.files]
    with choices.accounted_for(options, sources):
        model = formats.read_model(*sources, notes=notes, choices_for=options.table)
    model = replace(model, time_basis=options.time_basis or model.time_basis)
    if unused := model.tree.unused_events:
        notes.append(f"No gate takes {listing(unused)} as an input.")
    if suffix not in ("", ".svg"):
        # Converting needs no result, so it also works for a tree that is too large or that asks questions.
        output.write(options.export, _exported(tree_options.adjusted(model, options), suffix, notes), options.files)
        output.notes(notes)
        return
    output.notes(notes)  # before a refusal, which a column that was left out may explain
    options.importance |= suffix == ".svg"
    all_gates = bool(options.gates or options.output or suffix)
    model, result = tree_options.assessed(model, options, ", ".join(options.files), gates=all_gates)
    provenance = [
        ("Files", ", ".join(Path(file).name for file in options.files)),
        *(("What if", x) for x in options.set),
    ]
    provenance.append(("Computed by", f"Tholos {__version__}"))
    report = Report(model.title or Path(options.files[0]).stem, Inputs(), None, model, result, provenance)
    if options.output:
        from reports.workbook import workbook  # openpyxl is slow to import

        output.write(options.output, workbook(report), options.files)
    if suffix:
        output.write(options.export, _drawn(model, result.solution), options.files)
    if options.format == "json":
        output.as_json(report.as_json() | choices.as_json(options, sources))
        return
    results.show(report)
    if options.gates:
        results.show_gates(result.solution)


def _exported(model: Model, suffix: str, notes: list[str]) -> bytes:
    text, losses = formats.write_mef(model) if suffix == ".xml" else (formats.write_yaml(model), [])
    notes += losses
    return text.encode()


def _drawn(model: Model, solution: Solution) -> bytes:
    return formats.draw(model.tree, solution.top.id, solution).encode()
