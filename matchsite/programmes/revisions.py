"""A quick way to tell that nothing from which a phase's market is made has changed.

It digests the stored rows themselves, undecoded, so no writer has to remember to announce a change.
"""

import hashlib
from collections.abc import Callable
from importlib.metadata import version
from typing import Any, TypeVar

from django.core.cache import cache
from django.db import connection
from django.db.models import Model, QuerySet

from matchsite.programmes import pools
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Phase, Score

Found = TypeVar("Found")
_KEPT_SECONDS = 3600
_RELEASE = version("matchsite")


def sources(phase: Phase) -> list[QuerySet[Any, Any]]:
    """Every row that freezing the phase may read."""
    programme = phase.programme
    earliest = phase.position - (phase.kind == PhaseKind.REMATCHING)
    scores = Score.objects.filter(phase__in=programme.phases.filter(position__gte=earliest).values("pk"))
    return [
        programme.participants.all(),
        programme.participants.filter(account__isnull=False).values_list("pk", "account__email"),
        phase.rankings.values_list("owner", "over", "tiers", "exhaustive"),
        scores,
        programme.conflicts.all(),
        programme.incompatibilities.all(),
        phase.pins.all(),
        phase.endorsements.all(),
        pools.offers(programme),
    ]


def revision(phase: Phase, *more: QuerySet[Any, Any]) -> str:
    """Differs whenever the phase's market does, or the further rows do. It may differ when neither does."""
    # Freezing takes the programme and the phase as they were loaded, so this does too.
    digest = hashlib.sha256(repr((_RELEASE, _loaded(phase.programme), _loaded(phase))).encode())
    with connection.cursor() as cursor:
        for rows in (*sources(phase), *more):
            cursor.execute(*_as_one_text(rows))
            digest.update(f"{cursor.fetchone()[0]}\n".encode())
    return digest.hexdigest()


def remembered(phase: Phase, name: str, work: Callable[[], Found]) -> Found:
    """Something small that follows from the phase's market, worked out once for each revision."""
    key, before = f"{name}-{phase.pk}", revision(phase)
    kept: tuple[str, Found] | None = cache.get(key)
    if kept and kept[0] == before:
        return kept[1]
    found = work()
    if revision(phase) == before:
        cache.set(key, (before, found), _KEPT_SECONDS)
    return found


def _as_one_text(rows: QuerySet[Any, Any]) -> tuple[str, Any]:
    """The database writes the rows out several times faster than Python can fetch them."""
    compiler = rows.order_by("pk").query.get_compiler(connection=connection)
    select, parameters = compiler.as_sql()
    columns = ", ".join(f"c{number}" for number in range(compiler.col_count))
    is_sqlite = connection.vendor == "sqlite"
    text = f"json_group_array(json_array({columns}))" if is_sqlite else "string_agg(t::text, '')"
    return f"WITH t({columns}) AS ({select}) SELECT {text} FROM t", parameters


def _loaded(row: Model) -> list[object]:
    return [getattr(row, field.attname) for field in row._meta.concrete_fields]
