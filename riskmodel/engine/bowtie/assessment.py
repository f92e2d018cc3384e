"""Assessing a bow-tie or an event tree: the top event, the outcomes, their risk levels, and the barriers' worth."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fuzzy import ALPHAS, FloatArray
from fuzzy.overlap import greatest, straightened
from fuzzy.spread import Spread
from riskmodel.engine import harm
from riskmodel.engine.assessment import AssessmentResult, agreed_basis, basis_caveats, fed_solution, mismatches
from riskmodel.engine.bowtie.matrix import Shapes, borders_of
from riskmodel.engine.bowtie.network import Evaluation, Network, Weights
from riskmodel.engine.bowtie.results import (
    BarrierResult,
    BowTieResult,
    BranchResult,
    Figure,
    Named,
    OutcomeResult,
    Risk,
    Situation,
)
from riskmodel.engine.bowtie.structure import BowTie
from riskmodel.engine.bowtie.wiring import impaired, top_tree
from riskmodel.engine.budget import Budget
from riskmodel.engine.criteria import judge, limit_of
from riskmodel.engine.fault_tree.expressions import names
from riskmodel.engine.fault_tree.solution import GateResult, Solution, input_caveats
from riskmodel.engine.fault_tree.structure import TreeError
from riskmodel.engine.feed import Feed
from riskmodel.engine.judgements import Panel
from riskmodel.engine.uncertainty.evaluators import BowTieEvaluator
from riskmodel.engine.uncertainty.findings import examine
from riskmodel.engine.uncertainty.harm_doubts import with_doubts
from riskmodel.engine.uncertainty.spread import Simulation
from riskmodel.engine.uncertainty.time_basis import Meetings, yearly_meetings
from tabular import Caveat, InputError, fold
from tabular.wording import gettext as _
from tabular.wording import listing

SATURATED_ABOVE = 0.9
_ALPHAS = np.r_[np.nan, ALPHAS]


def top_limit(bowtie: BowTie, time_basis: str | None) -> float | None:
    """An initiating event is a premise, so it is judged only against a limit of the model's own."""
    return limit_of(bowtie.limit, time_basis if bowtie.kind == "bow-tie" else None)


def assess_bowtie(
    bowtie: BowTie,
    panel: Panel | None = None,
    *,
    time_basis: str | None = None,
    budget: Budget | None = None,
    judged: bool = True,
    **wanted: Any,
) -> AssessmentResult:
    """The result's `solution` is that of the top event, and its `bowtie` holds all the rest.

    Further keywords go to `solve`, for cut sets, importance and samples. Those need threats that are probabilities.
    Unless `judged`, there is no verdict.
    """
    panel, budget = panel or Panel(), budget or Budget()
    aggregation, feed, lost = panel.aggregation, panel.feed, Feed(panel.with_lost) if panel.with_lost else None
    time_basis = agreed_basis(bowtie.time_basis, aggregation.time_basis if aggregation else time_basis)
    work = _Work(Network(feed.prepared(bowtie), budget), panel)
    result = work.result()
    top = _gate(bowtie.id, bowtie.label_of(bowtie.id), result.standing.top)
    estimate = result.standing.top.estimate
    if bowtie.in_frequencies:
        solution = Solution(top, estimate, (top,), ())
    else:
        limit = limit_of(bowtie.limit, aggregation.time_basis if aggregation else None) if judged else None
        solution = fed_solution(top_tree(work.bowtie), feed, top.id, limit, budget, **wanted)[0]
    solution = replace(
        solution,
        top=top,
        estimate=estimate,
        gates=tuple(top if each.id == top.id else each for each in solution.gates),
        events=tuple(work.events()),
        is_enclosure=work.top_is_enclosed,
    )
    tree = work.network.tree
    is_judged = judged and top_limit(bowtie, time_basis) and top.probability is not None
    verdict, evaluator = judge(top.upper, estimate, bowtie.limit) if is_judged else None, BowTieEvaluator(work.network)
    # Barriers and branches are per demand by their nature, so only a threat's own gates can meet.
    meetings = yearly_meetings(bowtie, bowtie.threat, feed.on_demand) if time_basis == "year" else Meetings()
    found = examine(evaluator, feed, verdict, budget, lost, meetings)
    if found.simulation:
        result = replace(result, standing=_with_spread(result.standing, evaluator, found.simulation, found.spread))
    harmed, of_harm = harm.of_outcomes(work.network, work.ranges, work.vague, time_basis, found.simulation)
    warnings = (
        *(x for x in (aggregation.warnings if aggregation else ()) if x.code != "on-demand"),
        *_caveats(work, result),
        *panel.caveats(bowtie),
        *(each for each in solution.warnings if each.code not in ("enclosure", "frank-under-and", "unlike-members")),
        *input_caveats(work.network.solver, solution),
        *basis_caveats(tree, time_basis, is_ranked=judged and bowtie.kind == "bow-tie"),
        *(mismatches(tree, aggregation, work.questions) if aggregation else ()),
        *found.warnings,
        *of_harm,
    )
    harmed, unsure = with_doubts(harmed, evaluator, feed, lost), (found.spread, found.by_expert, found.evidence)
    return AssessmentResult(
        solution,
        found.verdict,
        tuple(dict.fromkeys(warnings)),
        time_basis,
        result,
        harmed,
        *unsure,
        bool(found.by_expert),
    )


def _with_spread(
    situation: Situation, evaluator: BowTieEvaluator, simulation: Simulation, top: Spread | None
) -> Situation:
    def spread(figure: Figure, factors: Mapping[str, float]) -> Figure:
        return replace(figure, spread=simulation.spread(evaluator.of_outcomes(factors)))

    def severities(category: str | None) -> dict[str, float]:
        return {
            x.id: sum(risk.severity.point or 0 for risk in x.risks if category in (None, risk.category))
            for x in situation.outcomes
        }

    return Situation(
        replace(situation.top, spread=top),
        tuple(replace(x, likelihood=spread(x.likelihood, {x.id: 1})) for x in situation.outcomes),
        tuple(Named(x.id, spread(x.figure, severities(x.id))) for x in situation.totals),
        situation.total and spread(situation.total, severities(None)),
    )


def _gate(name: str, label: str, figure: Figure) -> GateResult:
    return GateResult(name, label, figure.point, figure.lower, figure.upper)


class _Work:
    def __init__(self, network: Network, panel: Panel) -> None:
        self.network, self.panel, self.bowtie = network, panel, network.bowtie
        valuation, matrix, rows = network.tree.valuation(panel.results), self.bowtie.matrix, sorted(network.needed)
        if faults := list(self.bowtie.range_faults(valuation)):
            raise TreeError(*faults)
        self.ranges, absent = network.ranges(valuation)
        if absent:
            cause = _("There is no result, because the experts have given no probability for {events}.")
            raise InputError(cause.format(events=listing(network.names[row] for row in absent)))
        self.questions = [key for row in rows for key in network.tree.drawn_on(network.values[row])]
        self.vague = network.asking(panel.feed.vague)
        self.conversion, convert = panel.conversion(matrix)
        self.shapes, self.borders = Shapes(matrix, convert), borders_of(matrix, convert)
        self.severities = {
            outcome.id: {each.category: panel.severity(each, matrix) for each in outcome.severities}
            for outcome in self.bowtie.outcomes
        }
        self.is_enclosure = self.top_is_enclosed = False
        self.twins = self._twins(rows)

    def _twins(self, rows: list[int]) -> list[int]:
        """Each set of inputs, as bits, that share one uncertain question or parameter. Each is bounded on its own."""
        network, found = self.network, Counter[str]()
        for row in rows:
            value = network.values[row]
            if np.ptp(self.ranges[:, row]):
                keys = {*map(fold, network.tree.drawn_on(value)), *(f" {x}" for x in names(value, "parameter"))}
                found.update(dict.fromkeys(keys, 1 << row))
        return [bits for bits in found.values() if bits.bit_count() > 1]

    def ends(self, evaluation: Evaluation, weights: Weights) -> tuple[FloatArray, bool]:
        """A figure's ranges, and whether its point value is withheld."""
        (ends, is_exact), (up, down) = evaluation.bounds(weights), self.network.signs(weights)
        is_enclosed = not is_exact or any(
            bits & up and bits & down and (bits & (up | down)).bit_count() > 1 for bits in self.twins
        )
        self.is_enclosure |= is_enclosed
        self.top_is_enclosed |= is_enclosed and weights is self.network.top
        return ends, bool((up | down) & self.vague)

    def figure(self, evaluation: Evaluation, weights: Weights) -> Figure:
        ends, is_vague = self.ends(evaluation, weights)
        if self.bowtie.matrix.arithmetic == "corners":
            ends = np.hstack([ends[:, :1], straightened(ends[:, 1:])])
        return Figure.of(ends, is_vague=is_vague)

    def harm(self, category: str | None = None) -> dict[str, FloatArray]:
        """Each outcome's severity in one category, or summed over all."""
        found = {
            name: [ranges for key, (ranges, _count) in each.items() if category in (None, key)]
            for name, each in self.severities.items()
        }
        return {name: np.sum(ranges, axis=0) for name, ranges in found.items() if ranges}

    def situation(self, evaluation: Evaluation) -> Situation:
        network, categories = self.network, self.bowtie.categories
        return Situation(
            self.figure(evaluation, network.top),
            tuple(self.outcome(evaluation, name) for name in self.bowtie.outcome),
            tuple(Named(x, self.figure(evaluation, network.weighted(self.harm(x)))) for x in categories),
            self.figure(evaluation, network.weighted(self.harm())) if categories else None,
        )

    def outcome(self, evaluation: Evaluation, name: str) -> OutcomeResult:
        likelihood = self.figure(evaluation, self.network.outcomes[name])
        cuts = np.array([(cut.lower, cut.upper) for cut in likelihood.alpha_cuts]).T
        risks = []
        for category, (severity, count) in self.severities[name].items():
            risk, memberships = self.shapes.grade(cuts, severity[:, 1:])
            ends = np.column_stack([np.array([likelihood.lower, likelihood.upper]) * severity[:, 0], risk])
            figures = Figure.of(severity), Figure.of(ends, is_vague=likelihood.point is None)
            row, column = self.borders.cell(likelihood, figures[0])
            graded = tuple(memberships.tolist()), greatest(memberships)
            risks.append(Risk(category, *figures, *graded, (row, column), self.bowtie.matrix.grid[row][column], count))
        return OutcomeResult(name, self.bowtie.outcome[name].label, likelihood, tuple(risks))

    def result(self) -> BowTieResult:
        network = self.network
        now = Evaluation(network, self.ranges, _ALPHAS)
        designed, unprotected = (
            self.situation(Evaluation(network, network.switched(self.ranges, state), _ALPHAS)) if is_wanted else None
            for state, is_wanted in (
                (0, any(self.bowtie.barrier[x].impairment for x in network.barriers)),
                (1, network.barriers),
            )
        )
        parts = (
            tuple(Named(name, self.figure(now, weights)) for name, weights in network.threats.items()),
            self.ranking({name: self.figure(now, weights) for name, weights in network.barriers.items()}),
            tuple(BranchResult(*key, self.figure(now, weights)) for key, weights in network.branches.items()),
            tuple(self.figure(now, weights) for weights in network.sequences),
        )
        measure, standing = "frequency" if self.bowtie.in_frequencies else "probability", self.situation(now)
        levels = self.bowtie.matrix.levels
        return BowTieResult(
            measure, levels, self.conversion, standing, designed, unprotected, *parts, self.is_enclosure, self.borders
        )

    def ranking(self, failures: Mapping[str, Figure]) -> tuple[BarrierResult, ...]:
        """The first vector is the present state, and each other has one barrier lost."""
        network, count = self.network, 1 + len(failures)
        if not failures or any(self.vague >> row & 1 for row in network.needed):
            return tuple(BarrierResult(name, failure) for name, failure in failures.items())
        ranges = self.ranges[:, :, :1].repeat(count, axis=2)
        ranges[:, [network.row[impaired(name)] for name in failures], range(1, count)] = 1
        lost = Evaluation(network, ranges, np.full(count, np.nan))

        def points(weights: Weights) -> list[float]:
            return list(lost.bounds(weights).ends.mean(axis=0).tolist())

        severities = {name: float(each[0, 0]) for name, each in self.harm().items()}
        tops, risks = points(network.top), points(network.weighted(severities)) if severities else None
        outcomes = {name: found for name, weights in network.outcomes.items() if (found := points(weights))[0]}
        headline, results = risks or tops, []
        for place, (name, failure) in enumerate(failures.items(), start=1):
            factors = {key: float(f"{found[place] / found[0]:.12g}") for key, found in outcomes.items()}
            worst = max(factors, key=factors.__getitem__, default="")
            factor = headline[place] / headline[0] if headline[0] else None
            risk = risks[place] if risks else None
            results.append(BarrierResult(name, failure, tops[place], risk, factor, worst, factors.get(worst)))
        costs = {
            x.id: (float(f"{cost:.12g}"), x.outcome_factor or 0) for x, cost in zip(results, headline[1:], strict=True)
        }
        return tuple(sorted(results, key=lambda each: costs[each.id], reverse=True))

    def events(self) -> Iterator[GateResult]:
        """The inputs that a model states. A threat's frequency takes the place of its house event."""
        network, switches = self.network, set(map(impaired, self.bowtie.barrier))
        for name, row in {name: row for row, name in enumerate(network.names)}.items():
            if row in network.needed and row not in network.rests and (name not in switches or self.ranges[1, row, 0]):
                label = network.tree.event[name].label if name in network.row else self.bowtie.label_of(name)
                yield _gate(name, label, Figure.of(self.ranges[:, row], is_vague=bool(self.vague >> row & 1)))


def _caveats(work: _Work, result: BowTieResult) -> Iterator[Caveat]:
    bowtie, network, panel = work.bowtie, work.network, work.panel
    if bowtie.in_frequencies:
        yield Caveat("frequencies", _("The top event and the outcomes are frequencies, and not probabilities."))
    if marked := [name for name in network.barriers if bowtie.barrier[name].impairment]:
        message = _("These figures are the risk as it now stands, with {barriers} not in working order.")
        yield Caveat("impaired-barriers", message.format(barriers=listing(marked)), tuple(marked))
    if panel.aggregation and panel.aggregation.settings.conversion == "direct" and panel.in_words:
        bare = (result.unprotected or result.standing).top.core.upper
        if len(bowtie.threats) > 1 and bare > SATURATED_ABOVE and not bowtie.in_frequencies:
            message = _(
                "The ratings stand as probabilities, and an OR over {count} of them comes to {top:.2f} before any "
                "barrier. So near 1, it hardly tells a good site from a poor one. Aggregate the ratings again with a "
                "conversion; the risk levels then follow it."
            )
            yield Caveat("saturated", message.format(count=len(bowtie.threats), top=bare))
        if bowtie.categories and result.conversion != "direct":
            yield Caveat("unlike-scales", _("The matrix’s likelihood classes are converted, but the ratings are not."))
    if result.is_enclosure:
        message = _(
            "Some inputs raise one sequence and lower another, and not all their combinations could be tried. The "
            "ranges are sure to hold every possible value, but may be wider than they need be."
        )
        yield Caveat("enclosure", message)
    if idle := [x for x in (*bowtie.event, *bowtie.gate) if x not in network.tree.with_partners(network.solver.within)]:
        yield Caveat("unused-parts", _("{ids} lie on no path, so they count for nothing.").format(ids=listing(idle)))
    if bowtie.categories and (bare_ids := [x.id for x in bowtie.outcomes if not x.severities]):
        message = _("{ids} have no severity, so the total risk leaves them out.")
        yield Caveat("no-severity", message.format(ids=listing(bare_ids)))
    yield from _level_caveats([(outcome.id, risk) for outcome in result.standing.outcomes for risk in outcome.risks])


def _level_caveats(risks: list[tuple[str, Risk]]) -> Iterator[Caveat]:
    if higher := list(dict.fromkeys(name for name, risk in risks if risk.matrix_level > risk.level)):
        message = _(
            "{ids} stand at a higher level in the risk matrix than in the table of risk levels. Take the higher."
        )
        yield Caveat("matrix-is-higher", message.format(ids=listing(higher)), tuple(higher))
    greatest_at: dict[int, float] = {}
    for _name, risk in risks:
        greatest_at[risk.level] = max(greatest_at.get(risk.level, 0), risk.risk.point or 0)
    lifted = (
        name
        for name, risk in risks
        if risk.risk.point is not None
        and any(level < risk.level and most > risk.risk.point * (1 + 1e-9) for level, most in greatest_at.items())
    )
    if ids := list(dict.fromkeys(lifted)):
        message = _(
            "{ids} have a higher risk level than an outcome whose risk is greater. A level weighs the whole range of "
            "a risk, while the matrix goes by the point values. Where the two differ, take the higher."
        )
        yield Caveat("levels-out-of-order", message.format(ids=listing(ids)), tuple(ids))
