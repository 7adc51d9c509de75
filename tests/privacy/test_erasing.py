import io
import json
import zipfile

import pytest
from django.apps import apps
from django.core.files.base import ContentFile

from algorithms import generate, verify
from matchsite.accounts.models import Account
from matchsite.allocations import offers
from matchsite.demo.pdf import one_page
from matchsite.intake import documents
from matchsite.privacy import erasing
from matchsite.programmes.models import Document
from matchsite.runs import execution, what_if
from matchsite.runs.models import Run
from matchsite.runs.outcomes import context_of
from tests import factories
from tests.factories import person

TRACES = ("zq-unique", "Zebedee Quill", "zebedee@example.org")


def everything():
    return repr([list(model._base_manager.values()) for model in apps.get_models()])


def mark(entry):
    entry.key, entry.name, entry.account = *TRACES[:2], Account.objects.for_email(TRACES[2])
    entry.save()
    return entry


@pytest.mark.parametrize(
    ("kind", "role"),
    [
        ("two-sided", "student"),
        ("two-sided", "advisor"),
        ("projects", "student"),
        ("projects", "lecturer"),
        ("three-sided", "student"),
        ("three-sided", "coadvisor"),
        ("affiliates", "student"),
        ("affiliates", "employer"),
    ],
)
def test_an_erased_person_leaves_no_trace_and_results_can_still_be_checked(staff, coordinator, kind, role):
    programme = factories.open_programme(coordinator, generate(kind, 30))
    match = factories.draft(programme).matches.first()
    doomed = mark(
        next(each for each in (match.student, *match.partners, match.partner.lecturer) if each.role == role)
    )
    allocation = factories.published(programme)
    execution.execute(what_if.without(allocation.run, doomed, by=coordinator).pk)
    assert all(trace in everything() for trace in TRACES)

    staff.post(f"{doomed.get_absolute_url()}erase/")
    assert [trace for trace in TRACES if trace in everything()] == []
    run = Run.objects.get(pk=allocation.run_id)
    verdict = verify(json.loads(run.market), run.result["matches"], **context_of(run.result))
    assert verdict.valid
    assert verdict.stable or kind == "affiliates"
    for address in (run.get_absolute_url(), allocation.get_absolute_url(), programme.get_absolute_url()):
        assert staff.get(address).status_code == 200


@pytest.mark.parametrize("key", ["s1", "a1", "s4"])
def test_erasing_reaches_every_phase_of_a_selection_and_its_files(
    coordinator, key, django_capture_on_commit_callbacks
):
    programme = factories.open_programme(coordinator, factories.SELECTION)
    doomed = mark(person(programme, key))
    documents.add(doomed, ContentFile(one_page(["CV"]), "cv.pdf"))
    file = Document.objects.get().file
    for phase in ("interviews", "hiring"):
        factories.published(programme)
        factories.advance(programme, phase)
    factories.published(programme)
    for offer in programme.phase.offers.all():
        offers.answer(offer, accept=True, by=offer.student.account)
    factories.advance(programme, "rematching")
    with django_capture_on_commit_callbacks(execute=True):
        erasing.erase_person(programme.participants.get(pk=doomed.pk), by=coordinator)
    assert [trace for trace in TRACES if trace in everything()] == []
    assert not file.storage.exists(file.name)


def test_only_a_finished_programme_is_erased_and_shared_accounts_stay(staff, coordinator):
    programme = factories.open_programme(coordinator, name="Old round")
    mark(person(programme, "s1"))
    other = factories.open_programme(coordinator, factories.PROJECTS, name="Other")
    address = f"{programme.get_absolute_url()}erase/"
    assert "not finished" in staff.post(address, {"name": "Old round"}, follow=True).text
    factories.published(programme)
    assert "nothing was erased" in staff.post(address, {"name": "Old"}, follow=True).text
    staff.post(address, {"name": "Old round"})
    assert [trace for trace in (*TRACES, "Old round", "a1@example.org") if trace in everything()] == []
    assert person(other, "s2").email == "s2@example.org"


def test_a_person_downloads_their_data_without_others_marks_or_unpublished_results(staff, coordinator):
    programme = factories.selection_at(coordinator, "hiring")
    student = person(programme, "s1")
    documents.add(student, ContentFile(one_page(["CV"]), "cv.pdf"))
    factories.draft(programme)

    def opened(response):
        archive = zipfile.ZipFile(io.BytesIO(response.content))
        data = json.loads(archive.read("data.json"))
        assert [archive.read(name) for name in data["documents"]] == [one_page(["CV"])]
        return data

    own = opened(factories.client_of(student).get(f"/my/{student.pk}/data.zip"))
    assert [ranking["list"] for ranking in own["rankings"]] == [[["a1"], ["a2"]]] * 2
    assert (own["published_matches"], "scores_received" in own) == ([], False)
    assert len(opened(staff.get(f"{student.get_absolute_url()}data.zip"))["scores_received"]) == 4
