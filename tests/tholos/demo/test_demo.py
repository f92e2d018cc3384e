import pytest

from elicitation.models import Study, User
from reports import stored
from riskmodel.models import Assessment
from tests.support import POOLS, assert_matches_recomputed, everything_stored
from tholos import demo


@pytest.mark.slow
def test_the_demo_stores_both_pools_explains_them_and_has_an_open_study(client, db, settings, mailoutbox):
    settings.SENDS_MAIL = True
    access = demo.load()
    assessments = {
        each.aggregation.settings.method: each
        for each in Assessment.objects.filter(
            version__model__study__title__contains="pipeline", settings_json__top="TOP"
        )
    }
    for method in POOLS:
        assert_matches_recomputed(stored.report(stored.Subject.of(assessments[method])).as_json(), method)
    assert "(synthetic)" in client.get(access.expert_link).text
    assert client.login(username=access.email, password=access.password)
    assert (
        "a factor of 3,700 apart" in client.get(f"/rounds/{assessments['linear'].aggregation.round_id}/headline/").text
    )
    assert "2.1\u00a0×\u00a010⁻⁹" in client.get("/help/pools/").text
    assert mailoutbox == []
    assert (demo.load(), Study.objects.count()) == (access, 9)


@pytest.mark.slow
def test_loading_again_changes_nothing_and_respects_a_changed_password(loaded_demo):
    before = everything_stored()
    assert demo.load().password
    assert everything_stored() == before
    user = User.objects.get()
    user.set_password("my own password")
    user.save()
    assert demo.load().password is None
