"""Reading an event tree in the Open-PSA format. Whatever is not listed here is refused by name."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from riskmodel.engine import BasicEvent, Branch, Fork, Model, Outcome, Threat
from riskmodel.engine.fault_tree.expressions import Value
from riskmodel.formats.model import checked_bowtie
from riskmodel.formats.open_psa.elements import Element
from riskmodel.formats.open_psa.fault_trees import REMARKS, Reader, Refusal, label_of, name_of, unsupported
from tabular import InputError
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

_DEFINED = ("define-functional-event", "define-sequence", "define-branch")
_ENDS = ("fork", "sequence", "branch")
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class _Path:
    """`collected` is the instruction that gives it its probability, if it has one."""

    state: str
    then: str
    collected: Element | None


def _body(element: Element) -> list[Element]:
    return [child for child in element.children if child.tag not in REMARKS]


class _Tree:
    def __init__(self, reader: Reader, element: Element) -> None:
        self.reader = reader
        self.defined: dict[tuple[str, str], Element] = {}
        self.ids: dict[tuple[str, str], str] = {}
        self.counts = Counter[str]()
        self.stated: list[tuple[Element, list[Value]]] = []
        self.completed: list[str] = []
        starts = []
        for child in _body(element):
            if child.tag == "initial-state":
                starts.append(child)
            elif child.tag not in _DEFINED:
                raise unsupported(child)
            elif self.defined.setdefault((child.tag.removeprefix("define-"), name_of(child)), child) is not child:
                raise Refusal(child, _("{name} is given twice").format(name=quoted(name_of(child))))
        if len(starts) != 1:
            raise Refusal(element, _("an event tree has exactly one <initial-state>"))
        self.follow(starts[0], _body(starts[0]))

    def find(self, kind: str, name: str, reference: Element) -> Element:
        if (kind, name) not in self.defined:
            raise Refusal(reference, _("no file defines the {kind} {name}").format(kind=kind, name=quoted(name)))
        return self.defined[kind, name]

    def follow(self, holder: Element, body: Sequence[Element], within: tuple[str, ...] = ()) -> str:
        """The id of the fork or the outcome with which these elements end. `within` holds the named branches above."""
        if stranger := next((each for each in body if each.tag not in _ENDS), None):
            raise unsupported(stranger, _(" here: only one collect-expression or collect-formula on each path"))
        if len(body) != 1:
            raise Refusal(holder, _("this must end in one <fork>, <branch> or <sequence>"))
        if (end := body[0]).tag == "fork":
            return self.fork(end, within)
        key = (end.tag, name_of(end))
        target = self.find(*key, end)
        if key not in self.ids and end.tag == "branch":
            if key[1] in within or len(within) > 20:
                raise Refusal(end, _("the branches form a cycle, or are nested more than 20 deep"))
            self.ids[key] = self.follow(target, _body(target), (*within, key[1]))
        elif key not in self.ids:
            if instructions := _body(target):
                raise unsupported(instructions[0], _(" within a sequence"))
            self.ids[key] = self.reader.fresh(key[1])
            self.reader.add("outcomes", Outcome(self.ids[key], label_of(target)), target)
        return self.ids[key]

    def fork(self, element: Element, within: tuple[str, ...]) -> str:
        asked = element.attributes.get("functional-event", "").strip()
        label = label_of(self.find("functional-event", asked, element)) or asked
        self.counts[asked] += 1
        name = self.reader.fresh(asked if self.counts[asked] == 1 else f"{asked}~{self.counts[asked]}")
        paths = []
        for path in element.children:
            if path.tag != "path":
                raise unsupported(path)
            body = _body(path)
            collected = body.pop(0) if body and body[0].tag in ("collect-expression", "collect-formula") else None
            if collected and len(collected.children) != 1:
                raise Refusal(collected, _("{name} needs exactly one formula or value").format(name=collected.tag))
            paths.append(_Path(path.attributes.get("state", ""), self.follow(path, body, within), collected))
        if len(paths) < 2:
            raise Refusal(element, _("a fork needs two or more branches"))
        kinds = {path.collected.tag for path in paths if path.collected}
        if len(kinds) != 1 or sum(not path.collected for path in paths) > 1:
            raise Refusal(element, _("all paths of a fork, or all but one, must collect expressions, or else formulas"))
        self.completed += [name] * any(not path.collected for path in paths)
        read = self.by_formula if kinds == {"collect-formula"} else self.by_expression
        self.reader.add("forks", Fork(name, label, tuple(read(name, element, paths))), element)
        return name

    def by_expression(self, fork: str, element: Element, paths: list[_Path]) -> list[Branch]:
        values = [self.reader.value(path.collected.children[0], ()) if path.collected else None for path in paths]
        if None not in values:
            self.stated.append((element, [value for value in values if value is not None]))
        # The rest is the likeliest path, since 1 − 0.999999 would lose a rare one's digits.
        sizes = [2.0 if value is None else value if isinstance(value, float) else -1.0 for value in values]
        last = max(reversed(range(len(paths))), key=sizes.__getitem__)
        branches: list[Branch] = []
        for path, value in (pair for place, pair in enumerate(zip(paths, values, strict=True)) if place != last):
            event = BasicEvent(self.reader.fresh(f"{fork[:90]}.{len(branches) + 1}"), value=value)
            self.reader.add("events", event, path.collected or element)
            branches.append(Branch(path.state, path.then, event.id))
        return [*branches, Branch(paths[last].state, paths[last].then)]

    def by_formula(self, fork: str, element: Element, paths: list[_Path]) -> list[Branch]:
        formulas = [path.collected.children[0] if path.collected else None for path in paths]
        for taken in (0, 1) if len(paths) == 2 else ():
            formula, other = formulas[taken], formulas[1 - taken]
            if formula and (not other or self.shape(other) == ("not", "", self.shape(formula))):
                if formula.children or formula.tag == "constant":
                    self.reader.gate(event := self.reader.fresh(f"{fork[:90]}.1"), "", formula, (), fork)
                else:
                    event = self.reader.resolve(formula, ())
                first, rest = paths[taken], paths[1 - taken]
                return [Branch(first.state, first.then, event), Branch(rest.state, rest.then)]
        raise Refusal(element, _("a fork on formulas has two paths, and one collects <not> of the other’s formula"))

    def shape(self, formula: Element) -> tuple[Any, ...]:
        if "name" in formula.attributes:
            return (self.reader.resolve(formula, ()),)
        return (formula.tag, "".join(formula.attributes.values()), *map(self.shape, formula.children))


def read_event_tree(reader: Reader, notes: list[str]) -> Model:
    """The format gives an initiating event no frequency, so it is certain here."""
    starts, trees = (
        [each for each in reader.event_trees if each.tag == f"define-{kind}"]
        for kind in ("initiating-event", "event-tree")
    )
    reader.parts |= {"forks": [], "outcomes": [], "threats": []}
    first = reader.event_trees[0]
    with reader.at(first):
        if len(starts) != 1 or len(trees) != 1 or starts[0].attributes.get("event-tree") != name_of(trees[0]):
            raise Refusal(reader.event_trees[-1], _("give one initiating event, and the one event tree that it names"))
        if instructions := _body(starts[0]):
            raise unsupported(instructions[0], _(" within an initiating event"))
        start = reader.fresh(name_of(starts[0]))
        reader.add("events", BasicEvent(start, label_of(starts[0]), value=1.0), starts[0])
        reader.add("threats", Threat(start), starts[0])
        tree = _Tree(reader, trees[0])
    if reader.problems:
        raise InputError(*reader.problems)
    parts = {
        section: tuple(reversed(found) if section == "forks" else found) for section, found in reader.parts.items()
    }
    model = checked_bowtie(
        lambda part, cause: reader.places.get(id(part), trees[0]).problem(cause),
        label_of(trees[0]) or name_of(trees[0]),
        **parts,
        kind="event-tree",
    )
    valuation = model.tree.valuation({})
    for element, values in tree.stated:
        with reader.at(element):
            if abs((total := sum(valuation.ranges(value)[0, 0] for value in values)) - 1) > _TOLERANCE:
                raise ValueError(_("the paths of this fork add up to {total:.7g}, and not to 1").format(total=total))
    if reader.problems:
        raise InputError(*reader.problems)
    note = _("Open-PSA gives {event} no frequency. It is taken as certain, so the outcomes are conditional on it.")
    notes.append(note.format(event=start))
    if tree.completed:
        note = _("A path of {forks} collects nothing. It takes the rest, where other programs would take 1.")
        notes.append(note.format(forks=listing(tree.completed)))
    return model
