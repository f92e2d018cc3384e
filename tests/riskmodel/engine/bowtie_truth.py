"""Random small bow-ties, and what following every state of their events says of them."""

import math
from collections import Counter
from dataclasses import replace
from itertools import product

from riskmodel.engine import Barrier, BasicEvent, BowTie, Branch, Escalation, Fork, Gate, Outcome, Severity, Threat
from riskmodel.formats import read_model
from tests.support import source


def bowtie_of(text, kind="bow-tie"):
    return read_model(source(f"format: 1\nkind: {kind}\ntime_basis: year\n{text}", "m.yaml")).bowtie


def random_bowtie(rng):
    """Barriers and events are shared between paths, between fault trees, and between the two sides."""
    is_timed = rng.random() < 0.4
    events = [BasicEvent(name, value=rng.random()) for name in ("B0", "B1", "E", "x", "y")]
    gates = [
        Gate("B2", rng.choice(["and", "or"]), ("x", "y")),
        Gate("T0", rng.choice(["and", "or", "xor"]), ("x", "B1")),
    ]
    events.append(BasicEvent("T1", state=True) if is_timed else BasicEvent("T1", value=rng.random()))
    barriers = [
        Barrier(name, ("E",) * (name != "B1" and rng.random() < 0.4), "", status, None, rng.choice([None, 0.3]))
        for name in ("B0", "B1", "B2")
        for status in [rng.choice(["working"] * 4 + ["degraded", "out-of-service"])]
    ]

    def some_barriers():
        return tuple(rng.sample(["B0", "B1", "B2"], rng.randint(0, 2)))

    threats = [Threat(name, some_barriers(), "", 3 * rng.random() if is_timed else None) for name in ("T0", "T1")]
    ends = ["C0", "C1", "C2"]
    events += [BasicEvent(name, value=rng.random() / 2) for name in ("F.1", "F.2")]
    first = Fork("F", "", (Branch("a", "G", "F.1"), Branch("b", rng.choice([*ends, "G"]), "F.2"), Branch("c", "C0")))
    second = Fork(
        "G", "", (Branch("a", rng.choice(ends), rng.choice(["B0", "B2", "x"])), Branch("b", rng.choice(ends)))
    )
    outcomes = [
        Outcome(name, "", some_barriers()[:1], rng.choice(["", "", "y"]), (Severity("safety", value=rng.random()),))
        for name in ends
    ]
    parts = {"threats": threats, "barriers": barriers, "forks": [first, second], "outcomes": outcomes}
    return BowTie(
        tuple(gates),
        tuple(events),
        kind="bow-tie",
        escalations=(Escalation("E", ("B1",) * rng.randint(0, 1)),),
        time_basis="year",
        **{name: tuple(each) for name, each in parts.items()},
    )


def with_values(bowtie, values):
    return replace(bowtie, events=tuple(replace(x, value=values.get(x.id, x.value)) for x in bowtie.events))


def by_enumeration(bowtie):
    """The top event, each outcome, and the total risk. The first fork is one variable with three values."""
    chances = {x.id: x.source for x in bowtie.events if x.id not in ("F.1", "F.2")}
    for x in bowtie.barriers:
        chances[x.id, "lost"] = {"working": 0, "degraded": x.if_degraded or 1, "out-of-service": 1}[x.status]
    shares = [bowtie.event[name].value for name in ("F.1", "F.2")]
    totals = Counter()
    for states in product(*([False, True] if 0 < p < 1 else [bool(p)] for p in chances.values())):
        state = dict(zip(chances, states, strict=True))
        weight = math.prod(p if state[name] else 1 - p for name, p in chances.items())
        passing = [x for x in bowtie.threats if all(_holds(bowtie, state, y) for y in (x.id, *x.barriers))]
        weight *= sum(x.frequency for x in passing) if bowtie.in_frequencies else bool(passing)
        totals["top"] += weight
        for branch, share in zip(bowtie.fork["F"].branches, [*shares, 1 - sum(shares)], strict=True):
            yes, no = bowtie.fork["G"].branches
            end = branch.then if branch.then != "G" else (yes if _holds(bowtie, state, yes.event) else no).then
            for x in bowtie.outcomes:
                follows = x.id == end or x.id not in ("C0", bowtie.fork["F"].branches[1].then, yes.then, no.then)
                if follows and all(_holds(bowtie, state, y) for y in (x.condition, *x.barriers) if y):
                    totals[x.id] += weight * share
                    totals["risk"] += weight * share * x.severities[0].value
    return {name: totals[name] for name in ("top", "C0", "C1", "C2", "risk")}


def _holds(bowtie, state, name):
    if gate := bowtie.gate.get(name):
        inputs = [_holds(bowtie, state, x) for x in gate.inputs]
        own = {"and": all(inputs), "or": any(inputs), "xor": sum(inputs) == 1}[gate.type]
    else:
        own = state[name]
    if barrier := bowtie.barrier.get(name):
        factors = (bowtie.escalation[x] for x in barrier.escalations)
        escalated = any(all(_holds(bowtie, state, y) for y in (x.id, *x.controls)) for x in factors)
        return own or escalated or state[name, "lost"]
    return own


def figures(situation):
    return {"top": situation.top, **{x.id: x.likelihood for x in situation.outcomes}, "risk": situation.total}
