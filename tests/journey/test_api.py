"""The API on a running server: the manual's script, and Schemathesis against our own schema."""

import json
import os
import re
import subprocess
import sys

import pandas as pd
import pytest

from tests.journey.services import Tholos
from tests.support import ROOT, close_to


@pytest.fixture(scope="module")
def site(tmp_path_factory, demo_data):
    with Tholos(demo_data.copy_to(tmp_path_factory.mktemp("api")), "--demo", THOLOS_API_RATE="1000000") as server:
        server.token = server.run("manage", "addtoken", "demo@example.org").stdout.strip()
        server.variables = os.environ | {
            "THOLOS_URL": server.url,
            "THOLOS_TOKEN": server.token,
            "NO_PROXY": "127.0.0.1",
        }
        yield server


def test_the_manuals_script_runs_a_study_from_start_to_workbook(site, tmp_path):
    script = re.search(r"```python\n(.+?)```", (ROOT / "docs/api.md").read_text("utf-8"), re.DOTALL)[1]
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=site.variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert float(done.stdout) == close_to((0.209190669 + 0.210707211) / 2, 1e-6)
    events = pd.read_excel(tmp_path / "study.xlsx", "Basic events", engine="openpyxl").set_index("Event")
    assert events["Probability"]["X8"] == close_to(2.40855814e-02, 1e-6)


IDS = """
import json
from aggregation.models import Aggregation
from elicitation.models import *
from reports import exports
from riskmodel.models import Assessment
done = Assessment.objects.filter(state="done").exclude(aggregation=None).first()
asked = Question.objects.filter(from_model=False)
records = dict(
    studies=Study.objects.get(title__startswith="Research"), rounds=Round.objects.filter(state="open").first(),
    experts=Expert.objects.first(), questions=asked.first(), sections=Section.objects.first(), assessments=done,
    aggregations=done.aggregation, models=done.version, exports=exports.request(done, "workbook", User.objects.get()),
)
print(json.dumps({name: str(each.id) for name, each in records.items()}))
"""


def test_schemathesis_finds_no_server_error_and_no_reply_outside_the_schema(site, tmp_path):
    """With real ids, or nearly every request would end at 404."""
    settings = "".join(
        f'[[operations]]\ninclude-path-regex = "^/api/v1/{name}/"\nparameters = {{ "path.id" = "{pk}" }}\n'
        for name, pk in json.loads(site.shell(IDS)).items()
    )
    (tmp_path / "schemathesis.toml").write_text(settings)
    options = [
        "--checks=not_a_server_error,response_schema_conformance,content_type_conformance",
        "--phases=fuzzing",
        "--mode=all",
        "--seed=1",
    ]
    options += [
        f"--max-examples={os.environ.get('THOLOS_FUZZ_EXAMPLES', 8)}",
        "--suppress-health-check=all",
        "--max-redirects=0",
    ]
    command = [
        sys.executable,
        "-m",
        "schemathesis.cli",
        "run",
        f"{site.url}/api/v1/schema/",
        f"--header=Authorization: Bearer {site.token}",
    ]
    done = subprocess.run([*command, *options], cwd=tmp_path, env=site.variables, capture_output=True, text=True)
    assert (done.returncode, "Traceback" in site.log) == (0, False), done.stdout[-8000:] + done.stderr
    assert int(re.search(r"Tested: (\d+)", done.stdout)[1]) > 50
