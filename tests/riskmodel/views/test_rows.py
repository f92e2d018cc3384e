"""The rows that pages show, for models that can be worked out by hand."""

import re

from django.urls import reverse

from aggregation import runs
from elicitation.models import User
from elicitation.runtime import jobs
from tests.reports.sheets.support import BOWTIE, TREE
from tests.riskmodel.support import assessed, rows_of, upload


def test_a_trees_importance_and_cut_sets(owners_client, empty_study):
    upload(empty_study, TREE)
    rows = rows_of(owners_client, assessed(empty_study).get_absolute_url())
    header = "Event | Probability | Fussell-Vesely | Birnbaum | Criticality | Achievement worth | Reduction worth"
    assert (
        rows[rows.index(f"{header} | Narrowing") + 1]
        == "A Tubing leaks | 0.200 | 0.856 | 0.297 | 0.856 | 4.42 | 6.94 | 0.778"
    )
    assert rows[-2:] == ["A · B | 6.00 × 10⁻²", "C | 1.00 × 10⁻²"]


def test_a_bow_ties_risks_barriers_outcomes_and_threats(owners_client, empty_study):
    upload(empty_study, BOWTIE)
    url = assessed(empty_study).get_absolute_url()
    assert 'data-label="Top event">4.00' in owners_client.get(url, follow=True).text
    rows = rows_of(owners_client, url)
    beginnings = [
        "As they stand | 4.00 × 10⁻² | 1.5 × 10⁻² to 0.17 | 1.10 × 10⁻² | High",
        "CLOUD The gas disperses Safety: Minor | 8.00 × 10⁻³ 0 to 6.8 × 10⁻² | High",
        "FIRE The fire spreads Safety: Major | 3.00 × 10⁻³ 7.5 × 10⁻⁴ to 1.7 × 10⁻² | Medium",
        "COAT Coating Ida · checked 4 Mar 2025 | Working | 0.100",
        "WALL Fire wall | Working | 0.500 | +27 % | FIRE, 2 × higher",
        "FIRE The fire spreads | 4.00 × 10⁻³",
        "RUST The pipe rusts | 3.00 × 10⁻² | 5.0 × 10⁻³ to 0.16",
        "DROP A load is dropped | 1.00 × 10⁻² | –",
    ]
    assert [start for row in rows for start in beginnings if row.startswith(start)] == beginnings
    assert '<a class="event" href="?node=COAT">' in owners_client.get(url, follow=True).text


def test_ranked_events_lead_an_analyst_to_their_own_pages_and_a_viewer_nowhere(closed_round, owners_client):
    url = runs.leading(closed_round).get_absolute_url()
    # B pools Low, Low and Fairly low, and C Very low and Low.
    names = [row.split(" | ") for row in rows_of(owners_client, url)[1:4]]
    expected = [("1", "A Tubing leaks", "3"), ("2", "B Casing leaks", "3"), ("3", "C Wellhead is struck", "2")]
    assert [(row[0], row[1], row[-1]) for row in names] == expected
    links = re.findall(r'class="event" href="([^"]+)"><span class="id">(\w)', owners_client.get(url).text)
    labels = {"A": "Tubing leaks", "B": "Casing leaks", "C": "Wellhead is struck"}
    assert [labels[name] in owners_client.get(link).text for link, name in links] == [True] * 3

    viewer = User.objects.create(email="viewer@example.org")
    closed_round.study.memberships.create(user=viewer, role="viewer")
    owners_client.force_login(viewer)
    page = owners_client.get(url).text
    assert ("Tubing leaks" in page, 'class="event"' in page) == (True, False)


def test_the_expert_who_moves_the_top_event_most_comes_first(closed_round, owners_client):
    analysis = runs.analyse(runs.leading(closed_round), "experts")
    jobs.perform_queued(closed_round.study)
    # C carries the top event. E1 rated it Very low and E2 Low, and E3 could not judge it.
    rows = [row.split(" | ") for row in rows_of(owners_client, reverse("riskmodel:impact", args=[analysis.id]))[1:]]
    assert [row[0] for row in rows] == ["As computed", "Without E2", "Without E1", "Without E3"]
    assert (rows[1][2].split()[-1], rows[2][2].split()[-1]) == ("lower", "higher")


def test_consensus_counts_the_round_and_gives_each_questions_view(closed_round, owners_client):
    rows = rows_of(owners_client, reverse("agreement", args=[closed_round.id]))
    assert rows[1].startswith("Round 1 | 3 of 3 | 2 of 3 | 0 of 3")
    # A's answers are the steps 4, 4 and 6, whose quartiles are 4 and 5.
    assert "A Tubing leaks |  | Medium IQR 1 · n = 3 | ✓ Agreed" in rows
    assert "C Wellhead is struck |  | Very low / Low IQR 0.5 · n = 2 | Too few answers" in rows
