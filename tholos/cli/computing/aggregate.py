"""`tholos aggregate`."""

import argparse
import contextlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, fields, replace
from functools import partial
from pathlib import Path
from typing import Any

from aggregation import methods
from aggregation.methods import CONVERSIONS, METHODS, SCORES, SUBJECTS, WEIGHTINGS, Inputs, Settings
from aggregation.methods.conversion import STATED
from fuzzy import SCALES, find_scale
from fuzzy.notation import TIME_BASES
from reports.report import Report
from riskmodel.engine import BasicEvent
from riskmodel.formats import read_model
from tabular import Choices, InputError, Problem, Source
from tabular.numbers import parse_typed
from tholos import __version__
from tholos.cli import COMMANDS
from tholos.cli.computing import choices, tree_options
from tholos.cli.computing.answers import Answers
from tholos.cli.terminal import output, results

_FILES = ("estimates", "scale", "experts", "scores", "preferences", "model", "events")
_BY_TREE = "; or give {option} to “tholos tree”, and convert the tree there with --export model.yaml"
_NEEDS = {"given": "experts", "profile": "experts", "intuitionistic": "experts", "preference": "preferences"}


def run(argv: Sequence[str]) -> None:
    parser = _parser()
    options = output.parse(parser, argv)
    if not options.model and (
        options.events or options.top or options.importance or options.samples or options.cut_sets is not None
    ):
        parser.error("the options for a fault tree need --model")
    if options.weights in _NEEDS.keys() - {"given"} and not getattr(options, _NEEDS[options.weights]):
        parser.error(f"--weights {options.weights} needs --{_NEEDS[options.weights]}")

    notes: list[str] = []
    stated = choices.stated(options, options.scale if options.scale in SCALES else "")
    sources = [Source.of(name, stated) for name in options.ratings]
    beside = Source.of(options.estimates, Choices(unit=stated.unit)) if options.estimates else None
    with choices.accounted_for(options, sources):
        with choices.beyond_reach():
            scale = find_scale(options.scale, notes) if options.scale else None
        answers = Answers(sources, beside, scale, notes, options.round)
    report = _compute(answers, options, notes)
    if options.output:
        from reports.workbook import workbook  # openpyxl is slow to import

        output.write(options.output, workbook(report), [*options.ratings, *(getattr(options, x) for x in _FILES)])
    output.notes(notes)
    if options.format == "json":
        output.as_json(report.as_json() | choices.as_json(options, sources))
    else:
        results.show(report)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="tholos aggregate", description=COMMANDS["aggregate"])
    add = parser.add_argument_group("answers").add_argument
    add(
        "ratings", nargs="+", metavar="RATINGS", help="answers in words or in numbers; several files are several rounds"
    )
    add("--estimates", metavar="FILE", help="answers in numbers, or to seed questions, beside those in words")
    add("--scale", metavar="NAME|FILE", help=f"{', '.join(SCALES)}, or a table (default: the only one that fits)")
    add("--unit", default="", help="of numbers whose table gives none; %% for probabilities in percent")
    add("--round", type=int, metavar="N", help="which of several rounds (default: the last)")
    add("--time-basis", choices=TIME_BASES, default="year", help="what the experts were asked about (default: year)")
    choices.add_options(parser, "RATINGS")
    add = parser.add_argument_group("weights").add_argument
    add("--weights", choices=WEIGHTINGS, metavar="W", help="%(choices)s (default: given if there are any, else equal)")
    add("--experts", metavar="FILE", help="a table: expert, and weight, or position,years,education, or standing")
    add("--scores", metavar="FILE", help="a score table for profiles: criterion,level,score")
    add("--preferences", metavar="FILE", help="a table: expert,first,second,mu,nu")
    add = parser.add_argument_group("method").add_argument
    add("--method", choices=METHODS, metavar="M", help="%(choices)s (default: linear)")
    add("--numeric-method", choices=[x for x in METHODS if METHODS[x].numbers], help="for the numbers, beside words")
    add("--reliability", type=float, metavar="R", help=f"for the evidence rules (default: {Settings.reliability})")
    add("--beta", type=float, help=f"the weights’ share in the similarity pool (default: {Settings.beta})")
    add(
        "--level", type=float, metavar="S", help=f"the confidence that ranges are scaled to (default: {Settings.level})"
    )
    add("--score", choices=SCORES, help=f"default: {Settings.score}")
    add(
        "--conversion",
        choices=[x for x in CONVERSIONS if CONVERSIONS[x].fit],
        help=f"default: anchored with --anchor, else {Settings.conversion}",
    )
    add(
        "--anchor",
        type=_anchor,
        action="append",
        default=[],
        metavar="ID=P",
        help="a known probability; give two or more",
    )
    add(
        "--compare",
        choices=SUBJECTS,
        action="append",
        default=[],
        help="try every method or weighting, or leave out each expert or seed",
    )
    parser.add_argument("--model", metavar="FILE", help="a model file, an Open-PSA file, or a gates table")
    parser.add_argument(
        "--events", metavar="FILE", help="the gates’ events table: fixed values, and what is per demand"
    )
    tree_options.add_options(parser)
    output.add_options(parser)
    return parser


def _anchor(text: str) -> tuple[str, float]:
    event, _equals, known = text.rpartition("=")
    try:
        return event, parse_typed(known if event else "", probability=True)
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"write an event and its probability, as X1=1e-4, not “{text}”") from error


def _compute(answers: Answers, options: argparse.Namespace, notes: list[str]) -> Report:
    inputs = _with_credentials(answers.now, answers, options, notes)
    stated = {each.name: value for each in fields(Settings) if (value := getattr(options, each.name, None)) is not None}
    settings = Settings(
        weighting=options.weights or ("given" if inputs.given_weights else "equal"),
        **({"conversion": "anchored"} if inputs.anchors else {}) | stated,
    )
    aggregation = methods.aggregate(inputs, time_basis=options.time_basis, **asdict(settings))
    if idle := [
        x for x in ("reliability", "beta", "level") if getattr(settings, x) != getattr(aggregation.settings, x)
    ]:
        notes.append(f"--{idle[0]} has no effect on this method.")
    if aggregation.settings.conversion == STATED and (options.score or options.conversion):
        notes.append("The scale states its ranges, so --score and --conversion have no effect.")
    model = assessment = None
    if options.model:
        tables = filter(None, (options.model, options.events))
        with choices.beyond_reach(_BY_TREE):
            model = read_model(*tables, events=[BasicEvent(x.id, x.label) for x in aggregation.events], notes=notes)
        with_lost = methods.with_lost_answers(aggregation, _earlier_rounds(answers, options, notes))
        model, assessment = tree_options.assessed(model, options, options.model, aggregation, with_lost=with_lost)
    comparisons = [
        (
            comparison,
            model.impact(comparison, options.time_basis).judged_like(assessment.verdict)
            if model and assessment
            else None,
        )
        for comparison in (methods.compare(inputs, settings, subject) for subject in dict.fromkeys(options.compare))
    ]
    files = {name: getattr(options, name) for name in _FILES}
    provenance = [
        (f"{x.capitalize()} file", Path(file).name) for x, file in files.items() if file and file not in SCALES
    ]
    provenance.insert(0, ("Ratings file", ", ".join(Path(file).name for file in options.ratings)))
    provenance.append(("Computed by", f"Tholos {__version__}"))
    return Report(Path(options.ratings[-1]).stem, inputs, aggregation, model, assessment, provenance, comparisons)


def _earlier_rounds(answers: Answers, options: argparse.Namespace, notes: list[str]) -> list[Inputs]:
    found = list(answers.earlier(notes))
    for place, each in enumerate(found):
        with contextlib.suppress(InputError):  # those who left then weigh as an average expert
            found[place] = _with_credentials(each, answers, options, [])
    return found


def _with_credentials(inputs: Inputs, answers: Answers, options: argparse.Namespace, notes: list[str]) -> Inputs:
    with choices.beyond_reach():
        known = _credentials(inputs.experts, answers, options, notes)
    listed = known.get("given_weights")
    if options.weights == "given" and not listed and not inputs.given_weights:
        needed = "a column “weight”" if options.experts else "--experts, or weights beside the answers"
        raise InputError(Problem(f"--weights given needs {needed}", options.experts or ""))
    if note := _whose_weights(inputs.given_weights, listed, options):
        notes.append(note)
    if options.preferences and "preferences" not in known:
        notes.append(f"{options.preferences} is used only with --weights preference.")
    return replace(inputs, anchors=dict(options.anchor), **known)


def _credentials(
    experts: Sequence[str], answers: Answers, options: argparse.Namespace, notes: list[str]
) -> dict[str, Any]:
    """What the chosen weighting needs, by its field of `Inputs`. To compare weightings, all that the files hold."""
    file = options.experts
    scores = methods.read_score_table(options.scores, notes) if options.scores else methods.SCORE_TABLE
    by_name = partial(answers.by_name, experts=experts, notes=notes)
    readers: dict[str, Callable[[], object]] = {
        "given": lambda: by_name(lambda names, said: methods.read_weights(file, names, said)),
        "profile": lambda: by_name(lambda names, said: methods.read_profile_scores(file, names, scores, said)),
        "intuitionistic": lambda: by_name(lambda names, said: methods.read_standings(file, names, said)),
        "preference": lambda: methods.read_preferences(options.preferences, experts, notes),
    }
    chosen, known = options.weights or "given", {}
    for name, read in readers.items():
        if getattr(options, _NEEDS[name]) and (name == chosen or "weights" in options.compare):
            try:
                known[WEIGHTINGS[name].needs] = read()
            except InputError as error:
                if name == chosen:
                    raise
                notes.append(f"{WEIGHTINGS[name].title} are not compared: {error.lines()[0]}")
    return {name: value for name, value in known.items() if value}


def _whose_weights(beside: Mapping[str, float], listed: Mapping[str, float] | None, options: argparse.Namespace) -> str:
    """A note, if it is not plain which count: the weights `beside` the answers, or those `listed` by --experts."""
    unused = "The weights beside the answers are not used, since {} names others."
    if options.weights not in (None, "given"):
        return unused.format("--weights") if beside else ""
    if listed:
        # They are the same where one workbook was given as both.
        return unused.format("--experts") if beside and beside != listed else ""
    if beside:
        return "The experts were weighted as the table of answers says. --weights equal would weigh them the same."
    if options.experts:
        return f"{options.experts} has no column “weight”, so the experts weigh the same. See --weights."
    return ""
