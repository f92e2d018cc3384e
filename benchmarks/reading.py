"""Reading a clean table of 200 experts and 1,000 events: `python -m benchmarks.reading BASELINE`.

BASELINE is a folder that holds the first release, as `git worktree add` makes it. Each side runs in a process of its
own, and the figures are CPU seconds.
"""

import csv
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from openpyxl import Workbook

from benchmarks.timing import print_machine

ROOT = Path(__file__).resolve().parents[1]
READING = """
import sys, time
from aggregation import methods
read, seconds = getattr(methods, sys.argv[1]), []
for _ in range(3):
    start = time.process_time()
    read(sys.argv[2])
    seconds.append(time.process_time() - start)
print(min(seconds))
"""


def tables() -> Iterator[tuple[str, str, list[list[str]]]]:
    draw, experts, events = random.Random(0), [f"E{n}" for n in range(200)], [f"X{n}" for n in range(1_000)]
    wide = [["event", *experts], *([x, *draw.choices(["VL", "L", "FL", "M", "FH", "H", "VH"], k=200)] for x in events)]
    long = [[row[0], expert, answer] for row in wide[1:] for expert, answer in zip(experts, row[1:], strict=True)]
    numbers = [[*row[:2], *(f"{x:.3g}" for x in sorted(draw.random() for _end in range(3)))] for row in long]
    yield "wide.csv", "read_ratings", wide
    yield "transposed.csv", "read_ratings", [["expert", *events], *map(list, list(zip(*wide, strict=True))[1:])]
    yield "long.csv", "read_ratings", [["event", "expert", "answer"], *long]
    yield "wide.xlsx", "read_ratings", wide
    yield "numbers.csv", "read_estimates", [["event", "expert", "lowest", "best", "highest"], *numbers]


def write(path: Path, rows: list[list[str]]) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            return csv.writer(file).writerows(rows)
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    return book.save(path)


def seconds(checkout: Path, reader: str, path: Path) -> float:
    command, variables = [sys.executable, "-c", READING, reader, str(path)], os.environ | {"PYTHONPATH": str(checkout)}
    return float(subprocess.run(command, cwd=checkout, env=variables, check=True, capture_output=True).stdout)


if __name__ == "__main__":
    print_machine()
    print("| File | Baseline | Today | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, reader, rows in tables():
            write(path := Path(folder, name), rows)
            old, new = (seconds(each, reader, path) for each in (Path(sys.argv[1]).resolve(), ROOT))
            print(f"| {name} | {old:.2f} s | {new:.2f} s | {new / old:.2f} |")
