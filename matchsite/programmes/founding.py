"""Creating a programme, and deciding on its rules and its coordinators."""

import re
from collections.abc import Mapping
from itertools import count
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.dispatch import receiver
from django.utils.text import slugify

from algorithms import MarketError
from algorithms.selection import RULES, check_rules
from matchsite.accounts.models import Account
from matchsite.accounts.staff import first_coordinator_created, password_link, real_staff
from matchsite.programmes import options
from matchsite.programmes.history import record
from matchsite.programmes.kinds import KINDS
from matchsite.programmes.models import Phase, Programme
from matchsite.programmes.snapshot import roster
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Unranked
from matchsite.tables.markets.grades import grades_in
from matchsite.tables.problems import TableError


@transaction.atomic
def create_programme(
    name: str, kind: str, coordinator: Account | None, *, slug: str = "", **settings: Any
) -> Programme:
    settings.setdefault("unranked", Unranked.LAST if kind == "projects" else Unranked.REFUSED)
    programme = Programme.objects.create(name=name, kind=kind, slug=slug or _free_slug(name), **settings)
    Phase.objects.create(programme=programme, position=1, kind=KINDS[kind].first_phase)
    if coordinator:
        programme.coordinators.add(coordinator)
    record(programme, coordinator, "Created the programme.")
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
def add_coordinator(programme: Programme, email: str, *, by: Account | None = None) -> str | None:
    """Let a colleague coordinate, and return the link with which they choose a password, if they need one.

    The link opens the account, so it is withheld where that would open another programme too.
    """
    account = Account.objects.for_email(email)
    account.is_staff = True
    account.save(update_fields=["is_staff"])
    programme.coordinators.add(account)
    record(programme, by, f"Made {account.email} a coordinator.")
    if account.has_usable_password() or account.programmes.exclude(pk=programme.pk).exists():
        return None
    return password_link(account)


@transaction.atomic
def remove_coordinator(programme: Programme, account: Account, *, by: Account) -> None:
    programme.lock()
    if not programme.coordinators.exclude(pk=account.pk).exists():
        raise Refusal("A programme needs a coordinator. Add another one first.")
    programme.coordinators.remove(account)
    record(programme, by, f"Removed {account.email} as a coordinator.")


@transaction.atomic
def set_rules(programme: Programme, rules: Mapping[str, int], *, by: Account) -> None:
    try:
        check_rules(rules)
    except MarketError as error:
        named = str(error).removeprefix("rules")
        for rule in RULES:
            named = re.sub(rf"\b{rule.key}\b", f"“{rule.title}”", named)
        raise Refusal(named.lstrip(".: ")) from error
    programme.rules = {
        rule.key: rules[rule.key] for rule in RULES if rules.get(rule.key, rule.default) != rule.default
    }
    programme.save(update_fields=["rules"])
    departures = ", ".join(f"{key} {value}" for key, value in programme.rules.items())
    record(programme, by, f"Set the rules: {departures or 'all as in the paper'}.")


@transaction.atomic
def change_settings(programme: Programme, values: Mapping[str, Any], *, by: Account) -> None:
    """Raises `ValidationError`, by the name of the setting at fault."""
    programme.lock()
    programme.refresh_from_db()
    if foreign := [name for name in values if not options.has(programme, name)]:
        message = f"A programme of the kind {programme.kind} has no such setting."
        raise ValidationError(dict.fromkeys(foreign, message))
    changed = {name: value for name, value in values.items() if value != getattr(programme, name)}
    vars(programme).update(changed)
    if changed.keys() & {"min_choices", "max_choices"} and programme.min_choices > programme.longest_list:
        message = f"That is more than the {programme.longest_list} choices that a list may hold."
        raise ValidationError({"min_choices": message})
    try:
        if changed.get("grade_column"):
            grades_in(roster(programme), programme.grade_column)
    except TableError as error:
        raise ValidationError({"grade_column": list(map(str, error.problems[:5]))}) from error
    if changed:
        programme.save(update_fields=list(changed))
        record(programme, by, f"Changed the settings: {', '.join(changed)}.")
