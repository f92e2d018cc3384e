"""What the spread and the doubts cost, beside a checkout without them: `python -m benchmarks.spread BASELINE`.

BASELINE is a folder that holds the first release, as `git worktree add` makes it. Each side runs in a process of its
own, on SQLite, and does the jobs from closing a round of 200 experts and 1,000 events to its stored assessment.
"""

import json
import os
import subprocess
import sys
from functools import partial
from pathlib import Path

from benchmarks.timing import print_machine, timed

ROOT = Path(__file__).resolve().parents[1]
PIPELINE = [
    "aggregate",
    "ratings.csv",
    "--scale",
    "scale.csv",
    "--experts",
    "experts.csv",
    "--model",
    "gates.csv",
    "--top",
    "TOP",
]
CLOSING = """
import json, random, sys, time
from benchmarks.site import answered_round, set_up, study_of
set_up()
from aggregation import runs
from elicitation.models import Answer
try:
    from elicitation.questions import formats
    from elicitation.rounds import rounds
    from elicitation.runtime import jobs
    from elicitation.runtime.documents import dump
    from riskmodel.assessing import ask_next, assessments
except ImportError:  # the first release
    from elicitation import formats, jobs, rounds
    from elicitation.models.documents import dump
    from riskmodel import ask_next, assessments
from riskmodel.models import Steering

form, method = sys.argv[1:]
jobs.dispatch = lambda *queued: None
study = study_of(200, 1_000)
kind, spec = formats.specified(form)
study.questions.update(kind=kind, spec_json=dump(spec))
round_, draw = answered_round(study), random.Random(0)
if form != "term":
    answers = list(Answer.objects.all())
    for each in answers:
        best, width = 10 ** draw.uniform(-5, -2), draw.uniform(2, 20)
        each.pk, each.value = None, {"lowest": best / width, "best": best, "highest": best * width}
    Answer.objects.all()._raw_delete("default")
    Answer.objects.bulk_create(answers)

def done(job, compute):
    type(job).objects.filter(pk=job.pk).update(state="done", **compute(job))
    return type(job).objects.get(pk=job.pk)

rounds.close(round_)
seconds = []
for _repeat in range(3):
    start = time.perf_counter()
    aggregation = done(runs.request(round_, method), runs.compute)
    version = study.risk_models.get().versions.last()
    assessment = done(assessments.request(aggregation, version, "TOP"), assessments.compute)
    seconds.append(time.perf_counter() - start)
start = time.perf_counter()
ask_next.compute(Steering(assessment=assessment))
print(json.dumps([min(seconds), time.perf_counter() - start]))
"""


def run(checkout: Path, folder: str, *arguments: str) -> str:
    # Both sides must start from compiled modules, or the one that has them would win.
    environment = os.environ | {"PYTHONPATH": str(checkout), "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, cwd=checkout / folder, env=environment, check=True, stdout=subprocess.PIPE
    ).stdout.decode()


def main(baseline: Path) -> None:
    print_machine()
    old, new = (timed(partial(run, x, "examples/pipeline", "-m", "tholos", *PIPELINE), 9)[0] for x in (baseline, ROOT))
    print(f"tholos aggregate on the pipeline: {new:.2f} s, {new / old:.2f} × the {old:.2f} s without", flush=True)
    for form, methods in (("term", ["linear"]), ("quantiles", ["linear", "mixture"])):
        before, advice = json.loads(run(baseline, "", "-c", CLOSING, form, "linear"))
        for method in methods:
            after, ranking = json.loads(run(ROOT, "", "-c", CLOSING, form, method))
            print(f"Closing, {form}, {method}: {after:.1f} s, {after / before:.2f} × the {before:.1f} s without")
            print(f"  Ask next, afterwards: {ranking:.1f} s against {advice:.1f} s", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve())
