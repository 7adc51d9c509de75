import re

import pytest
from django.test import Client

from matchsite.accounts import links
from matchsite.mail.models import Message
from tests import factories
from tests.factories import letters, person


@pytest.fixture
def programme(coordinator):
    return factories.open_programme(coordinator, call_open=True)


def link_in_outbox(staff, message):
    page = staff.get(f"/programmes/{message.phase.programme.slug}/outbox/{message.pk}/")
    return re.search(r"http\S+", page.context["text"])[0]


def test_a_scanner_does_not_use_a_link_up_and_the_button_does_once(programme):
    student = person(programme, "s1")
    link, scanner, owner = links.sign_in_link(student.account, links.LETTER), Client(), Client()
    assert scanner.head(link).status_code == scanner.get(link).status_code == 200
    assert scanner.get(f"/my/{student.pk}/").url == "/sign-in/"
    assert owner.post(link, follow=True).context["me"] == student
    assert Client().post(link).status_code == 410


def test_a_link_from_the_outbox_opens_that_programme_alone(staff, coordinator, programme):
    elsewhere = factories.open_programme(coordinator, name="Other")
    for each in (programme, elsewhere):
        each.participants.filter(key="s1").update(account=coordinator)
    Client().post("/sign-in/", {"email": coordinator.email})
    link, reader = link_in_outbox(staff, letters("s1", phase=programme.phase).get()), Client()
    assert reader.post(link.replace(f"/sign-in/{programme.pk}/", "/sign-in/all/")).status_code == 410
    reader.post(link)
    assert reader.get(f"/my/{person(programme, 's1').pk}/").status_code == 200
    assert reader.get(f"/my/{person(elsewhere, 's1').pk}/").status_code == 404
    assert reader.get("/programmes/round/").url.startswith("/staff/sign-in/")


def test_asking_for_a_link_is_limited_and_reveals_nobody(programme):
    known = [Client().post("/sign-in/", {"email": "s1@example.org"}).text for _ in range(5)]
    unknown = Client().post("/sign-in/", {"email": "zz@example.org"}).text
    assert known[-1] == unknown.replace("zz@", "s1@")
    assert Message.objects.count() == 3


def test_a_role_in_a_demo_does_not_keep_a_requested_link_from_being_mailed(settings, coordinator, programme):
    settings.SENDS_MAIL = True
    factories.open_programme(coordinator, name="Demo", is_demo=True)
    Client().post("/sign-in/", {"email": "s1@example.org"})
    assert letters("s1", state="queued").count() == 1


def test_an_applicant_is_added_only_by_confirming_their_address(staff, programme):
    applicant, added = Client(), programme.participants.filter(name="Zoë Quinn")
    applicant.post("/apply/round/", {"name": "Zoë Quinn", "email": "Zoe@Example.org"})
    link = link_in_outbox(staff, Message.objects.get(to="zoe@example.org"))
    assert applicant.get(link).status_code == 200
    assert not added.exists()
    assert applicant.post(link, follow=True).context["me"] == added.get()
    assert Client().post(link).status_code == 410
    Client().post("/apply/round/", {"name": "Someone else", "email": "zoe@example.org"})
    assert Message.objects.first().kind == "sign-in"


def test_a_call_takes_nobody_after_its_deadline(staff, programme):
    Client().post("/apply/round/", {"name": "Slow", "email": "slow@example.org"})
    programme.phases.update(deadline=factories.in_days(-1))
    Client().post("/apply/round/", {"name": "Late", "email": "late@example.org"})
    assert "has closed" in Client().post(link_in_outbox(staff, Message.objects.get())).text
    assert programme.participants.filter(role="student").count() == 3
