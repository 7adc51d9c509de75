"""Writes a `Dataset` into a programme: all of it, or nothing."""

from typing import Any

from django.db import transaction

from algorithms import MarketError, validate
from matchsite.accounts.models import Account, normal_email
from matchsite.programmes import changes
from matchsite.programmes.kinds import noun
from matchsite.programmes.models import Conflict, Participant, Phase, Pin, Programme, Ranking
from matchsite.programmes.snapshot import columns, snapshot
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Dataset, Pair, Record, Role, Unranked
from matchsite.tables.markets import to_market
from matchsite.tables.problems import Problem, TableError

_BATCH = 500
Keys = dict[tuple[str, str], int]


def preview(programme: Programme, stored: Dataset, incoming: Dataset) -> changes.Changes:
    """Return what would change, or raise `TableError` if the outcome would break a rule."""
    if incoming.kind != programme.kind:
        raise Refusal(f"{programme} is a {programme.kind} programme, but this is a {incoming.kind} market.")
    merged = changes.merge(stored, incoming)
    if problems := _shared_addresses(merged):
        raise TableError(problems)
    try:
        validate(to_market(merged, Unranked(programme.unranked))[0])
    except MarketError as error:
        raise TableError([Problem("Together with what the programme holds", None, str(error))]) from error
    return changes.compare(stored, incoming)


@transaction.atomic
def apply(programme: Programme, incoming: Dataset, *, reviewed: str | None = None) -> changes.Changes:
    """Import. `reviewed` is the fingerprint of the preview that someone agreed to."""
    programme.lock()
    phase = programme.phase
    stored = snapshot(phase)
    planned = preview(programme, stored, incoming)
    if reviewed not in (None, planned.fingerprint):
        raise Refusal("The programme or the files changed after this preview. Review the changes again.")
    # Those whom others point at come first.
    for role in sorted(incoming.records, key=lambda role: role is not Role.LECTURER):
        _save_records(programme, role, stored.records[role], incoming.records[role])
    keys = _primary_keys(programme)
    _save_rankings(phase, stored, incoming, keys)
    place = programme.spec.place
    _replace_pairs(Conflict, {"programme": programme}, incoming.conflicts, keys, place)
    _replace_pairs(Pin, {"phase": phase}, incoming.pinned, keys, place)
    return planned


def _shared_addresses(dataset: Dataset) -> list[Problem]:
    problems = []
    for role, records in dataset.records.items():
        holders: dict[str, Record] = {}
        # Stored records come first, so that the blame falls on a row of the files.
        for record in sorted(records.values(), key=lambda record: bool(record.origin)):
            if address := normal_email(record.values.get("email") or ""):
                first = holders.setdefault(address, record)
                if first is not record:
                    cause = f"{address} is already the address of the {noun(role)} “{first.key}”."
                    problems.append(Problem(record.origin or record.key, None, cause))
    return problems


def _primary_keys(programme: Programme) -> Keys:
    return {(role, key): pk for role, key, pk in programme.participants.values_list("role", "key", "pk")}


def _save_records(
    programme: Programme, role: Role, stored: dict[str, Record], incoming: dict[str, Record]
) -> None:
    records = [
        new for key, new in incoming.items() if key not in stored or changes.differences(stored[key], new)
    ]
    if not records:
        return
    keys = _primary_keys(programme)
    accounts = Account.objects.for_emails(filter(None, (record.values.get("email") for record in records)))
    existing = {person.key: person for person in programme.participants.filter(role=role)}
    known = columns(programme, role)
    people = []
    for record in records:
        person = existing.get(record.key) or Participant(programme=programme, role=role, key=record.key)
        for column in record.values.keys() & known:
            value = record.values[column]
            if column == "email":
                person.account = accounts[normal_email(value)] if value else None
            elif column == "lecturer":
                person.lecturer_id = keys[Role.LECTURER, value]
            else:
                default = person._meta.get_field(column).get_default()  # type: ignore[union-attr]
                setattr(person, column, default if value is None else value)
        person.extra = list((dict(person.extra) | record.extra).items())
        people.append(person)
    changed = [person for person in people if person.pk]
    # Addresses may change hands within one import, so they are all given up first.
    programme.participants.filter(pk__in=[person.pk for person in changed]).update(account=None)
    for person in changed:
        person.save()
    Participant.objects.bulk_create([person for person in people if not person.pk], _BATCH)


def _save_rankings(phase: Phase, stored: Dataset, incoming: Dataset, keys: Keys) -> None:
    rankings = [
        Ranking(
            phase=phase,
            owner_id=keys[role, key],
            over=over,
            tiers=[[keys[over, choice] for choice in tier] for tier in ranking.tiers],
            exhaustive=ranking.exhaustive,
        )
        for (role, over), by_owner in incoming.rankings.items()
        for key, ranking in by_owner.items()
        if not changes.same_ranking(stored.rankings.get((role, over), {}).get(key), ranking)
    ]
    Ranking.objects.bulk_create(
        rankings,
        _BATCH,
        update_conflicts=True,
        unique_fields=["phase", "owner", "over"],
        update_fields=["tiers", "exhaustive"],
    )


def _replace_pairs(
    model: type[Conflict] | type[Pin],
    owner: dict[str, Any],
    pairs: list[Pair] | None,
    keys: Keys,
    place: Role,
) -> None:
    if pairs is None:
        return
    wanted = dict.fromkeys((keys[Role.STUDENT, student], keys[place, partner]) for student, partner in pairs)
    rows = model.objects.filter(**owner)
    held = {(student, partner): pk for student, partner, pk in rows.values_list("student", "partner", "pk")}
    rows.filter(pk__in=[pk for pair, pk in held.items() if pair not in wanted]).delete()
    fresh: list[Any] = [model(student_id=s, partner_id=p, **owner) for s, p in wanted if (s, p) not in held]
    model.objects.bulk_create(fresh, _BATCH)
