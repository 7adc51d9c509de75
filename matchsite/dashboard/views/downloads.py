"""Results, markets, charts and whole programmes as files."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string

from algorithms import Outcome
from matchsite.allocations import checking, exports
from matchsite.allocations.models import Allocation, allocation_at
from matchsite.dashboard.access import coordinator_required
from matchsite.dashboard.histograms import charts_of
from matchsite.pages.downloads import download
from matchsite.programmes import exporting
from matchsite.programmes.models import Programme
from matchsite.runs.models import Run


def _source(programme: Programme, pk: int | None, position: int | None) -> Allocation | Run:
    """A finished run, or a phase's allocation."""
    if position is None:
        return get_object_or_404(Run, phase__programme=programme, pk=pk, state=Run.State.DONE)
    allocation = allocation_at(programme, position)
    checking.refresh(allocation)
    return allocation


@coordinator_required
def result(
    request: HttpRequest,
    programme: Programme,
    format: str,
    pk: int | None = None,
    position: int | None = None,
) -> HttpResponse:
    source = _source(programme, pk, position)
    return download(exports.export(source, format), f"{exports.stem(source)}.{format}")


@coordinator_required
def chart(
    request: HttpRequest, programme: Programme, name: str, pk: int | None = None, position: int | None = None
) -> HttpResponse:
    source = _source(programme, pk, position)
    for each in charts_of(Outcome.from_dict(source.outcome), source.result.get("rounds", [])):
        if each.name == name:
            return download(
                render_to_string("pages/chart.svg", {"chart": each}), f"{exports.stem(source)}-{name}.svg"
            )
    raise Http404


@coordinator_required
def market(request: HttpRequest, programme: Programme, pk: int, format: str) -> HttpResponse:
    run = get_object_or_404(Run, phase__programme=programme, pk=pk)
    content = exports.glasgow_market(run) if format == "txt" else run.market
    return download(content, f"{exports.stem(run)}-market.{format}")


@coordinator_required
def tables(request: HttpRequest, programme: Programme) -> HttpResponse:
    return download(exporting.workbook(programme), f"{programme.slug}.xlsx")
