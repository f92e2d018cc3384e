"""Carrying a model's probabilities, with their ranges, into its consequences."""

import contextlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fuzzy import FloatArray
from fuzzy.notation import TIME_BASES
from riskmodel.consequences.results import HarmResult
from riskmodel.engine.bowtie.network import Evaluation, Network
from riskmodel.engine.budget import Budget
from riskmodel.engine.fault_tree.solution import event_ranges
from riskmodel.engine.fault_tree.solver import Solver
from riskmodel.engine.fault_tree.structure import FaultTree, Gate
from riskmodel.engine.feed import Feed
from riskmodel.engine.uncertainty.evaluators import POINT_AND_SUPPORT, TreeEvaluator, summed
from riskmodel.engine.uncertainty.harm_doubts import with_doubts
from riskmodel.engine.uncertainty.spread import SEED, USUAL_DRAWS, Simulation, draws_for
from tabular import Caveat, InputError
from tabular.wording import gettext as _
from tabular.wording import listing

Harm = tuple[HarmResult | None, list[Caveat]]


def _yearly(harm: Harm, time_basis: str | None) -> Harm:
    if harm[0] and time_basis != "year":
        cause = _(
            "Risk criteria are per year, so a model with consequences needs “time_basis: year”, and not: {basis}."
        )
        raise InputError(cause.format(basis=_(TIME_BASES[time_basis]) if time_basis else _("none")))
    return harm


def of_outcomes(
    network: Network, ranges: FloatArray, vague: int, time_basis: str | None, simulation: Simulation | None = None
) -> Harm:
    """`ranges` are the network's inputs, and `vague` holds those with no point value, as bits."""
    bowtie = network.bowtie
    if not bowtie.scene:
        return None, []
    from riskmodel.consequences.accidents import harm_of_outcomes  # the physics is slow to import
    from riskmodel.consequences.risk import Frequencies

    evaluation = Evaluation(network, ranges[:, :, :2], POINT_AND_SUPPORT)

    def frequencies(names: Sequence[str]) -> Frequencies:
        def weighed(factors: Mapping[str, float]) -> FloatArray:
            return evaluation.bounds(network.weighted(factors)).ends.T.ravel()

        up, down = network.signs(network.weighted(dict.fromkeys(names, 1.0)))
        ends = np.column_stack([weighed({name: 1.0}) for name in names])
        found = Frequencies(
            ends, bool((up | down) & vague), lambda x: weighed(dict(zip(names, x.tolist(), strict=True)))
        )
        if not (simulation and simulation.varies):
            return found
        draws = np.column_stack([summed(simulation.terms, network.outcomes[name]) for name in names])
        return replace(found, draws=draws, weights=simulation.weights)

    labels = {outcome.id: outcome.label for outcome in bowtie.outcomes}
    return _yearly(harm_of_outcomes(bowtie.read_scene(), labels, frequencies), time_basis)


def of_wells(
    tree: FaultTree, feed: Feed, vague: Collection[str], time_basis: str | None, with_lost: Feed | None = None
) -> Harm:
    """`vague` holds the nodes that have no point value."""
    if not tree.scene or not (scene := tree.read_scene())["wells"]:
        return None, []
    from riskmodel.consequences.risk import Frequencies
    from riskmodel.consequences.wells import harm_of_wells  # the physics is slow to import

    lower, upper, absent = event_ranges(tree, tree.valuation(feed.results))
    if lacking := [x for x in absent if x in tree.with_partners(tree.beneath(*scene["wells"]))]:
        raise InputError(
            _("The wells cannot be assessed, because there is no probability for {events}.").format(
                events=listing(lacking)
            )
        )
    names = list(dict.fromkeys(name for well in scene["wells"].values() for name in well["pathways"]))
    outputs = [Gate(f"{name}, leaks", "or", (name,)) for name in names]  # no id holds a comma
    solver = Solver(replace(tree, gates=(*tree.gates, *outputs), scene=()), [x.id for x in outputs], Budget())
    evaluator, simulation = TreeEvaluator(solver), None
    with contextlib.suppress(InputError):  # the top event's spread fails alike, and says why
        simulation = Simulation(evaluator, feed, min(draws_for(evaluator), USUAL_DRAWS))

    def pathways(wanted: Sequence[str], factors: Mapping[str, float]) -> Frequencies:
        scale = np.array([[factors.get(event.id, 1)] for event in tree.events])
        least, most = solver.bounds(
            np.minimum(scale * lower[:, :2], 1), np.minimum(scale * upper[:, :2], 1), POINT_AND_SUPPORT
        )
        ends = np.array([least[:, 0], most[:, 0], least[:, 1], most[:, 1]])
        places = [names.index(name) for name in wanted]
        found = Frequencies(ends[:, places], any(name in vague for name in wanted))
        if not (simulation and simulation.varies):
            return found
        draws = evaluator.terms(np.minimum(scale * simulation.inputs, 1), np.random.default_rng(SEED))
        return replace(found, draws=draws[places].T, weights=simulation.weights)

    harm, warnings = _yearly(harm_of_wells(scene, pathways), time_basis)
    return with_doubts(harm, evaluator, feed, with_lost), warnings
