import pytest

from matchsite.accounts.models import Account
from matchsite.allocations import drafts, offers, publishing, standing
from matchsite.allocations.findings import findings
from matchsite.allocations.models import Allocation
from matchsite.intake.candidates import candidates
from matchsite.mail.models import Message
from matchsite.programmes import deadlines
from matchsite.programmes.models import Offer
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role
from tests import factories
from tests.factories import client_of, csv_rows, in_days, letters, pairs, person


@pytest.fixture
def programme(coordinator):
    """Hiring is published, and its letters have left: s1 has an offer from a1, and s2 from a2."""
    made = factories.selection_at(coordinator, "hiring")
    factories.published(made)
    Message.objects.update(state="sent")
    return made


def answer(key, word):
    offer = Offer.objects.filter(student__key=key).last()
    url = f"/my/{offer.student_id}/offers/{offer.pk}/{word}/"
    return client_of(offer.student).post(url, follow=True)


def states():
    return [
        " ".join(row)
        for row in Offer.objects.order_by("phase", "student").values_list(
            "student__key", "partner__key", "state"
        )
    ]


def let_offers_lapse(programme):
    programme.phases.filter(kind="hiring").update(reply_by=in_days(-1))
    offers.expire_overdue()


def test_an_answer_stands_and_reaches_the_advisor_and_the_exports(staff, programme):
    assert [letters(key).get().kind for key in ("s1", "s3", "s4")] == ["offer", "unplaced", "unplaced"]
    answer("s1", "accept")
    answer("s2", "decline")
    assert "answered already" in answer("s2", "accept").text
    assert states() == ["s1 a1 accepted", "s2 a2 declined"]
    assert "s2 has declined" in letters("a2").first().body
    for name in ("offers.csv", "results/2/allocation.csv"):
        rows = csv_rows(staff.get(f"/programmes/round/{name}"))
        assert [row["status"] for row in rows[:2]] == ["accepted", "declined"]


def test_an_offer_expires_unless_its_student_has_an_extension(coordinator, programme):
    deadlines.extend(person(programme, "s2"), in_days(1), by=coordinator)
    let_offers_lapse(programme)
    offers.expire_overdue()
    assert "has passed" in answer("s1", "accept").text
    answer("s2", "accept")
    assert states() == ["s1 a1 expired", "s2 a2 accepted"]
    assert "expired" in letters("s1", kind="update").get().body


def test_staff_record_a_late_acceptance_only_while_the_seat_is_free(coordinator, programme):
    let_offers_lapse(programme)
    first, second = Offer.objects.order_by("student")
    offers.answer(first, accept=True, by=coordinator, as_staff=True)
    factories.advance(programme, "rematching")
    factories.published(programme)
    with pytest.raises(Refusal, match="gone to someone else"):
        offers.answer(second, accept=True, by=coordinator, as_staff=True)
    assert states() == ["s1 a1 accepted", "s2 a2 expired", "s3 a2 open"]


def test_rematching_fills_declined_seats_and_never_moves_an_accepted_offer(coordinator, programme):
    answer("s1", "accept")
    answer("s2", "decline")
    phase = factories.advance(programme, "rematching")
    assert [each.key for each in candidates(phase, person(programme, "a2"), Role.STUDENT)] == ["s3"]
    phase.scores.filter(student__key="s1", partner__key="a1").update(value=6)
    draft = factories.draft(programme)
    assert pairs(draft) == [("s1", "a1"), ("s3", "a2")]
    with pytest.raises(Refusal, match="never move"):
        drafts.remove(draft.matches.get(student__key="s1"), "Second thoughts", by=coordinator)
    publishing.publish(draft, by=coordinator, reply_by=in_days(7))
    assert states() == ["s1 a1 accepted", "s2 a2 declined", "s3 a2 open"]
    assert not letters("s1", phase=phase).exists()


def test_a_withdrawal_frees_the_seat_and_rematching_can_be_repeated(coordinator, programme):
    answer("s1", "accept")
    factories.advance(programme, "rematching")
    factories.published(programme)
    with pytest.raises(Refusal, match="holds an offer"):
        standing.remove(programme, programme.participants.filter(key="s1"), "No degree", by=coordinator)
    standing.withdraw(person(programme, "s1"), by=coordinator)
    factories.advance(programme, "rematching")
    factories.published(programme)
    assert states() == ["s1 a1 withdrawn", "s2 a2 open", "s3 a1 open"]


def test_an_offer_that_is_made_again_with_a_new_date_gets_a_letter_and_an_accepted_one_none(
    coordinator, programme
):
    answer("s1", "accept")
    let_offers_lapse(programme)
    publishing.withdraw(Allocation.objects.get(), by=coordinator)
    assert states() == ["s1 a1 accepted"]
    plan = publishing.publish(factories.draft(programme), by=coordinator, reply_by=in_days(20))
    assert states() == ["s1 a1 accepted", "s2 a2 open"]
    assert [(message.person.key, message.kind) for message in plan.batch.letters] == [("s2", "offer")]


def test_a_new_date_shows_the_letters_that_it_adds_before_they_are_sent(staff, coordinator, programme):
    publishing.withdraw(Allocation.objects.get(), by=coordinator)
    url, later = "/programmes/round/results/2/publish/", in_days(20).strftime("%Y-%m-%dT%H:%M")
    plan = staff.get(url).context["plan"]
    assert plan.batch.letters == []
    again = staff.post(url, {"shown": plan.token, "reply_by": later})
    assert "With the new date" in again.text
    assert (len(again.context["plan"].batch.letters), states()) == (2, [])
    staff.post(url, {"shown": again.context["plan"].token, "reply_by": later})
    assert states() == ["s1 a1 open", "s2 a2 open"]
    assert Message.objects.filter(state="kept", kind="offer").count() == 2


def test_offers_are_first_published_in_one_step(staff, coordinator):
    factories.draft(factories.selection_at(coordinator, "hiring"))
    url = "/programmes/round/results/2/publish/"
    shown = staff.get(url).context["plan"].token
    staff.post(url, {"shown": shown, "reply_by": in_days(7).strftime("%Y-%m-%dT%H:%M")})
    assert states() == ["s1 a1 open", "s2 a2 open"]


def test_those_who_have_answered_are_not_asked_to_disregard_their_offer(coordinator, programme):
    answer("s1", "accept")
    answer("s2", "decline")
    publishing.withdraw(Allocation.objects.get(), by=coordinator, tell=True)
    warned = Message.objects.filter(body__contains="disregard").values_list("person__key", flat=True)
    assert sorted(warned) == ["a1", "a2", "s3", "s4"]


@pytest.fixture
def coadvising(programme):
    """s1 seeks a co-advisor. c1 is their advisor, c2 is in the advisor's country, and c3 is free of both."""
    answer("s1", "accept")
    programme.participants.filter(key="a1").update(country="DE")
    for key, address, country in (("c1", "a1", "FR"), ("c2", "c2", "DE"), ("c3", "c3", "IT")):
        account = Account.objects.for_email(f"{address}@example.org")
        programme.participants.create(
            role="coadvisor", key=key, account=account, country=country, fields=["vision"]
        )
    phase = factories.advance(programme, "coadvisors")
    wishes = [[person(programme, key).pk] for key in ("c1", "c2", "c3")]
    phase.rankings.create(owner=person(programme, "s1"), over="coadvisor", tiers=wishes)
    return programme


def test_a_coadvisor_is_never_the_advisor_nor_in_their_country(coordinator, coadvising):
    student = person(coadvising, "s1")
    assert [each.key for each in candidates(coadvising.phase, student, Role.COADVISOR)] == ["c3"]
    draft = factories.draft(coadvising)
    assert pairs(draft) == [("s1", "c3")]
    for key in ("c1", "c2"):
        drafts.place(
            draft, student, [person(coadvising, key)], "Asked", instead_of=draft.matches.get(), by=coordinator
        )
        assert not candidates(coadvising.phase, person(coadvising, key), Role.STUDENT)
        assert [finding.stops_publishing for finding in findings(draft)] == [True]


def test_a_withdrawn_coadvisor_result_is_taken_back_and_its_student_is_told(coordinator, coadvising):
    allocation = factories.published(coadvising)
    assert Offer.objects.get(student__key="s1").coadvisor.key == "c3"
    Message.objects.update(state="sent")
    publishing.withdraw(allocation, by=coordinator, tell=True)
    assert Offer.objects.get(student__key="s1").coadvisor is None
    assert "disregard" in letters("s1").first().body
