"""An assessment: a fault tree fed by an aggregation, and judged against a criterion."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from aggregation.methods import AggregationResult
from fuzzy.notation import TIME_BASES
from riskmodel.engine.criteria import CRITERION, Verdict, judge
from riskmodel.engine.solution import Solution, solve
from riskmodel.engine.tree import FaultTree
from tabular import Caveat, InputError, fold
from tabular.wording import gettext as _
from tabular.wording import listing


@dataclass(frozen=True)
class AssessmentResult:
    """`warnings` holds those of the aggregation and the solution too."""

    solution: Solution
    verdict: Verdict | None
    warnings: tuple[Caveat, ...]


def assess(tree: FaultTree, aggregation: AggregationResult, top: str | None = None) -> AssessmentResult:
    """Each basic event takes the result of the rated event with its id.

    One whose evidence is too vague enters as an interval, and the gates above it get bounds but no point value.
    """
    rated = {fold(event.id): event for event in aggregation.events}
    results = {event.id: rated[fold(event.id)] for event in tree.events if fold(event.id) in rated}
    inputs = {name: value for name, each in results.items() if (value := each.estimate or each.interval)}
    root = tree.find_top(top)
    if lacking := sorted(tree.beneath(root) & results.keys() - inputs.keys(), key=list(results).index):
        cause = _("{top} cannot be solved, because there is no probability for {events}.")
        reasons = (f"{name} ({results[name].remark.split(': ')[-1].lower()})" for name in lacking)
        raise InputError(cause.format(top=root, events=listing(reasons)))
    solution = solve(tree, inputs, top)
    vague = {name for name in inputs if not results[name].estimate}
    for gate in tree.bottom_up:
        vague |= {gate.id} if vague.intersection(gate.inputs) else set()
    gates = {gate.id: replace(gate, probability=None) if gate.id in vague else gate for gate in solution.gates}
    solution = replace(solution, top=gates[root], gates=tuple(gates.values()))
    judged = aggregation.time_basis == "year" and root not in vague
    warnings = (*aggregation.warnings, *solution.warnings, *_caveats(tree, aggregation, top))
    return AssessmentResult(solution, judge(solution.top.upper, solution.estimate) if judged else None, warnings)


def _caveats(tree: FaultTree, aggregation: AggregationResult, top: str | None) -> Iterator[Caveat]:
    if top is None and len(tree.roots) > 1:
        message = _("No top event was named, and {gates} feed no other gate. {top} was taken.")
        yield Caveat("top-assumed", message.format(gates=listing(tree.roots), top=tree.find_top(None)))
    unused = set(tree.unused_events)
    used = {fold(event.id): event for event in tree.events if event.id not in unused}
    if idle := [x.id for x in aggregation.events if fold(x.id) not in used and x.status != "quantity"]:
        message = _("No gate takes {events} as an input, so the top event leaves this out.")
        yield Caveat("unused-events", message.format(events=listing(idle)))
    if reworded := [
        rated.id
        for rated in aggregation.events
        if (event := used.get(fold(rated.id))) and event.label and rated.label and event.label != rated.label
    ]:
        message = _("The tree words {events} differently from the question that the experts answered.")
        yield Caveat("reworded-events", message.format(events=listing(reworded)))
    if aggregation.time_basis != "year":
        message = _("{criterion} ranks probabilities per year. These are {basis}, so no rank is given.")
        yield Caveat("no-criterion", message.format(criterion=CRITERION, basis=_(TIME_BASES[aggregation.time_basis])))
