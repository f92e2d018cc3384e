"""Every route of the schema, as every role, on a study with data that could leak."""

import pytest

from aggregation import runs
from elicitation.models import Answer, Question, Section, User
from elicitation.questions import questions
from elicitation.rounds import rounds
from elicitation.runtime import jobs
from elicitation.studies import team
from reports import exports
from riskmodel.models import Assessment
from tests.support import everything_stored

SECRETS = {
    "name": "Silva",
    "address": "ana@example.org",
    "link": "/answer/",
    "raw reason": "Zanzibar",
    "conflict": "Acme",
    "invitation": "/join/",
    "seed": "31415",
    "answer": '"reading"',
    "influence": '"E1":{"refusal"',
}
FOR_ANALYSTS = {"seed", "answer", "influence"}
ANALYSES = {"aggregate", "adopt_aggregation", "compare", "assess"}


@pytest.fixture
def operations(closed_round, api, owner):
    study, assessment = closed_round.study, Assessment.objects.get()
    Answer.objects.update(reason="In Zanzibar", awaits_moderation=True)
    study.experts.update(conflicts="Acme")
    questions.add(study, [Question(text="Seed", kind="seed", known_value=31415)])
    team.invite(study, "invited@example.org", "owner", owner)
    runs.analyse(assessment.aggregation, "experts")
    export = exports.request(study, "named-bundle", owner)
    jobs.perform_queued(study)
    rounds.open_next(study)
    records = {
        "studies": study,
        "rounds": closed_round,
        "experts": study.experts.first(),
        "questions": study.questions.first(),
        "sections": questions.save_section(Section(study=study, title="Wells")),
        "aggregations": assessment.aggregation,
        "models": assessment.version,
        "assessments": assessment,
        "exports": export,
    }
    return {
        each["operationId"]: f"{method.upper()} {path[8:].format(id=records[path.split('/')[3]].id)}"
        for path, methods in api("GET schema/").json()["paths"].items()
        for method, each in methods.items()
        if "{id}" in path
    }


def seen_by(call, operations):
    text = "".join(
        call(line).getvalue().decode(errors="replace") for line in operations.values() if line.startswith("GET")
    )
    return {name for name, secret in SECRETS.items() if secret in text}


def study_rows():
    return [rows for rows in everything_stored() if rows and not {"ends_at", "used_at"} & set(rows[0])]


def test_the_owner_reaches_every_route(operations, api):
    assert {api(line).status_code for line in operations.values() if line.startswith("GET")} == {200}
    assert seen_by(api, operations) == set(SECRETS) - {"raw reason", "invitation"}


@pytest.mark.parametrize(("who", "status"), [("nobody", 401), ("stranger", 404)])
def test_an_outsider_gets_nothing(operations, api_as, who, status):
    call = api_as(User.objects.create_user("s@example.org", "x") if who == "stranger" else None)
    before = study_rows()
    assert {call(line, {}).status_code for line in operations.values()} == {status}
    assert (study_rows(), "Cavern" in call("GET studies/").text) == (before, False)


@pytest.mark.parametrize("role", ["coordinator", "analyst", "viewer"])
def test_each_role_sees_and_does_only_its_part(operations, api_as, closed_round, role):
    colleague = User.objects.create_user("kim@example.org", "x")
    closed_round.study.memberships.create(user=colleague, role=role)
    call = api_as(colleague)
    visible = {"coordinator": set(SECRETS) - {"raw reason", "invitation"}, "analyst": FOR_ANALYSTS, "viewer": set()}
    assert seen_by(call, operations) == visible[role]
    changing = {
        name: line for name, line in operations.items() if not line.startswith("GET") and not name.startswith("export")
    }
    allowed = {name for name, line in changing.items() if call(line, {}).status_code != 404}
    assert allowed == {"coordinator": set(changing) - {"set_role"}, "analyst": ANALYSES, "viewer": set()}[role]
