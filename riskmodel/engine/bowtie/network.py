"""A bow-tie, compiled once into one decision diagram for any number of evaluations."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fuzzy import FloatArray
from riskmodel.engine.bowtie.structure import BowTie
from riskmodel.engine.bowtie.wiring import Wiring, impaired, passes, rest
from riskmodel.engine.budget import Budget
from riskmodel.engine.fault_tree.expressions import Value
from riskmodel.engine.fault_tree.solution import event_ranges
from riskmodel.engine.fault_tree.solver import Solver
from riskmodel.engine.fault_tree.structure import Gate
from riskmodel.engine.fault_tree.valuation import COLUMNS, Unanswered, Valuation
from tabular import InputError, fold
from tabular.wording import gettext as _

MAX_TERMS = 10_000
_MOST_CELLS = 1 << 25  # to be evaluated for one figure's corners, before an enclosure has to do

# A figure is a sum of terms. Each has a weight of 0 or more: a number, or its lower and upper ends (2, vectors).
Weights = Mapping[int, float | FloatArray]


class Term(NamedTuple):
    """A node's probability, times the frequency in the input `row` if there is one."""

    node: str
    row: int | None = None


class Bounds(NamedTuple):
    """`ends` is (2, vectors). Unless `is_exact`, they are sure to hold every possible value but may be too wide."""

    ends: FloatArray
    is_exact: bool


class Network:
    """The *inputs* are the wired tree's events and then the threats' frequencies.

    `top`, `threats`, `barriers`, `branches`, `sequences` and `outcomes` hold the weights of the figures so named.
    Sequences to one outcome exclude each other, and frequencies add, so each figure is a plain sum.
    """

    def __init__(self, bowtie: BowTie, budget: Budget | None = None) -> None:
        self.bowtie, wiring = bowtie.checked(), Wiring(bowtie, every_switch=True)
        timed = [threat for threat in bowtie.threats if threat.frequency is not None]
        if len(timed) * len(bowtie.routes) > MAX_TERMS:
            raise InputError(_("Threats times sequences must not exceed {most:,}.").format(most=MAX_TERMS))
        starts = [passes(threat.id) for threat in timed] or [bowtie.id]
        gates = [
            [Gate(f"{start}, then {number}", "and", (start, *wiring.after(route))) for start in starts]
            for number, route in enumerate(bowtie.routes)
        ]
        self.tree = tree = wiring.tree(gate for each in gates for gate in each)
        self.names = [*tree.event, *(threat.id for threat in timed)]
        self.values: list[Value] = [*(x.source for x in tree.events), *(x.frequency or 0.0 for x in timed)]
        self.row = {name: row for row, name in enumerate(tree.event)}
        rate = {threat.id: row for row, threat in enumerate(timed, len(tree.events))}
        rates: list[int | None] = [*rate.values()] or [None]
        self._places: dict[Term, int] = {}

        self.top = self._sum(map(Term, starts, rates))
        self.threats = {x.id: self._sum([Term(passes(x.id), rate.get(x.id))]) for x in bowtie.threats}
        self.sequences = [self._sum(map(Term, (gate.id for gate in each), rates)) for each in gates]
        self.outcomes: dict[str, dict[int, float]] = {outcome.id: {} for outcome in bowtie.outcomes}
        for route, weights in zip(bowtie.routes, self.sequences, strict=True):
            self.outcomes[route.outcome] |= weights
        used = tree.beneath(*(term.node for term in self._places))
        self.barriers = {x: self._sum([Term(wiring.node(x))]) for x in bowtie.barrier if x in used}
        self.branches = {
            (fork.id, place): self._sum([Term(wiring.branch(fork, place))])
            for fork in bowtie.forks
            for place in range(len(fork.branches))
        }
        self.terms = list(self._places)
        self.solver = Solver(tree, [term.node for term in self.terms], budget or Budget())
        self.needed = {self.row[x] for x in tree.with_partners(self.solver.within) if x in self.row} | {*rate.values()}
        self.rests = {self.row[rest(x)]: [self.row[y] for y in x.events] for x in bowtie.forks if len(x.branches) > 2}
        self._signs = self._find_signs()

    def _sum(self, terms: Iterable[Term]) -> dict[int, float]:
        return {self._places.setdefault(term, len(self._places)): 1.0 for term in terms}

    def mask(self, names: Iterable[str]) -> int:
        """These events' rows, as bits."""
        return _bits(self.row[name] for name in names)

    def _find_signs(self) -> list[tuple[int, int]]:
        """For each term, the inputs that can raise it and those that can lower it, as bits."""
        signs = {name: (1 << row, 0) for name, row in self.row.items()}
        signs |= {self.names[row]: (0, _bits(others)) for row, others in self.rests.items()}
        for group in self.tree.common_causes:
            signs |= dict.fromkeys(group.members, (self.mask(group.members), 0))
        for gate in self.tree.bottom_up:
            up, down = _joined(signs[name] for name in gate.inputs)
            signs[gate.id] = (down, up) if gate.type == "not" else (up | down,) * 2 if gate.negates else (up, down)
        return [(signs[x.node][0] | (0 if x.row is None else 1 << x.row), signs[x.node][1]) for x in self.terms]

    def signs(self, weights: Weights) -> tuple[int, int]:
        return _joined(self._signs[term] for term in weights)

    def asking(self, questions: Iterable[str]) -> int:
        """The inputs that draw on these questions, as bits."""
        keys = set(map(fold, questions))
        return _bits(row for row, x in enumerate(self.values) if keys.intersection(map(fold, self.tree.drawn_on(x))))

    def weighted(self, by_outcome: Mapping[str, float | FloatArray]) -> Weights:
        """The sum of these outcomes' likelihoods, each times its own factor."""
        return {term: factor for name, factor in by_outcome.items() for term in self.outcomes[name]}

    def ranges(self, valuation: Valuation) -> tuple[FloatArray, list[int]]:
        """The inputs' ends (2, inputs, COLUMNS), and the rows that lack a question's result and stand as 0."""
        lower, upper, lacking = event_ranges(self.tree, valuation)
        ranges = np.zeros((2, len(self.values), COLUMNS))
        ranges[:, : len(lower)], absent = (lower, upper), [self.row[name] for name in lacking]
        for row in range(len(lower), len(self.values)):
            try:
                ranges[:, row] = valuation.ranges(self.values[row])
            except Unanswered:
                absent.append(row)
        return ranges, [row for row in absent if row in self.needed]

    def switched(self, ranges: FloatArray, impairment: float) -> FloatArray:
        """With every barrier in working order (0), or every one lost (1)."""
        ranges = ranges.copy()
        ranges[:, [self.row[impaired(name)] for name in self.bowtie.barrier]] = impairment
        return ranges

    def evaluate(self, inputs: FloatArray, places: FloatArray | None, alphas: FloatArray | None) -> FloatArray:
        """The terms (terms, vectors) at crisp inputs (inputs, vectors). See `Solver.variables` for the rest."""
        solver, events = self.solver, inputs[: len(self.row)].copy()
        for row, others in self.rests.items():
            events[row] = np.maximum(1 - events[others].sum(axis=0), 0)
        found = solver.diagram.evaluate(solver.variables(solver.split(events), places, alphas), solver.budget)
        return self.scaled(found, inputs)

    def scaled(self, found: FloatArray, inputs: FloatArray) -> FloatArray:
        """The terms, from their nodes' probabilities."""
        timed = [(place, term.row) for place, term in enumerate(self.terms) if term.row is not None]
        found[[place for place, _row in timed]] *= inputs[[row for _place, row in timed]]
        return found


class Evaluation:
    """The figures over ranges of the inputs (2, inputs, vectors). `alphas` is as for `Solver.bounds`."""

    def __init__(self, network: Network, ranges: FloatArray, alphas: FloatArray) -> None:
        self.network, self.ranges, self.alphas = network, ranges, alphas
        self.loose = _bits(np.flatnonzero((ranges[0] < ranges[1]).any(axis=1)).tolist())
        self.linked = network.mask(name for link in network.tree.links for name in link.members)
        events = ranges[:, : len(network.row)].copy()
        for row, others in network.rests.items():
            events[:, row] = np.maximum(1 - events[::-1, others].sum(axis=1), 0)
        ends = network.solver.bounds(events[0], events[1], alphas)
        self.terms = np.array([network.scaled(each, inputs) for each, inputs in zip(ends, ranges, strict=True)])
        # A risk curve asks for hundreds of sums over the same terms.
        self._corners: tuple[tuple[int, int] | None, list[FloatArray]] = (None, [])

    def bounds(self, weights: Weights) -> Bounds:
        """The terms' own bounds add up exactly, unless an input raises one and lowers another, as a branch does.

        The sum is linear in such an input, so its extremes lie at the corners, which are then tried.
        """
        network, count = self.network, self.ranges.shape[2]
        places = list(weights)
        factors = np.array([np.broadcast_to(x, (2, count)) for x in weights.values()]).reshape(-1, 2, count)
        summed = (self.terms[:, places] * factors.swapaxes(0, 1)).sum(axis=1)
        up, down = network.signs(weights)
        torn = up & down & self.loose
        is_simple = network.solver.diagram.is_monotone and len(places) == 1
        if not torn and (is_simple or not (up | down) & self.linked):
            return Bounds(summed, True)
        rows, cases = _rows(torn), network.solver.extremes()
        # Under a dependence the sum is not linear.
        if torn & self.linked or (
            torn and (2 * count * len(cases) * network.solver.diagram.size) << len(rows) > _MOST_CELLS
        ):
            return Bounds(summed, False)
        if self._corners[0] != (torn, down):
            self._corners = (torn, down), self._at_corners(rows, _rows(down))
        sums = [(terms[places] * factors[:, :, None]).sum(axis=0) for terms in self._corners[1]]
        found = np.concatenate(sums, axis=1)
        return Bounds(np.array([found[0].min(axis=0), found[1].max(axis=0)]), True)

    def _at_corners(self, rows: Sequence[int], lowering: Sequence[int]) -> list[FloatArray]:
        """The terms (terms, 2, corners, vectors) for each extreme of the dependences."""
        network, corners = self.network, np.arange(1 << len(rows))
        inputs = self.ranges.copy()
        inputs[:, lowering] = self.ranges[::-1, lowering]
        vectors = inputs.swapaxes(0, 1)[:, :, None].repeat(len(corners), axis=2)
        for bit, row in enumerate(rows):
            vectors[row] = self.ranges[corners >> bit & 1, row]
        alphas, shape = np.tile(self.alphas, 2 * len(corners)), (-1, 2, len(corners), self.ranges.shape[2])
        return [
            network.evaluate(vectors.reshape(len(vectors), -1), np.array(case, dtype=float)[:, None], alphas).reshape(
                shape
            )
            for case in network.solver.extremes()
        ]


def _bits(rows: Iterable[int]) -> int:
    return sum(1 << row for row in set(rows))


def _rows(bits: int) -> Sequence[int]:
    return [row for row in range(bits.bit_length()) if bits >> row & 1]


def _joined(signs: Iterable[tuple[int, int]]) -> tuple[int, int]:
    up = down = 0
    for raising, lowering in signs:
        up, down = up | raising, down | lowering
    return up, down
