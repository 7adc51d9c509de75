"""The conflicts, the pins and the incompatible pairs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from matchsite.accounts.sessions import account_of
from matchsite.dashboard.access import coordinator_required
from matchsite.dashboard.forms.phases import PairForm
from matchsite.pages import listing
from matchsite.pages.forms import bind, refusals_shown_in
from matchsite.programmes import pairs as programme_pairs
from matchsite.programmes.models import Programme
from matchsite.programmes.models.preferences import PARTNER_COLUMNS
from matchsite.tables.dataset import Role


@dataclass(frozen=True)
class PairList:
    title: str
    explanation: str
    rows: QuerySet[Any]
    people: dict[str, tuple[Role, ...]]
    """Each column, with the roles that it can hold."""
    add: Callable[..., None]


def _list(programme: Programme, which: str) -> PairList:
    partners = programme.phase.spec.partners
    if which == "conflicts":
        words = "These pairs are never matched, whatever their rankings say."
        people = {"student": (Role.STUDENT,), "partner": partners}
        return PairList("Conflicts", words, programme.conflicts.all(), people, programme_pairs.add_conflict)
    if which == "pins":
        words = "Every run keeps these together, and matches everyone else to the seats that are left."
        roles = zip(("student", *PARTNER_COLUMNS), (Role.STUDENT, *partners), strict=False)
        people = {column: (role,) for column, role in roles}
        return PairList("Pinned pairs", words, programme.phase.pins.all(), people, programme_pairs.add_pin)
    if programme.kind != "three-sided":
        raise Http404
    return PairList(
        "Incompatible pairs",
        "These two never share a student. Nor does anyone hold both roles for one student.",
        programme.incompatibilities.all(),
        {"advisor": (Role.ADVISOR,), "coadvisor": (Role.COADVISOR,)},
        programme_pairs.add_incompatibility,
    )


@coordinator_required
def pairs(request: HttpRequest, programme: Programme, which: str) -> HttpResponse:
    shown = _list(programme, which)
    form = bind(PairForm, request, programme=programme, people=shown.people)
    if form.is_valid():
        with refusals_shown_in(form):
            shown.add(**form.cleaned_data, by=account_of(request))
            messages.success(request, "The pair is added. It applies from the next run.")
            return redirect(request.path)
    search = [f"{column}__{detail}" for column in shown.people for detail in ("key", "name")]
    rows = listing.of_query(request, "pairs", shown.rows.select_related(*shown.people), search=search)
    context = {"programme": programme, "which": which, "list": shown, "form": form, "pairs": rows}
    return render(request, "dashboard/pairs.html", context)


@coordinator_required
@require_POST
def remove_pair(request: HttpRequest, programme: Programme, which: str, pk: int) -> HttpResponse:
    pair = get_object_or_404(_list(programme, which).rows, pk=pk)
    programme_pairs.remove_pair(pair, by=account_of(request))
    messages.success(request, f"The pair of {pair} is removed.")
    return redirect("pairs", programme.slug, which)
