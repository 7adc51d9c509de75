"""Builds the demo's programmes, through the same functions as the pages."""

from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from algorithms import generate
from matchsite.accounts.models import Account
from matchsite.demo.names import Cast
from matchsite.demo.selection import build_selection
from matchsite.programmes import deadlines, importing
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
    cast = Cast(seed=1)
    for name, market in (
        ("final-year projects", generate("projects", 300, seed=1)),
        ("research groups", generate("two-sided", 120, seed=1)),
        ("advisors and co-advisors", generate("three-sided", 80, seed=1)),
        ("interview market", generate("affiliates", 60, seed=1, employers=15, density=0.25)),
    ):
        _round(f"Demo: {name}", market, coordinator, cast)
    build_selection(coordinator, cast)
    Account.objects.filter(email__endswith="@demo.invalid").update(is_demo=True)


def _round(name: str, market: dict[str, Any], coordinator: Account, cast: Cast) -> None:
    programme = create_programme(name, market["kind"], coordinator, is_demo=True, explains=True)
    dataset = from_market(market)
    details = {Role.PROJECT: cast.project, Role.EMPLOYER: cast.institution}
    for role, records in dataset.records.items():
        for record in records.values():
            record.values |= details.get(role, cast.person)()
    importing.apply(programme, dataset, by=coordinator)
    deadline = timezone.now().replace(minute=0, second=0, microsecond=0) + timedelta(days=30)
    deadlines.schedule(programme.phase, by=coordinator, is_open=True, deadline=deadline)
    execution.execute(lifecycle.create(programme, by=coordinator).pk)
