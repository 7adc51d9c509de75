from typing import Any

from django.http import Http404, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from matchsite.allocations import checking, exports
from matchsite.allocations.models import Allocation
from matchsite.api.access import Resource
from matchsite.api.resources.allocations import OfAllocation
from matchsite.api.resources.runs import OfRuns
from matchsite.pages.downloads import download
from matchsite.programmes import exporting
from matchsite.runs.models import Run

_SUFFIXES = ["csv", "xlsx", "json"]
_FILE = {(200, "*/*"): OpenApiTypes.BINARY}
_in_any_format = extend_schema(
    responses={**_FILE, (200, "application/json"): OpenApiTypes.OBJECT},
    parameters=[OpenApiParameter("suffix", str, "path", enum=_SUFFIXES)],
)


class _Export(Resource):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """The address names the format, so `Accept` can say anything."""
        return super().perform_content_negotiation(request, force=True)

    def table(self, source: Allocation | Run, name: str) -> HttpResponse:
        if (suffix := self.kwargs["suffix"]) not in _SUFFIXES:
            raise Http404
        return download(exports.export(source, suffix), f"{self.programme.slug}-{name}.{suffix}")


class RunExport(_Export, OfRuns):
    @_in_any_format
    def get(self, request: Request, id: int, **path: Any) -> HttpResponse:
        """A finished run's result as a file."""
        return self.table(self.finished_run(), f"run-{id}")


class AllocationExport(_Export, OfAllocation):
    @_in_any_format
    def get(self, request: Request, position: int, **path: Any) -> HttpResponse:
        """A draft or published allocation as a file."""
        allocation = self.allocation()
        checking.refresh(allocation)
        return self.table(allocation, f"{position}-{allocation.phase.kind}-{allocation.state}")


class TablesExport(_Export):
    @extend_schema(responses=_FILE)
    def get(self, request: Request, slug: str) -> HttpResponse:
        """The whole programme as a workbook, which imports again unchanged."""
        return download(exporting.workbook(self.programme), f"{slug}.xlsx")


class OffersExport(_Export):
    @extend_schema(responses=_FILE)
    def get(self, request: Request, slug: str) -> HttpResponse:
        """Every offer with its answer, as CSV."""
        return download(exports.offers_csv(self.programme), f"{slug}-offers.csv")
