import io
import re
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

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


@pytest.fixture
def still_clock(monkeypatch):
    """So that no period ends in the middle of a test. Calling it moves on by an hour."""
    now = [timezone.now()]
    monkeypatch.setattr(timezone, "now", lambda: now[0])
    return lambda: now.insert(0, now[0] + timedelta(hours=1))


def test_guessing_a_password_is_held_up_from_any_address_but_signing_in_is_not(owner, still_clock):
    def attempt(password, number):
        data = {"username": " Owner@example.org" if number % 2 else owner.email, "password": password}
        return Client().post("/sign-in/", data, REMOTE_ADDR=f"192.0.2.{number}").status_code

    assert {attempt("a long password", number) for number in range(12)} == {302}
    assert [attempt("wrong", number) for number in range(11)] == [200] * 10 + [429]
    assert attempt("a long password", 99) == 429
    still_clock()
    assert attempt("a long password", 99) == 302


def test_guessing_links_is_held_up_whatever_the_guesser_claims_but_a_true_link_works(
    open_round, client, link_of, settings, still_clock
):
    settings.PROXIES = 1

    def get(path, number, address="192.0.2.1"):
        return client.get(path, headers={"X-Forwarded-For": f"198.51.100.{number}, {address}"}).status_code

    assert [get(f"/answer/guess{number}/", number) for number in range(31)] == [404] * 30 + [429]
    assert (get(link_of(open_round.study, "ana"), 0), get("/answer/typo/", 0, "192.0.2.2")) == (200, 404)


def test_an_experts_page_sends_no_referrer_and_runs_no_foreign_script(open_round, client, link_of):
    headers = client.get(link_of(open_round.study, "ana")).headers
    assert (headers["Referrer-Policy"], "no-store" in headers["Cache-Control"]) == ("no-referrer", True)
    assert re.match("default-src 'none'; script-src 'self';", headers["Content-Security-Policy"])
