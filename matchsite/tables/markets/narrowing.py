"""A dataset without some of its students, and without every mention of them."""

from collections.abc import Container, Mapping
from dataclasses import replace
from typing import Any

from matchsite.tables.dataset import Dataset, Pair, Preference, Role, Unranked, only_those
from matchsite.tables.markets import counted_people


def among(dataset: Dataset, students: Container[str], unranked: Unranked) -> Dataset:
    """The dataset with only these students in it."""

    def narrowed(ranking: Preference) -> Preference:
        tiers = only_those(ranking.tiers, students.__contains__)
        # A list that has lost its last name still refuses those whom it left out.
        emptied = bool(ranking.tiers) and not tiers and unranked is Unranked.REFUSED
        return Preference(tiers, ranking.exhaustive or emptied)

    def only(by_student: Mapping[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in by_student.items() if key in students}

    def pairs(rows: list[Pair] | None) -> list[Pair] | None:
        return rows and [row for row in rows if row[0] in students]

    return replace(
        dataset,
        records=dataset.records | {Role.STUDENT: only(dataset.records[Role.STUDENT])},
        rankings={
            sides: only(lists) if sides[0] is Role.STUDENT else {k: narrowed(v) for k, v in lists.items()}
            for sides, lists in dataset.rankings.items()
        },
        scores={advisor: only(scores) for advisor, scores in dataset.scores.items()},
        endorsed=only(dataset.endorsed),
        conflicts=pairs(dataset.conflicts),
        pinned=pairs(dataset.pinned),
    )


def only_active(dataset: Dataset, unranked: Unranked) -> Dataset:
    """The dataset without its withdrawn and removed students, with a note of who they are."""
    students = dataset.records.get(Role.STUDENT, {})
    gone = [key for key, each in students.items() if each.values.get("status") not in (None, "active")]
    if not gone:
        return dataset
    note = f"Left out as withdrawn or removed: {counted_people(Role.STUDENT, gone)}."
    return replace(among(dataset, students.keys() - gone, unranked), notes=[*dataset.notes, note])
