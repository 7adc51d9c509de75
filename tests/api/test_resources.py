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
