from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from matchsite.accounts.sessions import account_of
from matchsite.allocations.models import Allocation
from matchsite.dashboard.access import coordinator_required
from matchsite.dashboard.forms.runs import RunForm
from matchsite.dashboard.histograms import round_charts
from matchsite.dashboard.progress import unanswered
from matchsite.dashboard.results import Directory, present
from matchsite.dashboard.views.comparing import moves_between
from matchsite.pages import listing
from matchsite.pages.forms import bind, refusals_shown_in
from matchsite.programmes.models import Programme
from matchsite.runs import lifecycle
from matchsite.runs.freezing import methods_of, shortfalls
from matchsite.runs.models import Run
from matchsite.runs.notes import with_names
from matchsite.runs.outcomes import programme_side


def _run(programme: Programme, pk: int, **more: object) -> Run:
    return get_object_or_404(Run, phase__programme=programme, pk=pk, **more)


@coordinator_required
def runs(request: HttpRequest, programme: Programme) -> HttpResponse:
    rows = Run.objects.filter(phase__programme=programme).select_related("phase", "started_by")
    shown = listing.of_query(request, "runs", rows)
    return render(
        request,
        "dashboard/runs.html",
        {"programme": programme, "runs": shown, "can_compare": len(methods_of(programme.phase)) > 1},
    )


@coordinator_required
def new_run(request: HttpRequest, programme: Programme) -> HttpResponse:
    form = bind(RunForm, request, phase=programme.phase)
    if form.is_valid():
        with refusals_shown_in(form):
            return redirect(lifecycle.start_once(programme, by=account_of(request), **form.request()))
    cautions = [*unanswered(programme.phase), *shortfalls(programme.phase)]
    return render(
        request, "dashboard/new_run.html", {"programme": programme, "form": form, "cautions": cautions}
    )


@coordinator_required
def run(request: HttpRequest, programme: Programme, pk: int) -> HttpResponse:
    shown = _run(programme, pk)
    context: dict[str, object] = {"programme": programme, "run": shown}
    if shown.state == Run.State.DONE and shown.purpose == Run.Purpose.SEATS:
        search, named = shown.result["extra_seats"], Directory(shown.phase)
        seats = [
            (named(programme_side(shown.phase, seat["side"]), seat["id"]), seat) for seat in search["seats"]
        ]
        return render(request, "dashboard/extra_seats.html", context | {"search": search, "seats": seats})
    if shown.state == Run.State.DONE:
        context |= present(request, shown)
        context["rounds"] = round_charts(shown.result.get("rounds", []))
        context["notes"] = with_names(shown)
        published = Allocation.objects.published().filter(phase=shown.phase).exists()
        context["can_be_draft"] = shown.phase == programme.phase and not published and not shown.baseline
        if shown.baseline and shown.purpose == Run.Purpose.WHAT_IF:
            context |= moves_between(request, shown.baseline, shown)
    return render(request, "dashboard/run.html", context)


@coordinator_required
def progress(request: HttpRequest, programme: Programme, pk: int) -> HttpResponse:
    shown = _run(programme, pk)
    if not shown.is_active:
        return HttpResponseClientRefresh()
    return render(request, "dashboard/run_progress.html", {"programme": programme, "run": shown})


@coordinator_required
@require_POST
def control(request: HttpRequest, programme: Programme, pk: int, action: str) -> HttpResponse:
    controlled = _run(programme, pk)
    lifecycle.CONTROLS[action](controlled)
    return redirect(controlled)
