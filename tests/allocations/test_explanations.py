import hashlib

import pytest

from matchsite.allocations import drafts, offers
from matchsite.allocations.explanations import story_of
from matchsite.programmes import pairs
from matchsite.refusal import Refusal
from matchsite.runs import execution, what_if
from matchsite.runs.freezing import freeze
from tests import factories
from tests.factories import person


def read_by(student):
    return factories.client_of(student).get(f"/my/{student.pk}/why/", follow=True).text


@pytest.mark.parametrize(("allowed", "published"), [(True, True), (True, False), (False, True)])
def test_a_student_reads_a_reason_only_if_it_is_allowed_and_published(coordinator, allowed, published):
    programme = factories.open_programme(coordinator, explains=allowed)
    (factories.published if published else factories.draft)(programme)
    assert ("your choice 1" in read_by(person(programme, "s3"))) == (allowed and published)


def test_a_student_is_not_told_of_a_conflict(coordinator):
    programme = factories.open_programme(coordinator, explains=True)
    student = person(programme, "s3")
    pairs.add_conflict(student, person(programme, "a1"), by=coordinator)
    assert "conflict" in story_of(factories.published(programme), student).misses[0].detail
    assert "conflict" not in read_by(student)


def test_a_published_result_is_explained_by_the_preferences_of_its_time(coordinator):
    programme = factories.open_programme(coordinator)
    allocation, student = factories.published(programme), person(programme, "s3")
    before = story_of(allocation, student)
    programme.phase.rankings.all().delete()
    allocation.refresh_from_db()
    assert story_of(allocation, student) == before
    assert before.misses


def test_a_declined_offer_is_not_called_a_conflict(coordinator):
    programme = factories.selection_at(coordinator, "hiring")
    factories.published(programme)
    offer = programme.phase.offers.get(student__key="s1")
    offers.answer(offer, accept=False, by=coordinator)
    factories.advance(programme, "rematching")
    miss = story_of(factories.draft(programme), offer.student).misses[0]
    assert "offer was declined" in miss.detail == miss.public


def test_the_report_has_the_inputs_fingerprint_and_each_reason(staff, coordinator):
    programme = factories.programme(coordinator)
    draft = factories.draft(programme)
    drafts.remove(draft.matches.first(), "Left the <country>", by=coordinator)
    page = staff.get(f"{draft.get_absolute_url()}report/").text
    market = staff.get(f"{draft.run.get_absolute_url()}market.json").content
    assert hashlib.sha256(market).hexdigest() in page
    assert "Left the &lt;country&gt;" in page


def test_a_what_if_leaves_the_programme_alone_and_cannot_become_the_draft(coordinator):
    programme = factories.programme(coordinator)
    baseline, before = factories.finished_run(programme), freeze(programme.phase).market
    trials = {
        what_if.without(baseline, person(programme, "s1"), by=coordinator): [["s2", "a2"], ["s3", "a1"]],
        what_if.with_pin(baseline, [person(programme, "s3"), person(programme, "a1")], by=coordinator): [
            ["s1", "a2"],
            ["s3", "a1"],
        ],
        what_if.with_condition(
            baseline, [person(programme, "s1"), person(programme, "a1")], "avoid", by=coordinator
        ): [
            ["s1", "a2"],
            ["s2", "a1"],
        ],
    }
    for trial, matches in trials.items():
        execution.execute(trial.pk)
        trial.refresh_from_db()
        assert trial.result["matches"] == matches
        with pytest.raises(Refusal, match="what-if"):
            drafts.make_draft(trial, by=coordinator)
    assert freeze(programme.phase).market == before
