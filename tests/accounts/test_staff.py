import pytest
from django.test import Client
from django.urls import reverse

from matchsite.accounts.models import Account
from matchsite.accounts.staff import first_coordinator_link
from matchsite.mail import outbox
from matchsite.mail.models import Message
from matchsite.programmes.founding import add_coordinator
from tests import factories
from tests.factories import PASSWORD

pytestmark = pytest.mark.django_db
FIRST = {"name": "Office", "email": "Office@Example.org", "password": PASSWORD}


def test_the_first_link_works_once_and_hands_over_what_was_loaded_before(client):
    loaded = factories.programme(None)
    link = first_coordinator_link()
    assert client.get(link).status_code == 200
    assert client.post(link, FIRST).status_code == 302
    assert client.get(loaded.get_absolute_url()).status_code == 200
    assert Client().post(link, FIRST | {"email": "late@example.org"}).status_code == 410
    assert [account.email for account in Account.objects.all()] == ["office@example.org"]
    assert first_coordinator_link() is None


def test_a_made_up_first_link_or_a_weak_password_creates_nobody(client):
    assert client.post("/staff/first/guess/", FIRST).status_code == 410
    assert "too short" in client.post(first_coordinator_link(), FIRST | {"password": "x1"}).text
    assert not Account.objects.exists()


def test_sign_in_ignores_the_case_of_the_address(client, coordinator):
    client.post("/staff/sign-in/", {"username": "OFFICE@example.org", "password": PASSWORD})
    assert client.get("/new-programme/").status_code == 200


def test_guessing_passwords_locks_the_account_for_a_while(client, coordinator):
    for _ in range(10):
        client.post("/staff/sign-in/", {"username": coordinator.email, "password": "wrong"})
    assert (
        client.post("/staff/sign-in/", {"username": coordinator.email, "password": PASSWORD}).status_code
        == 429
    )


def test_a_colleague_sets_a_password_once(client, coordinator):
    programme = factories.programme(coordinator)
    link = add_coordinator(programme, "colleague@example.org")
    client.post(link, {"name": "Colleague", "password": PASSWORD})
    assert client.get(programme.get_absolute_url()).status_code == 200
    assert Client().get(link).status_code == 410


def test_no_password_link_is_given_for_an_account_that_opens_another_programme(coordinator):
    ours, theirs = (
        factories.programme(coordinator),
        factories.programme(factories.coordinator("b@example.org")),
    )
    assert add_coordinator(theirs, "new@example.org")
    assert add_coordinator(ours, "new@example.org") is None
    assert add_coordinator(ours, "b@example.org") is None


def test_a_forgotten_password_is_reset_by_a_mailed_link_that_the_outbox_hides(client, coordinator, settings):
    settings.SENDS_MAIL = True
    factories.open_programme(coordinator)
    pages = [
        client.post(reverse("forgotten-password"), {"email": email}).text.replace(email, "")
        for email in (coordinator.email, "s1@example.org", "nobody@example.org")
    ]
    assert len(set(pages)) == 1
    letter = Message.objects.get()
    assert letter.to == coordinator.email
    assert letter.link not in outbox.readable(letter)
    assert client.post(letter.link, {"name": "Office", "password": "another long phrase"}).status_code == 302
    assert Account.objects.get(pk=coordinator.pk).check_password("another long phrase")
    assert client.get(letter.link).status_code == 410


def test_without_a_mail_server_no_password_link_waits_in_the_outbox(client, coordinator):
    factories.programme(coordinator)
    assert "changepassword" in client.post(reverse("forgotten-password"), {"email": coordinator.email}).text
    assert not Message.objects.exists()
