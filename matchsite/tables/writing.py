"""A whole `Dataset` as tables that read back to the same `Dataset`."""

from matchsite.tables.cells import written
from matchsite.tables.dataset import Dataset, Preference, Record, Role
from matchsite.tables.mapping.headings import unused_name
from matchsite.tables.schema import KINDS
from matchsite.tables.schema.specs import Form, Kind, Side, TableSpec

__all__ = ["tables_of"]

Rows = list[list[str]]


def tables_of(dataset: Dataset) -> dict[str, Rows]:
    """By name, each table that `dataset` has something for: a header, then its rows."""
    if dataset.kind not in KINDS:
        raise ValueError(f"A {dataset.kind} market has no tables.")
    kind = KINDS[dataset.kind]
    tables = {spec.name: rows for spec in kind.tables if (rows := _table(dataset, kind, spec))}
    return tables | {"settings": _settings(dataset)}


def _table(dataset: Dataset, kind: Kind, spec: TableSpec) -> Rows | None:
    if spec.form is Form.RECORDS and spec.role in dataset.records:
        return _records(kind.side(spec.role), list(dataset.records[spec.role].values()))
    if spec.form in (Form.RANKINGS, Form.TICKS):
        ranked = kind.side_in(spec).ranks
        if ranked is None or not (rankings := dataset.rankings.get((spec.role, ranked))):
            return None
        if spec.form is Form.RANKINGS:
            return _rankings(rankings)
        ticks = {key: [other for tier in each.tiers for other in tier] for key, each in rankings.items()}
        return _lists(spec.role, ranked, ticks)
    if spec.form is Form.ENDORSEMENTS and dataset.endorsed:
        return _lists(Role.STUDENT, Role.EMPLOYER, dataset.endorsed)
    if spec.form is Form.SCORES and any(dataset.scores.values()):
        scores = ([a, s, str(score)] for a, given in dataset.scores.items() for s, score in given.items())
        return [["advisor", "student", "score"], *scores]
    if spec.name in kind.pair_lists and (pairs := getattr(dataset, spec.name)) is not None:
        partners = ("supervisor",) if spec.form is Form.SUPERVISOR_CONFLICTS else kind.partners
        return [list(map(str, spec.members or (Role.STUDENT, *partners))), *map(list, pairs)]
    return None


def _records(side: Side, records: list[Record]) -> Rows:
    columns = [c for c in side.columns if c.refers_to or any(c.key in record.values for record in records)]
    extras = list(dict.fromkeys(name for record in records for name in record.extra))
    taken: set[str] = set()
    header = [unused_name(name, taken) for name in ("id", *(c.headings[0] for c in columns), *extras)]
    rows = (
        [r.key, *(written(r.values.get(c.key)) for c in columns), *(r.extra.get(name, "") for name in extras)]
        for r in records
    )
    return [header, *rows]


def _rankings(rankings: dict[str, Preference]) -> Rows:
    """The long form, which alone holds ties. An empty ranking is a row with no choice."""
    rows = [["id", "choice", "rank", "others"]]
    for key, preference in rankings.items():
        tiers = enumerate(filter(None, preference.tiers), start=1)
        choices = [(choice, str(rank)) for rank, tier in tiers for choice in tier] or [("", "")]
        rows += [[key, *choice, "refused" if preference.exhaustive else ""] for choice in choices]
    return rows if any(row[3] for row in rows[1:]) else [row[:3] for row in rows]


def _lists(role: Role, named: Role, lists: dict[str, list[str]]) -> Rows:
    """A row per pair, since an id may hold a semicolon."""
    return [[role.value, named.value], *([key, other] for key, ids in lists.items() for other in ids or [""])]


def _settings(dataset: Dataset) -> Rows:
    given = {"kind": dataset.kind, **(dataset.rules or {}), **dataset.settings, **dataset.options}
    return [["name", "value"], *([name, written(value)] for name, value in given.items())]
