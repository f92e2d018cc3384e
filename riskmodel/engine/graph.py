"""A fault tree as a graph of independent variables, split into modules."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from riskmodel.engine.tree import FaultTree

Step = Literal["enter", "leave", "revisit"]


@dataclass(frozen=True)
class Graph:
    """Nodes are numbered: the variables first, then the gates in the tree's order, then the choices.

    The second event B of a dependent pair (A, B) is the choice "if A then B₁ else B₀" between two variables
    of its own. That keeps the pair exact wherever either event appears. Variable i is event i, or its B₀;
    the B₁ of dependence k follows the events.
    """

    variables: int
    children: list[list[int]]
    thresholds: dict[int, int]  # of the gates; any other node with children is a choice
    roots: list[int]

    @classmethod
    def of(cls, tree: FaultTree) -> "Graph":
        variables = len(tree.events) + len(tree.dependences)
        node = {event.id: index for index, event in enumerate(tree.events)}
        node |= {gate.id: variables + index for index, gate in enumerate(tree.gates)}
        choices = []
        for index, pair in enumerate(tree.dependences):
            choices.append([node[pair.first], len(tree.events) + index, node[pair.second]])
            node[pair.second] = variables + len(tree.gates) + index
        inputs = [[node[name] for name in gate.distinct_inputs] for gate in tree.gates]
        return cls(
            variables,
            [[] for _ in range(variables)] + inputs + choices,
            {node[gate.id]: gate.threshold for gate in tree.gates},
            [node[name] for name in tree.roots],
        )

    def walk(self, *, gates_first: bool = True) -> Iterator[tuple[Step, int]]:
        """Depth first and without recursion, since trees can be thousands of gates deep."""
        seen = set()
        stack = [(root, False) for root in reversed(self.roots)]
        while stack:
            node, leaving = stack.pop()
            if leaving:
                yield "leave", node
            elif node in seen:
                yield "revisit", node
            else:
                seen.add(node)
                yield "enter", node
                children = sorted(self.children[node], key=lambda child: (child in self.thresholds) != gates_first)
                stack += [(node, True), *((child, False) for child in reversed(children))]

    def modules(self) -> set[int]:
        """The inner nodes that share nothing beneath them with the rest of the graph.

        Such a node's descendants are all met between entering it and leaving it.
        """
        entered: dict[int, int] = {}
        left: dict[int, int] = {}
        last_met: dict[int, int] = {}
        for time, (step, node) in enumerate(self.walk()):
            last_met[node] = time
            if step != "revisit":
                (entered if step == "enter" else left)[node] = time
        earliest, latest = dict(entered), dict(last_met)
        modules = set()
        for node in left:  # children before parents
            if children := self.children[node]:
                start, end = (min(earliest[child] for child in children), max(latest[child] for child in children))
                if entered[node] < start and end < left[node]:
                    modules.add(node)
                earliest[node], latest[node] = min(earliest[node], start), max(latest[node], end)
        return modules
