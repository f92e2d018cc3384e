import io

import pytest
from django.core.management import CommandError, call_command

from elicitation.models import User

ACCOUNT = {
    "name": "Olga",
    "email": "Olga@Example.org",
    "password1": "seven deep caverns",
    "password2": "seven deep caverns",
}


def test_the_first_visit_leads_to_the_first_account_and_only_the_first(client, db):
    assert client.get("/", follow=True).request["PATH_INFO"] == "/welcome/"
    assert "Start your first study" in client.post("/welcome/", ACCOUNT, follow=True, HTTP_HOST="127.0.0.1").text
    client.logout()
    client.post("/welcome/", ACCOUNT | {"email": "second@example.org"}, HTTP_HOST="127.0.0.1")
    assert [user.email for user in User.objects.all()] == ["olga@example.org"]


@pytest.mark.parametrize(
    "origin", [{"REMOTE_ADDR": "192.0.2.7"}, {"HTTP_X_FORWARDED_FOR": "192.0.2.7"}, {"HTTP_HOST": "tholos.test"}]
)
def test_the_first_account_cannot_be_claimed_from_elsewhere(client, db, origin):
    assert client.post("/welcome/", ACCOUNT, **{"HTTP_HOST": "127.0.0.1"} | origin).status_code == 403
    assert not User.objects.exists()


def test_adduser_prints_a_password_that_signs_in_whatever_the_letter_case(client, db):
    printed = io.StringIO()
    call_command("adduser", "Bo@example.org", stdout=printed)
    assert (
        client.post("/sign-in/", {"username": "BO@example.org", "password": printed.getvalue().split()[-1]}).url == "/"
    )
    with pytest.raises(CommandError, match="already exists"):
        call_command("adduser", "bo@Example.org")


def test_a_password_can_be_changed(owners_client, owner):
    new = "seven deep caverns"
    owners_client.post("/password/", {"old_password": "a long password", "new_password1": new, "new_password2": new})
    owner.refresh_from_db()
    assert owner.check_password(new)
