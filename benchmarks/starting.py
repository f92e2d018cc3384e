"""How long `tholos tree` takes on a small tree, start-up included: `python -m benchmarks.starting BASELINE`.

BASELINE is a folder that holds another checkout, as `git worktree add` makes it. The two run in turn, with their
bytecode cached, and the figures are medians.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.timing import print_machine

ROOT = Path(__file__).resolve().parents[1]
RUNS = 21
TABLES = {"gates.csv": "gate,type,inputs\nTOP,and,A B\n", "events.csv": "event,probability\nA,0.1\nB,0.2\n"}


def seconds(checkout: Path, files: list[Path]) -> float:
    variables = {x: y for x, y in os.environ.items() if x != "PYTHONDONTWRITEBYTECODE"} | {"PYTHONPATH": str(checkout)}
    command, start = [sys.executable, "-m", "tholos", "tree", *map(str, files)], time.perf_counter()
    subprocess.run(command, cwd=checkout, env=variables, check=True, capture_output=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    print_machine()
    print("| Model | Baseline | Today | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        tables = [Path(folder, name) for name in TABLES]
        for path in tables:
            path.write_text(TABLES[path.name])
        for name, files in (
            ("A model file", [ROOT / "examples/pressure-protection/model.yaml"]),
            ("Two tables", tables),
        ):
            pairs = [[seconds(each, files) for each in (Path(sys.argv[1]).resolve(), ROOT)] for _run in range(RUNS)]
            old, new = map(statistics.median, zip(*pairs, strict=True))
            print(f"| {name} | {old:.3f} s | {new:.3f} s | {new / old:.2f} |")
