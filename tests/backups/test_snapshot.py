"""Someone else writes, on a connection of their own, at the worst moment of a backup."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.files.base import ContentFile
from django.db import connection

from matchsite.backups import saving
from matchsite.intake import documents
from matchsite.programmes.models import Document
from tests import factories

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def document():
    programme = factories.open_programme(factories.coordinator())
    documents.add(factories.person(programme, "s1"), ContentFile(b"%PDF-", "cv.pdf"))
    return Document.objects.get()


def save_during(action, path, monkeypatch):
    copy, pending = saving._copy, [action]

    def write():
        try:
            pending.pop()()
        finally:
            connection.close()

    def interrupted(*arguments):
        if pending:
            with ThreadPoolExecutor() as pool:
                pool.submit(write).result(20)
        return copy(*arguments)

    monkeypatch.setattr(saving, "_copy", interrupted)
    manifest = saving.save(path / "site.zip")
    assert not pending
    return manifest


def test_a_backup_is_of_one_moment_and_holds_up_no_writer(document, tmp_path, monkeypatch):
    manifest = save_during(lambda: factories.programme(None, name="Later"), tmp_path, monkeypatch)
    assert (manifest.rows["programmes.programme"], manifest.rows["programmes.participant"]) == (1, 5)


def test_a_document_removed_meanwhile_leaves_no_row_without_a_file(document, tmp_path, monkeypatch):
    def remove():
        document.file.delete(save=False)
        document.delete()

    manifest = save_during(remove, tmp_path, monkeypatch)
    assert (manifest.rows["programmes.document"], manifest.files, manifest.lost_files) == (0, [], [])


def test_a_lost_document_is_reported_and_the_rest_is_saved(document, tmp_path):
    document.file.storage.delete(document.file.name)
    manifest = saving.save(tmp_path / "site.zip")
    assert (manifest.rows["programmes.document"], manifest.lost_files) == (1, [document.file.name])
