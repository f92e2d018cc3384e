"""Reading fault trees in the Open-PSA Model Exchange Format. Whatever is not listed here is refused by name."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from statistics import NormalDist
from typing import Any

from riskmodel.engine import BasicEvent, CommonCause, Expression, Gate, Parameter
from riskmodel.engine.fault_tree.expressions import Value, operation
from riskmodel.engine.fault_tree.structure import GateType, Part, id_fault
from riskmodel.formats.open_psa.elements import Element
from tabular import Problem
from tabular.flags import parse_flag
from tabular.text import clean
from tabular.wording import gettext as _
from tabular.wording import quoted

OPERATORS = {"add": "+", "sub": "-", "mul": "*", "div": "/"}
# Each function's name here, and how many arguments it has in the one form that is read.
FUNCTIONS = {
    "exponential": ("exponential", 2),
    "GLM": ("glm", 4),
    "periodic-test": ("periodic_test", 4),
    "lognormal-deviate": ("lognormal", 3),
    "normal-deviate": ("normal", 2),
    "uniform-deviate": ("uniform", 2),
    "beta-deviate": ("beta", 2),
    "gamma-deviate": ("gamma", 2),
    "min": ("min", 2),
    "max": ("max", 2),
}
_LOGIC: dict[str, GateType] = {"and": "and", "or": "or", "atleast": "atleast", "not": "not", "xor": "xor"}
_EVENTS = ("gate", "basic-event", "house-event")
_DEFINITIONS = {f"define-{kind}": kind for kind in (*_EVENTS, "parameter", "CCF-group")}
REMARKS = ("label", "attributes")
ON_DEMAND = "on-demand"  # the name of the attribute that marks an event as per demand
OWN_ID = "tholos-id"  # the type of a fault tree's attribute that gives a name's id, since a name cannot hold a space


class Refusal(Exception):
    def __init__(self, element: Element, cause: str) -> None:
        self.problem = element.problem(cause)


def unsupported(element: Element, form: str = "") -> Refusal:
    return Refusal(element, _("Tholos does not read <{construct}>{form}").format(construct=element.tag, form=form))


@dataclass(frozen=True)
class _Definition:
    """`scope` is the path of the containers around it. A private one's id is its path within its fault tree."""

    kind: str
    id: str
    element: Element
    scope: tuple[str, ...]


class Reader:
    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self.definitions: list[_Definition] = []
        self.by_path: dict[tuple[bool, str], _Definition] = {}
        self.ids: set[tuple[bool, str]] = set()
        self.parts: dict[str, list[Any]] = {"gates": [], "events": [], "parameters": [], "common_causes": []}
        self.places: dict[int, Element] = {}
        self.event_trees: list[Element] = []
        self.own_ids: dict[str, str] = {}
        self.title = ""

    @contextlib.contextmanager
    def at(self, element: Element) -> Iterator[None]:
        try:
            yield
        except Refusal as fault:
            self.problems.append(fault.problem)
        except (ValueError, OverflowError) as error:
            self.problems.append(element.problem(str(error)))

    def declare(self, container: Element, scope: tuple[str, ...] = (), private: bool = False) -> None:
        for element in container.children:
            with self.at(element):
                role = element.attributes.get("role")
                hidden = private if role is None else role == "private"
                if element.tag in _DEFINITIONS:
                    self._declare(_DEFINITIONS[element.tag], element, scope, hidden)
                    for members in element.children if element.tag == "define-CCF-group" else ():
                        for member in members.children if members.tag == "members" else ():
                            self._declare("member", member, scope, hidden)
                elif element.tag in ("define-fault-tree", "define-component"):
                    self.title = self.title or label_of(element) or name_of(element)
                    self.own_ids |= {
                        x.get("name", ""): x.get("value", "") for x in _attributes(element) if x.get("type") == OWN_ID
                    }
                    self.declare(element, (*scope, name_of(element)), hidden)
                elif element.tag in ("define-initiating-event", "define-event-tree") and not scope:
                    self.event_trees.append(element)
                elif element.tag == "model-data":
                    self.declare(element)
                elif element.tag not in REMARKS:
                    raise unsupported(element)

    def _declare(self, kind: str, element: Element, scope: tuple[str, ...], private: bool) -> None:
        name, is_parameter = name_of(element), kind == "parameter"
        paths = {".".join((*scope, name)), *([] if private and scope else [name])}
        if earlier := next((self.by_path[is_parameter, x] for x in paths if (is_parameter, x) in self.by_path), None):
            raise Refusal(
                element, _("{name} is already defined at {place}").format(name=name, place=earlier.element.place)
            )
        wanted = ".".join((*scope[len(scope) > 1 :], name)) if private else self.own_ids.get(name, name)
        own = self.fresh(wanted, is_parameter)
        self.definitions.append(_Definition(kind, own, element, scope))
        self.by_path.update(((is_parameter, path), self.definitions[-1]) for path in paths)

    def fresh(self, wanted: str, is_parameter: bool = False) -> str:
        name, number = wanted, 1
        while (is_parameter, name) in self.ids:
            name = f"{wanted}~{(number := number + 1)}"
        if fault := id_fault(name):
            raise ValueError(fault)
        self.ids.add((is_parameter, name))
        return name

    def resolve(self, reference: Element, scope: tuple[str, ...]) -> str:
        """A name means the one in the same container first, and otherwise a public one or a whole path."""
        name, kind = name_of(reference), reference.attributes.get("type", reference.tag)
        for path in (".".join((*scope, name)), name):
            found = self.by_path.get((kind == "parameter", path))
            if found and (
                found.kind.replace("member", "basic-event") == kind or (kind == "event" and found.kind != "CCF-group")
            ):
                return found.id
        raise Refusal(reference, _("no file defines the {kind} {name}").format(kind=kind, name=quoted(name)))

    def add(self, section: str, part: Part, element: Element) -> None:
        self.parts[section].append(part)
        self.places[id(part)] = element

    def define(self, definition: _Definition) -> None:
        element, name, scope = definition.element, definition.id, definition.scope
        body = [child for child in element.children if child.tag not in REMARKS]
        if definition.kind == "member":
            return
        if definition.kind == "CCF-group":
            return self.common_cause(definition, body)
        if len(body) > 1 or (not body and definition.kind in ("gate", "parameter")):
            raise Refusal(element, _("{name} needs exactly one formula or value").format(name=name))
        if definition.kind == "gate":
            self.gate(name, label_of(element), body[0], scope, name)
        elif definition.kind == "parameter":
            _check_unit(element)
            self.add("parameters", Parameter(name, self.value(body[0], scope)), element)
        elif definition.kind == "house-event":
            self.add("events", BasicEvent(name, label_of(element), state=bool(body) and _state(body[0])), element)
        else:
            value = self.value(body[0], scope) if body else None
            self.add(
                "events", BasicEvent(name, label_of(element), value=value, on_demand=_is_on_demand(element)), element
            )
        return None

    def gate(self, name: str, label: str, formula: Element, scope: tuple[str, ...], owner: str) -> None:
        """A formula within a formula becomes a gate of its own."""
        inputs = []
        for each in formula.children if formula.tag in _LOGIC else [formula]:
            if each.tag in (*_EVENTS, "event"):
                inputs.append(self.resolve(each, scope))
            elif each.tag == "constant":
                inputs.append(self.fresh(f"{owner[:90]}~"))
                self.add("events", BasicEvent(inputs[-1], state=_state(each)), each)
            elif each.tag in _LOGIC:
                inputs.append(self.fresh(f"{owner[:85]}~{each.tag}"))
                self.gate(inputs[-1], "", each, scope, owner)
            else:
                raise unsupported(each)
        minimum = formula.attributes.get("min", "").strip()
        if formula.tag == "atleast" and not minimum.isdecimal():
            raise Refusal(formula, _("<atleast> needs a whole number as its “min”"))
        count = int(minimum) if formula.tag == "atleast" else None
        self.add("gates", Gate(name, _LOGIC.get(formula.tag, "or"), tuple(inputs), label, count), formula)

    def value(self, element: Element, scope: tuple[str, ...]) -> Value:
        if element.tag in ("float", "int"):
            try:
                if math.isfinite(number := float(text := element.attributes.get("value", ""))):
                    return number
            except ValueError:
                pass
            raise Refusal(element, _("{text} is not a number").format(text=quoted(text)))
        if element.tag == "parameter":
            _check_unit(element)
            return Expression("parameter", name=self.resolve(element, scope))
        if element.tag == "system-mission-time" and element.attributes.get("unit", "hours") == "hours":
            return Expression("mission_time")
        if element.tag not in OPERATORS and element.tag not in FUNCTIONS:
            raise unsupported(element)
        arguments = [self.value(child, scope) for child in element.children]
        if element.tag in OPERATORS and arguments:
            return reduce(lambda left, right: operation(OPERATORS[element.tag], left, right), arguments)
        kind, count = FUNCTIONS.get(element.tag, ("", -1))
        if (
            kind == "lognormal"
            and len(numbers := [x for x in arguments if isinstance(x, float)]) == len(arguments) == 2
        ):
            mu, sigma = numbers
            return Expression(kind, (math.exp(mu + sigma**2 / 2), math.exp(sigma * NormalDist().inv_cdf(0.95))))
        if len(arguments) != count:
            raise unsupported(element, _(" with {count} arguments").format(count=len(arguments)))
        return Expression(kind, tuple(arguments))

    def common_cause(self, group: _Definition, body: list[Element]) -> None:
        element, scope = group.element, group.scope
        if (model := element.attributes.get("model")) != "beta-factor":
            raise unsupported(
                element, _(" with the model {model}, only with beta-factor").format(model=quoted(model or ""))
            )
        if [child.tag for child in body] not in (["members", "distribution", x] for x in ("factor", "factors")):
            raise Refusal(element, _("a common cause group holds <members>, <distribution> and <factor>"))
        factors = body[2].children if body[2].tag == "factors" else body[2:]
        if len(factors) != 1 or len(factors[0].children) != 1 or len(body[1].children) != 1:
            raise Refusal(element, _("a beta-factor group has one distribution and one factor"))
        total, beta = (self.value(each.children[0], scope) for each in (body[1], factors[0]))
        if not isinstance(beta, float):
            raise unsupported(factors[0], _(" unless it is a plain number"))
        if isinstance(total, Expression) and total.kind != "parameter":
            self.add("parameters", Parameter(shared := self.fresh(group.id, True), total), body[1])
            total = Expression("parameter", name=shared)
        members = tuple(self.resolve(member, scope) for member in body[0].children)
        for member in members:
            self.add("events", BasicEvent(member, value=total, on_demand=_is_on_demand(element)), element)
        self.add("common_causes", CommonCause(group.id, members, beta), element)


def name_of(element: Element) -> str:
    if not (name := element.attributes.get("name", "").strip()):
        raise Refusal(element, _("<{construct}> has no name").format(construct=element.tag))
    return name


def _check_unit(element: Element) -> None:
    if element.attributes.get("unit") in ("years", "years-1", "fit"):
        raise unsupported(element, _(" in other units than hours"))


def label_of(element: Element) -> str:
    return next((clean(child.text) for child in element.children if child.tag == "label"), "")


def _attributes(element: Element) -> Iterator[dict[str, str]]:
    return (each.attributes for child in element.children if child.tag == "attributes" for each in child.children)


def _is_on_demand(element: Element) -> bool:
    return any(parse_flag(each.get("value", "")) for each in _attributes(element) if each.get("name") == ON_DEMAND)


def _state(element: Element) -> bool:
    if element.tag != "constant" or (value := element.attributes.get("value")) not in ("true", "false", "1", "0"):
        raise Refusal(element, _("a <constant> with the value true or false is expected here"))
    return value in ("true", "1")
