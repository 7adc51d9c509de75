import csv

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from matchsite.runs.freezing import freeze
from matchsite.runs.models import Run
from tests import factories
from tests.factories import person


@pytest.fixture
def programme(coordinator):
    return factories.programme(coordinator, factories.PROJECTS)


def test_a_person_is_added_edited_and_found(staff, programme):
    staff.post("/programmes/round/people/students/new/", {"key": "s4", "name": "Zoë <b>Quinn</b>"})
    added = person(programme, "s4")
    staff.post(added.get_absolute_url(), {"name": added.name, "email": "Zoe@example.org"})
    page = staff.get("/programmes/round/people/students/?people-q=zoe@").text
    assert "Zoë &lt;b&gt;Quinn&lt;/b&gt;" in page
    assert ">s1<" not in page


@pytest.mark.parametrize(
    ("role", "posted", "cause"),
    [
        ("student", {"key": "s1"}, "Another student has the id"),
        ("project", {"key": "p9", "lecturer": "l9"}, "Nobody here has"),
        ("project", {"key": "p9", "lecturer": "l1", "capacity": "-1"}, "greater than or equal to 0"),
        ("project", {"key": "p9", "lecturer": "l1", "capacity": "1", "minimum": "2"}, "above the capacity"),
    ],
)
def test_a_refused_person_is_not_saved_and_the_form_keeps_the_text(staff, programme, role, posted, cause):
    page = staff.post(f"/programmes/round/people/{role}s/new/", posted | {"name": "Typed"}).text
    assert cause in page
    assert 'value="Typed"' in page
    assert not programme.participants.filter(name="Typed").exists()


def test_deleting_takes_someone_off_rankings_and_keeps_past_runs(staff, programme):
    run = factories.finished_run(programme)
    staff.post(person(programme, "p3").get_absolute_url() + "delete/")
    assert freeze(programme.phase).market["students"]["s1"]["ranking"] == ["p1"]
    assert "p3" in staff.get(run.get_absolute_url()).text
    refused = staff.post(person(programme, "l1").get_absolute_url() + "delete/", follow=True)
    assert "offers 2 projects" in refused.text


def test_a_pin_that_overfills_is_refused(staff, programme):
    staff.post("/programmes/round/pins/", {"student": "s3", "partner": "p3"})
    assert "cannot be saved" in staff.post("/programmes/round/pins/", {"student": "s1", "partner": "p3"}).text
    assert freeze(programme.phase).market["pinned"] == [["s3", "p3"]]


def test_nothing_is_imported_before_the_review_or_with_a_problem(staff, programme):
    def upload(text):
        file = SimpleUploadedFile("choices.csv", text.encode())
        return staff.post("/programmes/round/import/", {"student-rankings": file}, follow=True)

    before = freeze(programme.phase).market
    assert "choices.csv, row 3" in upload("id,choice 1\ns1,p2\ns2,p7\n").text
    staff.post("/programmes/round/import/review/", {"reviewed": ""})
    review = upload("id,choice 1\ns1,p2\n")
    assert "p1, p3 → p2" in review.text
    assert freeze(programme.phase).market == before
    staff.post("/programmes/round/import/review/", {"reviewed": review.context["report"]["fingerprint"]})
    assert freeze(programme.phase).market["students"]["s1"]["ranking"] == ["p2"]


def test_a_run_waits_for_the_worker_and_its_page_asks_to_reload_when_it_ends(staff, programme):
    page = staff.post("/programmes/round/runs/new/", {"method": "student-optimal", "seed": 4}, follow=True)
    assert "Waiting for a worker" in page.text
    url = Run.objects.get(seed=4).get_absolute_url()
    assert "HX-Refresh" not in staff.get(url + "progress/").headers
    assert staff.get(url + "result.csv").status_code == 404
    staff.post(url + "cancel/")
    assert staff.get(url + "progress/").headers["HX-Refresh"] == "true"


def test_the_csv_has_every_student_and_no_formula(staff, programme):
    programme.participants.filter(key="s1").update(name="=1+1")
    content = staff.get(factories.finished_run(programme).get_absolute_url() + "result.csv").content
    rows = list(csv.reader(content.decode("utf-8-sig").splitlines()))
    assert [row[:2] for row in rows] == [["student", "project"], ["s1", "p3"], ["s2", "p2"], ["s3", ""]]
    assert "'=1+1" in rows[1]


def test_the_last_coordinator_cannot_leave(staff, programme, coordinator):
    page = staff.post(f"/programmes/round/coordinators/{coordinator.pk}/remove/", follow=True)
    assert "needs a coordinator" in page.text


def test_the_list_shows_only_ones_own_programmes(staff, coordinator):
    factories.programme(coordinator, name="Ours")
    factories.programme(factories.coordinator("other@example.org"), name="Theirs")
    page = staff.get("/").text
    assert "Ours" in page
    assert "Theirs" not in page
