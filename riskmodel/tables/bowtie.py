"""The assessment of a bow-tie in the rows that its page and its PDF show."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from riskmodel.drawing.boxes import heat
from riskmodel.drawing.matrix import Placing
from riskmodel.engine import AssessmentResult, Barrier, BowTie, BowTieResult, Figure, Situation
from riskmodel.engine.bowtie.matrix import labels
from riskmodel.engine.bowtie.results import BarrierResult


@dataclass(frozen=True)
class BowTieTables:
    bowtie: BowTie
    assessment: AssessmentResult

    @property
    def result(self) -> BowTieResult:
        assert self.assessment.bowtie
        return self.assessment.bowtie

    def _level(self, level: int | None) -> dict[str, Any] | None:
        names = self.result.levels
        return None if level is None else {"name": names[level], "heat": heat(level, len(names))}

    @property
    def level(self) -> dict[str, Any] | None:
        """The highest."""
        return self._level(self.result.standing.level)

    @property
    def situations(self) -> list[tuple[str, Situation, dict[str, Any] | None]]:
        return [(words, each, self._level(each.level)) for words, each in self.result.situations]

    @property
    def risks(self) -> list[dict[str, Any]]:
        """The highest level first, and within it the greatest risk."""
        rows = [(outcome, risk) for outcome in self.result.standing.outcomes for risk in outcome.risks]
        rows.sort(key=lambda pair: (pair[1].level, pair[1].risk.upper), reverse=True)
        return [
            {
                "outcome": outcome,
                "risk": risk,
                "level": self._level(risk.level),
                "severity": labels(self.bowtie.matrix.severity)[self.placing.cell(outcome, risk)[1]],
                "shares": [(self._level(n), share) for n, share in enumerate(risk.memberships)],
            }
            for outcome, risk in rows
        ]

    @property
    def outcomes(self) -> list[tuple[Any, Figure | None]]:
        """Each with its likelihood without any barrier."""
        bare = {x.id: x.likelihood for x in self.result.unprotected.outcomes} if self.result.unprotected else {}
        return [(each, bare.get(each.id)) for each in self.result.standing.outcomes]

    @property
    def has_spread(self) -> bool:
        return any(x.likelihood.spread and x.likelihood.spread.is_wide for x in self.result.standing.outcomes)

    @property
    def threats(self) -> list[tuple[str, str, Figure]]:
        ranked = sorted(self.result.threats, key=lambda each: each.figure.upper, reverse=True)
        return [(each.id, self.bowtie.label_of(each.id), each.figure) for each in ranked]

    @property
    def barriers(self) -> list[tuple[Barrier, str, BarrierResult]]:
        return [(self.bowtie.barrier[x.id], self.bowtie.label_of(x.id), x) for x in self.result.barriers]

    @property
    def sequences(self) -> list[tuple[str, str, Figure]]:
        pairs = zip(self.bowtie.routes, self.result.sequences, strict=True)
        return [(route.outcome, self.bowtie.wording_of(route), figure) for route, figure in pairs if route.steps]

    @cached_property
    def placing(self) -> Placing:
        return Placing(self.bowtie.matrix, self.result)
