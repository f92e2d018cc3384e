"""A round's agreement and stability, and whether to go on. These field names are part of the stored format."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from elicitation.consensus.description import FEWEST_SHOWN, Description, Item, Response, by_group, describe, level
from elicitation.consensus.ranks import Concordance, kendalls_w
from elicitation.consensus.rules import Rules
from elicitation.consensus.stability import Attrition, Movement, attrition, movement
from fuzzy.notation import amount, percent
from fuzzy.tables.display import Display, Displayed
from tabular.wording import gettext as _
from tabular.wording import listing

# Below this share of the round before, another round is likelier to thin the panel than to inform it.
LEAST_RETAINED = 0.7


@dataclass(frozen=True)
class Poll:
    """One round: each item's responses by expert, and each expert's stakeholder group."""

    responses: Mapping[Item, Mapping[str, Response]]
    groups: Mapping[str, str] = field(default_factory=dict)

    @property
    def experts(self) -> set[str]:
        return set().union(*self.responses.values())


@dataclass(frozen=True)
class Finding:
    """`agreed` and `stable` are None where too few answered to tell."""

    item: Item
    overall: Description
    groups: tuple[tuple[str, Description], ...]
    movement: Movement | None
    agreed: bool | None
    stable: bool | None
    settled: bool

    @property
    def view(self) -> str:
        """The panel's view in a few words: the median, the commonest choice, or the order."""
        item, found = self.item, self.overall
        if item.is_ordered or not found.count:
            return item.reading(found.median)
        if item.kind == "ranking":
            places = list(zip(found.mean_ranks, item.options, strict=True))
            return " > ".join(
                " = ".join(x for rank, x in places if rank == each) for each in sorted(set(found.mean_ranks))
            )
        least = max(found.counts) if item.kind == "nominal" else min(max(found.counts), found.count / 2)
        return ", ".join(
            f"{label} ({percent(count / found.count)})"
            for label, count in zip(item.options, found.counts, strict=True)
            if count >= least
        )

    @property
    def spread(self) -> str:
        found = self.overall
        if self.item.kind == "numeric" and found.count:
            return _("{low} to {high}").format(low=amount(found.q1 or 0), high=amount(found.q3 or 0))
        if found.concordance is not None:
            return f"W {found.concordance:.2f}"
        return "" if found.iqr is None else f"IQR {found.iqr:g}"


@dataclass(frozen=True, repr=False)
class Summary(Displayed[Finding]):
    """`concordance` is over the ratings on the commonest scale, among the experts who gave them all."""

    rules: Rules
    experts: int
    findings: tuple[Finding, ...]
    concordance: Concordance | None = None
    attrition: Attrition | None = None

    @property
    def counts(self) -> dict[str, int]:
        return {name: sum(bool(getattr(x, name)) for x in self.findings) for name in ("agreed", "stable", "settled")}

    @property
    def should_stop(self) -> bool:
        return all(each.settled for each in self.findings) or self._is_thinning

    @property
    def _is_thinning(self) -> bool:
        gone = self.attrition
        return gone is not None and gone.stayed < LEAST_RETAINED * (gone.left + gone.stayed)

    @property
    def advice(self) -> list[str]:
        """The recommendation, and then its reasons."""
        total, counts = len(self.findings), self.counts
        unsettled = total - counts["settled"]
        if not total:
            return [_("These questions have no figures to judge by."), _("Read the answers, and decide.")]
        if not unsettled:
            words = [_("Stop here."), _("Every question is settled by the rules that were fixed for this round.")]
        elif self.attrition and self._is_thinning:
            reason = _(
                "{left} of {before} experts did not return. Win them back first, or another round will show "
                "who stays rather than what the panel thinks. Unsettled questions: {count} of {total}."
            )
            before = self.attrition.left + self.attrition.stayed
            words = [
                _("Consider stopping."),
                reason.format(left=self.attrition.left, before=before, count=unsettled, total=total),
            ]
        else:
            words = [
                _("Run another round."),
                _("Unsettled questions: {count} of {total}.").format(count=unsettled, total=total),
            ]
            if all(each.movement is None for each in self.findings):
                words.append(_("Stability shows only between two rounds, and agreement alone does not show it."))
        if lasting := [each.item.id for each in self.findings if each.stable and each.agreed is False]:
            words.append(
                _("Stable but not agreed, so to be reported as disagreements: {ids}.").format(ids=listing(lasting, 5))
            )
        if thin := sum(each.agreed is None for each in self.findings):
            words.append(_("With fewer than three answers: {count}.").format(count=thin))
        if self.attrition and self.attrition.differs:
            words.append(
                _(
                    "Those who left had answered differently from those who stayed, so some of the agreement "
                    "may come from their leaving."
                )
            )
        return words

    def _display(self) -> Display:
        from elicitation.consensus import displays

        return displays.of_summary(self)

    def _parts(self) -> Iterable[tuple[str, Finding]]:
        return ((each.item.id, each) for each in self.findings)


def summarise(poll: Poll, rules: Rules | None = None, before: Poll | None = None) -> Summary:
    """An item is compared with the round before only if it was put in the same way."""
    rules = rules or Rules()
    findings = []
    for item, responses in poll.responses.items():
        grouped = defaultdict(list)
        for expert, response in responses.items():
            grouped[poll.groups.get(expert, "")].append(response)
        overall = describe(item, responses.values())
        moved = movement(item, before.responses.get(item, {}), responses) if before else None
        agreed = rules.agrees(item, overall, list(responses.values()))
        stable = moved.changed <= rules.changed + 1e-9 if moved and moved.pairs >= FEWEST_SHOWN else None
        findings.append(
            Finding(item, overall, by_group(item, grouped), moved, agreed, stable, rules.settles(agreed, stable))
        )
    experts, gone = poll.experts, None
    if before:
        # Someone who was asked nothing this time has not left.
        asked = set().union(*(responses for item, responses in before.responses.items() if item in poll.responses))
        gone = attrition(before.responses.items(), asked - experts, asked & experts)
    return Summary(rules, len(experts), tuple(findings), _concordance(poll), gone)


def _concordance(poll: Poll) -> Concordance | None:
    scales = Counter(item.options for item in poll.responses if item.kind == "ordinal").most_common(1)
    alike: Sequence[Mapping[str, Response]] = [
        responses
        for item, responses in poll.responses.items()
        if item.kind == "ordinal" and item.options == scales[0][0]
    ]
    complete = [expert for expert in sorted(poll.experts) if all(each.get(expert) for each in alike)]
    ratings = np.array([[level(each[expert]) for each in alike] for expert in complete])
    return kendalls_w(ratings.reshape(len(complete), len(alike)))
