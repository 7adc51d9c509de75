"""Long lists: searched, sorted and paged on the server."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import F, Q, QuerySet
from django.http import HttpRequest

PAGE_SIZE = 50


@dataclass(frozen=True)
class Listing:
    """One page of a list. Its name prefixes its parameters, so that a page can hold several lists."""

    request: HttpRequest
    name: str
    page: Page[Any]

    @property
    def query(self) -> str:
        return self.request.GET.get(f"{self.name}-q", "")

    @property
    def sort(self) -> str:
        return self.request.GET.get(f"{self.name}-sort", "")

    @property
    def kept_parameters(self) -> list[tuple[str, str]]:
        """What a new search leaves as it is."""
        dropped = (f"{self.name}-q", f"{self.name}-page")
        return [(key, str(value)) for key, value in self.request.GET.items() if key not in dropped]

    def link(self, **changes: object) -> str:
        parameters = self.request.GET.copy()
        parameters.pop(f"{self.name}-page", None)
        for key, value in changes.items():
            parameters[f"{self.name}-{key}"] = str(value)
        return f"?{parameters.urlencode()}#{self.name}"

    @property
    def previous_link(self) -> str:
        return self.link(page=self.page.number - 1) if self.page.has_previous() else ""

    @property
    def next_link(self) -> str:
        return self.link(page=self.page.number + 1) if self.page.has_next() else ""


def of_query(
    request: HttpRequest,
    name: str,
    rows: QuerySet[Any],
    *,
    search: Sequence[str] = (),
    sorts: Mapping[str, str] | None = None,
    size: int = PAGE_SIZE,
) -> Listing:
    words, column, descending = _asked(request, name)
    for word in words if search else ():
        rows = rows.filter(reduce(or_, (Q(**{f"{field}__icontains": word}) for field in search)))
    if sorts and column in sorts:
        order = F(sorts[column])
        rows = rows.order_by(order.desc(nulls_last=True) if descending else order.asc(nulls_last=True), "pk")
    return Listing(request, name, Paginator(rows, size).get_page(request.GET.get(f"{name}-page")))


def of_rows(
    request: HttpRequest,
    name: str,
    rows: Sequence[Any],
    *,
    text: Callable[[Any], str],
    sorts: Mapping[str, Callable[[Any], Any]] | None = None,
    size: int = PAGE_SIZE,
) -> Listing:
    words, column, descending = _asked(request, name)
    if words:
        folded = [word.casefold() for word in words]
        rows = [row for row in rows if all(map(text(row).casefold().__contains__, folded))]
    if sorts and column in sorts:
        value = sorts[column]
        valued = [(value(row), row) for row in rows]
        known = [pair for pair in valued if pair[0] is not None]
        known.sort(key=lambda pair: natural(pair[0]), reverse=descending)
        rows = [row for _, row in known] + [row for found, row in valued if found is None]
    return Listing(request, name, Paginator(rows, size).get_page(request.GET.get(f"{name}-page")))


def _asked(request: HttpRequest, name: str) -> tuple[list[str], str, bool]:
    sort = request.GET.get(f"{name}-sort", "")
    return request.GET.get(f"{name}-q", "").split()[:10], sort.removeprefix("-"), sort.startswith("-")


def natural(value: Any) -> Any:
    """Sort "s2" before "s10"."""
    if isinstance(value, str):
        return re.sub(r"\d+", lambda number: number[0].zfill(12), value.casefold())
    return value
