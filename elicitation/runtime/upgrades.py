"""How stored JSON of an earlier format is read. docs/architecture.md says when a change needs a step here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tabular.versions import Versions

Json = dict[str, Any]


@dataclass(frozen=True)
class Upgrade:
    """`rewrite` gets the dataclass that a document is read as and a copy of its JSON, which it changes in place.

    `accounts_for` names the fields whose old values it deals with, as `tests/releases/snapshots/` has them.
    """

    rewrite: Callable[[type, Json], None] | None = None
    accounts_for: tuple[str, ...] = ()


VERSIONS: Versions[Upgrade] = Versions(
    (
        # Format 2 only adds fields. It has its own number because a reader of format 1 would silently drop them.
        Upgrade(),
    )
)
