"""Files that a coordinator has uploaded, and not yet applied."""

from collections.abc import Mapping

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import QuerySet

from matchsite.accounts.models import Account
from matchsite.programmes import importing
from matchsite.programmes.changes import Changes
from matchsite.programmes.models import PendingTable, Programme
from matchsite.programmes.snapshot import snapshot
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Dataset
from matchsite.tables.problems import TableError
from matchsite.tables.reading import TableFile, read_tables


def pending(programme: Programme, uploader: Account) -> QuerySet[PendingTable]:
    return programme.pending_tables.filter(uploader=uploader)


@transaction.atomic
def keep(programme: Programme, uploader: Account, files: Mapping[str, "UploadedFile[bytes]"]) -> None:
    """Hold files, by table name. Each replaces the one held for its table, so one can be mended alone."""
    for table, upload in files.items():
        content = {"filename": upload.name, "content": upload.read()}
        programme.pending_tables.update_or_create(uploader=uploader, table=table, defaults=content)


def preview(programme: Programme, uploader: Account) -> Changes:
    stored = snapshot(programme.phase)
    return importing.preview(programme, stored, _read(programme, uploader, stored))


@transaction.atomic
def apply(programme: Programme, uploader: Account, reviewed: str) -> None:
    programme.lock()
    if not pending(programme, uploader).exists():
        raise Refusal("No files are waiting. They have been applied or discarded already.")
    try:
        importing.apply(
            programme, _read(programme, uploader, snapshot(programme.phase)), reviewed=reviewed, by=uploader
        )
    except TableError as error:
        raise Refusal("The programme changed after this preview, and the files no longer fit it.") from error
    pending(programme, uploader).delete()


def _read(programme: Programme, uploader: Account, stored: Dataset) -> Dataset:
    files = [
        TableFile(held.table, held.filename, bytes(held.content)) for held in pending(programme, uploader)
    ]
    return read_tables(files, kind=programme.kind, known=stored)
