"""A table that gives each gate's inputs or each node's parent."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from riskmodel.engine import Dependence
from riskmodel.engine.fault_tree.id_lists import SEPARATORS, KnownIds
from riskmodel.formats.gate_types import is_gate_type, is_inhibit
from riskmodel.formats.typed.events import EventRows, settle_values
from riskmodel.formats.typed.layouts import GATES, MEASURED, NAMES
from riskmodel.formats.typed.nodes import Node, add_nodes
from riskmodel.formats.typed.sketch import Sketch, TypedGate, is_code, is_event_kind, is_gate_kind
from riskmodel.formats.typed.tables import Tables, count_types, keep_best
from tabular import Row, Table, fold
from tabular.choices import IGNORE, option
from tabular.reading.account import Block, Column
from tabular.reading.columns import is_count
from tabular.reading.words import is_summary
from tabular.wording import gettext as _
from tabular.wording import quoted

_DEPENDENCE = re.compile(r"(.+?) ?: ?([rd] ?=.+|positive|negative|unknown)", re.IGNORECASE)
_NOTHING = ("", "-", "–", "—", "none", "n/a")
_NEGATES = re.compile(r"(?:is )?(?:negat|invert|complement|not$)")
_OF_INPUTS = re.compile(r"input|child|cause")


def read_gates_table(tables: Tables, sketch: Sketch) -> None:
    table = tables.table(GATES, tables.gates, _settle, ["inputs"])
    rows = _Rows(table, tables.source.choices.unit, sketch)
    if "equation" in table.columns:
        rows.read_equations()
    elif "parent" in table.columns:
        rows.read_parents()
    else:
        rows.read_inputs()
    rows.read_dependences()
    rows.ask_about_other_columns()
    rows.events.finish()


def settle_names(block: Block) -> None:
    """Give the role "type" to the column that holds the gates' types, and "gate" to the one that names the rows."""
    _settle_types(block)
    if key := _key(block):
        for column in (x for x in block.having("gate", "id", "event") if x.role != key.role):
            is_wording = not block.first("label") and " " in "".join(block.cells(column))
            column.role = "label" if is_wording else IGNORE
        key.role = "gate"
    if block.first("upper") and not block.first("lower"):
        for column in (x for x in block.having("k") if fold(x.heading).startswith("min") and not x.is_chosen):
            column.role = "lower"
    for role in ("label", "description"):
        keep_best(block, role, GATES)
    for column in (x for x in block.having("") if _NEGATES.match(fold(x.heading)) and any(block.cells(x))):
        cause = _("an input is negated by a NOT gate of its own, and not by a mark")
        block.complain(block.header[-1], column.name, cause, option("--column", column.name, IGNORE))
        column.is_asked = True
    settle_values(block)


def _settle_types(block: Block) -> None:
    """A column "Type" may only tell gates from events, and a column "Gate" may hold AND and OR."""
    if any(column.is_chosen for column in block.having("type")):
        keep_best(block, "type", GATES)
        return
    typed = [x for x in block.having("type") if count_types(block, x)]
    if not typed and len(block.having(*NAMES, "parent", "level")) > 1:
        typed = [x for x in block.having("gate") if count_types(block, x) and not x.is_chosen]
    for column in block.having("type") if typed else ():
        column.role = IGNORE
    for column in typed:
        column.role = "type"


def _key(block: Block) -> Column | None:
    """Of the columns that could name the rows, the one whose cells are most often another row's input or parent."""
    if not block.first("inputs"):
        found = block.having(*NAMES)
    elif block.first("gate"):
        found = [x for x in block.having("gate", "id") if x.role == "gate" or not is_count(block.cells(x))]
    else:
        found = block.having("id", "event") or ([] if block.first("parent") else block.having("label"))
    named = (
        {fold(cell) for each in block.having("inputs", "parent") for cell in block.cells(each)} if found[1:] else set()
    )
    named |= {x.strip() for cell in named for x in (*SEPARATORS.split(cell), *re.split(r"[\s,;]+", cell))}

    def merit(column: Column) -> tuple[bool, int, int]:
        count = len(named.intersection(map(fold, filter(None, block.cells(column)))))
        return column.is_chosen and column.role != "label", count, -NAMES.index(column.role)

    return max(found, key=merit, default=None)


def _settle(block: Block) -> None:
    settle_names(block)
    _settle_links(block)
    _take_unheaded_inputs(block)
    _keep_linked_rows(block)
    types = block.cells(column) if (column := block.first("type")) else []
    for column in block.having("condition") if not any(map(is_inhibit, types)) else ():
        column.leave_out(_("there is no inhibit gate"))
    links = block.having("type", "inputs", "parent", "equation")
    for row in [row for row in block.rows if not any(block.across(row, links))]:
        if is_summary(next(filter(None, block.across(row)), "")):
            block.leave_out({row: _("a summary")})


def _settle_links(block: Block) -> None:
    """Leave one way in which the rows are joined. Then "gate" is the column of the nodes that "type" speaks of."""
    key, parent, typed = block.first("gate"), block.first("parent"), block.first("type")
    inputs = [column for column in block.having("inputs") if any(block.cells(column))]
    if block.first("equation") and not (typed and (inputs or parent)):
        unused = block.having("type", "inputs", "parent")
    elif key and parent and typed and not inputs:
        unused = block.having("inputs", "equation")
        if all(block.cells(parent)) and all(map(is_gate_type, block.cells(typed))):
            parent.role, key.role = "gate", "inputs"
    elif parent and typed and not key:
        unused = block.having("equation")
        parents = set(map(fold, block.cells(parent)))
        rows = zip(*map(block.cells, (parent, typed, (inputs or [parent])[0])), strict=True)
        has_top_row = any(fold(x) in _NOTHING and is_gate_type(logic) and fold(y) in parents for x, logic, y in rows)
        (inputs[0] if has_top_row and len(inputs) == 1 else parent).role = "gate"
    else:
        unused = block.having("parent", "equation")
    for column in unused:
        column.leave_out(_("the other columns give the tree"))


def _take_unheaded_inputs(block: Block) -> None:
    for before, column in zip(block.columns, block.columns[1:], strict=False):
        if before.role == "inputs" and not column.heading and not column.role and any(block.cells(column)):
            column.role = "inputs"


def _keep_linked_rows(block: Block) -> None:
    """A row that holds nothing but further inputs looks like a note, and an event called "Source" like a legend."""
    key, parents, inputs = block.having("gate"), block.having("parent"), block.having("inputs")
    ids = {fold(cell) for row in (*block.rows, *block.left_out) for cell in block.across(row, key) if cell}

    def is_linked(row: int) -> bool:
        if any(fold(cell) in ids for cell in block.across(row, parents)):
            return True
        is_further = not any(block.across(row, key)) and row not in block.sheet.banners
        is_gate = any(map(is_gate_type, block.across(row, block.having("type"))))
        return any(block.across(row, inputs)) and (is_gate or (is_further and inputs[0] is not block.columns[0]))

    kept = [row for row, why in block.left_out.items() if why and row not in block.chosen_rows and is_linked(row)]
    block.rows = sorted([*block.rows, *kept])
    for row in kept:
        del block.left_out[row]


class _Rows:
    def __init__(self, table: Table, unit: str, sketch: Sketch) -> None:
        self.table, self.sketch, self.events = table, sketch, EventRows(table, unit, sketch)
        self.known = KnownIds([*sketch.event_ids, *(row["gate"] for row in table.rows if row["gate"])])
        # The gate that each row speaks of.
        self.owners = [(row["gate"], row) for row in table.rows]

    def _complain(self, row: Row, column: str, cause: str) -> None:
        self.sketch.complain(self.events.place(row), cause, column)

    def _named_rows(self) -> Iterator[Row]:
        for row in self.table.rows:
            if row["gate"]:
                yield row
            else:
                self._complain(row, "gate", _("the cell is empty"))

    def _node(self, row: Row) -> Node:
        return Node(
            row["gate"],
            self.events.place(row),
            partial(self.events.add, row["gate"], row),
            row["type"],
            row["label"] or row["description"],
            row["k"],
            self.events.has_value(row),
        )

    def _split(self, row: Row, column: str, *, is_item: bool) -> list[str]:
        """Where nothing lists the events, words between commas are one name, unless each is an id such as X1."""
        found: list[str] = []
        with self.sketch.at(self.events.place(row), column):
            for piece in SEPARATORS.split(row[column]) if is_item else [row[column]]:
                names = (
                    []
                    if fold(piece) in _NOTHING and piece not in self.known
                    else self.known.split(piece, is_item=is_item)
                )
                is_one = is_item and self.sketch.is_open and not all(x in self.known or is_code(x) for x in names)
                found += [piece.strip()] if is_one else names
        return found

    def _condition(self, row: Row, logic: str) -> list[str]:
        return self._split(row, "condition", is_item=True) if is_inhibit(logic) else []

    def read_equations(self) -> None:
        from riskmodel.formats.typed.equations import add_equation

        for row in self._named_rows():
            with self.sketch.at(place := self.events.place(row), "equation"):
                if row["equation"]:
                    add_equation(row["gate"], row["equation"], place, self.sketch, row["label"] or row["description"])
                else:
                    self.events.add(row["gate"], row)

    def read_parents(self) -> None:
        """A node that feeds several gates lists them all, or has a row for each."""
        listed = [(self._node(row), row) for row in self._named_rows()]
        first: dict[str, Node] = {}
        for node, _row in sorted(listed, key=lambda each: not is_gate_type(each[0].logic)):
            first.setdefault(fold(node.id), node)
        for node, row in listed:
            node.inputs += self._condition(row, node.logic)
            parents = self._split(row, "parent", is_item=True)
            if row["parent"] not in self.known and fold(row["parent"]) in ("0", "root", "null"):
                parents = []
            for name in parents:
                if parent := first.get(fold(name)):
                    parent.inputs.append(node.id)
                else:
                    self._complain(
                        row, "parent", _("the parent {name} has no row of its own").format(name=quoted(name))
                    )
            if (
                not parents
                and not is_gate_type(node.logic)
                and not is_gate_kind(node.logic)
                and node is not listed[0][0]
            ):
                cause = _("{name} has no parent, so it is no part of the tree").format(name=quoted(node.id))
                self.sketch.complain(node.place, cause, "parent", f"--row {row.number}=ignore")
        self.sketch.check()
        add_nodes([node for node, _row in listed], self.sketch)

    def read_inputs(self) -> None:
        """A gate has one row, a row for each of its inputs, or further rows that leave its id empty."""
        groups = self._rows_by_gate()
        has_row_per_input = any(len(rows) > 1 for rows in groups)
        has_values = any(role in self.table.columns for role in MEASURED)
        is_item = has_row_per_input or any(SEPARATORS.search(row["inputs"]) for row in self.table.rows)
        is_whole = any(self._is_event(rows[0], has_values) for rows in groups)
        if not has_row_per_input and (is_whole or self.sketch.has_events_table or self.sketch.given):
            self.sketch.is_open = False
        inputs = {id(row): self._split(row, "inputs", is_item=is_item) for rows in groups for row in rows}
        is_one_a_row = has_row_per_input and all(len(names) < 2 for names in inputs.values())
        labels_inputs = any(len({row["label"] or row["description"] for row in rows} - {""}) > 1 for rows in groups)
        nodes = []
        for first, *further in groups:
            nodes.append(node := self._node(first))
            for row in (first, *further):
                node.inputs += [*inputs[id(row)], *self._condition(row, node.logic)]
                if row is not first:
                    self._check_further_row(row, first, is_one_a_row, len(inputs[id(row)]))
            self._check_label(first, node.inputs)
            if not node.inputs and not self._is_event(first, has_values):
                self.sketch.add_gate(TypedGate(node.id, node.logic, (), nodes.pop().place, node.label))
            elif not node.logic and node.inputs:
                self._complain(first, "type", _("the cell is empty"))
                node.logic = "or"
        if is_one_a_row:
            self._read_values_of_inputs(
                nodes, [(x, y) for rows in groups for y in rows for x in inputs[id(y)]], labels_inputs
            )
        add_nodes(nodes, self.sketch)

    def _is_event(self, row: Row, has_values: bool) -> bool:
        return fold(row["inputs"]) in _NOTHING and (is_event_kind(row["type"]) or (has_values and not row["type"]))

    def _rows_by_gate(self) -> list[list[Row]]:
        groups: dict[str, list[Row]] = {}
        self.owners, name = [], ""
        for row in self.table.rows:
            if row["gate"] or (name and row["inputs"]):
                groups.setdefault(fold(name := row["gate"] or name), []).append(row)
                self.owners.append((name, row))
            else:
                self._complain(row, "gate", _("the cell is empty"))
        return list(groups.values())

    def _check_further_row(self, row: Row, first: Row, is_one_a_row: bool, count: int) -> None:
        """A gate whose id was forgotten, or typed twice, must not become more inputs of another."""
        is_other = any(row[x] and fold(row[x]) != fold(first[x]) for x in ("type", "k"))
        if row["gate"] and (is_other or not is_one_a_row or not count):
            self._complain(
                row, "gate", _("{name} is already in row {row}").format(name=quoted(row["gate"]), row=first.number)
            )
        elif is_other or (row["type"] and not is_one_a_row):
            self._complain(row, "gate", _("the cell is empty"))

    def _check_label(self, row: Row, inputs: Sequence[str]) -> None:
        if (
            len(inputs) == 1
            and row["label"] in self.known
            and fold(row["label"]) not in map(fold, (row["gate"], *inputs))
        ):
            cause = _("the label {label} is the id of a gate or event; if it is an input, separate inputs with spaces")
            self._complain(row, "label", cause.format(label=quoted(row["label"])))

    def _read_values_of_inputs(self, nodes: Sequence[Node], rows: Sequence[tuple[str, Row]], are_worded: bool) -> None:
        """With a row for each input, values are the inputs', unless they stand beside gates too, or once a gate."""
        gates = {fold(node.id): node for node in nodes if node.inputs}
        valued = [(name, row) for name, row in rows if self.events.has_value(row)]
        owners = Counter(fold(name) for name, row in self.owners if self.events.has_value(row))
        are_valued = not any(fold(name) in gates for name, _row in valued) and not (
            owners.keys() == gates.keys() and max(owners.values()) == 1 and all(row["type"] for _name, row in valued)
        )
        for node in gates.values():
            node.has_value, node.label = node.has_value and not are_valued, "" if are_worded else node.label
        for name, row in rows:
            if fold(name) in gates:
                gates[fold(name)].label = row["label"] or row["description"] if are_worded else gates[fold(name)].label
            elif are_valued and (are_worded or self.events.has_value(row)):
                self.events.add(name, row, is_worded=are_worded)
        if valued and are_valued:
            note = _("{file}: each value was read as that of its row’s input, and not as that of the gate.")
            self.sketch.notes.append(note.format(file=self.table.file))

    def read_dependences(self) -> None:
        gates = self.sketch.gates
        known = KnownIds(
            [
                *reversed([x for gate in gates.values() for x in gate.inputs]),
                *self.sketch.event_ids,
                *(x.id for x in gates.values()),
            ]
        )
        said = {(fold(name), text.strip()): row for name, row in self.owners for text in row["dependence"].split(";")}
        for (name, text), row in said.items():
            if fold(text) in (*_NOTHING, "independent"):
                continue
            with self.sketch.at(place := self.events.place(row), "dependence"):
                pair = known.split(match[1]) if (match := _DEPENDENCE.fullmatch(text)) else []
                if not match or len(pair) != 2:
                    cause = _(
                        "{text} is not a dependence; write “A B:” and then r=0.5, d=0.5, positive, negative or unknown"
                    )
                    raise ValueError(cause.format(text=quoted(text)))
                if name not in gates:
                    raise ValueError(_("write a dependence in the row of a gate that is above both its events"))
                dependence = Dependence.parse(known.spelt(pair[0]), known.spelt(pair[1]), match[2])
                self.sketch.dependences.append((dependence, gates[name], place))

    def ask_about_other_columns(self) -> None:
        """One that is left out, but names further gates or events, may hold inputs under another heading."""
        assert self.table.reading
        gates, owners = self.sketch.gates, {(row.sheet, row.number - 1): fold(name) for name, row in self.owners}
        links = {(key, fold(name)) for key, gate in gates.items() for name in gate.inputs}
        for block in self.table.reading.blocks if "inputs" in self.table.columns else ():
            for column in (x for x in block.having(IGNORE) if not x.is_chosen and not x.is_expected):
                cells = [(row, cell) for row, cell in zip(block.rows, block.cells(column), strict=True) if cell]
                named = [
                    (owners.get((block.sheet.name, row)), x) for row, cell in cells for x in self._ids(cell, column)
                ]
                new = [x for own, x in named if own != fold(x) and links.isdisjoint({(own, fold(x)), (fold(x), own)})]
                if new and all(self._ids(cell, column) for _row, cell in cells):
                    cause = _("this column names {name}; does it hold inputs?").format(name=quoted(new[0]))
                    at = self.events.place(Row(block.header[-1] + 1, {}, block.sheet.name))
                    self.sketch.complain(at, cause, column.name, option("--column", column.name, "inputs|ignore"))
                    column.is_asked = True

    def _ids(self, cell: str, column: Column) -> list[str]:
        """Those that the cell names, if it holds nothing else."""
        names = [cell] if cell in self.known or is_code(cell) else re.split(r"[\s,;]+", cell)
        is_likely = not column.heading or bool(_OF_INPUTS.search(fold(column.heading)))
        return (
            names if all((x in self.known and not x.isdecimal()) or (is_likely and is_code(x)) for x in names) else []
        )
