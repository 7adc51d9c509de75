"""Brings Django up for the commands that need the database."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.conf import settings
from django.core.management import call_command, execute_from_command_line
from django.db import OperationalError, connection

from matchsite.cli.errors import CommandError

_MIGRATION_LOCK = int.from_bytes(b"matchsit")


def open_site() -> None:
    """Set Django up and bring the database up to date."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "matchsite.settings")
    django.setup()
    try:
        with _one_at_a_time():
            call_command("migrate", verbosity=0)
    except OperationalError as error:
        raise CommandError(f"The database cannot be opened: {error}") from error


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """Web servers and workers start together, and only the first may migrate."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
    else:
        with (settings.HOME / "migrate.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield


def django_command(argv: list[str]) -> int:
    """Run one of Django's own commands, such as `changepassword`."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "matchsite.settings")
    execute_from_command_line(["matchsite", *argv])
    return 0
