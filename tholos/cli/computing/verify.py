"""`tholos verify`."""

import argparse
import textwrap
from collections.abc import Sequence
from dataclasses import asdict

from tholos.cli import COMMANDS
from tholos.cli.terminal import output
from tholos.verification import CASES
from tholos.verification.rows import Row

_HEADER = ("Quantity", "Printed", "Script", "Tholos", "Why they differ")


def run(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(prog="tholos verify", description=COMMANDS["verify"])
    parser.add_argument("--case", action="append", choices=CASES, help="only this one")
    parser.add_argument("--format", choices=["table", "markdown", "json"], default="table")
    options = parser.parse_args(argv)
    found = {name: list(CASES[name][2]()) for name in options.case or CASES}
    if options.format == "json":
        cases = {
            name: [asdict(x) | {"agrees": x.agrees, "explained": x.is_explained} for x in rows]
            for name, rows in found.items()
        }
        output.as_json({"format": 1, "cases": cases})
    for name, rows in found.items() if options.format != "json" else ():
        _show(*CASES[name][:2], rows, options.format == "markdown")
    if count := sum(not row.is_explained for rows in found.values() for row in rows):
        parser.exit(1, f"tholos: {count} figures differ with no known reason\n")


def _figure(value: float | str | None) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:.0f}" if value >= 1000 else f"{value:.4g}" if value >= 0.01 else f"{value:.3e}".replace("e-0", "e-")


def _show(title: str, source: str, rows: Sequence[Row], as_markdown: bool) -> None:
    notes = list(dict.fromkeys(remark for row in rows for remark in row.remarks))
    table = [
        [
            row.quantity,
            row.printed,
            "" if row.script is None else f"{row.script:g}".replace("e-0", "e-"),
            _figure(row.computed),
            ", ".join(f"Note {notes.index(x) + 1}" for x in row.remarks) if row.is_explained else "UNEXPLAINED",
        ]
        for row in rows
    ]
    print(f"{'## ' * as_markdown}{title}\n\n{textwrap.fill(source, 118)}\n")
    if as_markdown:
        print("\n".join(f"| {' | '.join(cells)} |" for cells in (_HEADER, ["---"] * len(_HEADER), *table)))
    else:
        output.table(_HEADER, table)
    print()
    for number, note in enumerate(notes, start=1):
        print(
            textwrap.fill(f"{number}. {note}", 118, subsequent_indent="   "),
            end="\n\n" if number == len(notes) else "\n",
        )
