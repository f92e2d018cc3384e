"""An assessment: a fault tree, fed by an aggregation where it asks questions, and judged against a criterion."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from aggregation.methods import AggregationResult
from fuzzy import Ranged
from fuzzy.notation import TIME_BASES
from fuzzy.spread import Spread
from fuzzy.tables.display import Display, Displayed
from riskmodel.consequences.results import HarmResult
from riskmodel.engine import harm
from riskmodel.engine.bowtie.results import BarrierResult, BowTieResult, OutcomeResult
from riskmodel.engine.budget import Budget
from riskmodel.engine.criteria import CRITERION, Verdict, judge, limit_of
from riskmodel.engine.fault_tree.solution import GateResult, Solution, solve
from riskmodel.engine.fault_tree.solver import Solver
from riskmodel.engine.fault_tree.structure import HOURS_IN_A_YEAR, FaultTree
from riskmodel.engine.feed import Feed
from riskmodel.engine.uncertainty.evaluators import TreeEvaluator
from riskmodel.engine.uncertainty.findings import examine
from riskmodel.engine.uncertainty.spread import ExpertTop
from riskmodel.engine.uncertainty.time_basis import Meetings, yearly_meetings
from tabular import Caveat, InputError, fold
from tabular.wording import gettext as _
from tabular.wording import listing


@dataclass(frozen=True, repr=False)
class AssessmentResult(Displayed[GateResult | BarrierResult | OutcomeResult]):
    """`warnings` holds those of the aggregation and the solution too. `time_basis` is None where nobody stated it.

    Of a bow-tie or an event tree, `solution` is that of the top event, and `bowtie` holds the rest. `harm`
    is what its consequence models give.

    `spread` is that of the top event. `by_expert` is not for everyone's eyes. `evidence` holds the top event's lower
    and upper expectation under an evidence rule. `is_asked` says that the experts' answers enter the top event.
    """

    solution: Solution
    verdict: Verdict | None
    warnings: tuple[Caveat, ...]
    time_basis: str | None = "year"
    bowtie: BowTieResult | None = None
    harm: HarmResult | None = None
    spread: Spread | None = None
    by_expert: tuple[ExpertTop, ...] = ()
    evidence: tuple[float, float] | None = None
    is_asked: bool = False

    @property
    def ranged(self) -> Ranged:
        """The top event."""
        return Ranged.of(self.solution.estimate, self.spread, is_vague=self.solution.top.probability is None)

    @property
    def measure(self) -> str:
        """What the top event's figures are: "probability" or "frequency"."""
        return self.bowtie.measure if self.bowtie else "probability"

    @property
    def risk_level(self) -> str:
        """The name of the highest, if any outcome has a severity."""
        return self.bowtie.level if self.bowtie else ""

    @property
    def range_name(self) -> str:
        return _("Panel’s range") if self.is_asked else _("Range from the inputs")

    def _display(self) -> Display:
        from riskmodel import displays

        return displays.of_assessment(self)

    def _parts(self) -> Iterable[tuple[str, GateResult | BarrierResult | OutcomeResult]]:
        yield from self.solution._parts()
        if self.bowtie:
            yield from ((each.id, each) for each in self.bowtie.barriers)
            yield from ((each.id, each) for each in self.bowtie.standing.outcomes)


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
    with_lost: AggregationResult | None = None,
    judged: bool = True,
    budget: Budget | None = None,
    **wanted: Any,
) -> AssessmentResult:
    """Further keywords go to `solve`. An aggregation brings its own time basis.

    A question whose evidence is too vague enters as an interval, and the gates above it get bounds but no point value.
    `with_lost` is what `with_lost_answers` gives. Unless `judged`, there is no verdict.
    """
    time_basis = agreed_basis(time_basis, aggregation.time_basis if aggregation else None)
    feed, lost, budget = Feed(aggregation), Feed(with_lost) if with_lost else None, budget or Budget()
    limit, fed = limit_of(tree.limit, time_basis) if judged else None, feed.prepared(tree)
    solution, solver, vague = fed_solution(fed, feed, top, limit, budget, **wanted)
    root = solution.top.id
    verdict = judge(solution.top.upper, solution.estimate, tree.limit) if limit and root not in vague else None
    meetings = yearly_meetings(tree, [root], feed.on_demand) if verdict and time_basis == "year" else Meetings()
    found = examine(TreeEvaluator(solver), feed, verdict, budget, lost, meetings)
    used = (key for event, keys in tree.questions.items() if event in tree.parents for key in keys)
    harmed, of_harm = harm.of_wells(fed, feed, vague, time_basis, lost)
    warnings = (
        *(aggregation.warnings if aggregation else ()),
        *solution.warnings,
        *found.warnings,
        *_caveats(tree, top, time_basis, judged),
        *(mismatches(tree, aggregation, used) if aggregation else ()),
        *of_harm,
    )
    return AssessmentResult(
        solution,
        found.verdict,
        warnings,
        time_basis,
        None,
        harmed,
        found.spread,
        found.by_expert,
        found.evidence,
        bool(found.by_expert),
    )


def fed_solution(
    tree: FaultTree, feed: Feed, top: str | None, limit: float | None, budget: Budget, **wanted: Any
) -> tuple[Solution, Solver, set[str]]:
    """With the solver of its top event, and the nodes whose point value is withheld."""
    root = tree.find_top(top)
    beneath = tree.beneath(root)
    asked = dict.fromkeys(fold(key) for event, keys in tree.questions.items() if event in beneath for key in keys)
    if lacking := [feed.events[key] for key in asked if key in feed.events and key not in feed.results]:
        cause = _("{top} cannot be solved, because there is no probability for {events}.")
        reasons = (f"{each.id} ({each.remark.split(': ')[-1].lower()})" for each in lacking)
        raise InputError(cause.format(top=root, events=listing(reasons)))
    solver, opinions = Solver(tree, [root], budget), feed.opinions if asked else None
    solution = solve(tree, feed.results, root, limit=limit, budget=budget, opinions=opinions, solver=solver, **wanted)
    too_vague = feed.vague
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
            solution, top=replace(solution.top, probability=None), importance=(), shares=(), cut_sets=None, samples=None
        )
    return solution, solver, vague


def _caveats(tree: FaultTree, top: str | None, time_basis: str | None, judged: bool) -> Iterator[Caveat]:
    if top is None and len(tree.roots) > 1:
        message = _("No top event was named, and {gates} feed no other gate. {top} was taken.")
        yield Caveat("top-assumed", message.format(gates=listing(tree.roots), top=tree.find_top(None)))
    yield from basis_caveats(tree, time_basis, is_ranked=judged)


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
    if idle := [
        x.id for x in aggregation.events if fold(x.id) not in used and x.status != "quantity" and x.known is None
    ]:
        message = _("No gate takes {events} as an input from the experts, so the top event leaves their answers out.")
        yield Caveat("unused-events", message.format(events=listing(idle)))
    labels = {fold(event.id): event.label for event in tree.events if event.value is None and event.state is None}
    if reworded := [x.id for x in aggregation.events if x.label and labels.get(fold(x.id), "") not in ("", x.label)]:
        message = _("The tree words {events} differently from the question that the experts answered.")
        yield Caveat("reworded-events", message.format(events=listing(reworded)))
