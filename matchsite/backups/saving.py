"""Writes a backup of one moment, without holding up anyone who is saving."""

import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection, models, transaction
from django.db.backends.sqlite3.base import DatabaseWrapper as SQLite
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from matchsite.accounts.models import Account
from matchsite.backups import layout
from matchsite.backups.layout import Manifest, Table
from matchsite.refusal import Refusal

_ATTEMPTS = 20


def save(path: Path) -> Manifest:
    """The file appears whole or not at all, and only its owner can read it."""
    try:
        with tempfile.TemporaryDirectory(prefix=".matchsite-", dir=path.parent) as folder:
            fresh = Path(folder) / "backup"
            fresh.touch(mode=0o600)
            with fresh.open("wb") as stream:
                with ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                    manifest = _fill(archive)
                stream.flush()
                os.fsync(stream.fileno())
            fresh.replace(path)
    except OSError as error:
        raise Refusal(f"The backup {path} was not written: {error}") from error
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    database = transaction.get_connection()
    database.ensure_connection()
    if isinstance(database, SQLite):
        # The site's usual IMMEDIATE would keep every writer waiting until the backup ends.
        usual = vars(database)["transaction_mode"]
        vars(database)["transaction_mode"] = "DEFERRED"
        try:
            with transaction.atomic(durable=True):
                yield
        finally:
            vars(database)["transaction_mode"] = usual
    else:
        with transaction.atomic(durable=True), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield


def _fill(archive: ZipFile) -> Manifest:
    """Files are outside the snapshot. If one is removed meanwhile, take a later snapshot, without its row.

    A stored file never changes, so those already copied stay good. One that is missing under two snapshots
    was lost before, and must not stand in the way of saving the rest.
    """
    copied: set[str] = set()
    missing: set[str] = set()
    for _ in range(_ATTEMPTS):
        with _snapshot():
            applied = sorted(MigrationLoader(connection).applied_migrations)
            migrations = [[app, name] for app, name in applied if app not in layout.LEFT_OUT]
            tables = layout.tables_at(migrations)
            wanted = _file_names(tables)
            copied |= {name for name in sorted(wanted - copied) if _copy(name, archive)}
            missed_before, missing = missing, wanted - copied
            if not missing <= missed_before:
                continue
            manifest = Manifest(
                release=version("matchsite"),
                made_at=timezone.now().isoformat(timespec="seconds"),
                demo=Account.objects.filter(is_demo=True).exists(),
                secret_key="" if os.environ.get("SECRET_KEY") else str(settings.SECRET_KEY),
                migrations=migrations,
                rows={layout.label(table): _dump(table, archive) for table in tables},
                last_ids={layout.label(table): layout.last_id(table) for table in tables},
                files=sorted(wanted - missing),
                lost_files=sorted(missing),
            )
        heading = {"format": layout.FORMAT, "version": layout.VERSION}
        archive.writestr(layout.MANIFEST, json.dumps(heading | asdict(manifest), indent=1))
        return manifest
    raise Refusal("Documents are being removed faster than they can be saved. Try again in a while.")


def _file_names(tables: list[Table]) -> set[str]:
    return {
        name
        for table in tables
        for field in layout.columns(table)
        if isinstance(field, models.FileField)
        for name in table._base_manager.values_list(field.attname, flat=True)
        if name
    }


def _copy(name: str, archive: ZipFile) -> bool:
    try:
        source = default_storage.open(name)
    except FileNotFoundError:
        return False
    with source, archive.open(f"files/{name}", "w", force_zip64=True) as target:
        shutil.copyfileobj(source, target)
    return True


def _dump(table: Table, archive: ZipFile) -> int:
    names = [field.attname for field in layout.columns(table)]
    count = 0
    with archive.open(layout.member(table), "w", force_zip64=True) as target:
        target.write(json.dumps(names).encode() + b"\n")
        # A run's row can hold megabytes.
        for row in table._base_manager.order_by("pk").values_list(*names).iterator(chunk_size=50):
            target.write(json.dumps(row, default=layout.encode).encode() + b"\n")
            count += 1
    return count
