"""How a study has gone from round to round."""

from dataclasses import dataclass
from statistics import fmean

from django.db.models import Count, Q
from django.utils.translation import gettext as _

from elicitation.consensus import Finding, Summary
from elicitation.models import Round
from elicitation.rounds import agreements
from fuzzy.plots import Bar, LinearAxis, LogAxis, bar


@dataclass(frozen=True)
class Stage:
    round: Round
    invited: int
    submitted: int
    summary: Summary

    @property
    def changed(self) -> float | None:
        """The mean over the questions of the share of experts who changed their answer."""
        shares = [each.movement.changed for each in self.summary.findings if each.movement]
        return fmean(shares) if shares else None

    def finding(self, item: str) -> Finding | None:
        return next((each for each in self.summary.findings if each.item.id == item), None)


def stages(latest: Round) -> list[Stage]:
    """Up to and with this round."""
    rounds = latest.study.rounds.filter(number__lte=latest.number).order_by("number")
    counted = rounds.annotate(
        invited=Count("participations"), submitted=Count("participations", filter=~Q(participations__submitted_at=None))
    )
    return [Stage(each, each.invited, each.submitted, agreements.of(each)) for each in counted]


@dataclass(frozen=True)
class Line:
    """Points are (x, y) in percent of the plot, from its top left."""

    title: str
    points: list[tuple[float, float]]


def lines(history: list[Stage]) -> tuple[list[tuple[float, int]], list[Line]]:
    """Each round's place and number, and shares from 0 to 1 over the rounds."""
    places = [round(100 * (index + 0.5) / len(history), 2) for index in range(len(history))]
    shares = {
        _("Questions agreed"): [
            x.summary.counts["agreed"] / len(x.summary.findings) if x.summary.findings else None for x in history
        ],
        _("Answers changed"): [x.changed for x in history],
        _("Invited experts who answered"): [x.summary.experts / x.invited if x.invited else None for x in history],
    }
    drawn = [
        Line(title, [(x, round(100 * (1 - y), 2)) for x, y in zip(places, row, strict=True) if y is not None])
        for title, row in shares.items()
    ]
    return [(x, stage.round.number) for x, stage in zip(places, history, strict=True)], drawn


def quartile_bars(findings: list[Finding]) -> tuple[LinearAxis | LogAxis | None, list[Bar | None]]:
    """One question's median and quartiles in each round, on one axis. None where it has no order."""
    item = findings[-1].item
    figures = [
        (x.q1 or 0, x.q3 or 0, x.median) if x.median is not None and each.item == item else None
        for each in findings
        for x in [each.overall]
    ]
    if not (ends := [end for each in figures if each for end in each[:2]]):
        return None, [None] * len(findings)
    axis: LinearAxis | LogAxis = LinearAxis.around(ends)
    if item.kind == "ordinal":
        axis = LinearAxis(1, len(item.options), 1)
    elif 0 < 30 * min(ends) < max(ends):
        axis = LogAxis.around([], ends, most_ticks=4)
    return axis, [each and bar(axis, *each) for each in figures]
