"""`tholos web`."""

import argparse
import os
import sys
from collections.abc import Sequence

from tholos.cli import COMMANDS
from tholos.cli.site.manage import migrate, set_up_django


def run(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(prog="tholos web", description=COMMANDS["web"])
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
    parser.add_argument(
        "--processes",
        type=int,
        default=min(os.cpu_count() or 1, 8) + 1,
        help="each has four threads, and each thread a connection to the database (default: %(default)s)",
    )
    options = parser.parse_args(argv)
    set_up_django()
    migrate()
    host = f"[{options.host}]" if ":" in options.host else options.host
    settings = [
        f"--bind={host}:{options.port}",
        f"--workers={options.processes}",
        "--config=python:tholos.server.gunicorn",
    ]
    os.execv(sys.executable, [sys.executable, "-P", "-m", "gunicorn", *settings, "tholos.wsgi"])
