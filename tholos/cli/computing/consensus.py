"""`tholos consensus`."""

import argparse
from collections.abc import Sequence
from dataclasses import fields

from aggregation.methods import Inputs, read_history
from elicitation.consensus import Rules
from elicitation.consensus.rules import AGREEMENTS, SETTLEMENTS
from fuzzy import SCALES, find_scale
from fuzzy.opinion_scales import OPINION_SCALES, WORDED
from reports.as_json.consensus import consensus_json
from reports.report import Report
from tabular import InputError, Problem, Source
from tholos.cli import COMMANDS
from tholos.cli.computing import choices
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
    add(
        "ratings", nargs="+", metavar="RATINGS", help="answers in words or in numbers; several files are several rounds"
    )
    add("--scale", metavar="NAME|FILE", help=f"{', '.join(SCALES | WORDED)}, numbers such as 1-9, or a table")
    add("--unit", default="", help="of numbers whose table gives none; %% for probabilities in percent")
    add("--round", type=int, metavar="N", help="leave out the rounds after this one")
    choices.add_options(parser, "RATINGS")
    add = parser.add_argument_group("rules").add_argument
    add("--agreement", choices=AGREEMENTS, help=f"default: {Rules.agreement}")
    add("--settlement", choices=SETTLEMENTS, help=f"default: {Rules.settlement}")
    for name, words in _THRESHOLDS.items():
        add(f"--{name}", type=float, metavar="X", help=f"{words} (default: {getattr(Rules, name)})")
    output.add_options(parser)
    options = output.parse(parser, argv)

    notes: list[str] = []
    rules = Rules(**{x.name: value for x in fields(Rules) if (value := getattr(options, x.name, None)) is not None})
    is_built_in, name = options.scale in SCALES | OPINION_SCALES, ", ".join(options.ratings)
    stated = choices.stated(options, options.scale if is_built_in else "")
    sources = [Source.of(file, stated) for file in options.ratings]
    with choices.accounted_for(options, sources):
        scale = find_scale(options.scale, notes) if options.scale and not is_built_in else None
        history = read_history(sources, scale, notes=notes)
    if history.weights:
        notes.append("Consensus counts every expert once, so the weights beside the answers are not used.")
    if options.round is not None and options.round not in history.rounds:
        raise InputError(Problem(f"there is no round {options.round}", name))
    summaries = {x: each for x, each in history.summaries(rules).items() if options.round is None or x <= options.round}
    if options.output:
        from reports.workbook import workbook  # openpyxl is slow to import

        output.write(
            options.output,
            workbook(Report(name, Inputs(), None, consensus=summaries, labels=history.labels)),
            [*options.ratings, options.scale],
        )
    output.notes(notes)
    if options.format == "json":
        output.as_json(consensus_json(summaries) | choices.as_json(options, sources))
        return
    consensus.show(summaries, rules)
