"""Numbers that someone gives by name, in a dict or a Series."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from tabular import InputError, fold
from tabular.wording import gettext as _
from tabular.wording import listing

if TYPE_CHECKING:
    from pandas import Series

ByName: TypeAlias = Union[Mapping[Any, float], "Series[Any]"]


def numbers_by_name(given: ByName) -> dict[str, float]:
    """Each name must occur once, with a finite number of 0 or more. A name that is a number becomes its text."""
    if not hasattr(given, "items") or hasattr(type(given), "columns"):
        raise TypeError(f"A dict or a Series with the names as its index is needed, not {type(given).__name__}.")
    pairs: list[tuple[str, Any]] = [(str(name), value) for name, value in given.items()]
    uses = Counter(fold(name) for name, _value in pairs)
    numbers = {name: float(value) if isinstance(value, Real) else math.nan for name, value in pairs}
    faults = {
        _("There is more than one value for {names}."): [name for name in numbers if uses[fold(name)] > 1],
        _("The value for {names} is missing or not a number."): [x for x, y in numbers.items() if not math.isfinite(y)],
        _("The value for {names} is negative."): [x for x, y in numbers.items() if -math.inf < y < 0],
    }
    if any(faults.values()):
        raise InputError(*(cause.format(names=listing(names)) for cause, names in faults.items() if names))
    return numbers


def matched_weights(given: ByName, experts: Sequence[str], others: Sequence[str] = ()) -> dict[str, float]:
    """A weight for each expert, in any order and letter case. The `others` may have one too, and nobody else."""
    spelling = {fold(name): name for name in (*others, *experts)}
    weights = {spelling.get(fold(name), name): weight for name, weight in numbers_by_name(given).items()}
    faults = []
    if missing := [name for name in experts if name not in weights]:
        faults.append(_("No weight is given for {experts}.").format(experts=listing(missing)))
    if strangers := [name for name in weights if fold(name) not in spelling]:
        cause = _("A weight is given for {names}, but the experts who answered are {experts}.")
        faults.append(cause.format(names=listing(strangers), experts=listing(experts)))
    if faults:
        raise InputError(*faults)
    return weights
