"""Adding, changing and deleting one person or project."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any

from django.db import transaction
from django.db.models import RestrictedError
from django.db.models.signals import post_delete
from django.dispatch import receiver

from algorithms import MarketError, validate
from matchsite.accounts.models import Account, normal_email
from matchsite.programmes.history import record
from matchsite.programmes.models import Document, Participant, Programme, Ranking
from matchsite.programmes.snapshot import columns, snapshot
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role, Unranked, noun, only_those
from matchsite.tables.markets import to_market
from matchsite.wording import counted, listed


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


def editable_columns(person: Participant) -> list[str]:
    """What staff can set. An id never changes, and a student's standing has steps of its own."""
    stated = [column for column in columns(person.programme, Role(person.role)) if column != "status"]
    return stated if person.pk else ["key", *stated]


def save_person(person: Participant, email: str, changed: Sequence[str], *, by: Account | None) -> None:
    """Save someone new, or the changed columns of someone known, so that other changes are not undone."""
    affects_seats = person.role != Role.STUDENT or "capacity" in changed
    with keeping_market_valid(person.programme) if affects_seats else transaction.atomic():
        person.key = person.key or free_key(person.programme, Role(person.role))
        person.account = Account.objects.for_email(email) if email else None
        peers = person.programme.participants.filter(role=person.role).exclude(pk=person.pk)
        if peers.filter(key=person.key).exists():
            raise Refusal(f"Another {noun(person.role)} has the id “{person.key}”.")
        if person.account and (other := peers.filter(account=person.account).first()):
            raise Refusal(f"{person.email} is already the address of the {noun(person.role)} {other}.")
        for name, number in (("minimum", person.minimum), ("target", person.target)):
            if number and person.capacity is not None and number > person.capacity:
                raise Refusal(f"The {name}, {number}, is above the capacity, {person.capacity}.")
        if person.evaluator and peers.filter(evaluator=person.evaluator).exists():
            raise Refusal(
                f"{person.evaluator} already reads for another advisor. Name someone else, so that each "
                "application has different readers."
            )
        if person.pk is None:
            person.save()
            record(person.programme, by, f"Added the {noun(person.role)} {person}.", person)
        elif changed:
            if "home" in changed:
                # They were the wishes of the old home.
                person.endorsements_as_student.all().delete()
            person.save(update_fields=["account" if column == "email" else column for column in changed])
            record(person.programme, by, f"Changed {listed(changed)} of {person}.", person)


def evaluator_for(programme: Programme, email: str, name: str, *, by: Account) -> Participant:
    """The programme's evaluator with this address, who is added if they are new."""
    found = programme.participants.filter(role=Role.EVALUATOR, account__email=normal_email(email)).first()
    if found is None:
        found = Participant(programme=programme, role=Role.EVALUATOR, name=name)
        save_person(found, email, [], by=by)
    return found


def free_key(programme: Programme, role: Role) -> str:
    """An id for someone who arrives without one. No later arrival gets it, even after a deletion."""
    taken = set(programme.participants.filter(role=role).values_list("key", flat=True))
    return next(
        key for number in count(programme.events.count()) if (key := f"{role[0]}-{number}") not in taken
    )


def delete_person(person: Participant, *, by: Account) -> None:
    """Delete someone with their rankings, and take them off everyone else's. Past runs keep their id."""
    programme = person.programme
    with keeping_market_valid(programme):
        if projects := person.projects.count():
            raise Refusal(f"{person} offers {counted(projects, 'project')}. Move or delete those first.")
        for ranking in Ranking.objects.filter(phase__programme=programme, over=person.role):
            tiers, draft = (
                _without(ranking.tiers, person.pk),
                ranking.draft and _without(ranking.draft, person.pk),
            )
            if (tiers, draft) != (ranking.tiers, ranking.draft):
                # A list that has lost its last name still refuses those whom it left out.
                ranking.exhaustive |= (
                    bool(ranking.tiers) and not tiers and programme.unranked == Unranked.REFUSED
                )
                ranking.tiers, ranking.draft = tiers, draft
                ranking.save(update_fields=["tiers", "draft", "exhaustive"])
        record(programme, by, f"Deleted the {noun(person.role)} with the id {person.key}.")
        try:
            person.delete()
        except RestrictedError as error:
            raise Refusal(
                f"{person} is matched in a draft or a published result, so cannot be deleted."
            ) from error


@receiver(post_delete, sender=Document)
def _delete_file(instance: Document, **signal: Any) -> None:
    transaction.on_commit(lambda: instance.file.delete(save=False))


def _without(tiers: list[list[int]], gone: int) -> list[list[int]]:
    return only_those(tiers, gone.__ne__)
