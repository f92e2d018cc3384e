"""What a panel gives a bow-tie: probabilities, severities, and the conversion that its ratings went through."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from aggregation.methods import AggregationResult, EventResult, Inputs, Ratings, centroid, onisawa
from aggregation.methods.computation import Computation
from aggregation.methods.conversion import STATED, Curve
from fuzzy import FloatArray
from riskmodel.engine.bowtie.matrix import Matrix
from riskmodel.engine.bowtie.structure import BowTie, Severity
from riskmodel.engine.fault_tree.valuation import Input, fuzzy_ranges
from riskmodel.engine.feed import Feed
from tabular import Caveat, InputError, fold
from tabular.wording import gettext as _
from tabular.wording import listing


@dataclass(frozen=True)
class Panel:
    """`inputs` are those of the `aggregation`. `severities` holds answers on the matrix's severity classes.

    `with_lost` is what `with_lost_answers` gives.
    """

    aggregation: AggregationResult | None = None
    inputs: Inputs = field(default_factory=Inputs)
    severities: Ratings | None = None
    with_lost: AggregationResult | None = None

    @cached_property
    def feed(self) -> Feed:
        return Feed(self.aggregation)

    @property
    def events(self) -> dict[str, EventResult]:
        return self.feed.events

    @property
    def results(self) -> dict[str, Input]:
        """A question whose evidence is too vague gives an interval."""
        return self.feed.results

    @property
    def in_words(self) -> set[str]:
        """The questions that were rated in words.

        Unlike the feed's, this includes the anchors, and holds for a stored aggregation, which has no opinions.
        """
        return set(map(fold, self.inputs.ratings.events)) if self.inputs.ratings and self.aggregation else set()

    def conversion(self, matrix: Matrix) -> tuple[str, Curve]:
        """For the matrix's likelihood classes: its name and its curve."""
        if matrix.conversion == "direct":
            return "direct", np.asarray
        if matrix.conversion == "panel" and self.aggregation and self.in_words:
            opinions = self.aggregation.opinions
            words = (opinions.run if opinions else Computation(self.inputs, self.aggregation.settings)).words
            assert words
            return self.aggregation.settings.conversion, words.convert
        return "onisawa", onisawa

    def _weights(self, given: Ratings) -> FloatArray:
        if not self.aggregation or self.aggregation.weighting == "equal":
            return np.ones(len(given.experts))
        known = {fold(each.expert): each.weight for each in self.aggregation.weights}
        return np.array([known.get(fold(name), 0.0) for name in given.experts])

    def severity(self, severity: Severity, matrix: Matrix) -> tuple[FloatArray, int]:
        """Its ranges (2, COLUMNS), and how many answers they rest on. Those are pooled linearly and never converted.

        The point value is the centroid, since the lowest class has its core at 0.
        """
        given, count = self.severities, 0
        if not severity.question:
            corners = np.array(severity.corners(matrix), dtype=float)
        else:
            rows = [n for n, key in enumerate(given.events if given else ()) if fold(key) == fold(severity.question)]
            votes = given.votes if given and rows else None
            weights = self._weights(given) * votes.rated[rows[0]] if given and votes else np.zeros(0)
            if not given or not (count := int((weights > 0).sum())):
                raise InputError(
                    _("No expert with any weight has rated the severity {key}.").format(key=severity.question)
                )
            answers = (x for x, weight in zip(given.answers[rows[0]], weights, strict=True) if weight)
            corners = np.average(list(map(given.scale.trapezoid, answers)), axis=0, weights=weights[weights > 0])
        ranges = fuzzy_ranges(corners.tolist())
        ranges[:, 0] = centroid(corners)
        return ranges, count

    def caveats(self, bowtie: BowTie) -> Iterator[Caveat]:
        if not self.aggregation:
            return
        conversion, in_words = self.aggregation.settings.conversion, self.in_words
        on_demand = dict.fromkeys([*bowtie.barrier, *bowtie.conditions])
        rated = [name for name in on_demand if in_words.intersection(map(fold, bowtie.asked(name)))]
        if rated and conversion not in ("direct", STATED):
            message = _(
                "The ratings of {events} are chances on demand, but were converted like rare events: Onisawa’s formula "
                "makes the middle of the scale 1 in 200. That can flatter a barrier or a branch greatly. Check their "
                "probabilities, or ask for them in numbers."
            )
            yield Caveat("converted-demands", message.format(events=listing(rated)), tuple(rated))
        asked = {x.id: set(map(fold, bowtie.asked(x.id))) for x in bowtie.threats if x.frequency is not None}
        if timed := [name for name, keys in asked.items() if keys - self.feed.frequencies]:
            message = _(
                "The experts gave probabilities, which stand as frequencies for {threats}. That is close below 0.1, "
                "and too low above it."
            )
            yield Caveat("probabilities-as-frequencies", message.format(threats=listing(timed)), tuple(timed))
        if self.severities and bowtie.severity_questions:
            if self.aggregation.method != "linear" and self.in_words:
                yield Caveat("severity-pool", _("Severities are always pooled linearly, with the same weights."))
            known = {fold(each.expert) for each in self.aggregation.weights}
            strangers = [name for name in self.severities.experts if fold(name) not in known]
            if strangers and self.aggregation.weighting != "equal":
                message = _("{experts} rated no likelihood and so have no weight. Their severities are left out.")
                yield Caveat("unweighted-severities", message.format(experts=listing(strangers)))
