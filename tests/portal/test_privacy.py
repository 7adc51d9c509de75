import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from matchsite.allocations import publishing
from matchsite.programmes import pairs
from matchsite.programmes.models import Document
from tests import factories
from tests.factories import client_of, person

PAGES = {
    "s1": ["", "profile/", "documents/", "ranking/advisors/", "withdraw/"],
    "a1": ["", "profile/", "scores/", "conflicts/", "conflicts/suggest/"],
}


def text_of(response):
    return re.sub(r"\b[A-Za-z0-9]{64}\b", "[CSRF token]", response.text)


@pytest.mark.parametrize("key", PAGES)
def test_a_persons_pages_open_for_them_alone(staff, coordinator, key):
    programme = factories.selection_at(coordinator, "hiring")
    owner = person(programme, key)
    own, others = client_of(owner), [staff, *(client_of(person(programme, k)) for k in ("s2", "a2"))]
    for url in (f"/my/{owner.pk}/{page}" for page in PAGES[key]):
        assert own.get(url).status_code == 200
        assert Client().get(url).url == "/sign-in/"
        assert {ask(url).status_code for other in others for ask in (other.get, other.post)} == {404}


def test_nobody_answers_anothers_offer(coordinator):
    programme = factories.selection_at(coordinator, "hiring")
    offer, other = factories.published(programme).phase.offers.get(student__key="s1"), person(programme, "s2")
    assert client_of(other).post(f"/my/{other.pk}/offers/{offer.pk}/decline/").status_code == 404


def test_a_document_is_for_its_owner_the_office_and_those_who_judge_it_now(staff, coordinator):
    programme = factories.open_programme(coordinator, factories.SELECTION)
    clients = {each.key: client_of(each) for each in programme.participants.all()}
    clients |= {
        "office": staff,
        "other office": factories.staff_client(factories.coordinator("o@example.org")),
    }
    student = person(programme, "s1")
    for content in (b"<html>", b"%PDF-1.4 my life"):
        clients["s1"].post(f"/my/{student.pk}/documents/", {"file": SimpleUploadedFile("cv.pdf", content)})
    url = f"/documents/{Document.objects.get().pk}/"

    def readers():
        answers = {key: client.get(url) for key, client in clients.items()}
        return {key for key, answer in answers.items() if answer.getvalue() == b"%PDF-1.4 my life"}

    assert readers() == {"s1", "office"}
    grader = factories.published(programme).matches.get(student=student).partner
    assert readers() == {"s1", "office", grader.key}
    factories.advance(programme, "interviews")
    pairs.add_conflict(student, person(programme, "a2"), by=coordinator)
    assert readers() == {"s1", "office", "a1"}


@pytest.mark.parametrize("kind", ["matching", "interviews", "hiring"])
@pytest.mark.parametrize("key", ["s1", "s3", "a1"])
def test_a_result_shows_only_while_it_is_published(coordinator, kind, key):
    is_plain = kind == "matching"
    programme = (
        factories.open_programme(coordinator) if is_plain else factories.selection_at(coordinator, kind)
    )
    programme.phases.update(is_open=False)
    client, url = client_of(person(programme, key)), f"/my/{person(programme, key).pk}/"
    before = text_of(client.get(url))
    factories.draft(programme)
    assert text_of(client.get(url)) == before
    allocation = factories.published(programme)
    assert client.get(url).context["decisions"]
    publishing.withdraw(allocation, by=coordinator)
    assert text_of(client.get(url)) == before


def test_an_advisor_learns_who_listed_them_but_no_rank_and_no_colleagues_score(coordinator):
    programme = factories.selection_at(coordinator, "interviews")
    a1, a2 = person(programme, "a1"), person(programme, "a2")
    client, url = client_of(a2), f"/my/{a2.pk}/scores/"
    before = client.get(url)
    listed = [(row.student.key, row.listed_me) for row in before.context["applications"].page]
    assert listed == [("s1", True), ("s2", True), ("s3", True), ("s4", False)]
    programme.phase.rankings.filter(owner__key="s3").update(tiers=[[a2.pk], [a1.pk]])
    programme.phase.scores.filter(partner=a1).update(value=6)
    assert text_of(client.get(url)) == text_of(before)


def test_an_applicant_sees_no_trace_of_scores_or_conflicts(coordinator):
    programme = factories.selection_at(coordinator, "hiring")
    student = person(programme, "s1")
    client = client_of(student)
    before = [text_of(client.get(f"/my/{student.pk}/{page}")) for page in PAGES["s1"]]
    programme.phase.scores.update(value=6)
    pairs.add_conflict(student, person(programme, "a1"), by=coordinator)
    assert [text_of(client.get(f"/my/{student.pk}/{page}")) for page in PAGES["s1"]] == before
    assert client.get(f"/my/{student.pk}/scores/").status_code == 302
