"""Random trees, written in every layout, give the probability that enumerating their states gives."""

import csv
import io
import math
import random
from dataclasses import replace

import pytest

from riskmodel.engine import BasicEvent, FaultTree
from tabular import InputError
from tests.riskmodel.engine.truth import by_truth_table, random_tree
from tests.riskmodel.formats.typed.support import book, top
from tests.support import close_to

# With the last, one id is two others with a space between them, so that "A B" may have to be refused.
NAMES = {
    "codes": lambda kind, n: f"{kind}{n}",
    "spaced": lambda kind, n: f"{'BE' if kind == 'X' else 'Gate'} {n}",
    "words": lambda kind, n: f"{'Pump' if kind == 'X' else 'Train'} {'ABCDEFGHJ'[n]} fails",
    "tangled": lambda kind, n: f"G{n}" if kind == "G" else ["A", "B", "A B", "B A", "C", "B C", "D", "C D"][n],
}


class Writer:
    """One tree, with one choice of habits."""

    def __init__(self, rng, naming):
        self.rng = rng
        whole = random_tree(rng, negating=rng.random() < 0.5, kinds=(), groups=False)
        while len(whole.events) > sum(event.state is None for event in whole.events):
            whole = random_tree(rng, negating=True, kinds=(), groups=False)
        kept = whole.beneath(whole.gates[-1].id) | {whole.gates[-1].id}
        name = {x: NAMES[naming]("X" if x[0] == "e" else "G", int(x[1:])) for x in kept}
        gates = [
            replace(x, id=name[x.id], inputs=tuple(map(name.get, x.distinct_inputs)))
            for x in whole.gates
            if x.id in kept
        ]
        self.p = {name[x.id]: rng.randint(1, 99) / 1000 for x in whole.events if x.id in kept}
        self.tree = FaultTree(tuple(gates), tuple(map(BasicEvent, self.p)))
        self.expected, self.top = by_truth_table(self.tree, self.p)[0][-1], gates[-1].id
        self.gates = rng.sample(gates, len(gates))

    def logic(self, gate):
        if gate.type == "atleast":
            return self.rng.choice(["{} of {}", "{}oo{}", "{}/{}"]).format(gate.minimum, len(gate.inputs))
        return (
            "INHIBIT" if gate.type == "and" and len(gate.inputs) == 2 and self.rng.random() < 0.3 else gate.type.upper()
        )

    def values(self):
        """The headings of the columns that hold the values, and each event's cells."""
        headings, cells = self.rng.choice(
            [
                (["Probability"], lambda p: [repr(p)]),
                (["P"], lambda p: [f"{p:.3E}"]),
                (["Probability (%)"], lambda p: [f"{100 * p:.1f}"]),
                (["Prob."], lambda p: [f"{100 * p:.1f}%"]),
                (["Value", "Unit"], lambda p: [f"{1000 * p:.0f}", "x 10^-3"]),
                (["Failure rate (/h)"], lambda p: [repr(-math.log1p(-p) / 8760)]),
                (["Frequency", "Unit"], lambda p: [repr(-math.log1p(-p)), "per year"]),
                (["Lower", "Probability", "Upper"], lambda p: [repr(p / 2), repr(p), repr(2 * p)]),
            ]
        )
        return headings, {name: cells(p) for name, p in self.p.items()}

    def events(self):
        headings, cells = self.values()
        total = [["Total", "0.9"]] * (self.rng.random() < 0.3)
        return [
            [self.rng.choice(["Event", "Basic event", "ID"]), *headings],
            *([x, *y] for x, y in cells.items()),
            *total,
        ]

    def text(self, rows):
        file = io.StringIO()
        width = max(map(len, rows)) * (self.rng.random() < 0.5)
        csv.writer(file, delimiter=self.rng.choice(",;\t")).writerows([*x, *[""] * (width - len(x))] for x in rows)
        return file.getvalue()

    def file(self, rows):
        return book(Sheet1=rows) if self.rng.random() < 0.15 else self.text(rows)

    def with_events(self, rows):
        events, way = self.events(), self.rng.random()
        if way < 0.1:
            return [book(A=rows, B=events)]
        first, second = self.rng.sample([rows, events], 2)
        return [self.file([*first, [], *second])] if way < 0.4 else [self.file(first), self.file(second)]

    def row_per_gate(self):
        between = self.rng.choice([" ", ", ", "; "])
        return self.with_events(
            [["Gate", "Type", "Inputs"], *([x.id, self.logic(x), between.join(x.inputs)] for x in self.gates)]
        )

    def row_per_input(self):
        is_repeated, rows = self.rng.random() < 0.5, [["Gate", "Type", "Input"]]
        for gate in self.gates:
            own = [gate.id, self.logic(gate)]
            rows += [[*(own if is_repeated or not n else ["", ""]), name] for n, name in enumerate(gate.inputs)]
        return self.with_events(rows)

    def input_columns(self):
        headings = self.rng.choice([["Input"], ["Input", "Input 2", "Input 3", "Input 4"]])
        return self.with_events([["Gate", "Type", *headings], *([x.id, self.logic(x), *x.inputs] for x in self.gates)])

    def parent_column(self):
        (headings, cells), rows = self.values(), []
        for name in (*self.tree.gate, *self.p):
            logic = self.logic(self.tree.gate[name]) if name in self.tree.gate else self.rng.choice(["", "Basic event"])
            parents = self.tree.parents.get(name, [""])
            for parent in parents if self.rng.random() < 0.5 else [", ".join(parents)]:
                rows.append([name, parent, logic, *cells.get(name, ())])
        return [self.file([["ID", "Parent", "Type", *headings], *self.rng.sample(rows, len(rows))])]

    def _unfolded(self, name, depth, seen):
        gate = None if name in seen else self.tree.gate.get(name)
        seen.add(name)
        yield depth, name, self.logic(gate) if gate else ""
        for each in gate.inputs if gate else ():
            yield from self._unfolded(each, depth + 1, seen)

    def outline(self):
        step, bullet = self.rng.choice(["  ", "    ", "\t"]), self.rng.choice(["", "- ", "* "])
        typed, valued = (
            self.rng.choice(["{} ({})", "{} [{}]", "{}: {}", "{} {}"]),
            self.rng.choice(["{} {}", "{} = {}", "{} ({})"]),
        )
        lines = (
            step * depth
            + bullet
            + (typed.format(x, logic) if logic else valued.format(x, self.p[x]) if x in self.p else x)
            for depth, x, logic in self._unfolded(self.top, 0, set())
        )
        return ["\n".join(lines)]

    def outline_in_columns(self):
        nodes, (headings, cells) = list(self._unfolded(self.top, 0, set())), self.values()
        if self.rng.random() < 0.5:
            return [self.file([[*[""] * depth, x, logic or str(self.p.get(x, ""))] for depth, x, logic in nodes])]
        levels = range(1 + max(depth for depth, _name, _logic in nodes))
        rows = ([*(x * (n == depth) for n in levels), logic, *cells.get(x, ())] for depth, x, logic in nodes)
        return [self.file([[*(f"Level {n + 1}" for n in levels), "Type", *headings], *rows])]

    def equations(self):
        signs = self.rng.choice([("*", "+", "~"), ("·", "∪", "¬"), ("&", "|", "!"), ("AND", "OR", "NOT ")])
        nested = {x for x in self.tree.gate if len(self.tree.parents.get(x, ())) == 1 and self.rng.random() < 0.5}

        def formula(gate):
            inputs = [
                f"({formula(self.tree.gate[x])})" if x in nested else f'"{x}"' if "A B" in self.p else x
                for x in gate.inputs
            ]
            if gate.type == "atleast":
                return f"atleast({gate.minimum}, {', '.join(inputs)})"
            return (
                signs[2] + inputs[0]
                if gate.type == "not"
                else f" {dict(zip(('and', 'or'), signs, strict=False)).get(gate.type, 'XOR')} ".join(inputs)
            )

        lines = [f"{gate.id} = {formula(gate)}" for gate in self.gates if gate.id not in nested]
        if self.rng.random() < 0.5:
            return ["\n".join(lines), self.file(self.events())]
        return ["\n".join([*lines, *(f"{name} = {p}" for name, p in self.p.items())])]

    def galileo(self):
        types = {x.id: f"{x.minimum}of{len(x.inputs)}" if x.type == "atleast" else x.type for x in self.gates}
        lines = [f'"{x.id}" {types[x.id]} "' + '" "'.join(x.inputs) + '";' for x in self.gates]
        for name, p in self.p.items():
            lines.append(self.rng.choice([f'"{name}" prob={p};', f'"{name}" lambda={-math.log1p(-p) / 8760} dorm=0;']))
        return ["\n".join([f'toplevel "{self.top}";', *lines])]


LAYOUTS = "row_per_gate row_per_input input_columns parent_column outline outline_in_columns equations galileo"


@pytest.mark.parametrize("layout", LAYOUTS.split())
def test_a_random_tree_gives_its_probability_or_a_refusal(layout):
    rng = random.Random(layout)
    for naming in list(NAMES) * 12:
        writer = Writer(rng, naming)
        files = getattr(writer, layout)()
        try:
            found = top(*files)
        except InputError as error:
            assert naming == "tangled", (files, str(error))  # noqa: PT017
        else:
            assert found == close_to(writer.expected), files
