"""Results side by side, who moves between two of them, and what-ifs."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from matchsite.accounts.sessions import account_of
from matchsite.allocations.models import Allocation
from matchsite.dashboard.access import coordinator_required
from matchsite.dashboard.forms.what_if import WhatIfForm
from matchsite.dashboard.results import Directory
from matchsite.pages import charts, listing
from matchsite.pages.forms import bind, refusals_shown_in
from matchsite.programmes.models import Programme
from matchsite.refusal import Refusal
from matchsite.runs import comparing, what_if
from matchsite.runs.models import Comparison, Run

_MEASURES: list[tuple[str, Callable[[Run], Any], Callable[..., Any]]] = [
    ("Placed", lambda run: run.placed, max),
    ("With a first choice", lambda run: run.measures["first_choices"], max),
    ("Students’ mean rank", lambda run: run.measures["students"]["mean"], min),
    ("Students’ worst rank", lambda run: run.measures["students"]["worst"], min),
    ("Supervisors’ mean rank", lambda run: run.measures["supervisors"]["mean"], min),
    ("Supervisors’ worst rank", lambda run: run.measures["supervisors"]["worst"], min),
    ("Largest gap between a supervisor’s load and target", lambda run: run.measures["largest_gap"], min),
    ("Those gaps, added up", lambda run: run.measures["total_gap"], min),
]


def _finished(programme: Programme, pk: int) -> Run:
    return get_object_or_404(Run, phase__programme=programme, pk=pk, state=Run.State.DONE)


def _side_by_side(programme: Programme, groups: list[list[Run]]) -> dict[str, object]:
    if not groups:
        return {}
    runs, rows = [group[0] for group in groups], []
    for label, measure, better in _MEASURES:
        values = [measure(run) for run in runs]
        known = {value for value in values if value is not None}
        rows.append((label, [(value, len(known) > 1 and value == better(known)) for value in values]))
    if len({run.students for run in runs}) == 1:
        rows[0] = (f"Placed, of {runs[0].students:,}", rows[0][1])
    is_open = not Allocation.objects.published().filter(phase=programme.phase).exists()
    return {
        "groups": groups,
        "measures": rows,
        "open_phase": programme.phase if is_open else None,
        "overlays": [
            charts.overlay(
                f"How {side} rank their matches", [dict(run.measures[side]["counts"]) for run in runs]
            )
            for side in ("students", "supervisors")
        ],
    }


@coordinator_required
@require_POST
def start_comparison(request: HttpRequest, programme: Programme) -> HttpResponse:
    return redirect(comparing.start(programme, by=account_of(request)))


@coordinator_required
def comparison(request: HttpRequest, programme: Programme, pk: int) -> HttpResponse:
    shown = get_object_or_404(Comparison, phase__programme=programme, pk=pk)
    unfinished = list(shown.runs.exclude(state=Run.State.DONE).order_by("pk"))
    context = {
        "programme": programme,
        "comparison": shown,
        "unfinished": unfinished,
        "is_active": any(run.is_active for run in unfinished),
    }
    return render(
        request, "dashboard/comparison.html", context | _side_by_side(programme, comparing.merged(shown))
    )


def moves_between(request: HttpRequest, before: Run, after: Run) -> dict[str, object]:
    named, sides = Directory(after.phase), after.outcome["partner_sides"]
    moves = comparing.moves(before, after)

    def places(placements: list[Any]) -> list[tuple[Any, int | None]]:
        return [
            (named(side, key), rank)
            for each in placements
            for side, key, rank in zip(sides, each.partners, each.student_ranks, strict=False)
        ]

    rows = [
        (named("students", move.student), places(move.before), places(move.after), move.direction)
        for move in moves
    ]
    return {
        "before": before,
        "after": after,
        "directions": Counter(row[3] for row in rows).most_common(),
        "moves": listing.of_rows(request, "moves", rows, text=lambda row: f"{row[0]} {row[0].key}", size=25),
    }


@coordinator_required
def versus(request: HttpRequest, programme: Programme) -> HttpResponse:
    ticked = [pk for pk in request.GET.getlist("run") if pk.isascii() and pk.isdecimal() and len(pk) < 16]
    if len(set(ticked)) != 2 or len(ticked) != 2:
        raise Refusal("Tick two finished runs on the Runs tab to see who moves between them.")
    before, after = (_finished(programme, int(pk)) for pk in sorted(ticked, key=int))
    if before.outcome["partner_sides"] != after.outcome["partner_sides"]:
        raise Refusal("These two runs match students to different kinds of supervisor.")
    context = moves_between(request, before, after) | _side_by_side(programme, [[before], [after]])
    return render(request, "dashboard/versus.html", {"programme": programme, **context})


@coordinator_required
def ask_what_if(request: HttpRequest, programme: Programme, pk: int) -> HttpResponse:
    baseline = _finished(programme, pk)
    if "seats" in request.POST:
        return redirect(what_if.search_for_seats(baseline, by=account_of(request)))
    form = bind(WhatIfForm, request, baseline=baseline)
    if form.is_valid():
        with refusals_shown_in(form):
            return redirect(form.start(account_of(request)))
    return render(request, "dashboard/what_if.html", {"programme": programme, "run": baseline, "form": form})
