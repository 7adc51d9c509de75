"""What an import would change, worked out before anything is written."""

import hashlib
from dataclasses import dataclass, field, replace
from typing import Any

from matchsite.programmes.options import normalised
from matchsite.programmes.snapshot import blank_as_none
from matchsite.tables.cells import written
from matchsite.tables.dataset import Dataset, Pair, Preference, Record, Role, noun
from matchsite.wording import listed

_SHOWN_TIERS = 6
_SHOWN_ROWS = 100


@dataclass
class Section:
    """The changes to one table, each as an id and a description."""

    title: str
    added: list[tuple[str, str]] = field(default_factory=list)
    changed: list[tuple[str, str]] = field(default_factory=list)
    removed: list[tuple[str, str]] = field(default_factory=list)
    unchanged: int = 0

    def __str__(self) -> str:
        counts = {"new": self.added, "changed": self.changed, "removed": self.removed}
        parts = [f"{len(rows):,} {word}" for word, rows in counts.items() if rows]
        return f"{self.title}: {', '.join([*parts, f'{self.unchanged:,} unchanged'])}"


@dataclass(frozen=True)
class Changes:
    sections: list[Section]
    notes: list[str]
    fingerprint: str
    """Tells whether what is applied is what was reviewed."""

    def __bool__(self) -> bool:
        return any(section.added or section.changed or section.removed for section in self.sections)

    def to_dict(self) -> dict[str, Any]:
        """Each list of changes has its length, and its first rows."""
        sections = [
            {"title": section.title, "unchanged": section.unchanged}
            | {
                word: {"count": len(rows), "rows": rows[:_SHOWN_ROWS]}
                for word, rows in (
                    ("added", section.added),
                    ("changed", section.changed),
                    ("removed", section.removed),
                )
            }
            for section in self.sections
        ]
        return {
            "changes": bool(self),
            "sections": sections,
            "notes": self.notes,
            "fingerprint": self.fingerprint,
        }


def compare(stored: Dataset, incoming: Dataset) -> Changes:
    sections = [
        _record_changes(role, stored.records[role], records)
        for role, records in incoming.records.items()
        if records
    ]
    sections += [
        _ranking_changes(sides, stored.rankings.get(sides, {}), rankings)
        for sides, rankings in incoming.rankings.items()
        if rankings
    ]
    if incoming.scores:
        sections.append(_score_changes(stored.scores, incoming.scores))
    if incoming.rules is not None and incoming.rules != (stored.rules or {}):
        sections.append(Section("Rules", changed=[("rules", f"{stored.rules or {}} → {incoming.rules}")]))
    held = stored.settings | stored.options
    if settings := [
        (name, f"{_cell(held.get(name))} → {_cell(value)}")
        for name, value in (incoming.settings | normalised(incoming.options)).items()
        if value != held.get(name)
    ]:
        sections.append(Section("Settings", changed=settings))
    for title, before, after in (
        ("Conflicts", stored.conflicts, incoming.conflicts),
        ("Pinned pairs", stored.pinned, incoming.pinned),
        ("Incompatible pairs", stored.incompatible, incoming.incompatible),
        (
            "Where graduates should interview",
            _endorsements(stored, incoming),
            _endorsements(incoming, incoming),
        ),
    ):
        if after is not None and (before or after):
            sections.append(_pair_changes(title, before or [], after))
    fingerprint = hashlib.sha256(repr((sections, incoming.rankings)).encode()).hexdigest()
    return Changes(sections, incoming.notes, fingerprint)


def merge(stored: Dataset, incoming: Dataset) -> Dataset:
    """The programme as it would be after the import. Whatever the files leave out stays."""
    merged = Dataset(
        stored.kind,
        {role: dict(records) for role, records in stored.records.items()},
        {sides: dict(rankings) for sides, rankings in stored.rankings.items()},
        conflicts=stored.conflicts if incoming.conflicts is None else incoming.conflicts,
        pinned=stored.pinned if incoming.pinned is None else incoming.pinned,
        scores={
            advisor: stored.scores.get(advisor, {}) | incoming.scores.get(advisor, {})
            for advisor in stored.scores | incoming.scores
        },
        rules=stored.rules if incoming.rules is None else incoming.rules,
        incompatible=stored.incompatible if incoming.incompatible is None else incoming.incompatible,
        endorsed=stored.endorsed | incoming.endorsed,
        settings=stored.settings | incoming.settings,
    )
    for role, records in incoming.records.items():
        for key, record in records.items():
            old = merged.records[role].get(key, Record(key))
            values, extra = old.values | record.values, old.extra | record.extra
            merged.records[role][key] = replace(record, values=values, extra=extra)
    for sides, rankings in incoming.rankings.items():
        merged.rankings.setdefault(sides, {}).update(rankings)
    return merged


def differences(old: Record, new: Record) -> list[str]:
    cells = [(name, old.values.get(name), comparable(name, value)) for name, value in new.values.items()]
    cells += [(name, old.extra.get(name) or None, value or None) for name, value in new.extra.items()]
    return [f"{name}: {_cell(before)} → {_cell(after)}" for name, before, after in cells if before != after]


def comparable(column: str, value: Any) -> Any:
    """A value as the database would give it back."""
    if column == "status":
        return value or "active"
    return value.lower() if value and column == "email" else blank_as_none(value)


def same_ranking(old: Preference | None, new: Preference) -> bool:
    old = old or Preference([])
    return old.exhaustive == new.exhaustive and list(map(set, old.tiers)) == list(map(set, new.tiers))


def _record_changes(role: Role, stored: dict[str, Record], incoming: dict[str, Record]) -> Section:
    section = Section(noun(role.plural).capitalize())
    for key, record in incoming.items():
        if key not in stored:
            known = {name: value for name, value in record.values.items() if blank_as_none(value) is not None}
            section.added.append((key, ", ".join(f"{name}: {_cell(value)}" for name, value in known.items())))
        elif changed := differences(stored[key], record):
            section.changed.append((key, "; ".join(changed)))
        else:
            section.unchanged += 1
    return section


def _ranking_changes(
    sides: tuple[Role, Role], stored: dict[str, Preference], incoming: dict[str, Preference]
) -> Section:
    owner, ranked = sides
    what = "ticks for" if Role.EMPLOYER in sides else "rankings of"
    section = Section(f"{noun(owner.plural).capitalize()}’ {what} {noun(ranked.plural)}")
    for key, ranking in incoming.items():
        if same_ranking(stored.get(key), ranking):
            section.unchanged += 1
        elif key in stored:
            section.changed.append((key, f"{_ranking(stored[key])} → {_ranking(ranking)}"))
        else:
            section.added.append((key, _ranking(ranking)))
    return section


def _score_changes(stored: dict[str, dict[str, int]], incoming: dict[str, dict[str, int]]) -> Section:
    section = Section("Scores")
    for advisor, scores in incoming.items():
        for student, score in scores.items():
            before = stored.get(advisor, {}).get(student)
            if before is None:
                section.added.append((advisor, f"{student}: {score}"))
            elif before != score:
                section.changed.append((advisor, f"{student}: {before} → {score}"))
            else:
                section.unchanged += 1
    return section


def _endorsements(dataset: Dataset, incoming: Dataset) -> list[Pair]:
    """Those of the students about whom the import speaks."""
    return [(student, place) for student in incoming.endorsed for place in dataset.endorsed.get(student, ())]


def _pair_changes(title: str, before: list[Pair], after: list[Pair]) -> Section:
    old, new = set(before), set(after)
    return Section(
        title,
        added=[(pair[0], f"with {listed(pair[1:])}") for pair in after if pair not in old],
        removed=[(pair[0], f"with {listed(pair[1:])}") for pair in before if pair not in new],
        unchanged=len(old & new),
    )


def _cell(value: Any) -> str:
    return "blank" if value is None else written(value)


def _ranking(ranking: Preference) -> str:
    tiers = [" = ".join(_shortened(tier)) for tier in ranking.tiers]
    return ", ".join(_shortened(tiers)) or "no choices"


def _shortened(items: list[str]) -> list[str]:
    return [*items[:_SHOWN_TIERS], "…"] if len(items) > _SHOWN_TIERS else items
