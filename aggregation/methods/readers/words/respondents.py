"""Who is who in surveys' exports, without making a name or an address an expert's name."""

from collections.abc import Sequence

from aggregation.methods.readers.words.surveys import is_email
from tabular import fold
from tabular.wording import gettext as _


class Respondents:
    """One person has one pseudonym in all the files. `identities` holds each pseudonym's name and address."""

    def __init__(self) -> None:
        self.identities: dict[str, tuple[str, str]] = {}
        self._by_address: dict[str, str] = {}
        self._by_name: dict[str, str] = {}

    def pseudonym(self, cells: Sequence[str]) -> str:
        """From a row's personal cells. A row with none is somebody new."""
        given = list(dict.fromkeys(cell for cell in cells if cell and fold(cell) != "anonymous"))
        address = next((fold(cell) for cell in given if is_email(cell)), "")
        name = " ".join(cell for cell in given if not is_email(cell))
        namesake = self._by_name.get(fold(name), "")
        # Two people may share a name, but then not their address.
        is_other = bool(namesake and address and self.identities[namesake][1] not in ("", address))
        found = self._by_address.get(address) or ("" if is_other else namesake)
        found = found or _("Respondent {number}").format(number=len(self.identities) + 1)
        known = self.identities.get(found, ("", ""))
        self.identities[found] = (known[0] or name, known[1] or address)
        if address:
            self._by_address[address] = found
        if name:
            self._by_name.setdefault(fold(name), found)
        return found
