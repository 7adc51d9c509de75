import pytest

from matchsite.allocations import checking, drafts, publishing
from matchsite.programmes.pairs import add_conflict
from matchsite.refusal import Refusal
from tests import factories
from tests.factories import client_of, csv_rows, pairs, person

RESULT = "/programmes/round/results/1/"
AS_RUN = [("s1", "a1"), ("s2", "a2")]


@pytest.fixture
def programme(coordinator):
    return factories.open_programme(coordinator)


@pytest.fixture
def draft(programme):
    return factories.draft(programme)


@pytest.fixture
def change(staff, programme, draft):
    def post(what, key, advisor="", reason="Agreed"):
        student = person(programme, key)
        pk = 0 if what == "add" else draft.matches.get(student=student).pk
        data = {"change": f"{what}:{pk}", "advisor": advisor, "reason": reason}
        return staff.post(f"{RESULT}students/{student.pk}/", data, follow=True)

    return post


def findings(page):
    return [(finding.text, finding.stops_publishing) for finding in page.context["findings"]]


def test_a_student_placed_by_hand_is_in_the_export_and_the_seat_count(staff, programme, draft, change):
    programme.participants.filter(key="a2").update(capacity=2)
    page = change("add", "s3", "a2")
    assert (page.context["placed_count"], page.context["unplaced_count"]) == (3, 0)
    assert findings(page) == [
        ("s3 and a2 are matched, though s3 did not list a2 and a2 did not accept s3.", False)
    ]
    publishing.publish(draft, by=None)
    draft.refresh_from_db()
    assert {load["id"]: load["load"] for load in draft.outcome["loads"]} == {"a1": 1, "a2": 2}
    row = csv_rows(staff.get(RESULT + "allocation.csv"))[2]
    assert (row["student"], row["advisor"], row["status"]) == ("s3", "a2", "placed by hand")


@pytest.mark.parametrize("is_published", [False, True])
def test_a_withdrawn_student_is_not_counted_as_unplaced(staff, programme, draft, is_published):
    if is_published:
        publishing.publish(draft, by=None)
    assert staff.get(RESULT).context["unplaced_count"] == 1
    student = person(programme, "s3")
    client_of(student).post(f"/my/{student.pk}/withdraw/")
    page = staff.get(RESULT)
    assert (page.context["unplaced_count"], page.context["student_count"]) == (0, 2)
    assert "unplaced" not in [row["status"] for row in csv_rows(staff.get(RESULT + "allocation.csv"))]
    assert factories.finished_run(programme).result["unmatched"] == []


def test_a_move_over_capacity_bars_publishing_until_it_is_undone(staff, draft, change):
    ((text, bars),) = findings(change("move", "s1", "a2"))
    assert text.startswith("The advisor a2")
    assert bars
    with pytest.raises(Refusal, match="a2"):
        publishing.publish(draft, by=None)
    page = staff.post(f"{RESULT}changes/{draft.edits.get().pk}/undo/", follow=True)
    assert (pairs(draft), findings(page)) == (AS_RUN, [])
    assert not draft.matches.filter(by_hand=True).exists()


def test_a_removal_shows_who_would_rather_be_together(draft, change):
    change("remove", "s1")
    draft.refresh_from_db()
    assert not draft.result["stable"]
    assert sorted(map(tuple, draft.result["blocking"])) == [("s1", "a1"), ("s1", "a2"), ("s3", "a1")]


def test_a_new_conflict_makes_the_draft_stale_and_bars_it(staff, coordinator, programme, draft):
    assert not staff.get(RESULT).context["allocation"].is_stale
    add_conflict(person(programme, "s1"), person(programme, "a1"), by=coordinator)
    page = staff.get(RESULT)
    assert page.context["allocation"].is_stale
    assert findings(page) == [("s1 and a1 may not be matched: they have a conflict of interest.", True)]


def test_a_changed_ranking_makes_the_draft_stale(programme, draft):
    programme.phase.rankings.filter(owner__key="s3").update(tiers=[[person(programme, "a2").pk]])
    checking.refresh(draft)
    assert draft.is_stale


def test_a_pin_holds_in_later_runs_and_changes_are_undone_latest_first(coordinator, programme, draft, change):
    change("remove", "s1")
    change("add", "s3", "a1")
    assert not change("pin", "s3").context["allocation"].is_stale
    assert ["s3", "a1"] in factories.finished_run(programme).result["matches"]
    edits = list(draft.edits.all())
    with pytest.raises(Refusal, match="later change"):
        drafts.undo(edits[1], by=coordinator)
    for edit in edits:
        drafts.undo(edit, by=coordinator)
    assert (pairs(draft), programme.phase.pins.count()) == (AS_RUN, 0)


def test_a_change_needs_a_reason_and_a_draft(draft, change):
    assert "required" in change("remove", "s1", reason=" ").text
    publishing.publish(draft, by=None)
    assert "no longer the draft" in change("remove", "s1").text
    assert pairs(draft) == AS_RUN
