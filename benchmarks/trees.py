"""The Aralia trees, beside Debian's scram: `python -m benchmarks.trees [exact] [samples] [fuzzy] [nus9601]`."""

import csv
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks.timing import print_machine, reference, timed
from riskmodel.engine import Expression, OverBudget, Solution, solve
from riskmodel.formats import read_model

PATIENCE = 30
SAMPLES = 10_000
_VALUE = re.compile(r'<float value="([^"]+)"/>')


def trees() -> Iterator[Path]:
    with (reference("aralia") / "expected.csv").open() as file:
        yield from (reference("aralia") / f"{row['tree']}.xml" for row in csv.DictReader(file) if row["probability"])


def scram(path: Path, *options: str, patience: int = PATIENCE) -> tuple[float, str] | None:
    """The seconds that it took and its report, or None if it did not finish."""
    command = ["scram", "--bdd", "--probability", "true", "-l", "1", *options, str(path)]
    try:
        seconds, done = timed(
            partial(subprocess.run, command, capture_output=True, text=True, check=True, timeout=patience), 1
        )
    except subprocess.TimeoutExpired:
        return None
    return seconds, done.stdout


def ours(path: Path, samples: int = 0) -> Solution:
    return solve(read_model(path).tree, gates=False, samples=samples)


def figure(report: str, pattern: str) -> float:
    return float(re.findall(pattern, report)[0])


def summarise(times: dict[str, tuple[float, float]]) -> None:
    slowest = max(times, key=lambda name: times[name][1])
    for title, pairs in (("All", times), (f"Without {slowest}", {x: y for x, y in times.items() if x != slowest})):
        own, peer = map(sum, zip(*pairs.values(), strict=True))
        print(f"{title}, {len(pairs)} trees: Tholos {own:.1f} s, SCRAM {peer:.1f} s; ratio {own / peer:.2f}")
    print(f"Tholos is slower on {sum(own > peer for own, peer in times.values())} of them.\n")


def exact() -> None:
    small = reference("aralia") / "chinese.xml"
    command = [sys.executable, "-m", "tholos", "tree", str(small)]
    whole = timed(partial(subprocess.run, command, check=True, capture_output=True), 7)[0]
    idle = timed(partial(subprocess.run, ["scram", "--version"], check=True, capture_output=True), 7)[0]
    print(
        f"`tholos tree` on {small.name}, with start-up: {whole:.2f} s. SCRAM’s start-up, counted below: {idle:.2f} s\n"
    )
    times = {}
    for path in trees():
        if peer := scram(path, patience=2 * PATIENCE):
            seconds, solution = timed(partial(ours, path), 1)
            agrees = f"{solution.top.probability:.6g}" == f"{figure(peer[1], 'probability=.([-+.e0-9]+)'):.6g}"
            print(
                f"{path.stem:10} {seconds:7.2f} s  SCRAM {peer[0]:7.2f} s  {'agrees' if agrees else 'DIFFERS'}",
                flush=True,
            )
            times[path.stem] = (seconds, peer[0])
    summarise(times)


def samples() -> None:
    lognormal = r'<lognormal-deviate><float value="\1"/><float value="3"/><float value="0.95"/></lognormal-deviate>'
    times = {}
    with tempfile.TemporaryDirectory() as folder:
        for original in trees():
            path = Path(folder) / original.name
            path.write_text(_VALUE.sub(lognormal, original.read_text()))
            if peer := scram(path, "--uncertainty", "true", "--num-trials", str(SAMPLES)):
                seconds, solution = timed(partial(ours, path, SAMPLES), 1)
                assert solution.samples
                gap = (
                    solution.samples.mean - figure(peer[1], "<mean value=.([-+.e0-9]+)")
                ) / solution.samples.standard_error
                print(
                    f"{path.stem:10} {seconds:7.2f} s  SCRAM {peer[0]:7.2f} s  means {gap / 2**0.5:+.1f} σ apart",
                    flush=True,
                )
                times[path.stem] = (seconds, peer[0])
    summarise(times)


def fuzzy() -> None:
    totals = [0.0, 0.0]
    for path in trees():
        tree = read_model(path).tree
        events = tuple(
            replace(x, value=Expression("fuzzy", (x.value / 3, x.value, min(x.value * 3, 1)))) for x in tree.events
        )
        crisp, wide = (
            timed(partial(solve, each, gates=False), 1 if path.stem == "das9701" else 3)[0]
            for each in (tree, replace(tree, events=events))
        )
        print(f"{path.stem:10} crisp {crisp:7.3f} s  21 α-levels {wide:7.3f} s  ratio {wide / crisp:.2f}", flush=True)
        totals = [totals[0] + crisp, totals[1] + wide]
    print(f"In sum: crisp {totals[0]:.1f} s, fuzzy {totals[1]:.1f} s; ratio {totals[1] / totals[0]:.2f}\n")


def nus9601() -> None:
    def attempt() -> object:
        try:
            return ours(reference("aralia") / "nus9601.xml").top.probability
        except OverBudget as refusal:
            return refusal

    print("nus9601, after {:.0f} s: {}\n".format(*timed(attempt, 1)))


if __name__ == "__main__":
    print_machine()
    for part in (exact, samples, fuzzy, nus9601):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
    own, child = (resource.getrusage(who).ru_maxrss / 1024 for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    print(
        f"Peak memory: {own:.0f} MB in this process, {child:.0f} MB in the largest child, be it SCRAM or our builder."
    )
