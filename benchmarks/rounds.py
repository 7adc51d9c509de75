"""What the benchmarks of the site share: a data folder that is thrown away, and generated programmes."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from algorithms import generate

if TYPE_CHECKING:
    from matchsite.accounts.models import Account
    from matchsite.programmes.models import Programme


@contextmanager
def scratch_home() -> Iterator[Path]:
    """Only DATABASE_URL is taken from the environment, so no mail leaves."""
    for name in ("EMAIL_URL", "REDIS_URL", "SITE_URL"):
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory(prefix="matchsite-benchmark-") as folder:
        os.environ["MATCHSITE_HOME"] = folder
        yield Path(folder)


def office() -> "Account":
    """The coordinator of an empty site."""
    from matchsite.accounts.models import Account

    if Account.objects.exists():
        raise SystemExit("The database in DATABASE_URL is in use. Name an empty one: this fills it.")
    return Account.objects.create(email="office@example.org", name="The office", is_staff=True)


def open_round(owner: "Account", kind: str, students: int, **options: Any) -> "Programme":
    """A programme of generated people, who all have an address and whose forms are open."""
    from matchsite.programmes import importing
    from matchsite.programmes.founding import create_programme
    from matchsite.tables.dataset import Role
    from matchsite.tables.markets import from_market

    dataset = from_market(generate(kind, students, seed=1, **options))
    for role, records in dataset.records.items():
        for key, record in records.items():
            record.values["name"] = f"Generated {role} {key}"
            if role is not Role.PROJECT:
                record.values["email"] = f"{key}@{kind}.example.org"
    programme = create_programme(kind, kind, owner)
    importing.apply(programme, dataset, by=owner)
    programme.phases.update(is_open=True)
    programme.phase.refresh_from_db()
    return programme


def conditions() -> str:
    from django.db import connection

    return f"{connection.display_name}, {os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f}"
