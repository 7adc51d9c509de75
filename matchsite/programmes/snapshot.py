"""What the database holds on a programme, read out as a `Dataset`."""

from collections.abc import Container, Iterable
from typing import Any

from django.db.models import QuerySet

from matchsite.programmes.models import Phase, Programme
from matchsite.programmes.models.preferences import PARTNER_COLUMNS
from matchsite.programmes.options import options_of
from matchsite.tables.dataset import Dataset, Pair, Preference, Record, Role
from matchsite.tables.schema import KINDS

REFERENCES = {"lecturer": Role.LECTURER, "evaluator": Role.EVALUATOR, "home": Role.EMPLOYER}
"""The columns that name someone else, with that person's role."""
_LOOKUPS = {"email": "account__email", **{column: f"{column}__key" for column in REFERENCES}}


def columns(programme: Programme, role: Role) -> tuple[str, ...]:
    """What can be said of someone with this role in this programme: the columns of their table."""
    return tuple(column.key for column in KINDS[programme.kind].side(role).columns)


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
    """The roster with one phase's rankings, scores, conflicts and pins."""
    programme = phase.programme
    dataset = roster(programme)
    keys = dict(programme.participants.values_list("pk", "key"))
    rankings = phase.rankings.order_by("owner_id").values_list(
        "owner__role", "owner__key", "over", "tiers", "exhaustive"
    )
    for role, key, over, tiers, exhaustive in rankings:
        named = [[keys[pk] for pk in tier] for tier in tiers]
        dataset.rankings.setdefault((Role(role), Role(over)), {})[key] = Preference(named, exhaustive)
    for advisor, student, score in phase.scores.order_by("pk").values_list("partner", "student", "value"):
        dataset.scores.setdefault(keys[advisor], {})[keys[student]] = score
    places = programme.spec.places
    dataset.conflicts = list(dict.fromkeys(key_pairs(programme.conflicts.filter(partner__role__in=places))))
    dataset.pinned = key_pairs(phase.pins.filter(partner__role=places[0]), *PARTNER_COLUMNS[: len(places)])
    dataset.rules, dataset.options = programme.rules or None, options_of(programme)
    if programme.kind == "three-sided":
        dataset.settings = {"different_countries": programme.different_countries}
        dataset.incompatible = list(programme.incompatibilities.values_list("advisor__key", "coadvisor__key"))
    elif programme.kind == "affiliates":
        dataset.settings = {"weight": programme.weight}
        for graduate, employer in key_pairs(phase.endorsements.filter(student__home__isnull=False)):
            dataset.endorsed.setdefault(graduate, []).append(employer)
    return dataset


def blank_as_none(value: Any) -> Any:
    return None if value is False or value in ("", []) else value


def key_pairs(pairings: QuerySet[Any], *partners: str) -> list[Pair]:
    """The ids of each row's student and of its partner, or of those in the named columns."""
    return list(
        pairings.values_list("student__key", *(f"{column}__key" for column in partners or ["partner"]))
    )


def pairs_among(students: Container[str], *lists: Iterable[Pair] | None) -> list[Pair]:
    """The pairs of all the lists, once each, as far as they concern these students."""
    return list(dict.fromkeys(pair for pairs in lists for pair in pairs or () if pair[0] in students))
