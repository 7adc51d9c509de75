from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from matchsite.accounts.sessions import account_of
from matchsite.allocations import checking, drafts, publishing
from matchsite.allocations.findings import findings, since_publishing
from matchsite.allocations.models import Allocation, allocation_at
from matchsite.dashboard.access import coordinator_required
from matchsite.dashboard.forms.allocations import EditForm, PublishForm
from matchsite.dashboard.progress import unanswered
from matchsite.dashboard.results import Directory, Named, present
from matchsite.intake.tiers import flat
from matchsite.pages.forms import bind, refusals_shown_in
from matchsite.programmes.models import Programme
from matchsite.refusal import Refusal
from matchsite.runs.models import Run
from matchsite.tables.dataset import Role
from matchsite.wording import counted


@coordinator_required
def results(request: HttpRequest, programme: Programme) -> HttpResponse:
    if latest := Allocation.objects.filter(phase__programme=programme).last():
        return redirect(latest)
    return render(request, "dashboard/no_results.html", {"programme": programme})


@coordinator_required
@require_POST
def make_draft(request: HttpRequest, programme: Programme, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, phase__programme=programme, pk=pk)
    try:
        return redirect(drafts.make_draft(run, by=account_of(request), discard_edits="sure" in request.POST))
    except drafts.WouldLoseEdits as loss:
        context = {"programme": programme, "run": run, "edits": loss.count}
        return render(request, "dashboard/replace_draft.html", context)


@coordinator_required
def allocation(request: HttpRequest, programme: Programme, position: int) -> HttpResponse:
    shown = allocation_at(programme, position)
    checking.refresh(shown)
    context = {
        "programme": programme,
        "allocation": shown,
        "findings": findings(shown),
        "since": since_publishing(shown),
        "edits": shown.edits.select_related("by"),
        "is_current": shown.phase == programme.phase,
        "editable": not shown.is_published,
    }
    return render(request, "dashboard/allocation.html", context | present(request, shown))


@coordinator_required
def edit(request: HttpRequest, programme: Programme, position: int, pk: int) -> HttpResponse:
    draft = allocation_at(programme, position)
    student = get_object_or_404(programme.participants, role=Role.STUDENT, pk=pk)
    if draft.is_published and request.method == "GET":
        raise Refusal("This result is published. Withdraw it before you change it.")
    form = bind(EditForm, request, allocation=draft, student=student)
    if form.is_valid():
        with refusals_shown_in(form):
            form.save(account_of(request))
            messages.success(request, f"{draft.edits.first()}.")
            return redirect(draft)
    checking.refresh(draft)
    loads = {(load["side"], load["id"]): load for load in draft.outcome["loads"]}
    choices = []
    for ranking in student.rankings.filter(phase=draft.phase, over__in=draft.phase.spec.partners):
        places = programme.participants.in_bulk(flat(ranking.tiers))
        ranked = [(rank, places[pk]) for rank, tier in enumerate(ranking.tiers, 1) for pk in tier]
        rows = [(rank, place, loads.get((f"{place.role}s", place.key))) for rank, place in ranked]
        choices += [(ranking.over, rows)] if rows else []
    context = {
        "programme": programme,
        "allocation": draft,
        "student": student,
        "form": form,
        "choices": choices,
        "free": _with_free_seats(draft),
    }
    return render(request, "dashboard/edit_match.html", context)


def _with_free_seats(draft: Allocation) -> list[tuple[Named, int]]:
    """The roomiest first. A project has only as many as its lecturer has left."""
    room = {(load["side"], load["id"]): load["capacity"] - load["load"] for load in draft.outcome["loads"]}
    projects = draft.phase.programme.participants.filter(role=Role.PROJECT)
    for key, lecturer in projects.values_list("key", "lecturer__key"):
        room["projects", key] = min(room.get(("projects", key), 0), room.get(("lecturers", lecturer), 0))
    named = Directory(draft.phase)
    free = [(named(*who), seats) for who, seats in room.items() if seats > 0 and who[0] != "lecturers"]
    return sorted(free, key=lambda each: -each[1])


@coordinator_required
@require_POST
def undo(request: HttpRequest, programme: Programme, position: int, pk: int) -> HttpResponse:
    draft = allocation_at(programme, position)
    undone = get_object_or_404(draft.edits, pk=pk)
    drafts.undo(undone, by=account_of(request))
    messages.success(request, f"Undone: {undone}.")
    return redirect(draft)


@coordinator_required
def publish(request: HttpRequest, programme: Programme, position: int) -> HttpResponse:
    draft = allocation_at(programme, position)
    if draft.is_published:
        return redirect(draft)
    form = bind(PublishForm, request, phase=draft.phase)
    if form.is_valid():
        with refusals_shown_in(form):
            shown = request.POST.get("shown", "")
            done = publishing.publish(draft, by=account_of(request), shown=shown, **form.cleaned_data)
            written = counted(len(done.batch.letters), "message is", "messages are")
            messages.success(request, f"Published. {written} in the outbox.")
            return redirect(programme)
    context = {"programme": programme, "allocation": draft, "form": form, "plan": publishing.plan(draft)}
    context["unanswered"] = unanswered(draft.phase) if draft.result.get("removed") else []
    return render(request, "dashboard/publish.html", context)


@coordinator_required
def withdraw(request: HttpRequest, programme: Programme, position: int) -> HttpResponse:
    published = allocation_at(programme, position)
    if request.method == "POST":
        publishing.withdraw(published, by=account_of(request), tell="tell" in request.POST)
        messages.success(request, "The result is withdrawn, and is a draft again.")
        return redirect(published)
    context = {
        "programme": programme,
        "allocation": published,
        "told": publishing.already_told(published).count(),
    }
    return render(request, "dashboard/withdraw.html", context)
