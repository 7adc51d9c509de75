import pytest
from django.core.cache import cache
from rest_framework.test import APIClient

from matchsite.api import tokens


@pytest.fixture(autouse=True)
def _fresh_allowance():
    cache.clear()


class Api(APIClient):
    def __init__(self, secret):
        super().__init__(headers={"Authorization": f"Bearer {secret}"})
        self.default_format = "json"


def api_of(account, grant="staff"):
    return Api(tokens.issue(account, "Test", [grant]))


def own_api(participant):
    return api_of(participant.account, "portal")


def at(programme, rest=""):
    return f"/api/v1/programmes/{programme.slug}/{rest}"


def ok(response, status=200):
    assert response.status_code == status, response.content
    return response.json() if response.content else None


def error(response, status):
    found = ok(response, status)
    assert list(found) == ["error"]
    assert list(found["error"]) == ["code", "message", "fields"]
    return found["error"]


@pytest.fixture
def api(coordinator):
    return api_of(coordinator)
