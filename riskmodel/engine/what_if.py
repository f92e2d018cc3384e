"""What if some events were otherwise?"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

from riskmodel.engine.bowtie.structure import BowTie
from riskmodel.engine.fault_tree.expressions import Value, operation, parse, written
from riskmodel.engine.fault_tree.structure import Structure
from tabular import InputError, fold
from tabular.numbers import parse_typed
from tabular.wording import gettext as _
from tabular.wording import quoted

Tree = TypeVar("Tree", bound=Structure)

_FACTOR = re.compile(r"[xX×*]\s*([.,]?\d.*)|([\d.,][\d.,eE+-]*)\s*[xX×]")


@dataclass(frozen=True)
class Change:
    """An event's probability becomes `value`, or is multiplied by `factor`. The value 0 removes it as a cause."""

    event: str
    value: Value | None = None
    factor: float = 1.0

    @classmethod
    def parse(cls, event: str, text: str) -> "Change":
        """Read a value, or a factor such as "x2", "×0.1" or "10x"."""
        text = text.strip()
        if text.lower() in ("true", "false"):
            return cls(event, float(text.lower() == "true"))
        if not text:
            raise InputError(_("{name} needs a value or a factor, as in A=0 or A=x2").format(name=quoted(event)))
        if not (factor := _FACTOR.fullmatch(text)):
            return cls(event, parse(text))
        try:
            return cls(event, factor=parse_typed(factor[1] or factor[2]))
        except ValueError as error:
            raise InputError(str(error)) from error

    def __post_init__(self) -> None:
        if not 0 <= self.factor < math.inf:
            raise InputError(_("a factor cannot be negative"))

    def __str__(self) -> str:
        if self.value is None:
            return f"{self.event} × {self.factor:g}"
        words = (
            _("without {event}")
            if self.value == 0
            else _("{event} certain")
            if self.value == 1
            else "{event} = {value}"
        )
        return words.format(event=self.event, value=written(self.value))


def changed(tree: Tree, changes: Iterable[Change]) -> Tree:
    """An event that is made impossible or certain leaves its common cause group, which it would otherwise distort."""
    events, groups = dict(tree.event), tree.common_causes
    spelling = {fold(name): name for name in events}
    for change in changes:
        name = change.event if change.event in events else spelling.get(fold(change.event))
        if name is None:
            raise InputError(_("{name} is not a basic event of the tree").format(name=quoted(change.event)))
        value = operation("*", change.factor, events[name].source) if change.value is None else change.value
        if events[name].state is not None and value in (0, 1):
            events[name] = replace(events[name], state=bool(value))
            continue
        events[name] = replace(events[name], value=value, state=None)
        if value in (0, 1) or not change.factor:
            rests = ((group, tuple(x for x in group.members if x != name)) for group in groups)
            groups = tuple(replace(group, members=rest) for group, rest in rests if len(rest) > 1)
    return replace(tree, events=tuple(events.values()), common_causes=groups) if events != tree.event else tree


def changed_bowtie(bowtie: BowTie, changes: Iterable[Change]) -> BowTie:
    """A change to a threat that has a frequency is a change to that."""
    threats, others = dict(bowtie.threat), []
    timed = {fold(threat.id): threat.id for threat in bowtie.threats if threat.frequency is not None}
    for change in changes:
        if name := timed.get(fold(change.event)):
            scaled = operation("*", change.factor, threats[name].frequency or 0.0)
            threats[name] = replace(threats[name], frequency=scaled if change.value is None else change.value)
        else:
            others.append(change)
    return replace(changed(bowtie, others), threats=tuple(threats.values())).checked()
