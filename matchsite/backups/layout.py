"""What a backup holds: a zip of `manifest.json`, `tables/APP.MODEL.jsonl` and `files/NAME`.

A table's first line names its columns, and each further line is a row. Rows are written and read through
the models as they stood at the recorded migrations, never through today's.
"""

import base64
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db import connection, models
from django.db.migrations.loader import MigrationLoader

FORMAT, VERSION = "matchsite-backup", 1
MANIFEST = "manifest.json"
# Sessions and counts of wrong passwords are not worth keeping, and migrating makes the other two.
LEFT_OUT = frozenset({"sessions", "axes", "auth", "contenttypes"})

Table = type[models.Model]


@dataclass(frozen=True)
class Manifest:
    release: str
    made_at: str
    demo: bool
    secret_key: str
    migrations: list[list[str]]
    rows: dict[str, int]
    last_ids: dict[str, int]
    files: list[str]
    lost_files: list[str]


def tables_at(migrations: Iterable[list[str]]) -> list[Table]:
    loader = MigrationLoader(connection)
    nodes = [(app, name) for app, name in migrations if (app, name) in loader.graph.nodes]
    every = loader.project_state(nodes).apps.get_models(include_auto_created=True)
    return [table for table in every if not table._meta.proxy and table._meta.app_label not in LEFT_OUT]


def label(table: Table) -> str:
    return table._meta.label_lower


def member(table: Table) -> str:
    return f"tables/{label(table)}.jsonl"


def columns(table: Table) -> "list[models.Field[Any, Any]]":
    return [field for field in table._meta.local_fields if field.concrete]


def encode(value: object) -> str:
    """Spell what JSON cannot. A time keeps its microseconds."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def last_id(table: Table) -> int:
    """The highest id ever given. Rankings and links hold ids, so a deleted row's must not be given again."""
    if not isinstance(table._meta.pk, models.AutoField):
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT MAX(seq) FROM sqlite_sequence WHERE name = %s", [table._meta.db_table])
        else:
            query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
            cursor.execute(query, [table._meta.db_table, table._meta.pk.column])
        return int(cursor.fetchone()[0] or 0)


def set_last_id(table: Table, last: int) -> None:
    name = table._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [name, last])
        else:
            query = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
            cursor.execute(query, [name, table._meta.pk.column, last])
