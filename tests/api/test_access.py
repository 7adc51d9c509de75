import re

import pytest
from django.core.management import call_command
from django.test import Client
from drf_spectacular.generators import SchemaGenerator

from matchsite.accounts import links
from matchsite.api.models import Token
from tests import factories
from tests.api.conftest import Api, api_of, at, error, ok, own_api
from tests.factories import client_of, person


def made_by(client):
    return re.search(r"ms_[\w-]{43}", client.post("/tokens/", {"name": "Sync"}).text)[0]


def test_a_token_is_shown_once_stored_hashed_and_revoked(staff):
    secret = made_by(staff)
    assert secret not in staff.get("/tokens/").text + repr(list(Token.objects.values()))
    assert ok(Api(secret).get("/api/v1/me/"))["is_staff"]
    revoke = f"/tokens/{Token.objects.get().pk}/revoke/"
    assert factories.staff_client(factories.coordinator("other@example.org")).post(revoke).status_code == 404
    staff.post(revoke)
    assert error(Api(secret).get("/api/v1/me/"), 401)["code"] == "authentication_failed"
    assert error(staff.get("/api/v1/me/"), 401)["code"] == "not_authenticated"
    assert Client().get("/tokens/").url == "/sign-in/"


def test_a_token_ends_with_the_password(api, coordinator):
    coordinator.set_password("another long phrase")
    coordinator.save()
    error(api.get("/api/v1/me/"), 401)


def test_a_token_carries_only_the_grants_of_its_session(coordinator, api):
    first, second = (factories.open_programme(coordinator, name=name) for name in ("First", "Second"))
    for programme in (first, second):
        programme.participants.filter(key="s1").update(account=coordinator)
    mailed = Api(made_by(client_of(person(first, "s1"))))
    assert len(ok(mailed.get("/api/v1/me/"))["entries"]) == 2
    error(mailed.get(at(first)), 403)
    error(mailed.get(at(first, f"people/{person(first, 's2').pk}/rankings/advisor/")), 404)

    coordinator.refresh_from_db()
    from_outbox = Client()
    from_outbox.post(links.sign_in_link(coordinator, str(first.pk)))
    narrow = Api(made_by(from_outbox))
    assert [entry["programme"] for entry in ok(narrow.get("/api/v1/me/"))["entries"]] == ["first"]
    assert len(from_outbox.get("/tokens/").context["tokens"]) == 1


def test_every_route_of_a_programme_is_closed_to_others(coordinator):
    programme = factories.selection_at(coordinator, "hiring")
    run = factories.published(programme).run
    outsider, rival = api_of(factories.coordinator("other@example.org")), own_api(person(programme, "s2"))
    known = {"slug": programme.slug, "position": 2, "over": "advisor", "which": "scores"}
    known |= {"control": "cancel", "suffix": "csv"}
    ids = {"runs": run.pk, "offers": programme.phase.offers.get(student__key="s1").pk}
    paths = {
        path: item for path, item in SchemaGenerator().get_schema(public=True)["paths"].items() if "{" in path
    }
    assert len(paths) > 30
    for path, methods in paths.items():
        url = path.format(id=ids.get(path.split("/")[5], person(programme, "s1").pk), **known)
        for method in methods:
            error(Client().generic(method, url), 401)
            error(getattr(outsider, method)(url), 404)
            if url != at(programme, "offers/"):
                assert getattr(rival, method)(url).status_code in (403, 404), (method, url)
    assert ok(outsider.get("/api/v1/programmes/"))["results"] == []
    assert [offer["student"] for offer in ok(rival.get(at(programme, "offers/")))["results"]] == ["s2"]


def test_the_allowance_is_shared_by_an_accounts_tokens(api, coordinator, settings):
    settings.API_REQUESTS_PER_MINUTE = 2
    ok(api.get("/api/v1/me/"))
    ok(api.get("/api/v1/me/"))
    refused = api_of(coordinator).get("/api/v1/me/")
    assert error(refused, 429)["code"] == "throttled"
    assert 0 < int(refused["Retry-After"]) <= 60


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        ("{", 400, "cannot be read"),
        ("[" * 50_000, 400, "nested"),
        ('{"name": "\\ud800"}', 400, "cannot be read"),
        ('{"name": "\\u0000"}', 400, "NUL"),
        ('{"name": NaN}', 400, "finite"),
        ('{"name": "a", "name": "b"}', 400, "repeated"),
        ('{"nmae": "a"}', 400, "nmae: This cannot be set"),
        ("[]", 400, "Expected a dictionary"),
        (" " * 3_000_000, 413, "2 MiB"),
    ],
    ids=range(9),
)
def test_a_bad_body_is_named(api, body, status, words):
    answer = api.post("/api/v1/programmes/", body, content_type="application/json")
    assert words in error(answer, status)["message"]


def test_errors_outside_a_view_have_the_same_shape(api, monkeypatch):
    error(Client(enforce_csrf_checks=True).post("/api/v2/anything"), 404)
    error(api.get("/api/v1/programmes/?search=%00"), 400)
    error(api.delete("/api/v1/programmes/"), 405)
    monkeypatch.setattr("matchsite.api.tokens.find", lambda secret: 1 / 0)
    api.raise_request_exception = False
    assert error(api.get("/api/v1/me/"), 500)["code"] == "server_error"


def test_the_schema_is_valid_and_has_no_warnings(tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yml")
    assert "/api/v1/solve/" in (tmp_path / "schema.yml").read_text()
