"""An assessment: a fault tree, fed by an aggregation where it asks questions, and judged against a criterion."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from aggregation.methods import AggregationResult
from fuzzy.notation import TIME_BASES
from riskmodel.consequences.results import HarmResult
from riskmodel.engine import harm
from riskmodel.engine.bowtie_results import BowTieResult
from riskmodel.engine.criteria import CRITERION, Verdict, judge, limit_of
from riskmodel.engine.solution import Solution, solve
from riskmodel.engine.tree import HOURS_IN_A_YEAR, FaultTree
from tabular import Caveat, InputError, fold
from tabular.wording import gettext as _
from tabular.wording import listing


@dataclass(frozen=True)
class AssessmentResult:
    """`warnings` holds those of the aggregation and the solution too. `time_basis` is None where nobody stated it.

    Of a bow-tie or an event tree, `solution` is that of the top event, and `bowtie` holds the rest. `harm`
    is what its consequence models give.
    """

    solution: Solution
    verdict: Verdict | None
    warnings: tuple[Caveat, ...]
    time_basis: str | None = "year"
    bowtie: BowTieResult | None = None
    harm: HarmResult | None = None


def agreed_basis(model: str | None, experts: str | None) -> str | None:
    if model and experts and model != experts:
        cause = _("The model’s probabilities are {model}, but the experts’ are {experts}.")
        raise InputError(cause.format(model=_(TIME_BASES[model]), experts=_(TIME_BASES[experts])))
    return experts or model


def assess(
    tree: FaultTree,
    aggregation: AggregationResult | None = None,
    top: str | None = None,
    *,
    time_basis: str | None = None,
    **wanted: Any,
) -> AssessmentResult:
    """Further keywords go to `solve`. An aggregation brings its own time basis.

    A question whose evidence is too vague enters as an interval, and the gates above it get bounds but no point value.
    """
    time_basis = agreed_basis(time_basis, aggregation.time_basis if aggregation else None)
    rated = {fold(event.id): event for event in aggregation.events} if aggregation else {}
    inputs = {key: value for key, each in rated.items() if (value := each.estimate or each.interval)}
    root = tree.find_top(top)
    beneath = tree.beneath(root)
    asked = dict.fromkeys(fold(key) for event, keys in tree.questions.items() if event in beneath for key in keys)
    if lacking := [rated[key] for key in asked if key in rated and key not in inputs]:
        cause = _("{top} cannot be solved, because there is no probability for {events}.")
        reasons = (f"{each.id} ({each.remark.split(': ')[-1].lower()})" for each in lacking)
        raise InputError(cause.format(top=root, events=listing(reasons)))
    solution = solve(tree, inputs, top, limit=limit_of(tree.limit, time_basis), **wanted)

    too_vague = {key for key in inputs if not rated[key].estimate}
    vague = tree.above(
        tree.with_partners(x for x, keys in tree.questions.items() if too_vague.intersection(map(fold, keys)))
    )
    gates, events = (
        tuple(replace(x, probability=None) if x.id in vague else x for x in each)
        for each in (solution.gates, solution.events)
    )
    solution = replace(solution, gates=gates, events=events)
    if root in vague:
        # All of these rest on the midpoints that are withheld.
        solution = replace(
            solution, top=replace(solution.top, probability=None), importance=(), cut_sets=None, samples=None
        )
    judged = limit_of(tree.limit, time_basis) and root not in vague
    warnings = (*(aggregation.warnings if aggregation else ()), *solution.warnings, *_caveats(tree, top, time_basis))
    used = (key for event, keys in tree.questions.items() if event in tree.parents for key in keys)
    harmed, doubts = harm.of_wells(tree, inputs, vague, time_basis)
    return AssessmentResult(
        solution,
        judge(solution.top.upper, solution.estimate, tree.limit) if judged else None,
        (*warnings, *(mismatches(tree, aggregation, used) if aggregation else ()), *doubts),
        time_basis,
        harm=harmed,
    )


def _caveats(tree: FaultTree, top: str | None, time_basis: str | None) -> Iterator[Caveat]:
    if top is None and len(tree.roots) > 1:
        message = _("No top event was named, and {gates} feed no other gate. {top} was taken.")
        yield Caveat("top-assumed", message.format(gates=listing(tree.roots), top=tree.find_top(None)))
    yield from basis_caveats(tree, time_basis)


def basis_caveats(tree: FaultTree, time_basis: str | None, *, is_ranked: bool = True) -> Iterator[Caveat]:
    if is_ranked and time_basis and not limit_of(tree.limit, time_basis):
        message = _("{criterion} ranks probabilities per year. These are {basis}, so no rank is given.")
        yield Caveat("no-criterion", message.format(criterion=CRITERION, basis=_(TIME_BASES[time_basis])))
    timed = tree.kinds & {"mission_time", "exponential"}
    if time_basis == "year" and timed and tree.mission_time != HOURS_IN_A_YEAR:
        message = _("The result is read as per year, but the failure rates act over {hours:g} h.")
        yield Caveat("mission-time", message.format(hours=tree.mission_time))


def mismatches(tree: FaultTree, aggregation: AggregationResult, questions: Iterable[str]) -> Iterator[Caveat]:
    """`questions` holds those that the model makes use of."""
    used = set(map(fold, questions))
    if idle := [x.id for x in aggregation.events if fold(x.id) not in used and x.status != "quantity"]:
        message = _("No gate takes {events} as an input from the experts, so the top event leaves their answers out.")
        yield Caveat("unused-events", message.format(events=listing(idle)))
    labels = {fold(event.id): event.label for event in tree.events if event.value is None and event.state is None}
    if reworded := [x.id for x in aggregation.events if x.label and labels.get(fold(x.id), "") not in ("", x.label)]:
        message = _("The tree words {events} differently from the question that the experts answered.")
        yield Caveat("reworded-events", message.format(events=listing(reworded)))
