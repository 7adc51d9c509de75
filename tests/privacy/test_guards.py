import re
import time
from datetime import timedelta
from unittest import mock

import pytest
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from matchsite.accounts import links, throttling
from matchsite.demo.pdf import one_page
from matchsite.mail.models import Message
from tests import factories
from tests.factories import person

MARKUP = '<script>alert("x")</script>'


@pytest.fixture
def programme(coordinator):
    cache.clear()
    yield factories.open_programme(coordinator, factories.SELECTION, call_open=True)
    cache.clear()


def test_one_address_can_ask_for_only_so_many_letters(programme):
    client, call = Client(), f"/apply/{programme.slug}/"
    with (
        mock.patch.object(throttling, "MOST_REQUESTS", 3),
        mock.patch.object(throttling, "_WINDOW_SECONDS", 10**9),
    ):
        answers = [
            client.post(call, {"name": "N", "email": f"n{n}@example.org"}).status_code for n in range(4)
        ]
        assert answers == [200, 200, 200, 429]
        assert client.post("/sign-in/", {"email": "s1@example.org"}).status_code == 429
    assert Message.objects.count() == 3


def test_registering_does_not_tell_who_is_known(programme):
    def answer(name):
        page = Client().post(f"/apply/{programme.slug}/", {"name": "N", "email": f"{name}@example.org"})
        return page.status_code, page.text.replace(f"{name}@", "@")

    assert answer("s1") == answer("nobody")


@pytest.mark.parametrize(
    ("scope", "lifetime"), [(links.REQUESTED, timedelta(hours=1)), (links.LETTER, timedelta(days=14))]
)
def test_a_link_expires(programme, scope, lifetime):
    account, now = person(programme, "s1").account, time.time()
    for age, status in ((lifetime.total_seconds() + 60, 410), (lifetime.total_seconds() - 60, 200)):
        with mock.patch("time.time", return_value=now - age):
            link = links.sign_in_link(account, scope)
        assert Client().get(link).status_code == status


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"<html>", "is not a PDF"), (b"%PDF-" + bytes(10 * 2**20), "larger than 10 MB")],
    ids=["type", "size"],
)
def test_a_document_of_the_wrong_type_or_size_is_refused(programme, content, cause):
    student = person(programme, "s1")
    page = factories.client_of(student).post(
        f"/my/{student.pk}/documents/", {"file": SimpleUploadedFile("a.pdf", content)}
    )
    assert cause in page.text
    assert not student.documents.exists()


def test_a_document_is_served_as_a_download(programme):
    student = person(programme, "s1")
    client = factories.client_of(student)
    client.post(f"/my/{student.pk}/documents/", {"file": SimpleUploadedFile("a.html", one_page(["CV"]))})
    answer = client.get(f"/documents/{student.documents.get().pk}/")
    assert answer["Content-Disposition"].startswith("attachment")
    assert (answer["Content-Type"], answer["X-Content-Type-Options"]) == ("application/pdf", "nosniff")


def test_names_stay_text_on_every_page_that_staff_can_reach(staff, coordinator):
    programme = factories.open_programme(
        coordinator, factories.PROJECTS, name=MARKUP, slug="round", explains=True
    )
    programme.participants.update(name=MARKUP, about=MARKUP, fields=[MARKUP], extra=[[MARKUP, MARKUP]])
    factories.published(programme)
    seen, waiting, shown = set(), {programme.get_absolute_url()}, 0
    while waiting:
        seen.add(url := waiting.pop())
        answer = staff.get(url)
        if answer["Content-Type"].startswith(("text/html", "image/svg")):
            assert MARKUP not in answer.text, url
            shown += "&lt;script&gt;" in answer.text
            waiting |= {
                *re.findall(r'href="(/programmes/[^"?#]*)"', answer.text),
                answer.get("Location", url),
            } - seen
    assert shown > 30
