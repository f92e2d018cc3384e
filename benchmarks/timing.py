"""What the benchmarks share."""

import os
import platform
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")

REFERENCE = Path(os.environ.get("THOLOS_REFERENCE", Path(__file__).resolve().parents[2] / "shared" / "reference"))


def timed(work: Callable[[], Result], repeats: int = 3) -> tuple[float, Result]:
    """The shortest of several runs in seconds, and what the last one returned."""
    seconds = []
    for _repeat in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def reference(name: str) -> Path:
    if not (REFERENCE / name).exists():
        sys.exit(f"{REFERENCE / name} is absent. Set THOLOS_REFERENCE to the folder that holds {name}/.")
    return REFERENCE / name


def print_machine() -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
