"""`tholos consensus`."""

import argparse
from collections.abc import Sequence
from dataclasses import fields

from aggregation.methods import Inputs, read_history
from elicitation.consensus import Rules
from elicitation.consensus.rules import AGREEMENTS, SETTLEMENTS
from fuzzy import NUMBERED, SCALES, find_scale
from reports.as_json.consensus import consensus_json
from reports.report import Report
from tabular import InputError, Problem
from tholos.cli import COMMANDS
from tholos.cli.terminal import consensus, output

_THRESHOLDS = {
    "iqr": "the widest interquartile range, in steps of the scale",
    "share": "the least share in the top or bottom third",
    "opposite": "the share in the other third must stay under this",
    "similarity": "the least mean similarity of two experts",
    "ratio": "for numbers, the largest ratio of the quartiles",
    "changed": "stable if at most this share changed their answer",
}


def run(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(prog="tholos consensus", description=COMMANDS["consensus"])
    add = parser.add_argument
    add("ratings", metavar="RATINGS", help="answers in words or in numbers, optionally with round and group")
    add("--scale", metavar="NAME|FILE", help=f"{', '.join(SCALES)}, numbers such as 1-9, or a table")
    add("--unit", default="", help="of numbers whose table gives none; %% for probabilities in percent")
    add("--round", type=int, metavar="N", help="leave out the rounds after this one")
    add = parser.add_argument_group("rules").add_argument
    add("--agreement", choices=AGREEMENTS, help=f"default: {Rules.agreement}")
    add("--settlement", choices=SETTLEMENTS, help=f"default: {Rules.settlement}")
    for name, words in _THRESHOLDS.items():
        add(f"--{name}", type=float, metavar="X", help=f"{words} (default: {getattr(Rules, name)})")
    output.add_options(parser)
    options = output.parse(parser, argv)

    notes: list[str] = []
    rules = Rules(**{x.name: value for x in fields(Rules) if (value := getattr(options, x.name, None)) is not None})
    scale = NUMBERED.get(options.scale) or (find_scale(options.scale, notes) if options.scale else None)
    history = read_history(options.ratings, scale, unit=options.unit, notes=notes)
    if options.round is not None and options.round not in history.rounds:
        raise InputError(Problem(f"there is no round {options.round}", options.ratings))
    summaries = {x: each for x, each in history.summaries(rules).items() if options.round is None or x <= options.round}
    if options.output:
        from reports.workbook import workbook  # openpyxl is slow to import

        output.write(
            options.output,
            workbook(Report(options.ratings, Inputs(), None, consensus=summaries, labels=history.labels)),
            [options.ratings, options.scale],
        )
    output.notes(notes)
    if options.format == "json":
        output.as_json(consensus_json(summaries))
        return
    consensus.show(summaries, rules)
