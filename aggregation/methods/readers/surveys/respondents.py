"""Who is who in surveys' exports, without making a name or an address an expert's name."""

from collections.abc import Sequence

from aggregation.methods.readers.surveys.bookkeeping import headings_of, is_anonymous, is_code, is_email, words_of
from tabular import fold
from tabular.reading.account import Block, Column
from tabular.wording import gettext as _

_FIRST = {"first", "firstname", "given", "vorname", "prénom"}
_LAST = {"last", "lastname", "family", "surname", "nachname"}


class Respondents:
    """One person has one pseudonym in all the files.

    `identities` holds each pseudonym's name, or else code, and its address.
    """

    def __init__(self) -> None:
        self.identities: dict[str, tuple[str, str]] = {}
        self._known: dict[tuple[str, str], str] = {}

    def pseudonyms(self, block: Block, columns: Sequence[Column]) -> list[str]:
        """Each row's, from these personal columns. A row with nothing in them is somebody new."""
        kinds = [_kind(column) for column in columns]
        return [self._pseudonym(*_person(kinds, block.across(row, columns))) for row in block.rows]

    def _pseudonym(self, name: str, address: str, code: str) -> str:
        keys = [(kind, fold(text)) for kind, text in (("address", address), ("code", code), ("name", name)) if text]
        met = (self._known[key] for key in keys if key in self._known)
        # Two people may share a name, but then not their address.
        found = next((x for x in met if not address or self.identities[x][1] in ("", address)), "")
        found = found or _("Respondent {number}").format(number=len(self.identities) + 1)
        known_name, known_address = self.identities.get(found, ("", ""))
        self.identities[found] = (known_name or name or code, known_address or address)
        for key in keys:
            self._known.setdefault(key, found)
        return found


def _kind(column: Column) -> str:
    words = {word for heading in headings_of(column) for word in words_of(heading)}
    return "code" if is_code(column) else "first" if words & _FIRST else "last" if words & _LAST else "name"


def _person(kinds: Sequence[str], cells: Sequence[str]) -> tuple[str, str, str]:
    """The name, the address and the code in a row's personal cells."""
    given: dict[str, str] = {}
    for kind, cell in zip(kinds, cells, strict=True):
        if cell and not is_anonymous(cell):
            given.setdefault("address" if is_email(cell) else kind, cell)
    whole = " ".join(reversed(given.get("name", "").split(", ", 1)))
    name = " ".join(filter(None, (given.get("first") or whole, given.get("last") or whole * ("first" in given))))
    return name, fold(given.get("address", "")), given.get("code", "")
