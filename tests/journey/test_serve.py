import shutil
import sqlite3
import subprocess
import sys
import urllib.request
from contextlib import closing

import pytest

from tests.journey.services import Tholos, eventually
from tests.support import ROOT

CLOSE_LONG_AGO = """
from aggregation.models import Aggregation
from elicitation.models import Round
from elicitation.rounds import rounds
rounds.close(Round.objects.get(state="open"))
Aggregation.objects.update(dispatched_at="2020-01-01T00:00Z")
"""


def fetch(url):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=30) as response:
        return response.read().decode()


def assessments_done(folder):
    with closing(sqlite3.connect(folder / "tholos-data/tholos.sqlite3", timeout=30)) as database:
        return database.execute("SELECT count(*) FROM riskmodel_assessment WHERE state = 'done'").fetchone()[0]


def files(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc"}


def living():
    """Each process's id, with its parent's."""
    table = subprocess.run(["ps", "-A", "-o", "pid=,ppid=,stat="], capture_output=True, text=True, check=True).stdout
    return {int(pid): int(parent) for pid, parent, state in map(str.split, table.splitlines()) if state[0] != "Z"}


def descendants(pid):
    processes = living()
    children = {child for child, parent in processes.items() if parent == pid}
    return children | {child for child, parent in processes.items() if parent in children}


@pytest.mark.parametrize("ending", ["ctrl-c", "kill"])
def test_no_process_outlives_the_server(tmp_path, ending):
    with Tholos(tmp_path) as server:
        assert "create the first account" in server.log
        family = eventually(lambda: len(found := descendants(server.process.pid)) >= 4 and found)
        second = server.run("serve", "--port=0")
        assert (second.returncode, "another Tholos is serving" in second.stderr) == (2, True)
        if ending == "kill":
            server.process.kill()
    eventually(lambda: not family & set(living()), 10)
    assert "Traceback" not in server.log


def test_work_that_the_broker_lost_is_done_after_a_restart(tmp_path, demo_data):
    with Tholos(demo_data.copy_to(tmp_path), "--demo") as server:
        password = server.printed("Password")
    server.shell(CLOSE_LONG_AGO)
    shutil.rmtree(tmp_path / "tholos-data" / "broker")
    before = assessments_done(tmp_path)
    with Tholos(tmp_path, "--demo") as server:
        assert server.printed("Password") == password
        eventually(lambda: assessments_done(tmp_path) == before + 1)


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_copy_serves_the_demo(tmp_path, origin, request):
    """The wheel loads it from nothing. The copy from git, which ships the same examples, finds it loaded."""
    source, target = tmp_path / "source", tmp_path / "installed"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "tholos-data", "__pycache__"))
    pip = [sys.executable, "-m", "pip", "--quiet"]
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    if origin == "wheel":
        subprocess.run([*pip, "wheel", *offline, "--wheel-dir", tmp_path, source], check=True)
        package = next(tmp_path.glob("*.whl"))
    else:
        git = [
            "git",
            "-C",
            source,
            "-c",
            "user.name=Test",
            "-c",
            "user.email=test@example.org",
            "-c",
            "commit.gpgsign=false",
        ]
        for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "Test"]):
            subprocess.run([*git, *step], check=True)
        package = f"git+{source.as_uri()}"
        request.getfixturevalue("demo_data").copy_to(tmp_path)
    subprocess.run([*pip, "install", *offline, "--target", target, package], check=True)
    for shipped in ("examples", "static", "templates"):
        assert files(target / "tholos" / shipped) == files(source / shipped)
    shutil.rmtree(source)

    variables = {"PYTHONPATH": str(target), "THOLOS_BASE_URL": "http://tholos.test"}
    with Tholos(tmp_path, "--demo", command=[target / "bin" / "tholos"], **variables) as server:
        where = server.shell(
            "import tholos.paths as p, fuzzy, reports; print(p.RESOURCES, fuzzy.__file__, reports.__file__)"
        )
        assert all(path.startswith(str(target.resolve())) for path in where.split())
        assert fetch(f"{server.url}/healthz") == "ok\n"
        assert "--accent" in fetch(f"{server.url}/static/tholos.css")
        assert server.printed("expert").startswith("http://tholos.test/answer/")
        assert "A wellhead seal leaks" in fetch(server.printed("expert").replace("http://tholos.test", server.url))
