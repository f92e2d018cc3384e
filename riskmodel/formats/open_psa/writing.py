"""Writing a fault tree in the Open-PSA Model Exchange Format, so that another tool gets the same probability."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

import numpy as np

from riskmodel.engine import BasicEvent, CommonCause, Dependence, Expression, Gate, Model
from riskmodel.engine.fault_tree.expressions import Value, parts
from riskmodel.engine.fault_tree.solution import event_ranges
from riskmodel.engine.fault_tree.structure import HOURS_IN_A_YEAR
from riskmodel.engine.fault_tree.valuation import DISTRIBUTIONS, Input, Unanswered
from riskmodel.formats.open_psa.fault_trees import FUNCTIONS, ON_DEMAND, OPERATORS, OWN_ID
from tabular import InputError
from tabular.text import clean
from tabular.wording import gettext as _
from tabular.wording import listing

_TAGS = {kind: tag for tag, kind in OPERATORS.items()} | {kind: tag for tag, (kind, _count) in FUNCTIONS.items()}
_WITHIN_ONE = {"exponential", "periodic_test", "glm", "beta", "min"}
_RANGES = {"interval", "fuzzy", "question"}


class _Writer:
    def __init__(self, model: Model, results: Mapping[str, Input]) -> None:
        self.model, self.tree, self.valuation = model, model.tree, model.tree.valuation(results)
        lower, upper, self.absent = event_ranges(self.tree, self.valuation)
        self.points = dict(zip(self.tree.event, ((lower[:, 0] + upper[:, 0]) / 2).tolist(), strict=True))
        self.taken: set[str] = set()
        ids = [*self.tree.gate, *self.tree.event, *(group.id for group in self.tree.common_causes)]
        # Those that are valid as they are come first, so that they keep their names.
        self.names = {
            x: self.fresh(x) for x in sorted(dict.fromkeys([*ids, *self.tree.parameter]), key=lambda x: _valid(x) != x)
        }
        self.root = Element("opsa-mef")
        self.body = SubElement(self.root, "define-fault-tree", name=_valid(model.title or "Model"))
        if spaced := [Element("attribute", name=y, value=x, type=OWN_ID) for x, y in self.names.items() if " " in x]:
            self.body.append(_element("attributes", spaced))
        self.notes: list[str] = []

    def fresh(self, wanted: str) -> str:
        name, number = _valid(wanted), 1
        while name.lower() in self.taken:
            name = f"{_valid(wanted)}_{(number := number + 1)}"
        self.taken.add(name.lower())
        return name

    def note(self, message: str, names: Iterable[str]) -> None:
        if names := list(names):
            self.notes.append(message.format(names=listing(names)))

    def define(self, kind: str, name: str, label: str, content: Element | None, on_demand: bool = False) -> str:
        element = SubElement(self.body, f"define-{kind}", name=name)
        if label := clean(label):
            SubElement(element, "label").text = label
        _mark(element, on_demand)
        element.extend([] if content is None else [content])
        return name

    def value(self, value: Value) -> Element:
        if isinstance(value, Expression) and value.kind in _RANGES:
            value = float(self.valuation.ranges(value)[:, 0].mean())
        if not isinstance(value, Expression):
            return Element("float", value=repr(float(value)))
        if value.kind == "parameter":
            self.valuation.ranges(value)  # raises if it needs a question with no result
            return Element("parameter", name=self.names[value.name])
        if value.kind == "mission_time":
            standard = self.tree.mission_time == HOURS_IN_A_YEAR
            return Element("system-mission-time") if standard else self.value(self.tree.mission_time)
        arguments = list(value.arguments)
        if len(arguments) < FUNCTIONS.get(_TAGS[value.kind], ("", 0))[1]:
            arguments.append(0.95 if value.kind == "lognormal" else Expression("mission_time"))
        if value.kind in DISTRIBUTIONS and _is_certain(value):
            return self.value(float(self.valuation.ranges(value)[0, 0]))
        return _element(_TAGS[value.kind], map(self.value, arguments))

    def probability(self, value: Value) -> Element:
        """SCRAM refuses a value whose draws might leave 0 to 1, so such a one is clipped, as ours are."""
        core = value
        while isinstance(core, Expression) and core.kind == "parameter":
            core = self.tree.parameter[core.name]
        random = any(part.kind in DISTRIBUTIONS or part.kind == "parameter" for part in parts(core))
        if isinstance(core, Expression) and random and core.kind not in _WITHIN_ONE and not _is_small_lognormal(core):
            value = Expression("min", (Expression("max", (value, 0.0)), 1.0))
        return self.value(value)

    def gate(self, gate: Gate) -> None:
        inputs = [_reference(self.names[name]) for name in gate.distinct_inputs]
        logic = "or" if gate.threshold == 1 else "and" if gate.threshold == len(inputs) else "atleast"
        formula = _element(gate.type if gate.negates else logic, inputs)
        if formula.tag == "atleast":
            formula.set("min", str(gate.minimum))
        self.define("gate", self.names[gate.id], gate.label, formula if len(inputs) > 1 or gate.negates else inputs[0])

    def event(self, event: BasicEvent) -> None:
        if event.state is not None:
            self.define("house-event", self.names[event.id], event.label, Element("constant", value=event.notation))
        else:
            content = None if event.id in self.absent else self.probability(event.source)
            self.define("basic-event", self.names[event.id], event.label, content, event.on_demand)

    def part(self, whole: str, wanted: str, probability: float) -> Element:
        """A new event, on the basis of the one that it is a part of."""
        on_demand = self.tree.event[whole].on_demand
        return _reference(self.define("basic-event", self.fresh(wanted), "", self.value(probability), on_demand))

    def pair(self, pair: Dependence) -> None:
        """The second event becomes the gate "if the first, then B₁, else B₀"."""
        a, b = (self.points[name] for name in pair.members)
        both = float(np.mean(pair.joint(np.array([a]), np.array([b]))))
        first, second = (self.names[name] for name in pair.members)
        given = self.part(pair.second, f"{second}_given_{first}", min(both / a, 1) if a else 0)
        otherwise = self.part(
            pair.second, f"{second}_without_{first}", min(max((b - both) / (1 - a), 0), 1) if a < 1 else 0
        )
        cases = [[_reference(first), given], [_element("not", [_reference(first)]), otherwise]]
        self.define(
            "gate", second, self.tree.event[pair.second].label, _element("or", (_element("and", x) for x in cases))
        )

    def is_plain(self, group: CommonCause) -> bool:
        """Whether MEF can say it: all members have one basis and one value, which is drawn once."""
        first, *others = ((x.source, x.on_demand) for x in (self.tree.event[name] for name in group.members))
        return all(each == first for each in others) and not any(x.kind in DISTRIBUTIONS for x in parts(first[0]))

    def group(self, group: CommonCause) -> None:
        on_demand = all(self.tree.event[name].on_demand for name in group.members)
        if self.is_plain(group):
            element = SubElement(self.body, "define-CCF-group", name=self.names[group.id], model="beta-factor")
            _mark(element, on_demand)
            element.append(_element("members", (Element("basic-event", name=self.names[x]) for x in group.members)))
            element.append(_element("distribution", [self.probability(self.tree.event[group.members[0]].source)]))
            SubElement(element, "factor", level=str(len(group.members))).append(self.value(group.beta))
            return
        common = self.value(group.beta * max(self.points[name] for name in group.members))
        self.define("basic-event", self.names[group.id], "", common, on_demand)
        for name in group.members:
            own = self.part(name, f"{name}_alone", (1 - group.beta) * self.points[name])
            either = _element("or", [own, _reference(self.names[group.id])])
            self.define("gate", self.names[name], self.tree.event[name].label, either)

    def write(self) -> None:
        tree = self.tree
        linked = {x.second for x in tree.dependences} | {name for x in tree.common_causes for name in x.members}
        if lacking := [
            name for name in self.absent if name in linked or any(name == x.first for x in tree.dependences)
        ]:
            cause = _("MEF can carry a dependence only with its events’ probabilities, and {events} has none yet.")
            raise InputError(cause.format(events=listing(lacking)))
        for gate in tree.gates:
            self.gate(gate)
        for event in tree.events:
            if event.id not in linked:
                self.event(event)
        for pair in tree.dependences:
            self.pair(pair)
        for group in tree.common_causes:
            self.group(group)
        for name, value in tree.parameter.items():
            if not isinstance(self.valuation.known[name], Unanswered):
                self.define("parameter", self.names[name], "", self.value(value))

    def explain(self) -> None:
        tree = self.tree
        values = {**tree.parameter, **{x.id: x.source for x in tree.events if x.id not in self.absent}}
        self.note(
            _("MEF has no fuzzy numbers, intervals or questions, so these stand at their point values: {names}."),
            (name for name, value in values.items() if any(part.kind in _RANGES for part in parts(value))),
        )
        self.note(_("MEF has no consequences, so these are left out: {names}."), (entry.id for entry in tree.scene))
        self.note(_("These have no probability, because their question has no result: {names}."), self.absent)
        self.note(
            _("MEF has no dependent pairs. Each is written as gates that hold at the point values alone: {names}."),
            (pair.notation for pair in tree.dependences),
        )
        self.note(
            _("A dependence of unknown strength stands at the middle of its range: {names}."),
            (pair.notation for pair in tree.dependences if pair.is_open),
        )
        self.note(
            _("Turn common cause analysis on (in SCRAM, --ccf true) for {names}."),
            (group.id for group in tree.common_causes if self.is_plain(group)),
        )
        self.note(
            _("These common causes are written as gates, at the point values: {names}."),
            (group.id for group in tree.common_causes if not self.is_plain(group)),
        )
        self.note(
            _("MEF does not allow these names: {names}."), (f"{x} → {y}" for x, y in self.names.items() if x != y)
        )
        top = tree.find_top(self.model.top)
        self.note(_("MEF names no top event. It is {names}."), [self.names[top]] if tree.roots != [top] else [])
        extras = {
            _("the time basis"): self.model.time_basis,
            _("the limit"): tree.limit,
            _("the events’ descriptions"): any(event.description for event in tree.events),
            _("the mission time, other than as a number in each formula"): tree.mission_time != HOURS_IN_A_YEAR,
        }
        self.note(_("MEF has no place for {names}."), (words for words, present in extras.items() if present))


def _valid(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    plain = re.sub(r"[^\w-]|-(?![^\W])|(?<![^\W])-", "_", plain)
    return plain if re.match("[A-Za-z_]", plain) else f"_{plain}"


def _is_certain(distribution: Expression) -> bool:
    """SCRAM refuses a distribution with no spread."""
    first, second = distribution.arguments[:2]
    return second == {"lognormal": 1, "normal": 0, "uniform": first}.get(distribution.kind)


def _is_small_lognormal(value: Expression) -> bool:
    """SCRAM looks three standard deviations up, which at the usual level is less than the error factor squared."""
    if value.kind != "lognormal" or value.arguments[2:] not in ((), (0.95,)):
        return False
    mean, factor = value.arguments[:2]
    return isinstance(mean, float) and isinstance(factor, float) and mean * factor**2 <= 1


def _element(tag: str, children: Iterable[Element]) -> Element:
    element = Element(tag)
    element.extend(list(children))
    return element


def _mark(definition: Element, on_demand: bool) -> None:
    if on_demand:
        definition.append(_element("attributes", [Element("attribute", name=ON_DEMAND, value="true")]))


def _reference(name: str) -> Element:
    return Element("event", name=name)


def write_mef(model: Model, results: Mapping[str, Input] | None = None) -> tuple[str, list[str]]:
    """The file, and what it could not carry, which it also holds as comments. `results` are the questions'."""
    writer = _Writer(model, results or {})
    writer.write()
    writer.explain()
    for place, note in enumerate(writer.notes):
        writer.root.insert(place, Comment(f" {re.sub('-(?=-)', '‑', clean(note))} "))
    indent(writer.root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(writer.root, "unicode")}\n', writer.notes
