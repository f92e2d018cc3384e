"""Celery's processes. Run as a module, this is one that lives exactly as long as `tholos serve`."""

import contextlib
import logging
import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable, Sequence

from celery.exceptions import SecurityWarning

from tholos.celery import app

logger = logging.getLogger(__name__)

GRACE_SECONDS = 5
QUEUES = ("analysis", "mail", "clock")
BEAT = ("beat", "--scheduler=celery.beat.Scheduler")


def worker(queues: Sequence[str], processes: int) -> list[str]:
    return [
        "worker",
        f"--queues={','.join(queues)}",
        f"--concurrency={processes}",
        "--without-gossip",
        "--without-mingle",
        "--without-heartbeat",
    ]


def run_celery(command: Sequence[str]) -> None:
    # Celery's advice for root names an option that our commands do not have.
    warnings.simplefilter("ignore", SecurityWarning)
    app.start(["--quiet", *command, "--loglevel=WARNING"])


def supervise(commands: Sequence[Sequence[str]], on_start: Callable[[], None]) -> None:
    """Keep these Celery commands running until a signal asks for the end."""
    stopping: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # honour nohup
            signal.signal(number, lambda received, _frame: stopping.append(received))
    children = [_start(command) for command in commands]
    try:
        on_start()
        while not stopping:
            time.sleep(0.5)
            for index, child in enumerate(children):
                if child.poll() is not None:
                    logger.warning(
                        "The %s stopped with status %s; starting it again.", commands[index][0], child.returncode
                    )
                    _stop(child)
                    children[index] = _start(commands[index])
    finally:
        for child in children:
            child.terminate()
        for child in children:
            _stop(child)


def _start(command: Sequence[str]) -> "subprocess.Popen[bytes]":
    # -P keeps the working directory, which may hold any user's files, off the import path.
    arguments = [sys.executable, "-P", "-m", __name__, *command]
    return subprocess.Popen(arguments, stdin=subprocess.PIPE, start_new_session=True)


def _stop(child: "subprocess.Popen[bytes]") -> None:
    with contextlib.suppress(subprocess.TimeoutExpired):
        child.wait(GRACE_SECONDS)
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(child.pid, signal.SIGKILL)  # its pool as well
    child.communicate()


def _die_with_parent(pipe: int) -> None:
    # The pipe closes however the parent ends, even by SIGKILL.
    os.read(pipe, 1)
    os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    threading.Thread(target=_die_with_parent, args=[os.dup(0)], daemon=True).start()
    run_celery(sys.argv[1:])
