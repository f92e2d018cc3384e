"""The pages of a study of 1,000 questions beside those of one with 50: `python -m benchmarks.pages`."""

from functools import partial

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks import site
from benchmarks.timing import print_machine, timed

EXPERTS = 50


def measure(events: int) -> dict[str, tuple[float, int, int]]:
    """Each page's seconds, queries and bytes, while round 2 is open."""
    from elicitation.panel import links
    from elicitation.rounds import rounds
    from elicitation.runtime import jobs

    study, client = site.study_of(EXPERTS, events), Client(SERVER_NAME="localhost")
    rounds.close(first := site.answered_round(study))
    jobs.perform_queued(study)
    second = site.answered_round(study)
    client.force_login(study.memberships.get().user)
    link = links.url(study.experts.first().links.first())
    pages = {"Questionnaire, with feedback": link, "Review": f"{link}rounds/2/submit/"}
    pages |= {name.capitalize(): reverse(name, args=[study.id]) for name in ("questions", "plan", "record")}
    pages |= {"Progress": second.get_absolute_url(), "Consensus": reverse("agreement", args=[first.id])}
    pages |= {"Consensus of the open round": reverse("agreement", args=[second.id])}
    found = {}
    for name, url in pages.items():
        with CaptureQueriesContext(connection) as queries:
            size = len(client.get(url).content)
        count = len(queries)
        found[name] = (timed(partial(client.get, url))[0], count, size)
    return found


if __name__ == "__main__":
    print_machine()
    site.set_up()
    small, large = measure(50), measure(1_000)
    for page, (seconds, queries, size) in large.items():
        print(
            f"{page:30} {seconds:5.2f} s, {seconds / small[page][0]:4.1f} × the small study’s; {queries} "
            f"queries against {small[page][1]}; {size / 1000:.0f} kB"
        )
