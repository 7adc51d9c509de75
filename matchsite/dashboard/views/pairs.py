"""The conflicts, the pins and the incompatible pairs."""

from django.contrib import messages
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


def _list(programme: Programme, which: str) -> programme_pairs.PairList:
    if found := programme_pairs.pair_list(programme, which):
        return found
    raise Http404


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
