import json

from django.core.files.uploadedfile import SimpleUploadedFile

from algorithms import solve
from matchsite.runs import execution
from tests import factories
from tests.api.conftest import at, error, ok, own_api
from tests.factories import person


def test_settings_keep_the_rules_of_their_page(api, coordinator):
    programme = factories.programme(coordinator)
    assert ok(api.patch(at(programme), {"max_choices": 3}))["max_choices"] == 3
    for wrong in ({"min_choices": 4}, {"weight": 1}, {"time_zone": "Mars"}, {"grade_column": "mark"}):
        assert list(error(api.patch(at(programme), wrong), 400)["fields"]) == list(wrong)
    assert ok(api.get(at(programme)))["min_choices"] == 1


def test_people_and_projects_are_added_changed_found_and_deleted(api, coordinator):
    programme = factories.programme(coordinator, factories.PROJECTS)
    people, projects = at(programme, "people/"), at(programme, "projects/")
    lecturer = ok(api.post(people, {"role": "lecturer", "key": "007", "email": "L@example.org"}), 201)
    project = ok(api.post(projects, {"key": "p9", "lecturer": "007", "fields": ["ml", "nlp"]}), 201)
    changed = ok(api.patch(f"{projects}{project['id']}/", {"capacity": 0}))
    assert changed == project | {"capacity": 0} == ok(api.get(projects, {"lecturer": "007"}))["results"][0]
    assert changed["fields"] == ["ml", "nlp"]
    assert ok(api.get(people, {"search": "l@example"}))["results"] == [lecturer]
    page = ok(api.get(people, {"role": "student", "page_size": 2, "page": 2}))
    assert (page["count"], [each["key"] for each in page["results"]]) == (3, ["s3"])
    error(api.get(people, {"role": "dean"}), 400)
    error(api.post(people, {"role": "lecturer", "key": "007"}), 409)
    error(api.patch(f"{people}{lecturer['id']}/", {"key": "008"}), 400)
    error(api.delete(f"{people}{lecturer['id']}/"), 409)
    ok(api.delete(f"{projects}{project['id']}/"), 204)
    leaving = f"{people}{person(programme, 's1').pk}/withdrawal/"
    assert [ok(ask(leaving))["status"] for ask in (api.post, api.delete)] == ["withdrawn", "active"]


def test_an_applicant_saves_their_ranking_under_the_rules(api, coordinator):
    programme = factories.open_programme(coordinator, allow_ties=False)
    student = person(programme, "s1")
    own, url = own_api(student), at(programme, f"people/{student.pk}/rankings/advisor/")

    def save(client, tiers, **more):
        return client.put(url, {"phase": 1, "version": ok(client.get(url))["version"], "tiers": tiers} | more)

    before = ok(own.get(url))
    assert [each["key"] for each in ok(own.get(f"{url}candidates/"))["results"]] == ["a1", "a2"]
    drafted = ok(save(own, [["a2"]], submit=False))
    assert (drafted["tiers"], drafted["draft"]) == ([["a1"], ["a2"]], [["a2"]])
    assert error(save(own, [["a1"]], version=before["version"]), 409)["code"] == "stale"
    for tiers, words in (([["a1", "a2"]], "Ties"), ([["a1"], ["a1"]], "twice"), ([], "at least")):
        assert words in error(save(own, tiers), 409)["message"]
    error(save(own, [["s2"]]), 400)
    error(save(own, [["a1"]], phase=2), 409)
    assert ok(save(own, [["a2"], ["a1"]]))["submitted_at"]
    assert factories.letters("s1").count() == 1

    ok(api.patch(at(programme, "phases/1/"), {"deadline": factories.in_days(-1)}))
    assert "deadline passed" in error(save(own, [["a1"]]), 409)["message"]
    ok(save(api, [["a1"]]))
    ok(api.put(at(programme, f"people/{student.pk}/extension/"), {"until": factories.in_days(1)}))
    ok(save(own, [["a2"]]))
    assert ok(api.get(at(programme, "rankings/?owner=s1&phase=1")))["results"][0]["tiers"] == [["a2"]]


def test_a_time_without_an_offset_is_in_the_programmes_zone(api, coordinator):
    programme = factories.programme(coordinator, time_zone="Asia/Tokyo")
    dated = ok(api.patch(at(programme, "phases/1/"), {"deadline": "2100-01-01T12:00"}))
    assert dated["deadline"] == "2100-01-01T12:00:00+09:00"


def test_runs_take_options_and_can_be_cancelled(api, coordinator):
    runs = at(factories.programme(coordinator), "runs/")
    assert "did you mean" in error(api.post(runs, {"options": {"leftover": True}}), 409)["message"]
    first, second = (ok(api.post(runs, {"options": {"leftovers": True}}), 202)["id"] for _ in range(2))
    assert ok(api.post(f"{runs}{first}/cancel/"))["state"] == "cancelled"
    error(api.get(f"{runs}{first}/result/"), 409)
    execution.execute(second)
    market = ok(api.get(f"{runs}{second}/market/"))
    assert ok(api.get(f"{runs}{second}/result/")) == solve(market, leftovers=True).to_dict()
    assert api.get(f"{runs}{second}/exports/csv/", HTTP_ACCEPT="text/csv").content.startswith(b"\xef\xbb\xbf")


def test_a_draft_is_edited_undone_published_and_withdrawn(api, coordinator):
    programme = factories.open_programme(coordinator)
    run, draft = {"run": factories.finished_run(programme).pk}, at(programme, "allocations/1/")
    student = person(programme, "s1")
    own, decisions = own_api(student), at(programme, f"people/{student.pk}/decisions/")
    ok(api.post(at(programme, "allocations/"), run), 201)
    shown = {"shown": ok(api.get(f"{draft}preview/"))["shown"]}
    edit = ok(
        api.post(f"{draft}edits/", {"change": "add", "student": "s3", "to": ["a1"], "reason": "x"}), 201
    )
    assert ok(api.get(draft))["findings"][0]["stops_publishing"]
    error(api.post(f"{draft}publish/", shown), 409)
    error(api.post(at(programme, "allocations/"), run), 409)
    ok(api.delete(f"{draft}edits/{edit['id']}/"), 204)
    ok(api.post(f"{draft}edits/", {"change": "pin", "student": "s1", "reason": "Agreed"}), 201)
    assert [match["pinned"] for match in ok(api.get(f"{draft}matches/"))["results"]] == [True, False]
    assert ok(own.get(decisions))["results"] == []
    shown = {"shown": ok(api.get(f"{draft}preview/"))["shown"]}
    assert ok(api.post(f"{draft}publish/", shown))["state"] == "published"
    assert ok(own.get(decisions))["results"][0]["lines"][0]["person"] == "a1"
    assert ok(api.post(f"{draft}withdraw/", {}))["state"] == "draft"


def test_a_selection_goes_from_scores_to_answered_offers(api, coordinator):
    programme = factories.open_programme(coordinator, factories.SELECTION)
    assert ok(api.post(at(programme, "phases/"), {"kind": "hiring", "after": 1}), 201)["position"] == 2
    advisor = person(programme, "a2")
    own, scores = own_api(advisor), at(programme, f"people/{advisor.pk}/marks/scores/")
    error(own.post(scores, {"phase": 2, "marks": {"s4": 7}}), 409)
    marks = ok(own.post(scores, {"phase": 2, "marks": {"s4": 6, "s3": None}, "finish": True}))["marks"]
    assert marks == {"s1": 2, "s2": 1, "s3": None, "s4": 6}
    assert ok(api.get(at(programme, "scores/?phase=2&advisor=a2")))["count"] == 3
    factories.published(programme)
    student = own_api(person(programme, "s1"))
    (offer,) = ok(student.get(at(programme, "offers/")))["results"]
    answer = at(programme, f"offers/{offer['id']}/answer/")
    assert ok(student.post(answer, {"answer": "accept"}))["state"] == "accepted"
    error(api.post(answer, {"answer": "decline"}), 409)
    assert b"accepted" in api.get(at(programme, "exports/offers/")).content


def test_an_import_is_corrected_reviewed_and_applied(api, coordinator):
    programme = factories.programme(coordinator)
    imports, file = at(programme, "imports/"), SimpleUploadedFile("r.csv", b"id,choices\ns3,a2;nobody\n")
    error(api.post(imports, {"projects": SimpleUploadedFile("p.csv", b"id")}, format="multipart"), 400)
    faulty = ok(api.post(imports, {"student-rankings": file}, format="multipart"), 201)
    assert (faulty["state"], faulty["report"]["problems"][0]["row"]) == ("faulty", 2)
    url = f"{imports}{faulty['id']}/"
    error(api.patch(url, {"mapping": {"advisors": {}}}), 400)
    ready = ok(api.patch(url, {"skip_unknown": True}))
    error(api.post(f"{url}apply/", {"reviewed": "another"}), 409)
    assert ok(api.post(f"{url}apply/", {"reviewed": ready["report"]["fingerprint"]}))["state"] == "applied"
    assert ok(api.get(at(programme, "rankings/?owner=s3")))["results"][0]["tiers"] == [["a2"]]


def test_an_import_takes_a_mapping(api, coordinator):
    programme = factories.programme(coordinator)
    form = {
        "advisors": SimpleUploadedFile("a.csv", b"id,desks\na1,4\na2,1\n"),
        "mapping": json.dumps({"advisors": {"columns": {"desks": "capacity"}}}),
    }
    ready = ok(api.post(at(programme, "imports/"), form, format="multipart"), 201)
    ok(api.post(at(programme, f"imports/{ready['id']}/apply/"), {"reviewed": ready["report"]["fingerprint"]}))
    assert person(programme, "a1").capacity == 4


def test_an_exported_programme_imports_into_another(api, coordinator):
    first = factories.programme(coordinator)
    workbook = SimpleUploadedFile("all.xlsx", api.get(at(first, "exports/tables/")).content)
    ok(api.post("/api/v1/programmes/", {"name": "Copy", "kind": "two-sided"}), 201)
    copy = "/api/v1/programmes/copy/"
    ready = ok(api.post(f"{copy}imports/", {"whole": workbook}, format="multipart"), 201)
    ok(api.post(f"{copy}imports/{ready['id']}/apply/", {"reviewed": ready["report"]["fingerprint"]}))
    old, new = (
        {row["owner"]: row["tiers"] for row in ok(api.get(f"{url}rankings/"))["results"]}
        for url in (at(first), copy)
    )
    assert old == new != {}


def test_dates_keep_the_same_rules_here_and_on_their_page(api, staff, coordinator):
    programme = factories.programme(coordinator, factories.SELECTION)
    first, page = at(programme, "phases/1/"), f"/programmes/{programme.slug}/dates/"
    words = error(api.patch(first, {"call_open": True}), 409)["message"]
    assert words in staff.post(page, {"form": "dates", "call_open": "on"}).text
    assert error(api.patch(first, {"deadline": "0226-01-01T12:00"}), 400)["fields"] == {
        "deadline": ["Check the year."]
    }
    assert "Check the year." in staff.post(page, {"form": "dates", "deadline": "0226-01-01T12:00"}).text
    error(api.patch(first, {"proposing": True}), 409)
    error(api.patch(first, {"reply_by": "2100-01-01T12:00"}), 409)

    factories.published(programme)
    factories.advance(programme, "interviews")
    assert (
        "is over"
        in error(api.patch(first, {"reply_by": "2101-01-01T12:00", "is_open": True}), 409)["message"]
    )
    assert not ok(api.get(first))["reply_by"].startswith("2101")
    assert ok(api.patch(first, {"reply_by": "2100-01-01T12:00"}))["reply_by"].startswith("2100")
    error(api.patch(first, {"reply_by": None}), 409)


def test_conflicts_and_pins_are_added_listed_and_removed(api, coordinator):
    programme = factories.programme(coordinator)
    conflicts, pins, pair = (
        at(programme, "pairs/conflicts/"),
        at(programme, "pairs/pins/"),
        {"student": "s1", "partner": "a1"},
    )
    added = ok(api.post(conflicts, pair), 201)
    assert ok(api.get(conflicts))["results"] == [added]
    assert ["s1", "a1"] not in factories.finished_run(programme).result["matches"]
    error(api.post(pins, pair), 409)
    error(api.post(pins, {"student": "s1"}), 400)
    assert list(error(api.post(pins, pair | {"partner": "s2"}), 400)["fields"]) == ["partner"]
    error(api.get(at(programme, "pairs/incompatible/")), 404)
    ok(api.delete(f"{conflicts}{added['id']}/"), 204)
    assert ok(api.post(pins, pair), 201)["partner"] == "a1"


def test_invitations_are_shown_first_and_sent_once(api, coordinator):
    programme = factories.open_programme(coordinator)
    programme.phase.answers.exclude(person__key="s1").delete()
    url = at(programme, "letters/invitations/")
    preview = ok(api.get(url))
    assert [each["count"] for each in preview["letters"]] == [4]
    assert ok(api.post(url, {"shown": preview["shown"]})) == {"count": 4}
    error(api.post(url, {"shown": preview["shown"]}), 409)
    assert ok(api.get(at(programme, "letters/?kind=invitation&to=s2@example.org")))["count"] == 1


def test_an_evaluation_is_graded_and_an_applicant_removed(api, coordinator):
    programme = factories.open_programme(coordinator, factories.SELECTION)
    match = factories.published(programme).matches.first()
    own, url = own_api(match.partner), at(programme, f"people/{match.partner_id}/marks/grades/")
    assert ok(own.post(url, {"phase": 1, "marks": {match.student.key: 5}}))["marks"][match.student.key] == 5
    removed = ok(api.post(at(programme, f"people/{match.student_id}/removal/"), {"reason": "Weak"}))
    assert (removed["status"], removed["status_reason"]) == ("removed", "Weak")
    assert match.student.key not in ok(own.get(url))["marks"]


def test_only_the_home_institution_says_where_its_graduate_should_go(api, coordinator):
    market = {"kind": "affiliates", "students": {"g1": {"home": "e1"}}, "employers": {"e1": {}, "e2": {}}}
    programme = factories.open_programme(coordinator, market)
    graduate, home, other = (own_api(person(programme, key)) for key in ("g1", "e1", "e2"))
    marks, yes = (
        at(programme, f"people/{person(programme, 'g1').pk}/marks/"),
        {"phase": 1, "marks": {"e2": 1}},
    )
    assert ok(graduate.post(f"{marks}ticks/", yes))["marks"] == {"e1": None, "e2": 1}
    assert ok(home.post(f"{marks}endorsed/", yes))["marks"] == ok(api.get(f"{marks}endorsed/"))["marks"]
    for outsider in (graduate, other):
        error(outsider.get(f"{marks}endorsed/"), 404)
    error(home.get(f"{marks}ticks/"), 404)
    student = json.loads(factories.finished_run(programme).market)["students"]["g1"]
    assert (student["likes"], student["endorsed"]) == (["e2"], ["e2"])


def test_a_market_is_exported_in_the_glasgow_format(api, coordinator):
    programme = factories.programme(coordinator)
    run = factories.finished_run(programme)
    assert api.get(at(programme, f"runs/{run.pk}/market/glasgow/")).text.startswith("3 2\n1: 1 2\n")


def test_the_import_page_leaves_the_files_of_a_program_alone(api, staff, coordinator):
    programme = factories.programme(coordinator)
    ok(
        api.post(
            at(programme, "imports/"),
            {"students": SimpleUploadedFile("api.csv", b"id\ns9\n")},
            format="multipart",
        ),
        201,
    )
    assert "api.csv" not in staff.get(f"/programmes/{programme.slug}/import/review/", follow=True).text
