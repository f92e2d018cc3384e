"""Weights from incomplete complex intuitionistic preference relations. Qin et al. 2024, Eq. 1 to 8."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fuzzy import FloatArray
from tabular import InputError
from tabular.wording import gettext as _
from tabular.wording import listing

MAX_ALTERNATIVES = 30
_SWAPPED = [1, 0, 3, 2]
# Stands for the log odds of 1, so that certainty for and certainty against cancel.
_CERTAIN = 1e6


@dataclass(frozen=True)
class Preference:
    """How far an expert holds that `first` matters more than `second` (`mu`), and that it does not (`nu`).

    Without phases, it is an ordinary intuitionistic pair, whose phases equal its amplitudes.
    """

    expert: str
    first: str
    second: str
    mu: float
    nu: float
    mu_phase: float | None = None
    nu_phase: float | None = None

    def __post_init__(self) -> None:
        if self.first == self.second:
            raise InputError(_("{name} cannot be compared with itself").format(name=self.first))
        if (self.mu_phase is None) != (self.nu_phase is None):
            raise InputError(_("give both phases, or neither"))
        mu, nu, mu_phase, nu_phase = self.components
        if not (mu >= 0 and nu >= 0 and mu + nu <= 1 + 1e-9):
            raise InputError(_("mu and nu cannot be negative, and their sum is at most 1"))
        if not (mu_phase >= 0 and nu_phase >= 0 and mu_phase + nu_phase <= 1 + 1e-9):
            raise InputError(_("the phases cannot be negative, and their sum is at most 1"))

    @classmethod
    def stated(cls, expert: str, first: str, second: str, strength: float, sureness: float) -> "Preference":
        """From a preference for `first` between 0.1 and 0.9, held with a sureness above 0 and up to 1."""
        return cls(expert, first, second, sureness * strength, sureness * (1 - strength))

    @property
    def components(self) -> tuple[float, float, float, float]:
        if self.mu_phase is None or self.nu_phase is None:
            return (self.mu, self.nu, self.mu, self.nu)
        return (self.mu, self.nu, self.mu_phase, self.nu_phase)


def completed_relations(preferences: Sequence[Preference], experts: Sequence[str]) -> tuple[list[str], FloatArray]:
    """The alternatives, and the relations (experts, n, n, 4) with each gap filled by multiplicative consistency."""
    row = {expert: index for index, expert in enumerate(experts)}
    own = [each for each in preferences if each.expert in row]
    names = list(dict.fromkeys(name for each in own for name in (each.first, each.second)))
    if not 2 <= len(names) <= MAX_ALTERNATIVES:
        cause = _("Preference weights need pairwise comparisons of 2 to {most} alternatives.")
        raise InputError(cause.format(most=MAX_ALTERNATIVES))
    relations = np.full((len(experts), len(names), len(names), 4), np.nan)
    for each in own:
        k, i, j = row[each.expert], names.index(each.first), names.index(each.second)
        if not np.isnan(relations[k, i, j, 0]):
            cause = _("{expert} compares {first} with {second} twice.")
            raise InputError(cause.format(expert=each.expert, first=each.first, second=each.second))
        relations[k, i, j] = each.components
        relations[k, j, i] = relations[k, i, j, _SWAPPED]

    diagonal = np.eye(len(names), dtype=bool)
    known = ~np.isnan(relations[..., 0])
    with np.errstate(divide="ignore"):
        likely = np.minimum(relations, 1)
        odds = np.nan_to_num(np.log(likely) - np.log1p(-likely), posinf=_CERTAIN, neginf=-_CERTAIN)
    # In log odds, the paper's ratio of geometric means is the mean over k of x_ik + x_kj.
    while (fillable := ((paths := known.astype(float) @ known) > 0) & ~known & ~diagonal).any():
        sums = np.einsum("eikc,ekj->eijc", odds, known) + np.einsum("eik,ekjc->eijc", known, odds)
        odds[fillable] = sums[fillable] / paths[fillable, None]
        relations[fillable] = np.exp(-np.logaddexp(0, -odds[fillable]))
        known |= fillable
    if gaps := [(k, ~(reached[0] | diagonal[0])) for k, reached in enumerate(known) if not reached[0, 1:].all()]:
        cause = _("The comparisons of {expert} do not connect {first} with {others}.")
        raise InputError(
            *(
                cause.format(expert=experts[k], first=names[0], others=listing(names[i] for i in np.flatnonzero(apart)))
                if known[k].any()
                else _("{expert} made no pairwise comparison.").format(expert=experts[k])
                for k, apart in gaps
            )
        )
    relations[:, diagonal] = 0.5
    return names, relations


def closeness(preferences: Sequence[Preference], experts: Sequence[str]) -> FloatArray:
    """max(1 − H, 0), where H is the mean distance of an expert's scores from the panel's."""
    relations = completed_relations(preferences, experts)[1]
    scores = (relations[..., 0] - relations[..., 1] + relations[..., 2] - relations[..., 3]) / 2
    return np.asarray(np.maximum(1 - np.abs(scores - scores.mean(axis=0)).mean(axis=(1, 2)), 0))
