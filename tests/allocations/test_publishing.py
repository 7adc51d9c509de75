import pytest

from matchsite.allocations import drafts, publishing
from matchsite.mail.models import Message
from tests import factories
from tests.factories import client_of, letters, person

RESULT = "/programmes/round/results/1/"


@pytest.fixture
def programme(coordinator):
    return factories.open_programme(coordinator)


def unsent():
    return sorted(Message.objects.filter(state="kept").values_list("person__key", "kind"))


def test_publishing_shows_its_letters_first_and_tells_the_unplaced(staff, programme):
    factories.draft(programme)
    plan = staff.get(RESULT + "publish/").context["plan"]
    assert (len(plan.batch.letters), unsent()) == (5, [])
    for _ in range(2):
        staff.post(RESULT + "publish/", {"shown": plan.token})
    assert unsent() == [
        ("a1", "assignment"),
        ("a2", "assignment"),
        ("s1", "result"),
        ("s2", "result"),
        ("s3", "unplaced"),
    ]
    student = person(programme, "s3")
    assert "We are sorry" in client_of(student).get(f"/my/{student.pk}/").text


def test_what_changed_since_the_preview_is_not_published(staff, coordinator, programme):
    draft = factories.draft(programme)
    shown = publishing.plan(draft).token
    drafts.remove(draft.matches.first(), "Asked to", by=coordinator)
    assert "changed while you were looking" in staff.post(RESULT + "publish/", {"shown": shown}).text
    assert unsent() == []
    assert programme.phases.get().is_open


def test_publishing_again_writes_only_to_those_whose_result_changed(coordinator, programme):
    allocation = factories.published(programme)
    Message.objects.update(state="sent")
    publishing.withdraw(allocation, by=coordinator)
    drafts.remove(allocation.matches.get(student__key="s1"), "Asked to", by=coordinator)
    publishing.publish(allocation, by=coordinator)
    assert unsent() == [("a1", "assignment"), ("s1", "unplaced")]


def test_withdrawing_cancels_unsent_letters_and_whoever_was_warned_hears_again(staff, programme):
    factories.published(programme)
    letters("s1").update(state="sent")
    staff.post(RESULT + "withdraw/", {"tell": "on"})
    assert unsent() == [("s1", "update")]
    letters("s1").update(state="sent")
    factories.published(programme)
    assert [key for key, _ in unsent()] == ["a1", "a2", "s1", "s2", "s3"]


def test_a_lecturer_gets_one_letter_for_all_their_projects(coordinator):
    factories.published(factories.open_programme(coordinator, factories.PROJECTS))
    assert "- s2, s2@example.org, p2" in letters("l1").get().body
    assert "p2, supervised by l1" in letters("s2").get().body


def test_too_few_interviews_are_stated_in_numbers_on_the_run_form(staff, coordinator):
    students = {f"s{n}": {} for n in range(6)}
    advisors = {f"a{n}": {"interviews": 4, "scores": dict.fromkeys(students, 2)} for n in range(3)}
    factories.selection_at(
        coordinator, "interviews", {"kind": "selection", "students": students, "advisors": advisors}
    )
    assert "12 interviews are needed and 9 offered" in staff.get("/programmes/round/runs/new/").text


def test_a_rule_removes_a_student_with_its_reason_and_staff_bring_them_back_for_good(staff, coordinator):
    programme = factories.selection_at(coordinator, "interviews")
    allocation = factories.published(programme)
    student = person(programme, "s4")
    assert (student.status, letters("s4").get().kind) == ("removed", "removed")
    assert student.status_reason.startswith("Interviews: ")
    assert student.status_reason in staff.get("/programmes/round/screening/?show=removed").text
    publishing.withdraw(allocation, by=coordinator)
    assert person(programme, "s4").is_active
    publishing.publish(allocation, by=coordinator)
    staff.post(student.get_absolute_url() + "bring-back/")
    assert "taking part again" in letters("s4").first().body
    assert factories.finished_run(programme).result["removed"] == []


def test_those_whom_staff_remove_are_told_once_at_the_next_phase(staff, coordinator):
    programme = factories.open_programme(coordinator, factories.SELECTION)
    staff.post("/programmes/round/screening/", {"student": person(programme, "s1").pk, "reason": "No degree"})
    assert unsent() == []
    factories.advance(programme, "hiring")
    assert ("s1", "a1") not in factories.pairs(factories.published(programme))
    assert letters("s1").get().kind == "removed"
    assert "No degree" not in letters("s1").get().body
