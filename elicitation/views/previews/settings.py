"""The controls that concern a whole table: its sheets, its headings, its unit, its scale and its answers."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice

from django.utils.translation import gettext as _

from elicitation.forms.scales import built_in_scales
from elicitation.views.previews.controls import LONGEST_KEY, OWN_SCALE, Control, Controls, Options
from elicitation.views.previews.roles import holds_ratings
from fuzzy import SCALES, Scale
from fuzzy.opinion_scales import OPINION_SCALES
from fuzzy.scales import CANNOT_JUDGE
from tabular import Reading
from tabular.choices import BLANK, EACH_ROW
from tabular.reading.blocks import HEADER_WITHIN_ROWS
from tabular.sheet import UNCALCULATED, Sheet
from tabular.wording import quoted

MOST_MEANINGS = 60
# The tables whose reader heeds `Choices.unit`.
_MEASURED = ("estimates", "events")


@dataclass
class Settings:
    """`own_scale` is that of the user's file, if they gave one."""

    controls: Controls
    reading: Reading
    own_scale: Scale | None = None

    @property
    def scale_name(self) -> str:
        """Of the one in use. It is "" while that is open."""
        return self.controls.choices.scale or (OWN_SCALE if self.own_scale else self.reading.scale)

    @property
    def _scale(self) -> Scale | None:
        return self.own_scale if self.scale_name == OWN_SCALE else (SCALES | OPINION_SCALES).get(self.scale_name)

    def sheets(self, *, is_asked: bool = False) -> Control | None:
        names = [sheet.name for sheet in self.reading.sheets if sheet.rows and sheet.name]
        if len(names) < 2 and not (names and is_asked):
            return None
        read = {block.sheet.name for block in self.reading.blocks}
        unread = self.reading.unread
        options = [(name, f"{name} ({unread[name]})" if name in unread else name) for name in names]
        return self.controls.sheets(_("Sheets to read"), [] if is_asked else [x for x in names if x in read], options)

    def header_row(self, sheet: Sheet) -> Control:
        rows = islice((row for row, cells in enumerate(sheet.rows) if cells), HEADER_WITHIN_ROWS)
        words = _("Row {number}: {cells}")
        options = [
            (str(row + 1), words.format(number=row + 1, cells=quoted(", ".join(sheet.filled(row)[:9]))))
            for row in rows
            if UNCALCULATED not in sheet.rows[row]
        ]
        shown = str(self.controls.choices.header_row or "")
        return self.controls.one("header_row", _("Row with the headings"), shown, [("", _("Find it")), *options])

    def each_row(self, *, is_asked: bool = False) -> Control | None:
        if self.reading.each_row not in EACH_ROW and not is_asked:
            return None
        options = [("event", _("One event or question")), ("expert", _("One expert"))]
        shown = "" if is_asked else self.reading.each_row
        return self.controls.one("each_row", _("What each row is"), shown, options, widget="radio")

    def unit(self, *, is_asked: bool = False) -> Control | None:
        if not (is_asked or self.reading.table in _MEASURED or self.controls.choices.unit):
            return None
        hint = _(
            "For numbers whose heading gives none. Write % for percentages, “probability” for values from 0 to 1, "
            "or any other unit, such as “per year”."
        )
        return self.controls.one("unit", _("Unit of the numbers"), self.controls.choices.unit, widget="text", hint=hint)

    def scale(self, *, is_asked: bool = False) -> Control | None:
        """One that is asked for is not chosen yet, unless it is a guess that only lacks some answers' meanings."""
        if not holds_ratings(self.reading):
            return None
        shown = "" if is_asked and None not in self.reading.meanings.values() else self.scale_name
        first = [] if shown else [("", _("Choose a scale"))]
        first += [(OWN_SCALE, self.own_scale.wording)] if self.own_scale else []
        hint = _("The one that the experts saw. For a scale of your own, add its file under “Files and details”.")
        return self.controls.one("scale", _("Scale"), shown, {"": first} | built_in_scales(), hint=hint)

    def meanings(self, *, known: bool) -> Iterator[Control]:
        """One for each distinct answer that has a meaning, or for each that has none."""
        if not (scale := self._scale) or not self.reading.scale:
            return
        self.controls.memory.scale = self.scale_name
        # Labels, since a code such as L may mean the opposite on the scale of another round's file.
        labels = {term.code: term.label for term in scale.terms}
        terms = [(label, label) for label in labels.values()]
        terms += [(CANNOT_JUDGE, _("Cannot judge")), (BLANK, _("No answer"))]
        ranges = [
            (f"{a}..{b}", _("{low} to {high}").format(low=a, high=b)) for a, b in combinations(labels.values(), 2)
        ]
        order = {code: place for place, code in enumerate(labels)}
        answers = [
            (text, meant or "")
            for text, meant in self.reading.meanings.items()
            if (meant is not None) == known and len(text) <= LONGEST_KEY and UNCALCULATED not in text
        ]
        answers.sort(key=lambda answer: order.get(answer[1].partition("..")[0], len(order)))
        for text, meant in answers[:MOST_MEANINGS]:
            shown = "..".join(labels.get(code, code) for code in meant.split(".."))
            groups: dict[str, Options] = {"": terms if known else [("", _("Choose its meaning")), *terms]}
            if ".." in meant or not (known or self.scale_name in OPINION_SCALES):
                groups[_("A range")] = ranges
            yield self.controls.one("meanings", quoted(text), shown, groups, key=text)
