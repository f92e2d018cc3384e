"""What the computing commands share: their output options, and how they print and write."""

import argparse
import io
import json
import sys
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from fuzzy.tables.table import ResultTable
from fuzzy.tables.text import aligned
from tabular import Caveat, InputError, Problem


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=["table", "json"], default="table")
    parser.add_argument("-o", "--output", metavar="FILE.xlsx", type=Path, help="also write a workbook")


def parse(parser: argparse.ArgumentParser, argv: Sequence[str]) -> argparse.Namespace:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = parser.parse_args(argv)
    if options.output and options.output.suffix.lower() != ".xlsx":
        parser.error("the name after -o must end in .xlsx")
    return options


def write(path: Path, content: bytes, inputs: Iterable[str | None]) -> None:
    if any(name and Path(name).resolve() == path.resolve() for name in inputs):
        raise InputError(Problem("this is an input file, which the output would overwrite", str(path)))
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(Problem(f"the file cannot be written ({error.strerror})", str(path))) from error


def notes(remarks: Iterable[str]) -> None:
    for note in dict.fromkeys(remarks):
        print(f"Note: {note}", file=sys.stderr)


def as_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(aligned(header, rows))


def result(found: ResultTable, keys: str = "") -> None:
    """After an empty line, with the columns that have these keys or else its usual ones. Nothing if it has no rows."""
    if found.rows:
        print("\n" + found.showing(keys or found.usual).text())


def warnings(caveats: Iterable[Caveat]) -> None:
    for warning in caveats:
        print("\n" + textwrap.fill(f"Warning: {warning.message}", 100, subsequent_indent="  "))
