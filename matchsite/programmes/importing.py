"""Writes a `Dataset` into a programme: all of it, or nothing."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from algorithms import MarketError, validate
from matchsite.accounts.models import Account, normal_email
from matchsite.programmes import changes, options
from matchsite.programmes.history import record
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Offer, Participant, Phase, Programme, Ranking, Score
from matchsite.programmes.models.preferences import PARTNER_COLUMNS
from matchsite.programmes.pools import mark_answered, offers
from matchsite.programmes.snapshot import REFERENCES, columns, key_pairs, snapshot
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Dataset, Pair, Record, Role, Unranked, noun
from matchsite.tables.markets import to_market
from matchsite.tables.problems import Problem, TableError

_BATCH = 500
Keys = dict[tuple[str, str], int]


def preview(programme: Programme, stored: Dataset, incoming: Dataset) -> changes.Changes:
    """Return what would change, or raise `TableError` if the outcome would break a rule."""
    if incoming.kind != programme.kind:
        raise Refusal(f"{programme} is a {programme.kind} programme, but this is a {incoming.kind} market.")
    if incoming.pinned and programme.phase.kind == PhaseKind.JOINT:
        raise Refusal("In this phase a pin names a co-advisor too. Add such pins under People, Pinned pairs.")
    incoming = _with_declared_conflicts(programme, incoming)
    merged = changes.merge(stored, incoming)
    if (
        problems := _shared_addresses(merged)
        + _forbidden_ties(programme.phase, incoming)
        + _bound(programme, incoming)
    ):
        raise TableError(problems)
    try:
        validate(to_market(merged, Unranked(programme.unranked))[0])
    except MarketError as error:
        raise TableError([Problem("Together with what the programme holds", None, str(error))]) from error
    return changes.compare(stored, incoming)


@transaction.atomic
def apply(
    programme: Programme, incoming: Dataset, *, reviewed: str | None = None, by: Account | None = None
) -> changes.Changes:
    """Import. `reviewed` is the fingerprint of the preview that someone agreed to."""
    programme.lock()
    phase = programme.phase
    stored = snapshot(phase)
    planned = preview(programme, stored, incoming)
    if reviewed not in (None, planned.fingerprint):
        raise Refusal("The programme or the files changed after this preview. Review the changes again.")
    # Those whom others point at come first.
    for role in sorted(incoming.records, key=lambda role: role not in REFERENCES.values()):
        _save_records(programme, role, stored.records[role], incoming.records[role])
    keys = _primary_keys(programme)
    _save_rankings(phase, stored, incoming, keys)
    _save_scores(phase, incoming, keys)
    _save_settings(programme, incoming)
    _save_pairs(phase, _with_declared_conflicts(programme, incoming), keys)
    if planned:
        record(programme, by, f"Imported tables. {'. '.join(map(str, planned.sections))}.")
    return planned


def _with_declared_conflicts(programme: Programme, incoming: Dataset) -> Dataset:
    """A table of conflicts replaces the staff's list, not what people have declared themselves."""
    if incoming.conflicts is None:
        return incoming
    declared = key_pairs(programme.conflicts.filter(declared=True, partner__role__in=programme.spec.places))
    return replace(incoming, conflicts=list(dict.fromkeys([*incoming.conflicts, *declared])))


def _forbidden_ties(phase: Phase, incoming: Dataset) -> list[Problem]:
    rankings = incoming.rankings.get((Role.STUDENT, Role.ADVISOR), {}) if phase.spec.offers else {}
    return [
        Problem(
            "Student rankings", None, f"“{key}” ties two advisors, which {str(phase).lower()} does not allow."
        )
        for key, ranking in rankings.items()
        if any(len(tier) > 1 for tier in ranking.tiers)
    ]


def _bound(programme: Programme, incoming: Dataset) -> list[Problem]:
    """Leaving frees a seat and sends letters, which an import does not do."""
    students = incoming.records.get(Role.STUDENT, {})
    holders = offers(programme).filter(state__in=Offer.HELD).values_list("student__key", flat=True)
    return [
        Problem(students[key].origin, None, f"“{key}” holds an offer. Record their withdrawal on their page.")
        for key in holders
        if key in students and students[key].values.get("status") not in (None, "active")
    ]


def _shared_addresses(dataset: Dataset) -> list[Problem]:
    problems = []
    for role, records in dataset.records.items():
        holders: dict[str, Record] = {}
        # Stored records come first, so that the blame falls on a row of the files.
        for entry in sorted(records.values(), key=lambda entry: bool(entry.origin)):
            if address := normal_email(entry.values.get("email") or ""):
                first = holders.setdefault(address, entry)
                if first is not entry:
                    cause = f"{address} is already the address of the {noun(role)} “{first.key}”."
                    problems.append(Problem(entry.origin or entry.key, None, cause))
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
    accounts = Account.objects.for_emails(filter(None, (entry.values.get("email") for entry in records)))
    existing = {person.key: person for person in programme.participants.filter(role=role)}
    known = columns(programme, role)
    people = []
    for entry in records:
        person = existing.get(entry.key) or Participant(programme=programme, role=role, key=entry.key)
        for column in entry.values.keys() & known:
            value = entry.values[column]
            if column == "email":
                person.account = accounts[normal_email(value)] if value else None
            elif column in REFERENCES:
                setattr(person, f"{column}_id", keys[REFERENCES[column], value] if value else None)
            else:
                default = person._meta.get_field(column).get_default()  # type: ignore[union-attr]
                setattr(person, column, default if value is None else value)
        person.extra = list((dict(person.extra) | entry.extra).items())
        people.append(person)
    changed = [person for person in people if person.pk]
    # Addresses and evaluators may change hands within one import, so they are all given up first.
    programme.participants.filter(pk__in=[person.pk for person in changed]).update(
        account=None, evaluator=None
    )
    for person in changed:
        person.save()
    Participant.objects.bulk_create([person for person in people if not person.pk], _BATCH)


def _save_rankings(phase: Phase, stored: Dataset, incoming: Dataset, keys: Keys) -> None:
    versions = {(owner, over): n for owner, over, n in phase.rankings.values_list("owner", "over", "version")}
    rankings = [
        Ranking(
            phase=phase,
            owner_id=keys[role, key],
            over=over,
            tiers=[[keys[over, choice] for choice in tier] for tier in ranking.tiers],
            exhaustive=ranking.exhaustive,
            version=versions.get((keys[role, key], over), 0) + 1,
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
        update_fields=["tiers", "exhaustive", "version", "draft", "submitted_at", "entered_by"],
    )
    for role in dict.fromkeys(owner for owner, _ in phase.spec.lists):
        # Someone who ranks two sides has answered once both lists are in.
        lists = [sides for sides in phase.spec.lists if sides[0] is role]
        given = {key for sides in lists for key in incoming.rankings.get(sides, {})}
        for sides in lists:
            held = stored.rankings.get(sides, {}) | incoming.rankings.get(sides, {})
            given &= {key for key, ranking in held.items() if ranking.tiers}
        mark_answered(phase, (keys[role, key] for key in sorted(given)))


def _save_scores(phase: Phase, incoming: Dataset, keys: Keys) -> None:
    scores = [
        Score(
            phase=phase,
            partner_id=keys[Role.ADVISOR, advisor],
            student_id=keys[Role.STUDENT, key],
            value=value,
        )
        for advisor, given in incoming.scores.items()
        for key, value in given.items()
    ]
    unique = ["phase", "partner", "student"]
    Score.objects.bulk_create(
        scores, _BATCH, update_conflicts=True, unique_fields=unique, update_fields=["value"]
    )
    if phase.spec.scoring:
        mark_answered(phase, {score.partner_id for score in scores})
    elif phase.programme.is_selection:
        advisors = incoming.records.get(Role.ADVISOR, {}).values()
        mark_answered(phase, [keys[Role.ADVISOR, each.key] for each in advisors if each.values.get("fields")])


def _save_settings(programme: Programme, incoming: Dataset) -> None:
    entries = (entry for records in incoming.records.values() for entry in records.values())
    named = [name for entry in entries for name in entry.values.get("fields") or ()]
    values = options.parsed(incoming.options) | incoming.settings
    if "weight" in values:
        values["weight"] = float(Fraction(values["weight"]))
    if incoming.rules is not None:
        values["rules"] = incoming.rules
    if programme.is_selection:
        fields = values.get("research_fields", programme.research_fields)
        values["research_fields"] = list(dict.fromkeys([*fields, *sorted(named)]))
    for name, value in values.items():
        setattr(programme, name, value)
    programme.save(update_fields=list(values))


def _save_pairs(phase: Phase, incoming: Dataset, keys: Keys) -> None:
    programme, places = phase.programme, phase.programme.spec.places

    def numbered(pairs: Iterable[Pair], *roles: Role) -> list[tuple[int, ...]]:
        return [tuple(keys[person] for person in zip(roles, pair, strict=True)) for pair in pairs]

    if incoming.conflicts is not None:
        # One id on two supervising sides is one person, whose conflict holds in both roles.
        conflicts = [
            (keys[Role.STUDENT, student], keys[role, partner])
            for student, partner in incoming.conflicts
            for role in places
            if (role, partner) in keys
        ]
        held = programme.conflicts.filter(partner__role__in=places)
        _replace(held, ("student", "partner"), conflicts, programme=programme)
    if incoming.pinned is not None:
        pins, names = numbered(incoming.pinned, Role.STUDENT, *places), PARTNER_COLUMNS[: len(places)]
        _replace(phase.pins.filter(partner__role=places[0]), ("student", *names), pins, phase=phase)
    if incoming.incompatible is not None:
        pairs = numbered(incoming.incompatible, Role.ADVISOR, Role.COADVISOR)
        _replace(programme.incompatibilities.all(), ("advisor", "coadvisor"), pairs, programme=programme)
    if incoming.endorsed:
        wishes = ((student, place) for student, wished in incoming.endorsed.items() for place in wished)
        rows = phase.endorsements.filter(student__key__in=incoming.endorsed)
        _replace(rows, ("student", "partner"), numbered(wishes, Role.STUDENT, Role.EMPLOYER), phase=phase)


def _replace(
    rows: QuerySet[Any], names: tuple[str, ...], groups: Iterable[tuple[int, ...]], **owner: object
) -> None:
    """Make the rows those of these groups of people, leaving alone each that is there already."""
    wanted = dict.fromkeys(groups)
    held = {tuple(group): pk for pk, *group in rows.values_list("pk", *names)}
    rows.filter(pk__in=[pk for group, pk in held.items() if group not in wanted]).delete()
    fresh = [
        rows.model(**{f"{name}_id": pk for name, pk in zip(names, group, strict=True)}, **owner)
        for group in wanted
        if group not in held
    ]
    rows.bulk_create(fresh, _BATCH)
