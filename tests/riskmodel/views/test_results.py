"""Asking what if, and the page that compares two assessments."""

import re

from django.urls import reverse

from elicitation.runtime import jobs
from tests.reports.sheets.support import BOWTIE, TREE
from tests.riskmodel.support import assessed, rows_of, upload


def what_if(client, assessment, fields):
    """Fill in the fields that have these labels, and return the rows of the comparison."""
    url = reverse("riskmodel:what_if", args=[assessment.id])
    names = {
        label: name for name, label in re.findall(r'name="([^"]+)"[^>]*?aria-label="([^"]+)"', client.get(url).text)
    }
    comparison = client.post(url, {names[label]: value for label, value in fields.items()}).url
    jobs.perform_queued(assessment.version.model.study)
    return rows_of(client, comparison)


def test_the_event_beside_a_field_is_the_one_that_changes_from_a_to_b(owners_client, empty_study):
    # At 0.5, C is the most important event, so the form lists it first although the model has it last.
    upload(empty_study, TREE.replace("strike: 0.01", "strike: 0.5"))
    rows = what_if(owners_client, assessed(empty_study), {"Change C to": "x0.2"})
    assert [row for row in rows if not row.endswith("Change")] == [
        "C Wellhead is struck | 0.500 | 0.100 | 5 × lower",
        "TOP Release | 0.530 | 0.154 | 3.4 × lower",  # C + (1 − C) × 0.06
    ]


def test_risk_levels_and_outcomes_stand_under_their_own_assessment(owners_client, empty_study):
    upload(empty_study, BOWTIE)
    rows = what_if(owners_client, assessed(empty_study), {"Change DROP to": "x1e-6", "Change RUST to": "x1e-6"})
    assert rows[:3] == [" | A | B", "FIRE safety | Medium | Very low", "CLOUD safety | High | Very low"]
    assert "FIRE The fire spreads | 4.00 × 10⁻³ | 4.00 × 10⁻⁹ | 1,000,000 × lower" in rows
