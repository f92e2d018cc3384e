"""The headings of the tables that hold a tree or its events."""

import re
from dataclasses import dataclass
from functools import lru_cache

from riskmodel.formats.typed.values import Quantity
from tabular import Layout, fold
from tabular.reading.layout import heading_key

_NUMBERED = re.compile(r"(?:(input|child|cause)(?:event|gate|id)?(?:\d{1,4}|[a-h])|(level|tier)\d{1,3})")
_ORDINAL_INPUT = re.compile(r"(?:first|second|third|fourth|fifth|\d{1,2}(?:st|nd|rd|th))(?:input|child)")
_QUANTITY = r"(?:p|q|prob\.?|probability|value|rate|failure rate|frequency)"
_BOUNDS = {"lower": r"lower|low|lowest|min\.?|minimum", "upper": r"upper|high|highest|max\.?|maximum"}
_BOUND_OF = {
    name: re.compile(rf"{_QUANTITY}[ _,-]*\(?(?:{words})(?: bound)?\)?|(?:{words})(?: bound)?[ _-]+{_QUANTITY}")
    for name, words in _BOUNDS.items()
}
# Headings that say the unit too.
_WITH_UNIT = {
    "pfd": ("probability", "per demand"),
    "pfdavg": ("probability", "per demand"),
    "probabilityoffailureondemand": ("probability", "per demand"),
    "annualprobability": ("probability", "per year"),
    "annualfrequency": ("rate", "per year"),
    "annualrate": ("rate", "per year"),
    "annualfailurerate": ("rate", "per year"),
    "fit": ("rate", "FIT"),
    "fpmh": ("rate", "FPMH"),
}
_BEFORE_UNIT = re.compile(r"(.+?)(?:[ ,]+in |[ ,_]+(?=per )| ?(?=/)|, )(.+)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class TreeLayout(Layout):
    """It also knows headings that follow a pattern: "Input 2", "Lower probability", "Failures per 10^6 h"."""

    __hash__ = object.__hash__

    def __eq__(self, other: object) -> bool:
        return self is other

    def name_of(self, heading: str) -> tuple[str, str]:
        return _name_of(self, heading) if len(heading) < 100 else ("", "")

    def is_key(self, text: str) -> bool:
        return super().is_key(text) or (text[:4].lower() == "tier" and self.name_of(text)[0] in self.keys)


@lru_cache(maxsize=1_000)
def _name_of(layout: TreeLayout, heading: str) -> tuple[str, str]:
    key = heading_key(heading)
    if (numbered := _NUMBERED.fullmatch(key)) and "inputs" in layout.columns:
        return "inputs" if numbered[1] else "level", ""
    if _ORDINAL_INPUT.fullmatch(key) and "inputs" in layout.columns:
        return "inputs", ""
    if key in _WITH_UNIT:
        return _WITH_UNIT[key]
    words, _bracket, unit = heading.replace("[", "(").rpartition("(")
    for text, its_unit in ((heading, ""), (words.strip(), unit.strip(")] "))):
        if bound := next((name for name, pattern in _BOUND_OF.items() if pattern.fullmatch(fold(text))), ""):
            return bound, its_unit
    if (named := Layout.name_of(layout, heading))[0] or not (parted := _BEFORE_UNIT.fullmatch(heading)):
        return named
    name = Layout.name_of(layout, parted[1])[0]
    return (name, parted[2]) if name in MEASURED else ("", "")


QUANTITIES: tuple[Quantity, ...] = ("probability", "value", "rate")
MEASURED = (*QUANTITIES, "lower", "upper")
_OF_EVENTS = {
    "event": ["event id", "basic event", "basic event id", "event code", "event no", "event number", "be", "be id"],
    "id": ["code", "node", "node id", "identifier", "symbol", "tag"],
    "label": ["name", "event name", "basic event name", "event label", "node name", "title"],
    "description": ["guidance", "event description", "basic event description"],
    "probability": [
        *("prob", "p", "q", "failure probability", "probability of failure", "probability of occurrence"),
        *("occurrence probability", "event probability", "probability value", "unavailability"),
    ],
    "value": ["likelihood", "mean", "best estimate", "point estimate", "point value", "most likely"],
    "rate": ["failure rate", "failures", "lambda", "λ", "failure rate λ", "frequency", "failure frequency"],
    "lower": ["low", "lowest", "min", "minimum", "lower bound", "lower limit"],
    "upper": ["high", "highest", "max", "maximum", "upper bound", "upper limit"],
    "unit": [],
    "on_demand": ["per demand"],
}
EVENTS = TreeLayout(
    "events",
    columns=_OF_EVENTS,
    required=[
        ["event"],
        *(["id", x] for x in (*MEASURED, "label", "description")),
        *(["label", x] for x in QUANTITIES),
    ],
    other_sheet_name="basic events",
    measured=MEASURED,
    own_units=MEASURED,
)

# Any of these may name a table's gates and events, and the first that it has does.
NAMES = ("gate", "id", "event", "label")
_OF_TREES = {
    **_OF_EVENTS,
    "event": [*_OF_EVENTS["event"], "intermediate event", "output", "output event"],
    "label": [*_OF_EVENTS["label"], "gate name", "gate label"],
    "lower": [each for each in _OF_EVENTS["lower"] if not each.startswith("min")],
    "gate": ["gate id", "gate no"],
    "type": ["gate type", "logic", "gate logic", "logic gate", "operator", "node type", "event type"],
    "inputs": ["input", "children", "child", "input event", "input id", "child id", "child event"],
    "parent": ["parent id", "parent gate", "parent event", "parent node", "feeds into", "input to"],
    "condition": ["inhibit condition"],
    "equation": ["expression", "boolean expression", "boolean equation"],
    "k": ["min", "minimum"],
    "dependence": ["dependency", "dependences", "dependencies", "correlation"],
}
GATES = TreeLayout(
    "gates",
    columns=_OF_TREES,
    required=[
        # In "Event, Gate, Inputs", the column "Gate" holds the types.
        *([x, y, z] for x in NAMES for y in ("type", "gate") for z in ("inputs", "parent") if x != y),
        *(["parent", x, "inputs"] for x in ("type", "gate")),
        *([x, "equation"] for x in NAMES),
    ],
    other_sheet_name="tree",
    measured=MEASURED,
    own_units=MEASURED,
)
# An outline with a header. Its names are indented by columns, or a column gives each one's depth.
OUTLINE = TreeLayout(
    "gates",
    columns={**_OF_TREES, "level": ["depth", "tier"]},
    required=[["level"], *([x, y] for x in NAMES for y in ("type", "gate") if x != y)],
    other_sheet_name="tree",
    measured=MEASURED,
    own_units=MEASURED,
)

# The columns whose loss would change a result without a word, so that a heading like one of them is asked about.
MISSPELT = {
    "events": Layout(
        "events",
        {"label": ["name"], "description": ["guidance"], "probability": [], "on_demand": ["per demand"]},
        [],
        unrelated=["demand", "demands"],
    ),
    "gates": Layout("gates", {"label": ["name"], **{x: _OF_TREES[x] for x in ("k", "dependence")}}, []),
}
