"""`tholos cooke`."""

import argparse
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from aggregation.methods import fit_cooke, read_estimates, read_excalibur, robustness
from aggregation.methods.cooke.fitting import SCHEMES
from aggregation.methods.cooke.tables import calibration_table, quantiles_table, robustness_table
from reports.report import cooke_json
from tabular import InputError, Problem
from tholos.cli import COMMANDS
from tholos.cli.computing.choices import beyond_reach
from tholos.cli.terminal import output


def run(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(prog="tholos cooke", description=COMMANDS["cooke"])
    add = parser.add_argument
    add(
        "assessments",
        metavar="FILE.dtt",
        help="EXCALIBUR’s assessments, or a table: event,expert,q5,q50,q95,true value",
    )
    add("realisations", metavar="FILE.rls", nargs="?", help="the true values (default: the file beside the .dtt)")
    add("--weights", choices=SCHEMES, default="global", help="default: %(default)s")
    add("--leave-out", choices=["experts", "items"], help="also refit without each expert, or each seed")
    add("--most", type=int, default=1, metavar="N", help="leave out up to this many at once (default: 1)")
    output.add_options(parser)
    options = output.parse(parser, argv)

    notes: list[str] = []
    if options.realisations or Path(options.assessments).suffix.lower() == ".dtt":
        given = read_excalibur(options.assessments, options.realisations, notes)
    else:
        with beyond_reach():
            given = read_estimates(options.assessments, notes=notes)
    try:
        result = fit_cooke(given, options.weights)
    except InputError as error:
        raise InputError(Problem(str(error), options.realisations or options.assessments)) from error
    refits = robustness(given, options.weights, options.leave_out, options.most) if options.leave_out else []
    if options.output:
        from reports.workbook import cooke_workbook  # openpyxl is slow to import

        output.write(options.output, cooke_workbook(result, given, refits), [options.assessments, options.realisations])
    output.notes(notes)
    if options.format == "json":
        output.as_json(cooke_json(result) | ({"robustness": list(map(asdict, refits))} if refits else {}))
        return

    pool = result.decision_maker
    print(f"{SCHEMES[result.scheme]}, {len(result.experts)} experts, {given.seeds.sum()} seed questions.")
    print(f"Decision maker: calibration {pool.calibration:.4g}, information {pool.information:.4g}", end="")
    print(f", cut-off {result.alpha:.4g}" if result.alpha else "")
    output.result(calibration_table(result), "id calibration information weight")
    output.result(quantiles_table(result))
    output.result(robustness_table(refits))
    output.warnings(result.warnings)
