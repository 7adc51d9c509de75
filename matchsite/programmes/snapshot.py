"""What the database holds on a programme, read out as a `Dataset`."""

from typing import Any

from matchsite.programmes.models import Phase, Programme
from matchsite.tables.dataset import Dataset, Pair, Preference, Record, Role

COLUMNS: dict[Role, tuple[str, ...]] = {
    Role.STUDENT: ("name", "email", "capacity"),
    Role.ADVISOR: ("name", "email", "capacity", "minimum", "closable"),
    Role.LECTURER: ("name", "email", "capacity", "minimum", "target"),
    Role.PROJECT: ("name", "lecturer", "capacity", "minimum", "closable"),
}
_LOOKUPS = {"email": "account__email", "lecturer": "lecturer__key"}


def columns(programme: Programme, role: Role) -> tuple[str, ...]:
    """What can be said of someone with this role in this programme."""
    if programme.kind == "projects" and role is Role.STUDENT:
        return ("name", "email")
    return COLUMNS[role]


def roster(programme: Programme) -> Dataset:
    """The people and projects, without their preferences."""
    dataset = Dataset(programme.kind)
    for role in programme.spec.roles:
        names = columns(programme, role)
        lookups = [_LOOKUPS.get(name, name) for name in names]
        rows = programme.participants.filter(role=role).values_list("key", "extra", *lookups)
        dataset.records[role] = {
            key: Record(key, dict(zip(names, map(blank_as_none, cells), strict=True)), dict(extra))
            for key, extra, *cells in rows
        }
    return dataset


def snapshot(phase: Phase) -> Dataset:
    """The roster with one phase's rankings, conflicts and pins."""
    programme = phase.programme
    dataset = roster(programme)
    keys = dict(programme.participants.values_list("pk", "key"))
    rankings = phase.rankings.order_by("owner_id").values_list(
        "owner__role", "owner__key", "over", "tiers", "exhaustive"
    )
    for role, key, over, tiers, exhaustive in rankings:
        named = [[keys[pk] for pk in tier] for tier in tiers]
        dataset.rankings.setdefault((Role(role), Role(over)), {})[key] = Preference(named, exhaustive)
    dataset.conflicts = _pairs(programme.conflicts)
    dataset.pinned = _pairs(phase.pins)
    return dataset


def blank_as_none(value: Any) -> Any:
    return None if value is False or value == "" else value


def _pairs(pairings: Any) -> list[Pair]:
    return list(pairings.values_list("student__key", "partner__key"))
