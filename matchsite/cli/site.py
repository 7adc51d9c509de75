"""Brings Django up for the commands that need the database."""

import os

import django
from django.core.management import call_command, execute_from_command_line
from django.db import OperationalError

from matchsite.cli.errors import CommandError


def open_site() -> None:
    """Set Django up and bring the database up to date."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "matchsite.settings")
    django.setup()
    try:
        call_command("migrate", verbosity=0)
    except OperationalError as error:
        raise CommandError(f"The database cannot be opened: {error}") from error


def django_command(argv: list[str]) -> int:
    """Run one of Django's own commands, such as `changepassword`."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "matchsite.settings")
    execute_from_command_line(["matchsite", *argv])
    return 0
