"""The conflicts and the pinned pairs."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from matchsite.accounts.sessions import account_of
from matchsite.dashboard.access import coordinator_required
from matchsite.dashboard.forms.phases import PairForm
from matchsite.pages import listing
from matchsite.pages.forms import bind, refusals_shown_in
from matchsite.programmes import pairs as programme_pairs
from matchsite.programmes.models import Programme


def _rows(programme: Programme, which: str) -> QuerySet[Any]:
    rows = programme.conflicts if which == "conflicts" else programme.phase.pins
    return rows.select_related("student", "partner")


@coordinator_required
def pairs(request: HttpRequest, programme: Programme, which: str) -> HttpResponse:
    form = bind(PairForm, request, programme=programme, partner=programme.phase.spec.partners[0])
    if form.is_valid():
        with refusals_shown_in(form):
            add = programme_pairs.add_conflict if which == "conflicts" else programme_pairs.add_pin
            add(**form.cleaned_data, by=account_of(request))
            messages.success(request, "The pair is added. It applies from the next run.")
            return redirect(request.path)
    search = ["student__key", "student__name", "partner__key", "partner__name"]
    sorts = {"student": "student__name", "partner": "partner__name"}
    rows = listing.of_query(request, "pairs", _rows(programme, which), search=search, sorts=sorts)
    context = {"programme": programme, "which": which, "form": form, "pairs": rows}
    return render(request, "dashboard/pairs.html", context)


@coordinator_required
@require_POST
def remove_pair(request: HttpRequest, programme: Programme, which: str, pk: int) -> HttpResponse:
    pair = get_object_or_404(_rows(programme, which), pk=pk)
    programme_pairs.remove_pair(pair, by=account_of(request))
    messages.success(request, f"The pair of {pair} is removed.")
    return redirect("pairs", programme.slug, which)
