"""How much a calculation may cost before it is refused."""

import time
from dataclasses import dataclass, field

from tabular import InputError
from tabular.wording import gettext as _


class OverBudget(InputError):
    pass


@dataclass(frozen=True)
class Budget:
    """The time counts from when it is made. The default number of nodes keeps memory under 2 GB."""

    seconds: float = 240
    nodes: int = 1 << 24
    started: float = field(default_factory=time.monotonic)

    @property
    def left(self) -> float:
        return self.seconds - (time.monotonic() - self.started)

    def part(self, share: float) -> "Budget":
        """A share of the time that is left."""
        return Budget(max(self.left, 0) * share, self.nodes)

    def check(self) -> None:
        if self.left <= 0:
            raise OverBudget(_("The calculation did not finish within {seconds:.3g} s.").format(seconds=self.seconds))
