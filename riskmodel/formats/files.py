"""Reading a model from whichever files hold it. Each format's reader is imported only when a file needs it."""

import re
from collections.abc import Sequence
from pathlib import Path

from riskmodel.engine import BasicEvent, FaultTree, Model
from tabular import Choices, File, InputError, Problem, Source
from tabular.text import decode
from tabular.wording import gettext as _
from tabular.wording import listing
from tabular.workbooks import is_workbook


def read_model(
    *files: File, events: Sequence[BasicEvent] | None = None, notes: list[str] | None = None, choices_for: str = ""
) -> Model:
    """Read one model file, any number of Open-PSA files, or a typed tree with or without an events table.

    Parameters
    ----------
    files : in any order. A typed tree is a table, an outline, Boolean equations or a Galileo file.
    events : those that the experts rated, which a typed tree may use without listing them.
    notes : gets what the user must hear of how the files were read.
    choices_for : "gates" or "events": the table meant by choices that name a row by number or a column by letter.

    >>> import io
    >>> model = read_model(io.StringIO("TOP = X1 * X2\\nX1 = 10 %"))
    >>> [(event.id, event.notation) for event in model.tree.events]
    [('X1', '0.1'), ('X2', '')]
    """
    sources = [Source.of(file) for file in files]
    kinds = set(map(_kind, sources))
    if "typed" not in kinds and notes is not None and any(source.choices != Choices() for source in sources):
        notes.append(_("The choices on how to read a table have no effect on a model file or an Open-PSA file."))
    if kinds == {"mef"}:
        from riskmodel.formats.open_psa.files import read_mef

        return read_mef(sources, notes)
    if kinds == {"yaml"} and len(sources) == 1:
        from riskmodel.formats.model_file.document import read_yaml

        return read_yaml(sources[0])
    if kinds != {"typed"} or len(sources) > 2:
        cause = _("give one model file, or Open-PSA files, or a tree and its events table")
        raise InputError(Problem(cause, listing(source.name for source in sources)))
    from riskmodel.formats.typed.reading import read_typed

    return read_typed(sources, events, [] if notes is None else notes, choices_for)


def read_events(file: File, notes: list[str] | None = None) -> tuple[BasicEvent, ...]:
    """Read an events table. docs/tree-files.md lists its columns."""
    from riskmodel.formats.typed.reading import read_events_alone

    return read_events_alone(Source.of(file), [] if notes is None else notes)


def read_tree(file: File, events: Sequence[BasicEvent], notes: list[str] | None = None) -> FaultTree:
    """Read a typed tree, such as a gates table. Its inputs name gates and these events, in any letter case."""
    from riskmodel.formats.typed.reading import read_tree_alone

    return read_tree_alone(Source.of(file), events, [] if notes is None else notes)


def _kind(source: Source) -> str:
    suffix = Path(source.name).suffix.lower()
    if suffix in (".xml", ".opsa", ".yaml", ".yml"):
        return "mef" if suffix in (".xml", ".opsa") else "yaml"
    if is_workbook(source):
        return "typed"
    start = decode(source)[0][:5000].lstrip()
    return "mef" if start.startswith("<") else "yaml" if re.search(r"^format: ", start, re.MULTILINE) else "typed"
