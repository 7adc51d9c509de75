import pytest

from matchsite.runs.advice import advice_for
from matchsite.runs.freezing import freeze
from tests import factories
from tests.factories import PROJECTS, person


@pytest.fixture
def programme(coordinator):
    return factories.open_programme(coordinator, PROJECTS)


def test_a_lecturer_changes_only_their_own_projects_and_only_while_the_forms_are_open(programme):
    lecturer, own, other = (person(programme, key) for key in ("l2", "p3", "p1"))
    client = factories.client_of(lecturer)
    assert client.post(f"/my/{lecturer.pk}/projects/{other.pk}/", {"name": "Mine"}).status_code == 404
    client.post(f"/my/{lecturer.pk}/projects/{own.pk}/", {"name": "Tides", "fields": "water; Water, moon"})
    programme.phases.update(is_open=False)
    assert "closed" in client.post(f"/my/{lecturer.pk}/projects/{own.pk}/", {"name": "Late"}).text
    own.refresh_from_db()
    assert (own.name, own.fields) == ("Tides", ["Water", "moon"])


def test_a_project_that_students_chose_is_not_withdrawn_by_its_lecturer(programme):
    lecturer, project = person(programme, "l2"), person(programme, "p3")
    answer = factories.client_of(lecturer).post(
        f"/my/{lecturer.pk}/projects/{project.pk}/withdraw/", follow=True
    )
    assert "only the office" in answer.text
    assert lecturer.projects.get() == project


def test_grades_order_the_applicants_of_lecturers_without_a_ranking_and_the_turns(programme):
    programme.phase.rankings.filter(owner__role="lecturer").delete()
    assert advice_for(programme.phase).method == "generous-maximum"
    for key, grade in (("s1", "1,7"), ("s2", "2.3")):
        programme.participants.filter(key=key).update(extra=[["Grade", grade]])
    programme.grade_column, programme.lowest_grade_best = "Grade", True
    programme.save()
    programme.phase.refresh_from_db()
    assert freeze(programme.phase).market["lecturers"]["l1"]["ranking"] == ["s1", "s2"]
    for seed in range(3):
        assert factories.finished_run(programme, "serial-dictatorship", seed).result["matches"] == [
            ["s1", "p1"]
        ]
