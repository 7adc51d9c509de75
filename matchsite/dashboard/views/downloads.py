"""Results, markets, charts and whole programmes as files."""

import json

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string

from algorithms import MarketError, Outcome
from matchsite.allocations import checking, exports
from matchsite.allocations.models import Allocation
from matchsite.dashboard.access import coordinator_required
from matchsite.dashboard.histograms import charts_of
from matchsite.dashboard.views.allocations import allocation_at
from matchsite.pages.downloads import download
from matchsite.programmes import exporting
from matchsite.programmes.models import Programme
from matchsite.refusal import Refusal
from matchsite.runs.models import Run
from matchsite.tables.glasgow_writing import write_glasgow


def _source(programme: Programme, pk: int | None, position: int | None) -> tuple[Allocation | Run, str]:
    """A finished run or a phase's allocation, with the stem of its files' names."""
    if position is None:
        run = get_object_or_404(Run, phase__programme=programme, pk=pk, state=Run.State.DONE)
        return run, f"{programme.slug}-run-{pk}"
    allocation = allocation_at(programme, position)
    checking.refresh(allocation)
    return allocation, f"{programme.slug}-{position}-{allocation.phase.kind}-{allocation.state}"


@coordinator_required
def result(
    request: HttpRequest,
    programme: Programme,
    format: str,
    pk: int | None = None,
    position: int | None = None,
) -> HttpResponse:
    source, stem = _source(programme, pk, position)
    return download(exports.export(source, format), f"{stem}.{format}")


@coordinator_required
def chart(
    request: HttpRequest, programme: Programme, name: str, pk: int | None = None, position: int | None = None
) -> HttpResponse:
    source, stem = _source(programme, pk, position)
    for each in charts_of(Outcome.from_dict(source.outcome), source.result.get("rounds", [])):
        if each.name == name:
            return download(render_to_string("pages/chart.svg", {"chart": each}), f"{stem}-{name}.svg")
    raise Http404


@coordinator_required
def market(request: HttpRequest, programme: Programme, pk: int, format: str) -> HttpResponse:
    text = get_object_or_404(Run, phase__programme=programme, pk=pk).market
    try:
        content = write_glasgow(json.loads(text)) if format == "txt" else text
    except MarketError as error:
        raise Refusal(str(error)) from error
    return download(content, f"{programme.slug}-run-{pk}-market.{format}")


@coordinator_required
def tables(request: HttpRequest, programme: Programme) -> HttpResponse:
    return download(exporting.workbook(programme), f"{programme.slug}.xlsx")
