from django.urls import reverse

from matchsite.allocations import offers, publishing
from matchsite.mail.models import Message
from matchsite.portal.decisions import decisions
from tests import factories
from tests.factories import PROJECTS, person


def home_of(participant):
    return factories.client_of(participant).get(reverse("my-page", args=[participant.pk])).text


def test_a_student_who_listed_nothing_is_told_that_and_not_that_their_choices_were_full(coordinator):
    made = factories.open_programme(coordinator, PROJECTS)
    factories.published(made)
    assert "we had no choices from you" in factories.letters("s3").get().body
    assert "we had no choices from you" in home_of(person(made, "s3"))


def test_a_placed_student_sees_their_lecturers_address_and_their_own_list(coordinator):
    made = factories.open_programme(coordinator, PROJECTS)
    factories.published(made)
    student = person(made, "s2")
    text = home_of(student)
    assert "l1@example.org" in text
    assert reverse("my-ranking", args=[student.pk, "project"]) in text


def test_a_withdrawn_result_is_under_review_for_those_whose_letter_left(coordinator):
    made = factories.open_programme(coordinator)
    published = factories.published(made)
    factories.letters("s1").update(state=Message.State.SENT)
    publishing.withdraw(published, by=coordinator)
    assert [each.title for each in decisions(person(made, "s1"))] == ["Under review"]
    assert decisions(person(made, "s2")) == []


def test_a_declined_offer_names_no_coadvisor(coordinator):
    made = factories.selection_at(coordinator, "hiring")
    factories.published(made)
    student = person(made, "s1")
    student.offers_as_student.update(coadvisor=made.participants.create(role="coadvisor", key="c1"))
    assert [line.person.key for line in decisions(student)[0].lines] == ["a1", "c1"]
    offers.answer(student.offers_as_student.get(), accept=False, by=coordinator)
    assert [line.person.key for line in decisions(student)[0].lines] == ["a1"]


def test_a_lecturer_sees_which_projects_a_student_listed_but_not_in_which_order(coordinator):
    market = PROJECTS | {"students": PROJECTS["students"] | {"s3": {"ranking": ["p2", "p3", "p1"]}}}
    lecturer = person(factories.open_programme(coordinator, market), "l1")
    assert (
        "Chose: p1; p2<"
        in factories.client_of(lecturer).get(reverse("my-ranking", args=[lecturer.pk, "student"])).text
    )
