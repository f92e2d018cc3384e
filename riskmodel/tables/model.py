"""What a model is made of, as a table."""

from typing import NamedTuple

from fuzzy.tables.columns import YES_NO, Column, id_column
from fuzzy.tables.table import ResultTable
from riskmodel.engine import Model
from riskmodel.engine.fault_tree.id_lists import joined
from tabular.wording import gettext as _


class _Node(NamedTuple):
    id: str
    label: str
    kind: str
    type: str | None = None
    inputs: str | None = None
    value: str | None = None
    on_demand: bool | None = None


def model_table(model: Model) -> ResultTable:
    """Its gates, events and outcomes. An event with no `value` takes the question with its id."""
    kinds: dict[str, str] = {}
    if bowtie := model.bowtie:
        kinds |= dict.fromkeys(bowtie.threat, "threat") | dict.fromkeys(bowtie.barrier, "barrier")
        kinds |= dict.fromkeys(bowtie.escalation, "escalation")
    per_demand = model.structure.on_demand_by_role
    nodes = {
        x.id: _Node(x.id, x.label, kinds.get(x.id, "gate"), x.logic, joined(x.inputs)) for x in model.structure.gates
    }
    for x in model.inputs:
        # A threat can be a gate and have a frequency too.
        node = nodes.get(x.id) or _Node(x.id, x.label, kinds.get(x.id, "event"))
        nodes[x.id] = node._replace(value=x.notation or None, on_demand=x.on_demand or x.id in per_demand)
    columns = [
        id_column(_("Id")),
        Column("label", _("Label")),
        Column("kind", _("Kind")),
        Column("type", _("Type")),
        Column("inputs", _("Inputs")),
        Column("value", _("Value")),
        Column("on_demand", _("Per demand"), YES_NO),
    ]
    rows = [*nodes.values(), *(_Node(x.id, x.label, "outcome") for x in model.outcomes)]
    return ResultTable(_("Parts of the model"), rows, columns, "id kind type inputs value")
