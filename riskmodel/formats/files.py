"""Reading a model from whichever files hold it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from riskmodel.engine import BasicEvent
from riskmodel.formats.model import Model
from riskmodel.formats.model_file.document import read_yaml
from riskmodel.formats.open_psa.files import read_mef
from riskmodel.formats.tables import EVENTS, GATES, read_demands, read_events, read_tree
from tabular import InputError, Problem, Source, fold
from tabular.table import holds
from tabular.text import decode
from tabular.wording import gettext as _
from tabular.wording import listing
from tabular.workbooks import is_workbook


def read_model(
    *files: Source | Path | str, events: Sequence[BasicEvent] | None = None, notes: list[str] | None = None
) -> Model:
    """Read one model file, any number of Open-PSA files, or the gates and events tables in either order.

    `events` stands in where there is no events table. Beside them, a workbook's events sheet says only which are
    per demand.
    """
    sources = [Source.of(file) for file in files]
    kinds = set(map(_kind, sources))
    if kinds == {"mef"}:
        return read_mef(sources, notes)
    if kinds == {"yaml"} and len(sources) == 1:
        return read_yaml(sources[0])
    if kinds != {"table"} or len(sources) > 2:
        cause = _("give one model file, or Open-PSA files, or a gates table and an events table")
        raise InputError(Problem(cause, listing(source.name for source in sources)))
    gates, *others = sorted(sources, key=lambda source: len(sources) > 1 and not holds(source, GATES))
    has_sheet = not others and is_workbook(gates) and holds(gates, EVENTS)
    if others or (has_sheet and events is None):
        events = read_events(others[0] if others else gates, notes)
    elif has_sheet and events:
        marked = read_demands(gates)
        events = [replace(x, on_demand=True) if fold(x.id) in marked else x for x in events]
    if events is None:
        raise gates.error(_("a gates table and an events table are both needed"))
    return Model(read_tree(gates, events, notes))


def _kind(source: Source) -> str:
    suffix = Path(source.name).suffix.lower()
    if suffix in (".xml", ".opsa", ".yaml", ".yml"):
        return "mef" if suffix in (".xml", ".opsa") else "yaml"
    if is_workbook(source):
        return "table"
    start = decode(source)[0][:5000].lstrip()
    return "mef" if start.startswith("<") else "yaml" if re.search(r"^format: ", start, re.MULTILINE) else "table"
