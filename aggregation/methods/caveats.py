"""The warnings that travel with an aggregation."""

from collections.abc import Iterator, Sequence

import numpy as np

from aggregation.methods import pools
from aggregation.methods.answers.ratings import Mask, Ratings
from aggregation.methods.catalogue import METHODS
from aggregation.methods.computation import TOO_VAGUE, Computation, Part
from aggregation.methods.conversion import AnchorLine
from aggregation.methods.in_words import scaled
from aggregation.methods.results import EventResult
from fuzzy import FloatArray
from fuzzy.notation import percent
from tabular import Caveat
from tabular.wording import gettext as _
from tabular.wording import gettext_noop, listing

FEW_ANSWERS = 3
HIGH_CONFLICT = 0.5
# Two points drawn at random on a scale are a third of it apart.
FAR_APART = 1 / 3
COLLAPSED = 0.95
VAGUE = 1 / 3
# In decades: a factor of three.
POOR_FIT = 0.5

_BY_STATUS = {
    "no-answers": gettext_noop("There is no result for {events}, which no expert with any weight rated."),
    "total-conflict": gettext_noop(
        "There is no result for {events}: the answers are in total conflict, since experts who count as certain "
        "contradict each other. Use another method or, with Dempster’s rule, a reliability below 1."
    ),
    "undefined": gettext_noop("There is no result for {events}: the logarithmic pool cannot take a negative value."),
    "too-vague": gettext_noop(
        "The evidence on {events} leaves nearly the whole scale open, so there is an interval but no point value or "
        "rank. A pool always gives one; of the rules, Murphy’s and Deng’s suit more than a few experts."
    ),
}


def caveats(run: Computation, events: Sequence[EventResult]) -> Iterator[Caveat]:
    if caveat := METHODS[run.settings.method].caveat:
        yield Caveat(caveat.code, _(caveat.message))
    names = [event.id for event in events]
    for status, message in _BY_STATUS.items():
        yield from _about(status, _(message), names, [event.status == status for event in events])
    few = [0 < event.answers < FEW_ANSWERS for event in events]
    yield from _about(
        "few-answers", _("Fewer than three experts rated {events}, not counting those with no weight."), names, few
    )
    yield from _dominance(run, names)
    yield from _about(
        "high-conflict",
        _("The experts are in high conflict on {events}. One figure hides that: read their answers, or ask again."),
        names,
        np.concatenate([_conflicting(run, part) for part in run.parts]),
    )
    if "logarithmic" in (run.settings.method, run.settings.numeric_method):
        message = _("One zero makes the logarithmic pool zero, whatever the others said. That happened for {events}.")
        yield from _about("zero-corner", message, names, np.concatenate([_vetoed(run, part) for part in run.parts]))
    if run.words and run.inputs.ratings:
        yield from _of_evidence(run, run.words, run.inputs.ratings)
        if isinstance(line := run.words.convert, AnchorLine):
            yield from _of_line(line)
            anchored, scores = run.words.scores[list(run.anchors(run.inputs.ratings))], run.words.scores
            message = _("The ratings of {events} lie beyond those of the anchors, so the conversion extrapolates.")
            yield from _about("extrapolated", message, names, (scores < anchored.min()) | (scores > anchored.max()))


def _of_line(line: AnchorLine) -> Iterator[Caveat]:
    if line.scatter is None:
        message = _(
            "Two anchors always lie on their line, so nothing shows how well it fits, and the panel’s spread leaves "
            "its error out. Add a third anchor."
        )
        yield Caveat("two-anchors", message)
    elif line.scatter > POOR_FIT:
        message = _(
            "The anchors fit their line poorly: it misses them by about {decades:.1f} decades. The panel’s ratings say "
            "little about the probabilities, and the spread is wider for it."
        )
        yield Caveat("anchor-misfit", message.format(decades=line.scatter))


def _about(code: str, message: str, names: Sequence[str], affected: Sequence[bool] | Mask) -> Iterator[Caveat]:
    if found := tuple(names[index] for index in np.flatnonzero(affected).tolist()):
        yield Caveat(code, message.format(events=listing(found)), found)


def _dominates(shares: FloatArray, count: FloatArray | int) -> Mask:
    """More than half of the weight, or of two experts, more than three quarters."""
    return np.asarray(scaled(shares).max(axis=-1) > np.maximum(0.5, 1.5 / np.maximum(count, 1)) + 1e-12)


def _dominance(run: Computation, names: Sequence[str]) -> Iterator[Caveat]:
    overall = run.weights.overall
    if _dominates(overall, int(run.kept.sum())):
        message = _("One expert dominates: {expert} holds {share} of the weight.")
        yield Caveat(
            "dominant-expert",
            message.format(expert=run.inputs.experts[overall.argmax()], share=percent(overall.max(), 1)),
        )
        return
    dominated = np.concatenate([_dominates(part.shares, part.counts) for part in run.parts])
    yield from _about("dominant-expert", _("One expert holds most of the weight on {events}."), names, dominated)


def _conflicting(run: Computation, part: Part) -> Mask:
    if not part.pooled:
        assert run.triangles
        counted = np.zeros_like(run.triangles.estimates.answered)
        asked = ~run.triangles.estimates.seeds
        counted[asked] = part.shares > 0
        apart = np.concatenate([block.disagreement(counted[rows]) for rows, block in run.triangles.blocks])
        return apart[asked] > HIGH_CONFLICT
    assert run.inputs.ratings
    votes = run.inputs.ratings.votes
    counts = votes.tally(part.shares > 0)
    distance = ((1 - pools.agreement(votes.trapezoids, counts)) * counts).sum(axis=1) / np.maximum(part.counts, 1)
    apart = distance > FAR_APART * np.ptp(votes.scale.corners)
    return np.asarray(apart | (part.pooled.sources.pairwise_conflict > HIGH_CONFLICT if part.pooled.sources else False))


def _vetoed(run: Computation, part: Part) -> Mask:
    if (run.settings.method if part.pooled else run.settings.numeric_method) != "logarithmic":
        return np.zeros(len(part.corners), bool)
    if part.pooled and run.inputs.ratings:
        votes = run.inputs.ratings.votes
        mean = pools.linear(votes.trapezoids[None], votes.tally(part.shares))
    else:
        assert run.triangles
        mean = pools.linear(run.triangles.corners[~run.triangles.estimates.seeds], part.shares)[:, [0, 1, 1, 2]]
    return np.asarray(((part.corners == 0) & (mean > 0)).any(axis=1))


def _of_evidence(run: Computation, part: Part, ratings: Ratings) -> Iterator[Caveat]:
    if not (part.pooled and (body := part.pooled.body)):
        return
    yield from _about(
        "vague",
        _("The evidence on {events} leaves much of the scale open, which pulls the point value towards its middle."),
        ratings.events,
        (body.vagueness > VAGUE) & (body.vagueness <= TOO_VAGUE),
    )
    if not METHODS[run.settings.method].sharpens:
        return
    low, high = ratings.votes.spans.T
    mode = body.pignistic.argmax(axis=1)[:, None]
    dissent = (ratings.votes.tally(part.shares) * ((mode < low) | (mode > high))).any(axis=1)
    yield from _about(
        "collapsed",
        _(
            "The result has collapsed onto one term for {events}, although some experts ruled that term out. This "
            "rule counts each expert as independent evidence, so it looks surer than the panel is."
        ),
        ratings.events,
        dissent & (body.pignistic.max(axis=1) > COLLAPSED),
    )
    if run.inputs.after_feedback:
        message = _("This rule takes the experts to be independent, but they have seen each other’s earlier answers.")
        yield Caveat("not-independent", message)
