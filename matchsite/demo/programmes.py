"""Builds the demo's programmes, through the same functions as the pages."""

from django.db import transaction

from algorithms import generate
from matchsite.accounts.models import Account
from matchsite.demo.names import Cast
from matchsite.programmes import importing
from matchsite.programmes.founding import create_programme
from matchsite.programmes.models import Programme
from matchsite.runs import execution, lifecycle
from matchsite.tables.dataset import Role
from matchsite.tables.markets import from_market

COORDINATOR = "coordinator@demo.invalid"


@transaction.atomic
def build() -> None:
    """Make the demo, unless this data folder has it already."""
    if Programme.objects.filter(is_demo=True).exists():
        return
    coordinator = Account.objects.for_email(COORDINATOR)
    coordinator.name, coordinator.is_staff = "Demo coordinator", True
    coordinator.save()
    _project_round(coordinator, Cast(seed=1))
    Account.objects.filter(email__endswith="@demo.invalid").update(is_demo=True)


def _project_round(coordinator: Account, cast: Cast) -> None:
    programme = create_programme("Demo: final-year projects", "projects", coordinator, is_demo=True)
    dataset = from_market(generate("projects", 300, seed=1))
    for role, records in dataset.records.items():
        for record in records.values():
            record.values |= cast.project() if role is Role.PROJECT else cast.person()
    importing.apply(programme, dataset)
    execution.execute(lifecycle.create(programme, by=coordinator).pk)
