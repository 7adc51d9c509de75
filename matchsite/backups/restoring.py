"""Fills an empty site from a backup, wholly or not at all.

In one transaction, the tables are made as they were when the backup was written, filled, and then migrated
like any other site's. So a migration must be able to run inside a transaction.
"""

import json
import os
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.apps import apps
from django.conf import settings
from django.core.exceptions import SuspiciousFileOperation, ValidationError
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import DatabaseError, connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from matchsite import home
from matchsite.accounts.models import Account
from matchsite.backups import layout
from matchsite.backups.layout import Manifest, Table
from matchsite.demo import separation
from matchsite.programmes.models import Programme
from matchsite.refusal import Refusal

_BATCH_BYTES = 2**20
_DAMAGE = (BadZipFile, zlib.error, EOFError, NotImplementedError, KeyError, TypeError, ValueError)


def restore(path: Path, *, demo: bool = False) -> Manifest:
    try:
        with _open(path) as archive:
            manifest = _manifest(archive, path)
            separation.require_restorable(settings.HOME, is_demo=manifest.demo, wanted=demo)
            _fill(archive, manifest)
    except (*_DAMAGE, ValidationError, SuspiciousFileOperation) as error:
        raise Refusal(f"{path} is damaged, and nothing was restored: {error}") from error
    except DatabaseError as error:
        raise Refusal(f"The database refused {path}, and nothing was restored: {error}") from error
    except OSError as error:
        raise Refusal(f"Nothing was restored from {path}: {error}") from error
    return manifest


def _open(path: Path) -> ZipFile:
    try:
        return ZipFile(path)
    except BadZipFile as error:
        raise Refusal(f"{path} is not a Matchsite backup, or has been cut short.") from error


def _manifest(archive: ZipFile, path: Path) -> Manifest:
    given = json.loads(archive.read(layout.MANIFEST)) if layout.MANIFEST in archive.namelist() else None
    if not isinstance(given, dict) or given.get("format") != layout.FORMAT:
        raise Refusal(f"{path} is not a Matchsite backup.")
    newer = Refusal(f"{path} needs a newer Matchsite: release {given['release']} wrote it. Upgrade first.")
    if given["version"] > layout.VERSION:
        raise newer
    manifest = Manifest(**{field.name: given[field.name] for field in fields(Manifest)})
    if not {(app, name) for app, name in manifest.migrations} <= MigrationLoader(None).disk_migrations.keys():
        raise newer
    return manifest


def _fill(archive: ZipFile, manifest: Manifest) -> None:
    with ExitStack() as undo:
        # SQLite changes tables only with its checks off, and cannot turn them off inside a transaction.
        with connection.constraint_checks_disabled(), transaction.atomic(durable=True):
            _require_empty()
            _make_tables(manifest)
            tables = layout.tables_at(manifest.migrations)
            if {layout.label(table) for table in tables} != set(manifest.rows):
                raise ValueError("its tables are not those of its migrations")
            for table in tables:
                _load(table, archive, manifest)
            connection.check_constraints()
            for name in manifest.files:
                _store(name, archive.read(f"files/{name}"), undo)
            call_command("migrate", verbosity=0)
            if manifest.secret_key and not os.environ.get("SECRET_KEY"):
                undo.callback(home.replace_secret_key, settings.HOME, home.secret_key(settings.HOME))
                home.replace_secret_key(settings.HOME, manifest.secret_key)
        undo.pop_all()


def _require_empty() -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {Account._meta.db_table}, {Programme._meta.db_table}")
    if Account.objects.exists() or Programme.objects.exists():
        raise Refusal(
            "This site already holds programmes or accounts, and a backup goes only into an empty one. "
            "Set MATCHSITE_HOME to a new folder, and DATABASE_URL, if you use it, to a new database."
        )


def _make_tables(manifest: Manifest) -> None:
    """Start from nothing, because a migration need not be reversible."""
    ours = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for name in sorted(ours):
            cursor.execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(name)}{cascade}")
    MigrationRecorder(connection).flush()
    executor = MigrationExecutor(connection)
    known = executor.loader.graph.nodes
    # One target at a time: asked for a migration that it has applied, Django undoes the later ones.
    for app, name in manifest.migrations:
        if (app, name) in known and (app, name) not in executor.loader.applied_migrations:
            executor.migrate([(app, name)])
            executor.loader.build_graph()
    if connection.vendor == "postgresql":
        # Adding a foreign key leaves it immediate for the rest of the transaction.
        with connection.cursor() as cursor:
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")


@contextmanager
def _naming(place: str) -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, ValidationError) as error:
        raise ValueError(f"{place}: {error}") from error


def _load(table: Table, archive: ZipFile, manifest: Manifest) -> None:
    columns = {field.attname: field for field in layout.columns(table)}
    for field in columns.values():
        if isinstance(field, models.DateField | models.TimeField):
            # These are the migrations' copies of the fields, so the site's own are not touched.
            field.auto_now = field.auto_now_add = False
    table._base_manager.all()._raw_delete(connection.alias)  # Rows that a migration made.
    with _naming(layout.member(table)), archive.open(layout.member(table)) as source:
        names = json.loads(source.readline())
        if set(names) != set(columns):
            raise ValueError("its columns are not those of its migrations")
        while lines := source.readlines(_BATCH_BYTES):
            rows = (zip(names, json.loads(line), strict=True) for line in lines)
            made = [table(**{name: _decode(columns[name], value) for name, value in row}) for row in rows]
            table._base_manager.bulk_create(made)
        if table._base_manager.count() != manifest.rows[layout.label(table)]:
            raise ValueError("rows are missing or have been added")
    if last := manifest.last_ids[layout.label(table)]:
        layout.set_last_id(table, last)


def _decode(field: "models.Field[Any, Any]", value: Any) -> Any:
    if value is None and isinstance(field, models.JSONField) and not field.null:
        return models.Value(None, models.JSONField())
    return None if value is None else field.to_python(value)


def _store(name: str, content: bytes, undo: ExitStack) -> None:
    # The storage may have outlived the database.
    if default_storage.exists(name):
        with default_storage.open(name) as there:
            if there.read() == content:
                return
        raise Refusal(f"The file storage already holds a different {name}. Move it away, and restore again.")
    undo.callback(default_storage.delete, name)
    if (stored := default_storage.save(name, ContentFile(content))) != name:
        default_storage.delete(stored)
        raise Refusal(f"The file storage would not keep the name {name}. Nothing was restored.")
