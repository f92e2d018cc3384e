"""`tholos worker`."""

import argparse
from collections.abc import Sequence

from tholos.cli import COMMANDS
from tholos.cli.site.manage import set_up_django
from tholos.server import processes


def run(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(prog="tholos worker", description=COMMANDS["worker"])
    parser.add_argument("queues", nargs="*", metavar="QUEUE", help=f"{', '.join(processes.QUEUES)} (default: all)")
    parser.add_argument("--processes", type=int, default=2, help="jobs at a time (default: %(default)s)")
    options = parser.parse_args(argv)
    if unknown := set(options.queues) - set(processes.QUEUES):
        parser.error(f"there is no queue {min(unknown)}")
    set_up_django()
    processes.run_celery(processes.worker(options.queues or processes.QUEUES, options.processes))
