"""Creating a programme, and deciding who coordinates it."""

from itertools import count
from typing import Any

from django.db import transaction
from django.dispatch import receiver
from django.utils.text import slugify

from matchsite.accounts.models import Account
from matchsite.accounts.staff import first_coordinator_created, password_link, real_staff
from matchsite.programmes.kinds import KINDS
from matchsite.programmes.models import Phase, Programme
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Unranked


@transaction.atomic
def create_programme(
    name: str, kind: str, coordinator: Account | None, *, slug: str = "", **settings: Any
) -> Programme:
    settings.setdefault("unranked", Unranked.LAST if kind == "projects" else Unranked.REFUSED)
    programme = Programme.objects.create(name=name, kind=kind, slug=slug or _free_slug(name), **settings)
    Phase.objects.create(programme=programme, position=1, kind=KINDS[kind].first_phase)
    if coordinator:
        programme.coordinators.add(coordinator)
    return programme


def _free_slug(name: str) -> str:
    stem = slugify(name)[:60].strip("-") or "programme"
    taken = set(Programme.objects.filter(slug__startswith=stem).values_list("slug", flat=True))
    return next(slug for n in count(1) if (slug := stem if n == 1 else f"{stem}-{n}") not in taken)


@receiver(first_coordinator_created)
def adopt_programmes(account: Account, **signal: Any) -> None:
    """Hand the first coordinator whatever was loaded from the command line before there was one."""
    account.programmes.add(*Programme.objects.exclude(coordinators__in=real_staff()))


@transaction.atomic
def add_coordinator(programme: Programme, email: str) -> str | None:
    """Let a colleague coordinate, and return the link with which they choose a password, if they need one.

    The link opens the account, so it is withheld where that would open another programme too.
    """
    account = Account.objects.for_email(email)
    account.is_staff = True
    account.save(update_fields=["is_staff"])
    programme.coordinators.add(account)
    if account.has_usable_password() or account.programmes.exclude(pk=programme.pk).exists():
        return None
    return password_link(account)


@transaction.atomic
def remove_coordinator(programme: Programme, account: Account) -> None:
    programme.lock()
    if not programme.coordinators.exclude(pk=account.pk).exists():
        raise Refusal("A programme needs a coordinator. Add another one first.")
    programme.coordinators.remove(account)
