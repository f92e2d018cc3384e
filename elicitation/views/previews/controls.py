"""The fields with which a user says how a file is read, and the `Choices` that follow from them.

Only a field that was changed becomes a choice, so whatever the reader found by itself stays its own finding.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from django.http import QueryDict

from elicitation.views.previews.memory import KeptFile, Memory, Offer
from fuzzy.scales import CANNOT_JUDGE
from tabular import Choices, fold
from tabular.choices import BLANK, EACH_ROW
from tabular.text import clean

# Far below the number of fields that a request may have.
MOST_IN_SHEETS = 2_000
# A longer heading or answer would swell the page, which posts it back.
LONGEST_KEY = 300
# Stands for the scale from the user's own file, which has no place in `Choices`.
OWN_SCALE = "own"
# The rounds of a study share these, however many files hold them.
SHARED = ("scale", "meanings", "unit")

Options = Sequence[tuple[str, str]]
Widget = Literal["select", "radio", "checkbox", "text"]


@dataclass(frozen=True)
class Control:
    """`groups` holds its options under their titles, of which the first is usually ""."""

    name: str
    label: str
    widget: Widget
    chosen: Sequence[str]
    groups: Sequence[tuple[str, Options]] = ()
    hint: str = ""


@dataclass
class Controls:
    """Makes the controls for one file, and notes in the page's memory what each stands for."""

    memory: Memory
    file: KeptFile

    @property
    def choices(self) -> Choices:
        return self.file.source.choices

    @property
    def has_room(self) -> bool:
        return len(self.memory.offers) < MOST_IN_SHEETS

    def one(
        self,
        choice: str,
        label: str,
        shown: str,
        options: Options | Mapping[str, Options] = (),
        *,
        key: str = "",
        widget: Widget = "select",
        hint: str = "",
    ) -> Control:
        groups = options if isinstance(options, Mapping) else {"": options}
        name = self._name(choice, key, shown)
        return Control(name, label, widget, [shown], [each for each in groups.items() if each[1]], hint)

    def sheets(self, label: str, shown: Sequence[str], options: Options) -> Control:
        return Control(self._name("sheets", "", json.dumps(list(shown))), label, "checkbox", shown, [("", options)])

    def _name(self, choice: str, key: str, shown: str) -> str:
        self.memory.offers.append(Offer(self.file.id, choice, key, shown))
        return _name(len(self.memory.offers) - 1)


def _name(place: int) -> str:
    return f"preview-{place}"


def apply_changes(memory: Memory, posted: QueryDict) -> bool:
    """Give the files the choices that were made on the page, and say whether there were any."""
    # A new scale comes last, since it undoes the meanings that were given in the terms of the old one.
    changes = sorted(_changes(memory.offers, posted), key=lambda change: change[0].choice == "scale")
    fields = {file.id: file.field for file in memory.files}
    for offer, value in changes:
        for file in memory.files:
            if file.id == offer.file or (offer.choice in SHARED and file.field == fields.get(offer.file)):
                file.source = replace(file.source, choices=_changed(file.source.choices, offer, value, memory.scale))
    return bool(changes)


def _changes(offers: Iterable[Offer], posted: QueryDict) -> Iterator[tuple[Offer, str]]:
    for place, offer in enumerate(offers):
        if values := posted.getlist(_name(place)):
            value = json.dumps(values) if offer.choice == "sheets" else values[-1].strip()
            if value != offer.shown:
                yield offer, value


def _changed(choices: Choices, offer: Offer, value: str, offered_scale: str) -> Choices:
    match offer.choice:
        case "sheets":
            # On another sheet, the same numbers are other rows.
            return replace(choices.for_another_file(), sheets=tuple(json.loads(value)), header_row=None)
        case "header_row":
            return replace(choices, header_row=(int(value[:7]) or None) if value.isdecimal() else None)
        case "each_row" if value in EACH_ROW:
            return replace(choices, each_row=value)
        case "unit":
            return replace(choices, unit=clean(value)[:40])
        case "scale" if value:
            return with_scale(choices, "" if value == OWN_SCALE else value)
        case "columns" if value:
            return replace(choices, columns=_with(choices.columns, offer.key, value))
        case "rows" if value:
            return replace(choices, rows=_with(choices.rows, offer.key, value))
        case "meanings" if value:
            # A meaning is a term of the scale that was shown, so that scale must not be guessed afresh.
            scale = "" if offered_scale == OWN_SCALE else offered_scale
            return replace(choices, meanings=_with(choices.meanings, offer.key, value), scale=scale)
    return choices


def _with(said: Mapping[str, str], key: str, value: str) -> dict[str, str]:
    if not key:
        key, _equals, value = value.rpartition("=")
    return {name: each for name, each in said.items() if fold(name) != fold(key)} | {key: value}


def with_scale(choices: Choices, name: str) -> Choices:
    """Without the meanings that are terms of the scale before: “L” is low on one scale, and large on another."""
    kept = {text: meant for text, meant in choices.meanings.items() if meant in (BLANK, CANNOT_JUDGE)}
    return replace(choices, scale=name, meanings=kept)
