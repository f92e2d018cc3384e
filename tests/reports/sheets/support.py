"""Models that are small enough to work out by hand, and a reader of their workbooks."""

import contextlib
import io
import json

import numpy as np
import pytest
from openpyxl import load_workbook

from tholos.cli import main

# TOP = 1 − (1 − A·B)(1 − C) = 0.01 + 0.99·A·B
TREE = """format: 1
kind: fault-tree
top: TOP
limit: 0.1
parameters: {strike: 0.01}
gates:
  TOP: {label: Release, type: or, inputs: [BOTH, C]}
  BOTH: {label: Both barriers fail, type: and, inputs: [A, B]}
events:
  A: {label: Tubing leaks, probability: "fuzzy(0.1, 0.2, 0.5)"}
  B: {label: Casing leaks, probability: "interval(0.2, 0.4)"}
  C: {label: Wellhead is struck, probability: strike}
"""

# TOP = 0.01 + RUST·COAT, CLOUD = 0.8·TOP, and FIRE = 0.2·0.5·TOP.
BOWTIE = """format: 1
kind: bow-tie
top_event: Gas escapes
time_basis: year
threats:
  DROP: {label: A load is dropped, frequency: 0.01}
  RUST: {label: The pipe rusts, category: Ageing, frequency: "fuzzy(0.1, 0.2, 0.4, 0.8)", barriers: [COAT]}
barriers:
  COAT: {label: Coating, probability: "fuzzy(0.05, 0.1, 0.2)", owner: Ida, last_checked: 2025-03-04}
  WALL: {label: Fire wall, probability: 0.5}
forks:
  IGNITION:
    label: Ignition
    branches:
      - {label: "Yes", probability: 0.2, then: FIRE}
      - {label: "No", then: CLOUD}
outcomes:
  FIRE: {label: The fire spreads, barriers: [WALL], severity: {safety: Major}}
  CLOUD: {label: The gas disperses, severity: {safety: Minor}}
"""

# The means are A (0.04, 0.12, 0.18) and B (0.04, 0.08, 0.13). Only E3 puts A above B.
ESTIMATES = """event,expert,lowest,best,highest
B,E1,0.05,0.10,0.20
B,E2,0.04,0.08,0.10
B,E3,0.03,0.06,0.09
A,E1,0.01,0.02,0.04
A,E2,0.02,0.04,0.10
A,E3,0.09,0.30,0.40
"""
EITHER = "gate,type,inputs\nTOP,or,A B\n"


class Run:
    """What a command printed, and the workbook that it wrote. Each keyword names a file, with "_" for its dot."""

    def __init__(self, folder, command, **files):
        for name, text in files.items():
            (folder / name.replace("_", ".")).write_text(text, "utf-8")
        with contextlib.chdir(folder), contextlib.redirect_stdout(printed := io.StringIO()):
            assert main([*command.split(), "-o", "out.xlsx"]) == 0
        self.lines = [" ".join(line.split()) for line in printed.getvalue().splitlines()]
        self.book = load_workbook(folder / "out.xlsx")
        self.sheets = {sheet.title: list(sheet.values) for sheet in self.book}

    @property
    def document(self):
        """What it printed with `--format json`."""
        return json.loads(" ".join(self.lines))

    def columns(self, title, *headings):
        """The rows beneath the header, with just these columns."""
        header, *rows = self.sheets[title]
        return [tuple(row[header.index(heading)] for heading in headings) for row in rows]

    def facts(self, title, *names):
        return tuple(map(dict(self.sheets[title]).__getitem__, names))

    def lines_after(self, header, count):
        """The first rows of the printed table whose header begins so."""
        start = next(number for number, line in enumerate(self.lines) if line.startswith(header)) + 2
        return self.lines[start : start + count]


def about(*rows, rel=1e-9):
    """Rows of numbers and texts, to compare with a sheet's."""
    return [tuple(pytest.approx(x, rel=rel, abs=1e-15) if isinstance(x, float) else x for x in row) for row in rows]


def drawn(a, b, c, d, seed=0):
    """Draws from a fuzzy number as the manual defines them: a random α, and then a uniform value in that cut."""
    random = np.random.default_rng(seed)
    alphas = random.random(200_000)
    return random.uniform(a + alphas * (b - a), d - alphas * (d - c))


def spread_of(draws):
    return np.array([*np.quantile(draws, [0.05, 0.5, 0.95]), draws.mean()])
