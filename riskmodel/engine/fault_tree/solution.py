"""Solving a tree: the fuzzy top event, and whatever else is asked for."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from aggregation.methods import Opinions
from fuzzy import ALPHAS, FloatArray, FuzzyProbability, Ranged
from fuzzy.notation import percent
from fuzzy.tables.display import Display, Displayed
from riskmodel.engine.bdd.cut_sets import CutSets
from riskmodel.engine.bdd.cut_sets import cut_sets as find_cut_sets
from riskmodel.engine.budget import Budget, OverBudget
from riskmodel.engine.fault_tree.importance import Importance, importances
from riskmodel.engine.fault_tree.sampling import Samples, sample
from riskmodel.engine.fault_tree.shares import Share, shares, wanting_shares
from riskmodel.engine.fault_tree.solver import Solver
from riskmodel.engine.fault_tree.structure import FaultTree
from riskmodel.engine.fault_tree.valuation import COLUMNS, DISTRIBUTIONS, Input, Unanswered, Valuation
from tabular import Caveat, InputError
from tabular.wording import gettext as _
from tabular.wording import listing

Extra = TypeVar("Extra")


@dataclass(frozen=True)
class GateResult:
    """`lower` and `upper` bound what is not known about dependence and intervals. `probability` is their midpoint.

    An assessment withholds that where the evidence on an event beneath is too vague.
    """

    id: str
    label: str
    probability: float | None
    lower: float
    upper: float

    @property
    def ranged(self) -> Ranged:
        """Its range is only `lower` to `upper`: a gate keeps no α-cuts, so fuzzy inputs may make more possible.

        The assessment's own `ranged` has all that is possible for the top event.
        """
        return Ranged(self.probability, self.lower, self.upper)


@dataclass(frozen=True, repr=False)
class Solution(Displayed[GateResult]):
    """`events` holds the basic events' own probabilities. With `is_enclosure`, the ranges may be wider than need be.

    `shares` holds those that `importance` does not: of the gates, and of the members of common cause groups.
    """

    top: GateResult
    estimate: FuzzyProbability
    gates: tuple[GateResult, ...]
    warnings: tuple[Caveat, ...]
    events: tuple[GateResult, ...] = ()
    is_enclosure: bool = False
    cut_sets: CutSets | None = None
    importance: tuple[Importance, ...] = ()
    samples: Samples | None = None
    shares: tuple[Share, ...] = ()

    @property
    def share_of(self) -> dict[str, float]:
        """Each gate's and cause's share of the top event, where known. They are withheld with the importance."""
        causes = {x.id: x.fussell_vesely for x in self.importance if x.top and x.fussell_vesely is not None}
        return causes | {each.id: each.share for each in self.shares} if causes else {}

    @property
    def lacks_shares(self) -> bool:
        """Whether some gate has no share, though the events have theirs."""
        return bool(self.share_of) and (not self.shares or any(x.code == "shares-left-out" for x in self.warnings))

    def _display(self) -> Display:
        from riskmodel import displays

        return displays.of_solution(self)

    def _parts(self) -> Iterable[tuple[str, GateResult]]:
        return ((each.id, each) for each in (*self.gates, *self.events))


def event_ranges(tree: FaultTree, valuation: Valuation) -> tuple[FloatArray, FloatArray, list[str]]:
    """The lower and upper ends (events, COLUMNS), and the events that lack a question's result and stand as 0."""
    ranges, absent = np.zeros((2, len(tree.events), COLUMNS)), []
    for row, event in enumerate(tree.events):
        try:
            ranges[:, row] = source if isinstance(source := event.source, float) else valuation.ranges(source)
        except Unanswered:
            absent.append(event.id)
        except InputError as error:
            raise InputError(f"{event.id}: {error}") from error
    if (outside := ~((ranges >= 0) & (ranges <= 1)).all(axis=(0, 2))).any():
        events = listing(tree.events[row].id for row in np.flatnonzero(outside))
        raise InputError(_("The probability of {event} is not between 0 and 1.").format(event=events))
    return ranges[0], ranges[1], absent


def solve(
    tree: FaultTree,
    inputs: Mapping[str, Input] | None = None,
    top: str | None = None,
    *,
    gates: bool = True,
    cut_sets: int | None = None,
    importance: bool = False,
    samples: int = 0,
    seed: int = 0,
    limit: float | None = None,
    budget: Budget | None = None,
    opinions: Opinions | None = None,
    solver: Solver | None = None,
) -> Solution:
    """Solve a tree exactly. `inputs` holds the questions' results; an event with no value takes that with its id.

    `gates` asks for every gate besides the top, and `cut_sets` for their count and that many of the leading ones. The
    samples are counted against `limit`. With `gates`, `importance` also gives each gate's share of the top event. A top
    event past the budget is refused; anything else that is, is left out with a warning.

    With `opinions`, the samples draw each question from the experts' own answers. `solver` is that of the top event,
    if it is compiled already.
    """
    top, budget = tree.find_top(top), budget or Budget()
    valuation = tree.valuation(inputs or {})
    lower, upper, absent = event_ranges(tree, valuation)
    unsolved = tree.above(tree.with_partners(absent))
    if top in unsolved:
        needed = tree.with_partners(tree.beneath(top))
        cause = _("{top} cannot be solved, because there is no probability for {events}.")
        raise InputError(cause.format(top=top, events=listing(name for name in absent if name in needed)))

    solver = solver or Solver(tree, [top], budget)
    is_fuzzy = np.ptp([lower, upper], axis=2).any() or any(pair.is_fuzzy for pair in solver.pairs)
    columns = slice(COLUMNS if is_fuzzy else 1)
    ends = solver.bounds(lower[:, columns], upper[:, columns], np.r_[np.nan, ALPHAS][columns])
    least, most = (np.broadcast_to(each[0], COLUMNS) for each in ends)
    result = _result(top, tree.gate[top].label, least[0], most[0])
    solution = Solution(
        result,
        FuzzyProbability.from_ends((least[0] + most[0]) / 2, least[1:], most[1:]),
        (result,),
        (),
        tuple(
            _result(x.id, x.label, *ends)
            for x, *ends in zip(tree.events, lower[:, 0], upper[:, 0], strict=True)
            if x.id not in unsolved
        ),
        not solver.diagram.is_monotone
        and any((lower[solver.row[x]] < upper[solver.row[x]]).any() for x in solver.within & solver.row.keys()),
    )

    skipped: list[Caveat] = []

    def attempt(what: str, share: float, work: Callable[[], Extra]) -> Extra | None:
        solver.budget = budget.part(share)
        try:
            return work()
        except OverBudget as error:
            skipped.append(Caveat("over-budget", _("Left out: {what}. {reason}").format(what=what, reason=error)))
            return None

    if importance:
        found = attempt(_("importance"), 0.5, lambda: importances(solver, lower, upper))
        solution = replace(solution, importance=found or ())
    if samples:
        values = {row: event.source for row, event in enumerate(tree.events) if event.id not in unsolved}
        solution = replace(
            solution,
            samples=attempt(
                _("the samples"), 0.8, lambda: sample(solver, values, valuation, samples, seed, limit, opinions)
            ),
        )
    if cut_sets is not None:
        causes = solver.split((lower[:, :1] + upper[:, :1]) / 2)[:, 0]
        sets = attempt(_("the cut sets"), 0.7, lambda: find_cut_sets(solver, top, causes, cut_sets, solver.budget))
        solution = replace(solution, cut_sets=sets)
    if gates and len(tree.gates) > 1:
        names = [gate.id for gate in tree.gates if gate.id not in unsolved]
        every = attempt(
            _("the other gates"),
            0.5,
            lambda: Solver(tree, names, solver.budget, like=solver).bounds(lower[:, :1], upper[:, :1]),
        )
        if every:
            results = (
                _result(x, tree.gate[x].label, low[0], high[0]) for x, low, high in zip(names, *every, strict=True)
            )
            solution = replace(solution, gates=tuple(result if each.id == top else each for each in results))
        if lacking := [gate.id for gate in tree.gates if gate.id in unsolved]:
            message = _("There is no result for {gates}, because an event beneath has no probability.")
            skipped.append(Caveat("unsolved-gates", message.format(gates=listing(lacking))))
    if gates and solution.share_of:
        middle = (lower[:, 0] + upper[:, 0]) / 2
        known = attempt(_("the gates’ shares"), 0.3, lambda: tuple(shares(solver, top, middle)))
        solution = replace(solution, shares=known or ())
        if known and (count := len(wanting_shares(tree, top)) - len(known)):
            message = _(
                "The tree is too large to give every gate its share of the top event. The diagram leaves {count} of "
                "them without a share or a colour."
            )
            skipped.append(Caveat("shares-left-out", message.format(count=count)))
    return replace(solution, warnings=(*_caveats(solver, solution, opinions is not None), *skipped))


def _result(name: str, label: str, lower: float, upper: float) -> GateResult:
    return GateResult(name, label, float(lower + upper) / 2, float(lower), float(upper))


def _caveats(solver: Solver, solution: Solution, has_opinions: bool) -> Iterator[Caveat]:
    top, tree = solution.top.id, solver.tree
    if solution.top.upper == 0:
        yield Caveat(
            "impossible-top", _("{top} has the probability 0: with these inputs it cannot occur.").format(top=top)
        )
    if solution.is_enclosure:
        message = _(
            "With NOT or XOR, the ends of the inputs’ ranges need not give those of {top}. Its ranges are sure to "
            "hold every possible value, but may be wider than they need be."
        )
        yield Caveat("enclosure", message.format(top=top))
    yield from input_caveats(solver, solution)
    if solution.cut_sets and not solver.diagram.is_monotone:
        message = _("With NOT or XOR, a cut set names only events that must occur, and not those that must not.")
        yield Caveat("non-coherent-cut-sets", message)
    kinds = tree.kinds - ({"question"} if has_opinions else set())
    if solution.samples:
        if kinds & {"fuzzy", "interval", "question"} or any(pair.is_open for pair in solver.pairs):
            message = _(
                "The samples treat each fuzzy number and interval as a random value, independent of the others. "
                "Their errors then cancel, so the percentiles understate what is possible."
            )
            yield Caveat("sampled-ranges", message)
        if solution.samples.clipped > 0.001:
            message = _("In {share} of the samples an input was drawn outside 0 to 1, and was set to that end.")
            yield Caveat("clipped-samples", message.format(share=percent(solution.samples.clipped, 1)))


def input_caveats(solver: Solver, solution: Solution) -> Iterator[Caveat]:
    """Those about the inputs, whichever gate is solved."""
    tree, kinds = solver.tree, solver.tree.kinds
    if flattering := [
        pair.notation
        for index, pair in enumerate(solver.pairs)
        if pair.kind == "correlation" and 0 < pair.point < 1 and solver.needs_both >> index & 1
    ]:
        message = _(
            "A correlation r has almost no effect on rare events, so under AND or k-of-n it makes redundant "
            "barriers look safer than they are ({pairs}). Consider a dependence factor d or a common cause instead."
        )
        yield Caveat("frank-under-and", message.format(pairs=listing(flattering)))
    if twice := [x.id for x in tree.gates if x.type == "atleast" and len(x.distinct_inputs) < len(x.inputs)]:
        message = _("{gates} list an input twice. It counts once towards their k of n.")
        yield Caveat("repeated-input", message.format(gates=listing(twice)))
    own = {event.id: event.upper for event in solution.events}
    for group in tree.common_causes:
        values = [own.get(member, 0) for member in group.members]
        if solver.within.intersection(group.members) and max(values) > 2 * min(values):
            message = _(
                "The members of {group} differ in probability. Its common cause is β times the highest, which makes "
                "the least likely member more likely than was stated."
            )
            yield Caveat("unlike-members", message.format(group=group.id))
    if not kinds.isdisjoint(DISTRIBUTIONS):
        message = _("In the point value, each distribution counts as its mean. The spread draws from it.")
        yield Caveat("means", message)
    if "periodic_test" in kinds:
        message = _(
            "A periodic test counts as its value at the end of the mission time, and not as its mean over time. "
            "Just after a test that is far lower; the mean is about the rate times half the interval."
        )
        yield Caveat("periodic-test", message)
