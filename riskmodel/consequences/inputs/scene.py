"""The inputs of a model's consequences, as they were typed and as they are read."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from riskmodel.consequences.criteria import CRITERIA
from riskmodel.consequences.inputs.catalogue import SECTIONS, IdOf, Input, OneOf, Reading, takes
from riskmodel.consequences.physics.gases import GASES
from tabular import InputError
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

MAX_ENTRIES, MAX_ITEMS = 1_000, 50
SITE = "site"
_BUILT_IN: Mapping[str, Collection[str]] = {"gases": GASES, "criteria": CRITERIA}

Values = dict[str, Any]


@dataclass(frozen=True)
class Entry:
    """One gas, release, hazard or the like. These field names are part of the stored format.

    An input that holds several items has one on each line, and a pair is written "name: value".
    """

    section: str
    id: str
    inputs: tuple[tuple[str, str], ...] = ()

    def text(self, key: str) -> str:
        return dict(self.inputs).get(key, "")


Entries = tuple[Entry, ...]
Fault = tuple[Entry, str]


def by_id(entries: Entries) -> dict[str, Entry]:
    """With the site, which every model has."""
    return {SITE: Entry(SITE, SITE)} | {entry.id: entry for entry in entries}


def row_id(section: str, number: int) -> str:
    """No user's id holds a space."""
    return f"{section.removesuffix('s')} {number}"


def items(text: str, spec: Input) -> list[str]:
    """A comma also parts them, unless it is a decimal one or lies within what a case sets."""
    comma = "" if spec.each is str else r"|, (?=[^,:]+: )" if spec.each else "|, "
    between = r"[\s,;]+" if isinstance(spec.read, IdOf) and not spec.each else rf"[\n;]{comma}"
    return list(filter(None, map(str.strip, re.split(between, text))))


def pair(item: str) -> tuple[str, str]:
    name, _colon, value = item.partition(": " if ": " in item else ":")
    return name.strip(), value.strip()


def with_inputs(entries: Entries, changes: Iterable[tuple[str, str]]) -> Entries:
    """Each change is an input, named as RISER.pressure, and its new text."""
    found = by_id(entries)
    for name, text in changes:
        owner, _dot, key = name.rpartition(".")
        if owner not in found or key not in SECTIONS[found[owner].section].inputs:
            raise InputError(
                _("{name} is no input; name one as ID.key, such as site.humidity").format(name=quoted(name))
            )
        inputs = dict(found[owner].inputs) | {key: text}
        found[owner] = replace(found[owner], inputs=tuple(each for each in inputs.items() if each[1]))
    return tuple(entry for entry in found.values() if entry.inputs)


def without_outcomes(entries: Entries, gone: Collection[str]) -> Entries:
    """Their zones go too, and any hazard that follows no other outcome."""
    kept, lost = [], {name.casefold() for name in gone}
    for entry in entries:
        key = "outcomes" if entry.section == "hazards" else "outcome"
        named = items(entry.text(key), SECTIONS["hazards"].inputs["outcomes"])
        if (left := [name for name in named if name.casefold() not in lost]) == named:
            kept.append(entry)
        elif left:
            kept += with_inputs((entry,), [(f"{entry.id}.{key}", "\n".join(left))])
    return tuple(kept)


class Scene:
    """`scene[section][id]` holds an entry's values in SI units, with defaults, and None for what is not given.

    `model` holds the ids of the risk model's "outcomes", "events" and "nodes". An entry with faults is left out.
    """

    def __init__(self, entries: Entries, model: Mapping[str, Collection[str]]) -> None:
        self.entries, self.model = entries, model
        self.entry = by_id(entries)
        self.ids = {
            name: [*_BUILT_IN.get(name, ()), *(x.id for x in entries if x.section == name)] for name in SECTIONS
        }
        self.ids |= {name: list(ids) for name, ids in model.items()}
        self._values: dict[str, dict[str, Values]] = {name: {} for name in SECTIONS}
        self.faults = list(self._id_faults())
        for entry in self.entry.values() if not self.faults else ():
            values, causes = self._read(entry)
            self.faults += [(entry, cause) for cause in causes]
            self._values[entry.section] |= {} if causes else {entry.id: values}

    def __getitem__(self, section: str) -> dict[str, Values]:
        return self._values[section]

    @property
    def site(self) -> Values:
        return self[SITE][SITE]

    def label(self, name: str) -> str:
        return self.entry[name].text("label") or name

    def case(self, name: str) -> "Scene":
        """With the inputs that this case sets."""
        others = tuple(entry for entry in self.entries if entry.section != "cases")
        return Scene(with_inputs(others, self["cases"][name]["set"].items()), self.model)

    def _id_faults(self) -> Iterator[Fault]:
        if len(self.entries) > MAX_ENTRIES:
            yield (
                self.entries[MAX_ENTRIES],
                _("consequences can have at most {most:,} entries").format(most=MAX_ENTRIES),
            )
        for entry in self.entries[:MAX_ENTRIES]:
            if entry.section not in SECTIONS:
                yield (
                    entry,
                    _("{name} is not one of {names}").format(name=quoted(entry.section), names=listing(SECTIONS, 20)),
                )
            elif (
                self.entry[entry.id] is not entry
                or entry.id in _BUILT_IN.get(entry.section, ())
                or (entry.id == SITE) != (entry.section == SITE)
            ):
                other = self.entry[entry.id]
                cause = (
                    _("the id {name} is built in; choose another")
                    if other is entry
                    else _("the id {name} is already taken, in {section}")
                )
                yield entry, cause.format(name=quoted(entry.id), section=other.section)

    def _read(self, entry: Entry) -> tuple[Values, list[str]]:
        section, values, causes = SECTIONS[entry.section], {}, []
        model = entry.text("model").casefold()
        taken = dict(takes(section, model))
        for key, spec in taken.items():
            try:
                values[key] = self._value(spec, entry.text(key) or spec.default)
            except ValueError as error:
                causes.append(f"{key}: {error}")
        if not section.models or model in section.models:
            cause = _("{key}: this model takes no such input")
            causes += [cause.format(key=key) for key, _text in entry.inputs if key not in taken]
        return values, causes

    def _value(self, spec: Input, text: str) -> Any:
        parts = items(text, spec) if spec.is_list or spec.each else [text] * bool(text)
        if spec.is_needed and not parts:
            example = getattr(spec.read, "example", "") or listing(getattr(spec.read, "names", ()))
            raise ValueError(
                _("this is needed, such as {example}").format(example=example) if example else _("this is needed")
            )
        if len(parts) > MAX_ITEMS:
            raise ValueError(_("list at most {most}").format(most=MAX_ITEMS))
        if spec.each:
            if lone := [part for part in parts if not pair(part)[1]]:
                raise ValueError(_("{text} is not written as “name: value”").format(text=quoted(lone[0])))
            pairs = {self._one(spec.each, name): self._one(spec.read, value) for name, value in map(pair, parts)}
            if len(pairs) < len(parts):
                raise ValueError(_("a name is given twice"))
            return pairs
        found = [self._one(spec.read, part) for part in parts]
        return found if spec.is_list else found[0] if found else None

    def _one(self, read: Reading, text: str) -> Any:
        if not isinstance(read, IdOf):
            return read(text)
        if not self.ids[read.section]:
            raise ValueError(
                _("{name} is not known, since there are no {section} yet").format(
                    name=quoted(text), section=read.section
                )
            )
        return text if text in self.ids[read.section] else OneOf(tuple(self.ids[read.section]))(text)
