import shutil
import subprocess
import sys
import urllib.request

import pytest

from tests.journey.services import Tholos, eventually
from tests.support import ROOT

CLOSE = "from elicitation import rounds, models; rounds.close(models.Round.objects.get(state='open'))"
DONE = "from riskmodel.models import Assessment; print(Assessment.objects.filter(state='done').count())"


def fetch(url):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=30) as response:
        return response.read().decode()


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


def test_work_that_the_broker_lost_is_done_after_a_restart(tmp_path):
    with Tholos(tmp_path, "--demo") as server:
        password = server.printed("Password")
    server.shell(
        f"{CLOSE}; from aggregation.models import *; Aggregation.objects.update(dispatched_at='2020-01-01T00:00Z')"
    )
    shutil.rmtree(tmp_path / "tholos-data" / "broker")
    before = int(server.shell(DONE))
    with Tholos(tmp_path, "--demo") as server:
        assert server.printed("Password") == password
        eventually(lambda: int(server.shell(DONE)) == before + 1)


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_copy_serves_the_demo(tmp_path, origin):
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
    subprocess.run([*pip, "install", *offline, "--target", target, package], check=True)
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
