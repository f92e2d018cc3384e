"""An assessment: a fault tree fed by an aggregation, and judged against a criterion."""

from collections.abc import Iterator
from dataclasses import dataclass

from aggregation.methods import AggregationResult
from fuzzy.notation import TIME_BASES
from riskmodel.engine.criteria import CRITERION, Verdict, judge
from riskmodel.engine.solution import Solution, solve
from riskmodel.engine.tree import FaultTree
from tabular import Caveat, fold
from tabular.wording import gettext as _
from tabular.wording import listing


@dataclass(frozen=True)
class AssessmentResult:
    """`warnings` holds those of the aggregation and the solution too."""

    solution: Solution
    verdict: Verdict | None
    warnings: tuple[Caveat, ...]


def assess(tree: FaultTree, aggregation: AggregationResult, top: str | None = None) -> AssessmentResult:
    """Each basic event takes the result of the rated event with its id."""
    estimates = {fold(event.id): event.estimate for event in aggregation.events}
    inputs = {event.id: estimate for event in tree.events if (estimate := estimates.get(fold(event.id)))}
    solution = solve(tree, inputs, top)
    verdict = judge(solution.top.upper, solution.estimate) if aggregation.time_basis == "year" else None
    warnings = (*aggregation.warnings, *solution.warnings, *_caveats(tree, aggregation, top))
    return AssessmentResult(solution, verdict, warnings)


def _caveats(tree: FaultTree, aggregation: AggregationResult, top: str | None) -> Iterator[Caveat]:
    if top is None and len(tree.roots) > 1:
        message = _("No top event was named, and {gates} feed no other gate. {top} was taken.")
        yield Caveat("top-assumed", message.format(gates=listing(tree.roots), top=tree.find_top(None)))
    unused = set(tree.unused_events)
    used = {fold(event.id): event for event in tree.events if event.id not in unused}
    if idle := [event.id for event in aggregation.events if fold(event.id) not in used]:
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
