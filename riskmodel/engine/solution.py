"""The probability of every gate, and the fuzzy top event."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from fuzzy import ALPHAS, FloatArray, FuzzyProbability
from riskmodel.engine.diagram import Diagram
from riskmodel.engine.graph import Graph
from riskmodel.engine.tree import FaultTree
from tabular import Caveat, InputError
from tabular.wording import gettext as _
from tabular.wording import listing

MAX_MIXED_PAIRS = 10

Input = FuzzyProbability | float | tuple[float, float]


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


@dataclass(frozen=True)
class Solution:
    top: GateResult
    estimate: FuzzyProbability
    gates: tuple[GateResult, ...]
    warnings: tuple[Caveat, ...]


class Solver:
    """A tree, compiled once for any number of evaluations."""

    def __init__(self, tree: FaultTree) -> None:
        self.tree, self.diagram = tree, Diagram.of(Graph.of(tree))
        self.needs_one, self.needs_both = _meetings(tree)

    def bounds(self, lower: FloatArray, upper: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The least and greatest probabilities (gates, vectors), given those of the events (events, vectors)."""
        count, vectors = lower.shape[1], np.hstack([lower, upper])
        least, most = np.ones((len(self.tree.gates), count)), np.zeros((len(self.tree.gates), count))
        for ends in _extremes(self.tree, self.needs_one, self.needs_both):
            values = self.diagram.evaluate(_independent_variables(self.tree, vectors, ends))
            least, most = np.minimum(least, values[:, :count]), np.maximum(most, values[:, count:])
        return least, most


def solve(tree: FaultTree, inputs: Mapping[str, Input], top: str | None = None) -> Solution:
    """Solve a tree exactly. Gates that need an event absent from `inputs` are left out, unless the top does."""
    top = tree.find_top(top)
    beneath = tree.beneath(top)
    absent = [event.id for event in tree.events if event.id not in inputs]
    if needed := [name for name in absent if name in beneath]:
        cause = _("{top} cannot be solved, because there is no probability for {events}.")
        raise InputError(cause.format(top=top, events=listing(needed)))
    unsolved = set(absent)
    for gate in tree.bottom_up:
        if not unsolved.isdisjoint(gate.inputs):
            unsolved.add(gate.id)

    # One column for the point values, then one for each α-cut.
    lowers, uppers = np.array([_ends(event.id, inputs.get(event.id, 0.0)) for event in tree.events]).transpose(1, 0, 2)
    solver = Solver(tree)
    least, most = solver.bounds(lowers, uppers)

    gates = {
        gate.id: GateResult(gate.id, gate.label, (lower + upper) / 2, lower, upper)
        for gate, lower, upper in zip(tree.gates, least[:, 0].tolist(), most[:, 0].tolist(), strict=True)
        if gate.id not in unsolved
    }
    row = list(tree.gate).index(top)
    estimate = FuzzyProbability.from_ends((least[row, 0] + most[row, 0]) / 2, least[row, 1:], most[row, 1:])
    return Solution(gates[top], estimate, tuple(gates.values()), tuple(_caveats(tree, gates, top, solver.needs_both)))


def _ends(event: str, value: Input) -> list[list[float]]:
    if isinstance(value, FuzzyProbability):
        if [cut.alpha for cut in value.alpha_cuts] != ALPHAS.tolist():
            raise InputError(_("{event} needs an α-cut at each of 0, 0.05, … 1.").format(event=event))
        ends = [[value.probability, *(getattr(cut, end) for cut in value.alpha_cuts)] for end in ("lower", "upper")]
    else:
        ends = [[end] * (1 + len(ALPHAS)) for end in (value if isinstance(value, tuple) else (value, value))]
    if not all(0 <= probability <= 1 for row in ends for probability in row):
        raise InputError(_("The probability of {event} is not between 0 and 1.").format(event=event))
    return ends


def _meetings(tree: FaultTree) -> tuple[int, int]:
    """Bit masks of the dependent pairs that meet at a gate where one may be enough, and where both may be needed.

    A pair meets at a gate when its two events lie beneath different inputs.
    """
    firsts = {pair.first: 1 << index for index, pair in enumerate(tree.dependences)}
    seconds = {pair.second: 1 << index for index, pair in enumerate(tree.dependences)}
    needs_one = needs_both = 0
    for gate in tree.bottom_up:
        first = second = met = 0
        for name in gate.distinct_inputs:
            met |= (first & seconds.get(name, 0)) | (second & firsts.get(name, 0))
            first, second = first | firsts.get(name, 0), second | seconds.get(name, 0)
        firsts[gate.id], seconds[gate.id] = first, second
        needs_one |= met if gate.threshold < len(gate.distinct_inputs) else 0
        needs_both |= met if gate.threshold > 1 else 0
    return needs_one, needs_both


def _extremes(tree: FaultTree, needs_one: int, needs_both: int) -> set[tuple[int, ...]]:
    """Which end of its joint probability each pair takes, in each case that could bound some gate.

    A gate's probability is linear in each pair's joint probability, so its bounds lie at the ends. It falls
    with that of a pair that meets only at ORs and rises with that of one that meets only at ANDs. For a
    pair that meets at both, either end can be the worst, so all their combinations are tried.
    """
    intervals = [index for index, pair in enumerate(tree.dependences) if pair.is_interval]
    mixed = [index for index in intervals if (needs_one & needs_both) >> index & 1]
    if len(mixed) > MAX_MIXED_PAIRS:
        cause = _(
            "At most {most} dependences of unstated strength can act through both AND and OR logic. "
            "Give r or d for some of these: {pairs}."
        )
        raise InputError(cause.format(most=MAX_MIXED_PAIRS, pairs=listing(tree.dependences[i].notation for i in mixed)))
    cases = set()
    for worst, *choices in product((0, 1), repeat=1 + len(mixed)):
        ends = {index: worst ^ (needs_one >> index & 1) for index in intervals} | dict(zip(mixed, choices, strict=True))
        cases.add(tuple(ends.get(index, 0) for index in range(len(tree.dependences))))
    return cases


def _independent_variables(tree: FaultTree, vectors: FloatArray, ends: tuple[int, ...]) -> FloatArray:
    """The rows that `Graph` describes: each second event's probability given the first, and given its absence."""
    row = {event.id: index for index, event in enumerate(tree.events)}
    variables = np.vstack([vectors, np.zeros((len(ends), vectors.shape[1]))])
    for index, (pair, end) in enumerate(zip(tree.dependences, ends, strict=True)):
        a, b = vectors[row[pair.first]], vectors[row[pair.second]]
        both = pair.joint(a, b)[end]
        variables[len(vectors) + index] = np.divide(both, a, out=np.zeros_like(a), where=a > 0)
        variables[row[pair.second]] = np.divide(b - both, 1 - a, out=np.zeros_like(a), where=a < 1)
    return np.clip(variables, 0, 1)


def _caveats(tree: FaultTree, gates: Mapping[str, GateResult], top: str, needs_both: int) -> Iterator[Caveat]:
    if gates[top].upper == 0:
        yield Caveat(
            "impossible-top", _("{top} has the probability 0: with these inputs it cannot occur.").format(top=top)
        )
    if unsolved := [gate.id for gate in tree.gates if gate.id not in gates]:
        message = _("There is no result for {gates}, because an event beneath has no probability.")
        yield Caveat("unsolved-gates", message.format(gates=listing(unsolved)))
    if flattering := [
        pair.notation
        for index, pair in enumerate(tree.dependences)
        if pair.kind == "correlation" and 0 < (pair.value or 0) < 1 and needs_both >> index & 1
    ]:
        message = _(
            "A correlation r has almost no effect on rare events, so under AND or k-of-n it makes redundant "
            "barriers look safer than they are ({pairs}). Consider a dependence factor d instead."
        )
        yield Caveat("frank-under-and", message.format(pairs=listing(flattering)))
