"""What the overview and the pages before a step tell a coordinator."""

import pytest
from django.urls import reverse

from matchsite.allocations import advancing, drafts, offers, standing
from matchsite.dashboard import guidance, progress
from matchsite.intake.rankings import Ballot
from matchsite.programmes import deadlines, people
from matchsite.programmes.models import Participant
from matchsite.refusal import Refusal
from matchsite.runs import lifecycle
from matchsite.tables.dataset import Role
from tests import factories
from tests.factories import PROJECTS, SELECTION, TWO_SIDED, in_days, person


def page(client, route, programme, *more, **query):
    return " ".join(client.get(reverse(route, args=[programme.slug, *more]), query).text.split())


def test_a_deadline_in_the_past_is_said_to_have_closed_the_forms(staff, coordinator):
    made = factories.open_programme(coordinator)
    posted = {"form": "dates", "is_open": "on", "deadline": "2020-01-01T12:00"}
    text = staff.post(reverse("dates", args=[made.slug]), posted, follow=True).text
    assert "That deadline has passed" in text
    assert "The forms closed on" in text
    assert "The deadline has passed" in page(staff, "prompt", made, "reminder")


def test_an_extension_or_a_new_phase_cannot_end_in_the_past(coordinator):
    made = factories.open_programme(coordinator, SELECTION)
    with pytest.raises(Refusal, match="has passed"):
        deadlines.extend(person(made, "s1"), in_days(-1), by=coordinator)
    with pytest.raises(Refusal, match="has passed"):
        advancing.start_next(made, "hiring", in_days(-1), after=1, by=coordinator)
    assert made.phases.count() == 1


def test_a_run_leads_the_overview_only_until_its_market_changes(coordinator):
    made = factories.open_programme(coordinator)
    run = factories.finished_run(made)
    assert guidance.next_action(made).link.url == run.get_absolute_url()
    standing.withdraw(person(made, "s3"), by=coordinator)
    action = guidance.next_action(made)
    assert action.link.label == "Start a run"
    assert f"changed since run {run.pk}" in action.explanation


def test_the_link_to_let_students_choose_has_its_boxes_set(staff, coordinator):
    made = factories.open_programme(coordinator, PROJECTS)
    deadlines.schedule(made.phase, by=coordinator, proposing=True)
    action = guidance.next_action(made)
    (link,) = (each for each in (action.link, action.otherwise) if each and "choose" in each.label)
    form = staff.get(link.url).context["form"]
    assert (form["is_open"].value(), form["proposing"].value()) == (True, False)


def test_the_run_form_warns_of_missing_answers_and_unsubmitted_changes(staff, coordinator):
    made = factories.open_programme(coordinator, PROJECTS)
    Ballot(made.phase, person(made, "s1"), Role.PROJECT).save([[person(made, "p2").pk]], 1, final=False)
    text = page(staff, "new-run", made)
    assert "no answer yet from 1 student and 1 lecturer" in text
    assert "1 person has changed a ranking without submitting it" in text


def test_the_recommended_method_is_chosen_already(staff, coordinator):
    made = factories.programme(coordinator, PROJECTS)
    assert staff.get(reverse("new-run", args=[made.slug])).context["form"]["method"].value() == "largest"


def test_a_run_needs_something_to_match_students_to(coordinator):
    made = factories.programme(coordinator, {**TWO_SIDED, "students": {"s1": {}}, "advisors": {}})
    with pytest.raises(Refusal, match="no advisors"):
        lifecycle.create(made)


def test_a_skipped_phase_is_not_shown_as_done(coordinator):
    made = factories.selection_at(coordinator, "interviews")
    factories.published(made)
    factories.advance(made, "hiring")
    assert [step.state for step in progress.steps(made)] == ["skipped", "done", "current", "ahead", "ahead"]


def test_open_offers_are_warned_of_and_then_the_hires_are_counted(staff, coordinator):
    made = factories.selection_at(coordinator, "hiring")
    factories.published(made)
    assert "2 offers await an answer" in page(staff, "next-phase", made)
    for key, accept in (("s1", True), ("s2", False)):
        offers.answer(person(made, key).offers_as_student.get(), accept=accept, by=coordinator)
    action = guidance.next_action(made)
    assert action.title == "1 student has accepted a place"
    assert "1 student has no co-advisor. 1 position is still free." in action.explanation

    factories.advance(made, "rematching")
    shown = staff.get(factories.draft(made).get_absolute_url()).context
    assert (shown["placed_count"], shown["new_count"], shown["settled"]) == (2, 1, {"s1"})


def test_those_who_come_or_go_after_publishing_are_named(staff, coordinator):
    made = factories.open_programme(coordinator)
    published = factories.published(made)
    late = Participant(programme=made, role="student", name="Lee Late")
    people.save_person(late, "lee@example.org", [], by=coordinator)
    standing.withdraw(person(made, "s1"), by=coordinator)
    expected = "Joined later, so without a result: Lee Late. Withdrew, and left a seat free: s1."
    assert guidance.next_action(made).explanation == expected
    assert expected in staff.get(published.get_absolute_url()).text
    assert (
        "You joined after this was decided"
        in factories.client_of(late).get(reverse("my-page", args=[late.pk])).text
    )


def test_a_barred_draft_offers_no_publishing(staff, coordinator):
    made = factories.open_programme(coordinator)
    drafts.place(factories.draft(made), person(made, "s3"), [person(made, "a2")], "Asked", by=coordinator)
    text = page(staff, "publish", made, 1)
    assert "s3 did not list a2 and a2 did not accept s3" in text
    assert "cannot be published yet" in text
    assert "will be" not in text


def test_a_project_has_no_more_free_seats_than_its_lecturer(staff, coordinator):
    made = factories.programme(coordinator, PROJECTS)
    draft = factories.draft(made)
    drafts.remove(draft.matches.get(partner__key="p3"), "Deferred", by=coordinator)
    shown = staff.get(reverse("edit-match", args=[made.slug, 1, person(made, "s3").pk]))
    assert [(place.key, seats) for place, seats in shown.context["free"]] == [("p3", 1)]


def test_a_supervisor_who_ranked_nobody_is_not_said_to_rank_a_student_first(staff, coordinator):
    run = factories.finished_run(factories.programme(coordinator, PROJECTS))
    rows = staff.get(run.get_absolute_url()).context["placed"].page
    assert {row.student.key: row.matches[0][2] for row in rows} == {"s1": "no ranking", "s2": 1}
