"""Every route, as every kind of visitor. A new route is covered as soon as it exists."""

import pytest
from django.urls import URLResolver, get_resolver, reverse

from elicitation.models import Answer, Section, Study, User
from elicitation.questions import questions
from elicitation.rounds import rounds
from elicitation.runtime import jobs
from elicitation.studies import studies, team
from reports import exports
from riskmodel.editor import versions
from riskmodel.models import Assessment
from tests.support import everything_stored, source

PUBLIC = {"health", "ready", "sign_in", "first_account", "forgot_password", "reset_password", "join"}
PUBLIC |= {"questionnaire", "consent", "leave", "expert_image", "save", "answers_state", "submit", "practice"}


def routes(resolver=None, prefix=""):
    """All but the API's, which have a walk of their own."""
    for entry in (resolver or get_resolver()).url_patterns:
        if isinstance(entry, URLResolver):
            yield from (
                routes(entry, f"{entry.namespace}:" if entry.namespace else "") if entry.namespace != "api" else ()
            )
        else:
            yield prefix + entry.name, entry


@pytest.fixture
def urls(closed_round):
    """The address of each route into a study that has a result and an open round."""
    study, assessment = closed_round.study, Assessment.objects.get()
    section = questions.save_section(Section(study=study, title=study.title))
    image = study.images.create(caption=study.title, content=b"", content_type="image/png")
    team.invite(study, "invited@example.org", "owner", study.memberships.first().user)
    Answer.objects.update(reason="Ask me, Ana Silva", awaits_moderation=True)
    export = exports.request(study, "named-bundle", study.memberships.first().user)
    jobs.perform_queued(study)
    second = rounds.open_next(study)
    found = []
    for round_ in (closed_round, second):
        ids = {
            "study_id": study.id,
            "round_id": round_.id,
            "expert_id": study.experts.first().id,
            "message_id": round_.messages.first().id,
            "aggregation_id": assessment.aggregation_id,
            "assessment_id": assessment.id,
            "analysis_id": assessment.aggregation.analyses.get().id,
            "other_id": assessment.id,
            "version_id": assessment.version_id,
            "question_id": study.questions.first().id,
            "section_id": section.id,
            "image_id": image.id,
            "kind": "reminder",
            "export_id": export.id,
            "number": 0,
            "subject": "methods" if round_ is closed_round else "weights",
        }
        for name, route in routes():
            if (keys := route.pattern.converters) and name not in {*PUBLIC, "riskmodel:example", "transfer:template"}:
                found.append(reverse(name, kwargs={key: ids[key] for key in keys}))
    return list(dict.fromkeys(found))


def body(response):
    return response.getvalue().decode(errors="replace")


def test_only_the_listed_routes_are_open_without_a_sign_in():
    assert {name for name, route in routes() if not getattr(route.callback, "login_required", True)} == PUBLIC


@pytest.mark.slow
def test_the_owner_reaches_every_route(urls, owners_client):
    assert {owners_client.get(url).status_code for url in urls} == {200, 302, 405}


@pytest.mark.parametrize("visitor", ["outsider", "expert"])
def test_without_an_account_every_route_leads_to_the_sign_in(urls, client, link_of, visitor):
    if visitor == "expert":
        assert client.get(link_of(Study.objects.get(), "ana")).status_code == 200
    before = everything_stored()
    for url in urls:
        for response in (client.get(url), client.post(url)):
            assert (response.url.split("?")[0], response.content) == ("/sign-in/", b""), url
        assert client.get(url, headers={"HX-Request": "true"}).content == b""
    assert everything_stored() == before


def test_a_coordinator_of_another_study_gets_404_everywhere(urls, client):
    stranger = User.objects.create_user("stranger@example.org", "x")
    studies.create(Study(title="Theirs", scale_json=Study.objects.get().scale_json), stranger)
    client.force_login(stranger)
    before = everything_stored()
    for url in urls:
        assert client.post(url).status_code in (404, 405), url
        assert client.get(url).status_code in (404, 405), url
    assert everything_stored() == before
    assert "Cavern seven" not in client.get("/").text


@pytest.mark.parametrize("role", ["analyst", "viewer"])
@pytest.mark.slow
def test_other_roles_see_results_but_no_identity_and_change_nothing(urls, client, role):
    colleague = User.objects.create_user("colleague@example.org", "x")
    Study.objects.get().memberships.create(user=colleague, role=role)
    client.force_login(colleague)
    before = everything_stored()
    seen = "".join(body(client.get(url)) for url in urls if not url.endswith(".pdf"))
    assert "DNV rank" in seen
    for secret in ("Silva", "ana@example.org", "/answer/", "/join/"):
        assert secret not in seen
    for url in urls:
        if not url.endswith(".pdf") and (role, url[-9:]) != ("analyst", "/weights/"):  # which asks for an analysis
            client.post(url)
    assert everything_stored() == before


def test_users_text_stays_text_on_every_page(study, owners_client, link_of, request):
    markup = "<img/src=x>"
    Study.objects.update(title=markup, briefing=markup)
    study.experts.update(name=markup)
    gates = source(f"gate,label,type,inputs\n{markup},{markup},or,A B C", markup)
    versions.upload(study, gates, source(f"event,label,description\nA,{markup},{markup}\nB,,\nC,,\n{markup}2,,"))
    urls = [*request.getfixturevalue("urls"), "/", link_of(study, "ana")]
    pages = "".join(
        body(owners_client.get(url)) for url in urls if not url.endswith((".pdf", ".xlsx", ".zip", ".tholos"))
    )
    assert "&lt;img/src=x&gt;" in pages
    assert markup not in pages
