"""A page asks the database as often when it has many rows as when it has few."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from algorithms import generate
from matchsite.allocations import drafts, publishing
from matchsite.intake import prompts
from matchsite.mail.kinds import Kind
from matchsite.programmes.history import record
from tests import factories

STAFF = """. settings dates history coordinators conflicts pins import runs runs/new outbox outbox/reminders
    outbox/invitations people/students people/{place}s people/{role}s people/{student} people/{supervisor}
    people/{student}/ranking/{place}s runs/{run} runs/{run}/what-if runs/{run}/why/{student}
    comparisons/{comparison} {draft} {draft}/report {draft}/publish {draft}/students/{student}
    {draft}/why/{student}"""
PUBLISHED = ". outbox offers {draft} {draft}/withdraw"


def queries(client, urls):
    found = {}
    for name, url in urls.items():
        with CaptureQueriesContext(connection) as asked:
            assert client.get(url).status_code == 200, url
        found[name] = len(asked)
    return found


def counts(staff, coordinator, kind, size):
    """Every list of the small programme is shorter than a page, and shorter than the large one's."""
    selecting = kind == "selection"
    options = {"advisors": 2 * size} if selecting else {"projects": 3 * size, "lecturers": 2 * size}
    market = generate(kind, 4 * size, seed=1, **options)
    programme = factories.open_programme(coordinator, market, f"Round {size}", explains=True)
    if selecting:
        factories.advance(programme, "hiring")
    phase, place = programme.phase, programme.spec.places[0]
    role = "advisor" if selecting else "lecturer"
    comparison = phase.comparisons.create()
    runs = [factories.finished_run(programme, seed=seed) for seed in range(size)]
    phase.runs.update(comparison=comparison, started_by=coordinator)
    draft = drafts.make_draft(runs[0], by=coordinator)
    matches = list(draft.matches.all())
    for match in matches[:size]:
        drafts.pin(match, "Agreed.", pinned=True, by=coordinator)
        record(programme, coordinator, "Looked.", matches[0].student)
    student, supervisor = matches[0].student, matches[0].partner.lecturer or matches[0].partner
    for other in programme.participants.filter(role="student").exclude(
        matches_as_student__partner=matches[0].partner
    )[:size]:
        programme.conflicts.create(student=other, partner=matches[0].partner)
    phase.answers.all().delete()
    prompts.batch(programme, Kind.REMINDER).post()
    names = {"place": place, "role": role, "student": student.pk, "supervisor": supervisor.pk}
    names |= {"run": runs[0].pk, "comparison": comparison.pk, "draft": f"results/{phase.position}"}

    def of_staff(paths):
        home = programme.get_absolute_url()
        return {path: f"{home}{path.format(**names)}/".replace("./", "") for path in paths.split()}

    def of(person, *paths):
        return {f"{person.role}: {path}": f"/my/{person.pk}/{path}" for path in paths}

    applicant, academic = factories.client_of(student), factories.client_of(supervisor)
    forms = ["scores/", "conflicts/"] if selecting else ["ranking/students/"]
    found = queries(staff, of_staff(STAFF + " screening" * selecting))
    found |= queries(applicant, of(student, "", f"ranking/{place}s/"))
    found |= queries(academic, of(supervisor, "", *forms))
    draft.refresh_from_db()
    publishing.publish(draft, by=coordinator, reply_by=factories.in_days(7) if selecting else None)
    after = queries(staff, of_staff(PUBLISHED))
    after |= queries(applicant, of(student, "", "why/")) | queries(academic, of(supervisor, ""))
    return found | {f"published, {name}": count for name, count in after.items()}


@pytest.mark.parametrize("kind", ["projects", "selection"])
def test_no_page_asks_more_of_the_database_as_its_rows_grow(staff, coordinator, kind):
    few, many = (counts(staff, coordinator, kind, size) for size in (2, 8))
    assert {page: (few[page], count) for page, count in many.items() if count > few[page]} == {}


def test_a_move_by_the_script_brings_back_the_list_alone(coordinator):
    programme = factories.open_programme(coordinator, factories.PROJECTS)
    student, added = factories.person(programme, "s2"), factories.person(programme, "p3")
    client, url = factories.client_of(student), f"/my/{student.pk}/ranking/projects/"
    form = client.get(url).context
    posted = {"ranking": form["written"], "stamp": form["copy"].stamp, "do": f"add:{added.pk}"}
    answer = client.post(url, posted, headers={"X-Part": "editor"}).text
    assert answer.startswith('<form class="panel" id="editor"')
    assert f'data-pk="{added.pk}"' in answer
    assert student.rankings.get().draft[-1] == [added.pk]
