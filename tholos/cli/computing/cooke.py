"""`tholos cooke`."""

import argparse
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from aggregation.methods import fit_cooke, read_estimates, read_excalibur, robustness
from aggregation.methods.cooke.fitting import SCHEMES
from fuzzy.notation import amount, scientific
from reports.report import cooke_json
from tabular import InputError, Problem
from tholos.cli import COMMANDS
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
    print(f", cut-off {result.alpha:.4g}\n" if result.alpha else "\n")
    output.table(
        ["Expert", "Calibration", "Information", "Weight"],
        [[x.expert, scientific(x.calibration, 4), f"{x.information:.4f}", f"{x.weight:.4f}"] for x in result.experts],
    )
    print()
    blank = ["no result"] + [""] * (len(result.levels) - 1)
    output.table(
        ["Item", *(f"{100 * level:g} %" for level in result.levels), "True value"],
        [
            [x.id, *(list(map(amount, x.quantiles)) or blank), "" if x.true_value is None else amount(x.true_value)]
            for x in result.items
        ],
    )
    if refits:
        print()
        output.table(
            ["Left out", "Calibration", "Information"],
            [
                [", ".join(x.left_out) or "nothing", scientific(x.calibration, 4), f"{x.information:.4f}"]
                for x in refits
            ],
        )
    output.warnings(result.warnings)
