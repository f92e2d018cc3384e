"""The options for a fault tree, which `tholos tree` and `tholos aggregate` share."""

import argparse
from dataclasses import replace

from aggregation.methods import AggregationResult
from riskmodel.engine import AssessmentResult, Budget, Change, Model, Panel
from tabular import Caveat, InputError, Problem
from tabular.wording import listing


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("fault tree").add_argument
    add(
        "--top", metavar="ID", help="the top event (default: the file’s, or TOP, or the first gate that feeds no other)"
    )
    add("--cut-sets", type=_count, metavar="N", help="count the minimal cut sets, and list the N most probable")
    add("--importance", action="store_true", help="every importance measure of every event")
    add("--samples", type=_count, default=0, metavar="N", help="Monte Carlo samples")
    add("--seed", type=_count, default=0, metavar="N", help="for the samples (default: 0)")
    add(
        "--set", action="append", default=[], metavar="ID=VALUE", help="what if: A=0 removes A, A=x2 doubles it, A=1e-3"
    )
    add("--mission-time", type=float, metavar="HOURS", help="for failure rates (default: the file’s, or 8760)")
    add("--limit", type=float, metavar="P", help="judge against this limit instead of DNV’s ranks for pipelines")
    add("--seconds", type=float, default=Budget.seconds, help="the time budget (default: %(default)s)")
    add("--nodes", type=_count, default=Budget.nodes, help="the decision diagram’s budget (default: %(default)s)")


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"“{text}” is not a whole number of 0 or more")
    return int(text)


def adjusted(model: Model, options: argparse.Namespace) -> Model:
    """The model as the options change it."""
    if model.bowtie:
        raise InputError("this is a bow-tie or an event tree, which “tholos assess” takes")
    if stated := {name: value for name in ("mission_time", "limit") if (value := getattr(options, name)) is not None}:
        model = model.with_structure(replace(model.tree, **stated))
    model = model.with_changes([Change.parse(*text.partition("=")[::2]) for text in options.set])
    return replace(model, top=model.tree.find_top(options.top)) if options.top else model


def assessed(
    model: Model,
    options: argparse.Namespace,
    file: str,
    aggregation: AggregationResult | None = None,
    *,
    gates: bool = True,
    with_lost: AggregationResult | None = None,
) -> tuple[Model, AssessmentResult]:
    wanted = {name: getattr(options, name) for name in ("cut_sets", "importance", "samples", "seed")}
    try:
        model, budget = adjusted(model, options), Budget(options.seconds, options.nodes)
        result = model.assessed(Panel(aggregation, with_lost=with_lost), gates=gates, budget=budget, **wanted)
    except InputError as error:
        raise InputError(*(Problem(each.cause, file, each.place) for each in error.problems)) from error
    if options.set:
        what_if = Caveat("what-if", f"This is a what-if, and not the tree as it stands: {listing(options.set)}.")
        result = replace(result, warnings=(what_if, *result.warnings))
    return model, result
