"""A fault tree's logic, reduced to as few gates and variables as keep it the same function.

A *literal* is twice a node's number, plus one if it is negated. Node 0 is the constant "false", and the variables
come next. Every node is false while no variable is true, so the probability that is worked out for it is that of
its rare side, and keeps its digits.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

FALSE, TRUE = 0, 1


class Node(NamedTuple):
    """A "vote" is true when `minimum` of its inputs are. An "if" is its second input or else its third."""

    logic: Literal["and", "or", "vote", "xor", "if"]
    inputs: tuple[int, ...]
    minimum: int = 0


class Graph:
    """Each node's inputs have lower numbers than it has. Equal nodes are one."""

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.nodes: dict[int, Node] = {}
        self._literals: dict[Node, int] = {}

    @staticmethod
    def variable(index: int) -> int:
        return 2 * index + 2

    def add(self, node: Node) -> int:
        """The literal of a node, with constants folded in."""
        logic, inputs, minimum = node
        if logic == "and":
            return self.any_of(each ^ 1 for each in inputs) ^ 1
        if logic == "or":
            return self.any_of(inputs)
        if logic == "vote":
            return self._vote(minimum - inputs.count(TRUE), [each for each in inputs if each > TRUE])
        if logic == "xor":
            first, second = sorted(each & ~1 for each in inputs)
            plain = FALSE if first == second else self._store(Node("xor", (first, second))) if first else second
            return plain ^ (inputs[0] ^ inputs[1]) & 1
        return self._store(node)

    def any_of(self, literals: Iterable[int]) -> int:
        inputs = dict.fromkeys(literals)
        inputs.pop(FALSE, None)
        negated = [each for each in inputs if each & 1]
        if any(each == TRUE or each ^ 1 in inputs for each in negated):
            return TRUE
        if len(inputs) < 2:
            return next(iter(inputs), FALSE)
        if negated:
            return self._store(Node("and", tuple(each ^ 1 for each in inputs))) ^ 1
        return self._store(Node("or", tuple(inputs)))

    def _vote(self, minimum: int, inputs: list[int]) -> int:
        if not 0 < minimum <= len(inputs):
            return int(minimum <= 0)
        if minimum in (1, len(inputs)):
            return self.add(Node("or" if minimum == 1 else "and", tuple(inputs)))
        if sum(each & 1 for each in inputs) >= minimum:
            return self._vote(len(inputs) - minimum + 1, [each ^ 1 for each in inputs]) ^ 1
        return self._store(Node("vote", tuple(inputs), minimum))

    def _store(self, node: Node) -> int:
        key = node if node.logic == "if" else Node(node.logic, tuple(sorted(node.inputs)), node.minimum)
        if key not in self._literals:
            number = self.variables + 1 + len(self.nodes)
            self.nodes[number], self._literals[key] = node, 2 * number
        return self._literals[key]

    def reachable(self, roots: Iterable[int]) -> dict[int, Node]:
        """The inner nodes at or beneath these literals, each after its inputs."""
        wanted, found = {root >> 1 for root in roots}, []
        for number, node in reversed(self.nodes.items()):
            if number in wanted:
                wanted.update(each >> 1 for each in node.inputs)
                found.append((number, node))
        return dict(reversed(found))

    def reduced(self, roots: Sequence[int]) -> tuple["Graph", list[int]]:
        """A smaller graph for the same roots: like gates are merged, and inputs that always go together grouped."""
        graph, roots = self._merged(roots)
        while groups := graph._companions(roots):
            graph, roots = graph._grouped(roots, groups)
            graph, roots = graph._merged(roots)
        return graph, list(roots)

    def _merged(self, roots: Sequence[int]) -> tuple["Graph", list[int]]:
        nodes = self.reachable(roots)
        uses = Counter(each >> 1 for node in nodes.values() for each in node.inputs)
        uses.update(root >> 1 for root in roots)
        absorbed = {
            each >> 1
            for node in nodes.values()
            for each in node.inputs
            if uses[each >> 1] == 1 and each >> 1 in nodes and _role(node, each) == nodes[each >> 1].logic
        }
        graph, renamed = Graph(self.variables), _Renaming()
        for number, node in nodes.items():
            if number in absorbed:
                continue
            inputs, waiting = [], list(reversed(node.inputs))
            while waiting:
                if (each := waiting.pop()) >> 1 in absorbed:
                    waiting += [inner ^ each & 1 for inner in reversed(nodes[each >> 1].inputs)]
                else:
                    inputs.append(renamed[each])
            renamed.set(number, graph.add(Node(node.logic, tuple(inputs), node.minimum)))
        return graph, [renamed[root] for root in roots]

    def _companions(self, roots: Sequence[int]) -> dict[int, Node]:
        """For each node that has the same parents as some others, in the same role: the gate that joins them all."""
        nodes = self.reachable(roots)
        places: dict[int, list[tuple[int, str]]] = defaultdict(list)
        for number, node in nodes.items():
            for each in node.inputs:
                places[each >> 1].append((number, _role(node, each)))
        pinned = {root >> 1 for root in roots}
        alike = defaultdict(list)
        for number, where in places.items():
            if len(where) > 1 and number not in pinned and {role for _parent, role in where} in ({"and"}, {"or"}):
                alike[tuple(where)].append(2 * number)
        return {
            member >> 1: Node("and" if where[0][1] == "and" else "or", tuple(members))
            for where, members in alike.items()
            if len(members) > 1
            for member in members
        }

    def _grouped(self, roots: Sequence[int], groups: dict[int, Node]) -> tuple["Graph", list[int]]:
        graph, renamed = Graph(self.variables), _Renaming()
        joined: dict[int, int] = {}
        for number, node in self.reachable(roots).items():
            inputs = []
            for each in node.inputs:
                if (group := groups.get(each >> 1)) and group.inputs[0] not in joined:
                    joined[group.inputs[0]] = graph.add(Node(group.logic, tuple(renamed[x] for x in group.inputs)))
                inputs.append(joined[group.inputs[0]] ^ each & 1 if group else renamed[each])
            renamed.set(number, graph.add(Node(node.logic, tuple(inputs), node.minimum)))
        return graph, [renamed[root] for root in roots]

    def walk(self, roots: Sequence[int]) -> Iterator[tuple[Literal["enter", "leave", "revisit"], int]]:
        """Depth first and without recursion, since trees can be thousands of gates deep."""
        seen = set()
        stack = [(root >> 1, False) for root in reversed(roots)]
        while stack:
            number, leaving = stack.pop()
            if leaving:
                yield "leave", number
            elif number in seen:
                yield "revisit", number
            else:
                seen.add(number)
                yield "enter", number
                stack.append((number, True))
                if number in self.nodes:
                    stack += [(each >> 1, False) for each in reversed(self.nodes[number].inputs)]

    def modules(self, roots: Sequence[int]) -> set[int]:
        """The inner nodes that share nothing beneath them with the rest of the graph.

        Such a node's descendants are all met between entering it and leaving it.
        """
        nodes = self.reachable(roots)
        used = {each >> 1 for node in nodes.values() for each in node.inputs}
        entered: dict[int, int] = {}
        left: dict[int, int] = {}
        last_met: dict[int, int] = {}
        for time, (step, number) in enumerate(self.walk([root for root in roots if root >> 1 not in used])):
            last_met[number] = time
            if step != "revisit":
                (entered if step == "enter" else left)[number] = time
        earliest, latest = dict(entered), dict(last_met)
        modules = set()
        for number, node in nodes.items():
            start, end = min(earliest[x >> 1] for x in node.inputs), max(latest[x >> 1] for x in node.inputs)
            if entered[number] < start and end < left[number]:
                modules.add(number)
            earliest[number], latest[number] = min(earliest[number], start), max(latest[number], end)
        return modules


class _Renaming(dict[int, int]):
    """From the literals of one graph to those of another. Variables keep theirs."""

    def __missing__(self, literal: int) -> int:
        return literal

    def set(self, number: int, literal: int) -> None:
        self[2 * number], self[2 * number + 1] = literal, literal ^ 1


def _role(parent: Node, literal: int) -> str:
    """How an input joins its like: "not A and not B" is a matter of "A or B"."""
    if parent.logic in ("and", "or"):
        return "or" if literal & 1 else parent.logic
    return ""
