"""One model from any number of Open-PSA files."""

from collections.abc import Sequence

from riskmodel.engine import Model
from riskmodel.engine.fault_tree.expressions import MAX_DEPTH
from riskmodel.formats.model import checked
from riskmodel.formats.open_psa.elements import read_xml
from riskmodel.formats.open_psa.event_trees import read_event_tree
from riskmodel.formats.open_psa.fault_trees import Reader
from tabular import InputError, Problem, Source
from tabular.wording import gettext as _


def read_mef(sources: Sequence[Source], notes: list[str] | None = None) -> Model:
    reader = Reader()
    for source in sources:
        root = read_xml(source, MAX_DEPTH)
        if root.tag != "opsa-mef":
            raise source.error(_("this is not an Open-PSA file, which starts with <opsa-mef>"))
        reader.declare(root)
    for definition in reader.definitions:
        with reader.at(definition.element):
            reader.define(definition)
    if reader.event_trees and not reader.problems:
        return read_event_tree(reader, [] if notes is None else notes)
    if reader.problems or not reader.parts["gates"]:
        raise InputError(*reader.problems or [Problem(_("no gate is defined"), sources[0].name)])
    parts = {section: tuple(found) for section, found in reader.parts.items()}
    return Model(checked(lambda part, cause: reader.places[id(part)].problem(cause), **parts), title=reader.title)
