import pytest
from django.test import Client

from elicitation.studies import tokens


@pytest.fixture
def api_as(db):
    def signed(user):
        client = Client(
            enforce_csrf_checks=True, headers={"Authorization": f"Bearer {tokens.issue(user, 'test')}"} if user else {}
        )

        def call(line, body=None, **options):
            method, path = line.split()
            options = {"content_type": "application/json"} | options if method != "GET" else {}
            return getattr(client, method.lower())(f"/api/v1/{path}", body, **options)

        call.client = client
        return call

    return signed


@pytest.fixture
def api(api_as, owner):
    return api_as(owner)
