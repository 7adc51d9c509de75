"""Why a student missed a choice, and the report for the committee."""

import hashlib

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from matchsite.allocations import checking
from matchsite.allocations.explanations import story_of
from matchsite.allocations.findings import findings
from matchsite.allocations.models import Allocation, allocation_at
from matchsite.dashboard.access import coordinator_required
from matchsite.dashboard.results import present
from matchsite.programmes.models import Programme
from matchsite.runs.models import Run
from matchsite.runs.notes import with_names
from matchsite.tables.dataset import Role


def _why(request: HttpRequest, programme: Programme, source: Allocation | Run, pk: int) -> HttpResponse:
    student = get_object_or_404(programme.participants, role=Role.STUDENT, pk=pk)
    context = {
        "programme": programme,
        "student": student,
        "source": source,
        "story": story_of(source, student),
    }
    return render(request, "dashboard/why.html", context)


@coordinator_required
def why_in_run(request: HttpRequest, programme: Programme, pk: int, student: int) -> HttpResponse:
    run = get_object_or_404(Run, phase__programme=programme, pk=pk, state=Run.State.DONE)
    return _why(request, programme, run, student)


@coordinator_required
def why(request: HttpRequest, programme: Programme, position: int, student: int) -> HttpResponse:
    allocation = allocation_at(programme, position)
    checking.refresh(allocation)
    return _why(request, programme, allocation, student)


@coordinator_required
def report(request: HttpRequest, programme: Programme, position: int) -> HttpResponse:
    allocation = allocation_at(programme, position)
    checking.refresh(allocation)
    run = allocation.run
    context = {
        "programme": programme,
        "allocation": allocation,
        "run": run,
        "fingerprint": hashlib.sha256(run.market.encode()).hexdigest(),
        "findings": findings(allocation),
        "edits": allocation.edits.select_related("by").reverse(),
        "notes": with_names(run),
    }
    return render(request, "dashboard/report.html", context | present(request, allocation))
