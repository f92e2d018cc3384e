"""Real servers on loopback, each started and stopped by the test that needs it."""

import contextlib
import email
import email.policy
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from aiosmtpd.controller import Controller

from tests.support import lacking


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return result


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Tholos:
    """`tholos serve` with its worker and beat, run from a folder outside the checkout."""

    def __init__(self, folder, *options, command=(sys.executable, "-m", "tholos"), **variables):
        self.folder, self.options, self.command = folder, options, command
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(("THOLOS_", "DJANGO_"))}
        self.environment = inherited | variables

    def __enter__(self):
        with (self.folder / "serve.log").open("w") as log:
            self.process = subprocess.Popen(
                [*self.command, "serve", "--port=0", *self.options],
                cwd=self.folder,
                env=self.environment,
                stdout=log,
                stderr=log,
            )
        try:
            eventually(lambda: "Ctrl-C" in self.log or self.process.poll() is not None)
            self.url = self.printed("running at")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error):
        self.process.send_signal(signal.SIGINT)
        try:
            self.process.wait(30)
        finally:
            self.process.kill()
            print(self.log)

    @property
    def log(self):
        return (self.folder / "serve.log").read_text()

    def printed(self, label):
        match = re.search(rf"{label}:? +(\S+)", self.log)
        assert match, self.log
        return match[1]

    def run(self, *arguments):
        return subprocess.run(
            [*self.command, *arguments], cwd=self.folder, env=self.environment, capture_output=True, text=True
        )

    def shell(self, script):
        done = self.run("manage", "shell", "--no-imports", "-c", script)
        assert done.returncode == 0, done.stderr
        return done.stdout


@contextlib.contextmanager
def _running(command, stop=signal.SIGTERM, **options):
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield
        finally:
            process.send_signal(stop)


@contextlib.contextmanager
def redis():
    program, port = shutil.which("redis-server"), free_port()
    if not program:
        lacking("Redis is not installed: apt install redis-server, or brew install redis")
    with _running([program, "--bind", "127.0.0.1", "--port", str(port), "--save", ""]):
        eventually(lambda: listens(port))
        yield f"redis://127.0.0.1:{port}/0"


@contextlib.contextmanager
def postgresql():
    initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    if not initdb:
        lacking("PostgreSQL is not installed: apt install postgresql, or brew install postgresql")
    programs, port = Path(initdb).resolve().parent, str(free_port())
    with tempfile.TemporaryDirectory() as folder:
        options = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(folder, "postgres")
            options["user"] = "postgres"
        setup = [
            programs / "initdb",
            "-D",
            "data",
            "-U",
            "tholos",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "--no-sync",
            "--no-locale",
        ]
        subprocess.run(setup, check=True, capture_output=True, **options)
        address = ["-h", "127.0.0.1", "-p", port]
        with _running([programs / "postgres", "-D", "data", "-k", "", *address], signal.SIGINT, **options):
            eventually(
                lambda: subprocess.run([programs / "pg_isready", "-q", "-U", "tholos", *address]).returncode == 0
            )
            yield f"postgres://tholos@127.0.0.1:{port}/postgres"


@contextlib.contextmanager
def smtp():
    """Yields the server's URL and a list that fills with the mail it receives."""
    received = []

    class Handler:
        async def handle_DATA(self, server, session, envelope):
            received.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
            return "250 OK"

    controller = Controller(Handler(), hostname="127.0.0.1", port=free_port(), server_hostname="localhost")
    controller.start()
    try:
        yield f"smtp://127.0.0.1:{controller.port}", received
    finally:
        controller.stop()
