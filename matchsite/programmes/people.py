"""Adding, changing and deleting one person or project."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from algorithms import MarketError, validate
from matchsite.accounts.models import Account
from matchsite.programmes.kinds import noun
from matchsite.programmes.models import Participant, Programme, Ranking
from matchsite.programmes.snapshot import snapshot
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Unranked
from matchsite.tables.markets import to_market
from matchsite.wording import counted


@contextmanager
def keeping_market_valid(programme: Programme) -> Iterator[None]:
    """Undo the changes made within if they leave a market that no method would accept."""
    with transaction.atomic():
        programme.lock()
        yield
        try:
            validate(to_market(snapshot(programme.phase), Unranked(programme.unranked))[0])
        except MarketError as error:
            raise Refusal(f"That cannot be saved. {error}") from error


def save_person(person: Participant, email: str = "") -> None:
    with keeping_market_valid(person.programme):
        person.account = Account.objects.for_email(email) if email else None
        peers = person.programme.participants.filter(role=person.role).exclude(pk=person.pk)
        if peers.filter(key=person.key).exists():
            raise Refusal(f"Another {noun(person.role)} has the id “{person.key}”.")
        if person.account and (other := peers.filter(account=person.account).first()):
            raise Refusal(f"{person.email} is already the address of the {noun(person.role)} {other}.")
        if person.minimum and person.capacity is not None and person.minimum > person.capacity:
            raise Refusal(f"The minimum, {person.minimum}, is above the capacity, {person.capacity}.")
        person.save()


def delete_person(person: Participant) -> None:
    """Delete someone with their rankings, and take them off everyone else's. Past runs keep their id."""
    with keeping_market_valid(person.programme):
        if projects := person.projects.count():
            raise Refusal(f"{person} offers {counted(projects, 'project')}. Move or delete those first.")
        for ranking in Ranking.objects.filter(phase__programme=person.programme, over=person.role):
            if (tiers := _without(ranking.tiers, person.pk)) != ranking.tiers:
                ranking.tiers = tiers
                ranking.save(update_fields=["tiers"])
        person.delete()


def _without(tiers: list[list[int]], gone: int) -> list[list[int]]:
    return [kept for tier in tiers if (kept := [pk for pk in tier if pk != gone])]
