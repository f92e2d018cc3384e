"""A clean table of ratings, and the same table as somebody might have typed it."""

import csv
import io
import random
import statistics
from dataclasses import dataclass, field
from decimal import Decimal

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell

from tabular import Source

WORDS = {
    "VL": "Very low",
    "L": "Low",
    "FL": "Fairly low",
    "M": "Medium",
    "FH": "Fairly high",
    "H": "High",
    "VH": "Very high",
}
DIGITS = {"1": "Very low", "2": "Low", "3": "Medium", "4": "High", "5": "Very high"}
PEOPLE = ["Ana Silva", "Bo", "Max", "SD", "Chidi Okafor", "J. Page", "Li Wei", "Eve"]
THINGS = ["LEAK", "SEAL", "Valve sticks", "Erosion", "Pump", "Cost", "Third party", "Mode switch fails", "CRACK"]


@dataclass
class Clean:
    scale: str
    events: list
    experts: list
    answers: list
    weights: list

    @property
    def terms(self):
        return WORDS if self.scale == "common-7" else DIGITS


def clean(rng):
    scale, size, panel = rng.choice(["common-7", "five-point"]), rng.randint(3, 9), rng.randint(3, 7)
    events = rng.choice(
        [[f"{stem}{n + 1}" for n in range(size)] for stem in ("X", "BE ", "Q")] + [rng.sample(THINGS, size)]
    )
    experts = rng.choice(
        [[f"{stem}{n + 1}" for n in range(panel)] for stem in ("E", "Expert ")] + [rng.sample(PEOPLE, panel)]
    )
    table = Clean(scale, events, experts, [], [rng.randint(1, 40) / 40 for _ in experts] if rng.random() < 0.3 else [])
    table.answers = [[rng.choice(list(table.terms)) for _ in experts] for _ in events]
    if rng.random() < 0.3:
        table.answers[rng.randrange(size)][rng.randrange(panel)] = ""
    return table


@dataclass
class Grid:
    header: list
    body: list
    above: list = field(default_factory=list)

    def add_column(self, place, heading, cells):
        self.header.insert(place, heading)
        for row, cell in zip(self.body, cells, strict=True):
            row.insert(place, cell)

    @property
    def rows(self):
        return [*self.above, self.header, *self.body]


class Dresser:
    """`habits` names those that were drawn. Experts are `renamed` where the layout hides them behind pseudonyms."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.table, self.habits, self.renamed = clean(self.rng), [], False
        style = self.pick("answers", "{code}", "{code}", "{label}", "{label} ({code})", "{code} - {label}")
        self.shown = {code: style.format(code=code, label=label) for code, label in self.table.terms.items()} | {"": ""}
        layout = self.pick("layout", "wide", "wide", "transposed", "long", "by_sheet", "survey")
        self.sheets = getattr(self, layout)()
        if not self.table.weights and layout != "survey" and self.has("table of weights"):
            self.add_table_of_weights()

    def add_table_of_weights(self):
        self.table.weights = self.rng.sample(range(1, 40), len(self.table.experts))
        pairs = list(zip(self.table.experts, map(str, self.table.weights), strict=True))
        rows = [["Expert", "Weight"], *map(list, self.rng.sample(pairs, len(pairs)))]
        rows = list(map(list, zip(*rows, strict=True))) if self.has("lying") else rows
        if self.has("on a sheet", 0.5):
            self.sheets["Our panel"] = rows
        else:
            list(self.sheets.values())[-1].extend([[], *rows])

    def has(self, habit, chance=0.25):
        if drawn := self.rng.random() < chance:
            self.habits.append(habit)
        return drawn

    def pick(self, what, *options):
        self.habits.append(f"{what}={(option := self.rng.choice(options))}")
        return option

    def said(self, answers):
        return [self.shown[code] for code in answers]

    def other_round(self, count):
        return self.said(self.rng.choices(list(self.table.terms), k=count))

    def summary(self, name, answers):
        codes = list(self.table.terms)
        places = [codes.index(code) + 1 for code in answers if code]
        if name in ("Median", "Mediaan", "Mode", "Consensus", "Min", "Max"):
            found = {"Mode": statistics.mode, "Min": min, "Max": max}.get(name, statistics.median_low)(places)
            return self.shown[codes[found - 1]]
        return str(
            len(places)
            if name == "N"
            else round((statistics.pstdev if name == "Std dev" else statistics.mean)(places), 2)
        )

    def summaries(self):
        return self.pick(
            "summaries",
            [],
            [],
            ["Median"],
            ["Mean", "Std dev"],
            ["Mode", "N"],
            ["Consensus"],
            ["Average", "Median", "Max"],
            ["Mediaan"],
            ["Mittelwert", "Min", "Max"],
        )

    def wide(self):
        table, has = self.table, self.has
        grid = Grid(
            [self.pick("key", "Event", "Basic events", "Item", "Hazard", "Event ID"), *table.experts],
            [[x, *self.said(y)] for x, y in zip(table.events, table.answers, strict=True)],
        )
        earlier = self.pick("earlier", None, None, None, "headings", "groups", "block", "sheet")
        before = Grid(list(grid.header), [[x, *self.other_round(len(table.experts))] for x in table.events])
        if earlier in ("headings", "groups"):
            table.weights = []
            count = len(table.experts)
            grid.header[1:] = [f"{x} R{n}" if earlier == "headings" else x for n in (1, 2) for x in table.experts]
            grid.body = [old + new[1:] for old, new in zip(before.body, grid.body, strict=True)]
            if earlier == "groups":
                grid.above = [["", "Round 1", *[""] * (count - 1), "Round 2"]]
                return {"Data": self.framed(grid.rows)}
        else:
            for name in (x for x in self.summaries() if x not in table.experts):
                grid.add_column(len(grid.header), name, [self.summary(name, row) for row in table.answers])
        count = len(grid.body)
        if has("category"):
            grid.add_column(1, "Category", self.rng.choices(["Corrosion", "Human error"], k=count))
        if has("description"):
            grid.add_column(1, "Description", [f"What happens in case {n}" for n in range(count)])
        if has("remarks"):
            grid.add_column(
                len(grid.header), self.rng.choice(["Remarks", "Why"]), ["see the minutes of May", *[""] * (count - 1)]
            )
        if has("dates"):
            grid.add_column(len(grid.header), "Checked", ["2026-03-01 00:00:00"] * count)
        if has("numbers"):
            grid.add_column(0, self.rng.choice(["No.", "#", "Pos", ""]), map(str, range(1, count + 1)))
        if table.weights:
            given = dict(zip(table.experts, table.weights, strict=True))
            row = [str(given.get(x, "Weight" if x == before.header[0] else "")) for x in grid.header]
            grid.body.insert(self.pick("weights at", 0, count), row)
        elif has("two blocks"):
            grid.body[2:2] = [[], *[["Second part:"]] * has("block title", 0.5), list(grid.header)]
        elif has("spacer"):
            grid.body.insert(2, [])
        elif has("note amid"):
            grid.body[2:2] = [*[[]] * has("gap", 0.5), ["Note: these were rated after lunch"]]
        if earlier == "sheet":
            return {"Round 1": before.rows, "Round 2": self.framed(grid.rows)}
        return {
            "Data": self.framed(
                [["Round 1"], *before.rows, [], ["Round 2"], *grid.rows] if earlier == "block" else grid.rows
            )
        }

    def transposed(self):
        table, by_expert = self.table, list(zip(*self.table.answers, strict=True))
        grid = Grid(
            [self.pick("key", "Expert", "Participant"), *table.events],
            [[x, *self.said(y)] for x, y in zip(table.experts, by_expert, strict=True)],
        )
        count = len(grid.body)
        if table.weights:
            grid.add_column(self.pick("weights at", 1, len(grid.header)), "Weight", map(str, table.weights))
        if self.has("group"):
            grid.add_column(1, "Group", self.rng.choices(["Operators", "Regulators"], k=count))
        if self.has("experience"):
            grid.add_column(1, "Years of experience", [str(self.rng.randint(1, 9)) for _ in range(count)])
        if self.has("status"):
            grid.add_column(len(grid.header), self.rng.choice(["round_1_complete", "Status"]), ["2"] * count)
        if self.has("numbers"):
            grid.add_column(0, "No.", map(str, range(1, count + 1)))
        names = [x for x in self.summaries() if x not in table.experts]
        grid.body += [[]] * (bool(names) and self.has("gap", 0.5))
        for name in names:
            found = {event: self.summary(name, row) for event, row in zip(table.events, table.answers, strict=True)}
            grid.body.append([found.get(x, name if x in ("Expert", "Participant") else "") for x in grid.header])
        return {"Data": self.framed(grid.rows)}

    def long(self):
        table, blanks = self.table, self.has("event written once")
        grid = Grid(["Event", "Expert", self.pick("answer", "Answer", "Rating", "Their view")], [])
        for event, answers in zip(table.events, table.answers, strict=True):
            grid.body += [
                ["" if blanks and n else event, x, self.shown[y]]
                for n, (x, y) in enumerate(zip(table.experts, answers, strict=True))
            ]
        if table.weights:
            grid.add_column(2, "Weight", list(map(str, table.weights)) * len(table.events))
        if self.has("numbers"):
            grid.add_column(0, "No.", map(str, range(1, len(grid.body) + 1)))
        elif self.has("summary row") and not table.weights:
            grid.body.insert(len(table.experts), [table.events[0], "Median", self.summary("Median", table.answers[0])])
        return {"Data": self.framed(grid.rows)}

    def by_sheet(self):
        table, heading = self.table, self.pick("answer", "Rating", "Your answer", "Likelihood")
        table.weights, found = [], {"Read me": [["Please rate each event."]]} if self.has("cover") else {}
        for expert, answers in zip(table.experts, zip(*table.answers, strict=True), strict=True):
            found[expert] = [["Event", heading], *zip(table.events, self.said(answers), strict=True)]
        if self.has("summary sheet"):
            found["Median"] = [
                ["Event", heading],
                *([x, self.summary("Median", y)] for x, y in zip(table.events, table.answers, strict=True)),
            ]
        return {
            name: self.framed(rows) if name != "Read me" and self.rng.random() < 0.5 else rows
            for name, rows in found.items()
        }

    def survey(self):
        table, self.renamed, count = self.table, True, len(self.table.experts)
        table.weights, wording = [], self.pick("wording", "{}", "How likely is it? [{}]", "How likely is it? - {}")
        grid = Grid(list(map(wording.format, table.events)), [self.said(x) for x in zip(*table.answers, strict=True)])
        for heading, cells in (
            ("Any comments on these?", ["Low", "I would want to see the data first", *[""] * (count - 2)]),
            ("In which sector do you work?", self.rng.choices(["Gas", "Research"], k=count)),
            ("Do you agree to take part?", ["Yes"] * count),
        ):
            if self.has(heading):
                grid.add_column(self.rng.randint(0, len(grid.header)), heading, cells)
        for heading, cells in (
            ("Your name", table.experts),
            ("Email", [f"p{n}@example.org" for n in range(count)]),
            ("IP Address", [f"192.0.2.{n}" for n in range(count)]),
            ("Last page", ["3"] * count),
            ("Finished", ["1"] * count),
            ("ID", [str(n + 1) for n in range(count)]),
        ):
            if self.has(heading, 0.5):
                grid.add_column(0, heading, cells)
        grid.add_column(
            0, self.pick("time", "Timestamp", "Zeitstempel"), [f"2026-03-0{n + 1} 10:00:00" for n in range(count)]
        )
        return {"Data": grid.rows}

    def framed(self, rows):
        rows, terms = [list(row) for row in rows], list(self.table.terms.items())
        legend = self.pick("legend", None, None, None, "titled", "bare", "line", "beside")
        if legend == "beside":
            width = max(map(len, rows)) + 1
            start = max(index for index, row in enumerate(rows) if len(row) > 1 and index < 2)
            for index, entry in enumerate([("Legend",), *terms], start=start):
                rows += [[]] * (index + 1 - len(rows))
                rows[index] = [*rows[index], *[""] * (width - len(rows[index])), *entry]
        elif legend == "line":
            rows += [[], [", ".join(f"{code} = {label}" for code, label in terms)]]
        elif legend:
            rows += [[], *[["Legend"]] * (legend == "titled"), *map(list, terms)]
        if self.has("source"):
            rows += [*[[]] * self.has("gap", 0.5), ["Source: workshop of 3 May 2026"]]
        if self.has("title"):
            rows = [["Hydrogen storage: the panel's ratings"], *[["Date:", "3 May"]] * self.has("date", 0.5), [], *rows]
        return [["", *row] for row in rows] if self.has("margin", 0.15) else rows

    def source(self):
        if len(self.sheets) == 1 and (separator := self.pick("file", ",", ";", "\t", None)):
            csv.writer(text := io.StringIO(), delimiter=separator).writerows(*self.sheets.values())
            return Source("dressed.csv", text.getvalue().encode())
        return Source("dressed.xlsx", workbook_of(self.sheets))


class NumbersDresser(Dresser):
    """The same for probabilities. `answers` is by event and expert, and `unit` is what the user would have to say."""

    def __init__(self, seed):
        self.rng, self.habits, self.unit = random.Random(seed), [], ""
        table = clean(self.rng)
        self.events, self.experts = table.events, table.experts
        self.answers = {
            (event, expert): [Decimal(x).scaleb(-4) for x in sorted(self.rng.sample(range(1, 99), 3))]
            for event in self.events
            for expert in self.experts
        }
        self.where = self.pick("unit in", "nothing", "cells", "headings", "row", "column", "title", "note")
        units = {"%": 2} if self.where in ("cells", "row") else {"%": 2, "percent": 2, "x 1e-3": 3, "per million": 6}
        self.said = "" if self.where == "nothing" else self.pick("unit", *units)
        self.power, self.is_formatted = units.get(self.said, 0), self.has("formatted cells", 0.4)
        self.ends = self.pick(
            "ends", ["lowest", "best", "highest"], ["Min", "Most likely", "Max"], ["P5", "P50", "P95"]
        )
        self.sheets = getattr(self, self.pick("layout", "long", "long", "side_by_side", "by_sheet"))()

    def numbers(self, event, expert):
        """A cell with its own percent sign may stand anywhere, whatever the unit of the others."""
        has_sign = self.where == "cells" or (self.power == 2 and self.is_formatted and self.rng.random() < 0.5)
        return [f"{x.scaleb(self.power):f}" + "%" * has_sign for x in self.answers[event, expert]]

    def dressed(self, keys, groups, body):
        """`groups` head the repeated columns. There is one with no name if they do not repeat."""
        ends = [f"{end} ({self.said})" if self.where == "headings" else end for end in self.ends] * len(groups)
        grid = Grid([*keys, *ends], body)
        if any(groups):
            grid.above = [["" for _key in keys] + [cell for name in groups for cell in (name, "", "")]]
        if self.where == "column":
            grid.add_column(len(keys), "Unit", [self.said] * len(body))
            grid.above = [["", *row] for row in grid.above]
        if self.where == "row":
            grid.body.insert(0, [""] * len(keys) + ["(%)"] * len(ends))
        if self.where in ("title", "note"):
            self.unit, line = self.said, [f"Note: all values are {self.said}"]
            return [line, [], *grid.rows] if self.where == "title" else [*grid.rows, [], line]
        return grid.rows

    def long(self):
        once, summaries = self.has("event written once"), self.pick("summaries", [], ["Mean"], ["Median", "Min"])
        body = []
        for event in self.events:
            body += [["" if once and n else event, x, *self.numbers(event, x)] for n, x in enumerate(self.experts)]
            body += [[event, name, *self.numbers(event, self.experts[0])] for name in summaries]
        return {"Data": self.dressed(["Event", "Expert"], [""], body)}

    def side_by_side(self):
        body = [[event, *(cell for x in self.experts for cell in self.numbers(event, x))] for event in self.events]
        return {"Data": self.dressed(["Event"], self.experts, body)}

    def by_sheet(self):
        tables = ([[event, *self.numbers(event, x)] for event in self.events] for x in self.experts)
        return {x: self.dressed(["Event"], [""], body) for x, body in zip(self.experts, tables, strict=True)}


def _cell(sheet, text):
    """A number is stored as one, and a percentage as a fraction with that format."""
    digits = text.removesuffix("%")
    if not digits.replace(".", "", 1).isdecimal():
        return text or None
    if digits == text:
        return float(text)
    cell = WriteOnlyCell(sheet, float(Decimal(digits) / 100))
    cell.number_format = "0.00%"
    return cell


def workbook_of(sheets):
    book = Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([_cell(sheet, text) for text in row])
    book.save(content := io.BytesIO())
    return content.getvalue()


def typed(table):
    """A text file whose rows end at " / ", or a workbook from a mapping of such texts by sheet."""
    if isinstance(table, str):
        return Source("table.csv", table.replace(" / ", "\n").encode())
    sheets = {name: [row.split(",") for row in text.split(" / ")] for name, text in table.items()}
    return Source("book.xlsx", workbook_of(sheets))
