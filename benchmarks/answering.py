"""Many experts answering at once, on loopback: `python -m benchmarks.answering [postgresql] [sqlite]`."""

import asyncio
import json
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.timing import print_machine
from tests.journey import services
from tests.journey.deployment import Deployment

PAUSE, ANSWERS = 5, 12
TERMS = ("VL", "L", "M", "H")
ROOT = str(Path(__file__).resolve().parents[1])
OPEN = """
import json
from benchmarks.site import study_of
from elicitation import links, models, rounds
round_ = rounds.open_next(study_of({experts}, 46))
parts = dict(round_.participations.values_list("expert", "id"))
print(json.dumps({{
    "experts": [(parts[x.expert_id], links.url(x).split("/")[-2]) for x in models.Link.objects.all()],
    "questions": [str(x.id) for x in round_.questions.all()],
}}))
"""
STORED = """
import json
from elicitation.models import Answer
stored = Answer.objects.values_list("participation", "question", "value")
print(json.dumps([(x, str(y), z["term"]) for x, y, z in stored]))
"""


async def post(port: int, path: str, question: str, term: str) -> bool:
    """On a connection of its own, as a reverse proxy does by default."""
    body = json.dumps({"answers": [{"question": question, "choice": term}]})
    head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nX-Forwarded-Proto: https\r\nConnection: close\r\n"
    try:
        async with asyncio.timeout(30):
            reader, writer = await asyncio.open_connection("127.0.0.1", port)
            writer.write(f"{head}Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode())
            reply = await reader.read()
            writer.close()
    except OSError:
        return False
    return reply.startswith(b"HTTP/1.1 200")


async def crowd(port: int, study: dict[str, Any]) -> tuple[list[float], set[tuple[int, str, str]]]:
    """A wait counts from when the answer was due, so that a slow server cannot slow its own load."""
    start, waits, acknowledged = time.perf_counter() + 1, [], set()

    async def expert(part: int, token: str) -> None:
        draw = random.Random(part)
        offset = draw.uniform(0, PAUSE)
        for index, question in enumerate(study["questions"][:ANSWERS]):
            due, term = start + offset + PAUSE * index, draw.choice(TERMS)
            await asyncio.sleep(due - time.perf_counter())
            if await post(port, f"/answer/{token}/rounds/1/save/", question, term):
                acknowledged.add((part, question, term))
            waits.append(time.perf_counter() - due)

    await asyncio.gather(*(expert(*each) for each in study["experts"]))
    return waits, acknowledged


async def cost(port: int, study: dict[str, Any]) -> dict[str, float]:
    """The median seconds of one request at a time, in turns. Half of them add a row, and half change one."""
    seconds: dict[str, list[float]] = {"save": [], "usual": [], "single": []}
    for part, token in study["experts"][:100]:
        paths = {"save": f"/answer/{token}/rounds/1/save/", "usual": f"/usual/{part}/", "single": f"/single/{part}/"}
        for turn, term in enumerate(TERMS):
            for index, (name, path) in enumerate(paths.items()):
                start = time.perf_counter()
                assert await post(port, path, study["questions"][ANSWERS + 2 * index + turn // 2], term)
                seconds[name].append(time.perf_counter() - start)
    return {name: statistics.median(each) for name, each in seconds.items()}


def measure(title: str, site: services.Installation, port: int, experts: int) -> None:
    study = json.loads(site.shell(OPEN.format(experts=experts)))
    waits, acknowledged = asyncio.run(crowd(port, study))
    lost = acknowledged - set(map(tuple, json.loads(site.shell(STORED))))
    p50, p95, p99 = np.percentile(waits, [50, 95, 99]) * 1000
    print(f"{title}, {experts} experts: {len(waits)} saves, {len(waits) - len(acknowledged)} errors, {len(lost)} lost")
    print(f"  p50 {p50:.0f} ms, p95 {p95:.0f} ms, p99 {p99:.0f} ms")
    each = asyncio.run(cost(port, study))
    print(
        f"  One save {1000 * each['save']:.1f} ms: {each['save'] / each['usual']:.2f} × update_or_create, "
        f"{each['save'] / each['single']:.2f} × a single INSERT … ON CONFLICT\n"
    )


if __name__ == "__main__":
    print_machine()
    variables = {"PYTHONPATH": ROOT, "DJANGO_SETTINGS_MODULE": "benchmarks.bare_settings"}
    wanted = sys.argv[1:] or ["postgresql", "sqlite"]
    if "postgresql" in wanted:
        with (
            tempfile.TemporaryDirectory() as folder,
            services.postgresql() as database,
            services.redis() as broker,
            Deployment(Path(folder), database.url, broker.url, **variables) as deployed,
        ):
            for service in ("web", "worker", "mailer", "beat"):
                deployed.start(service)
            measure("PostgreSQL and gunicorn", deployed, deployed.port, 1_000)
    if "sqlite" in wanted:
        with tempfile.TemporaryDirectory() as folder, services.Tholos(Path(folder), **variables) as served:
            measure("SQLite and tholos serve", served, int(served.url.rpartition(":")[2]), 100)
