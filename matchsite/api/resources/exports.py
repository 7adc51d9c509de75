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

_FILE = {(200, "*/*"): OpenApiTypes.BINARY}
_in_any_format = extend_schema(
    responses={**_FILE, (200, "application/json"): OpenApiTypes.OBJECT},
    parameters=[OpenApiParameter("suffix", str, "path", enum=exports.FORMATS)],
)


class _Export(Resource):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """The address names the format, so `Accept` can say anything."""
        return super().perform_content_negotiation(request, force=True)

    def table(self, source: Allocation | Run) -> HttpResponse:
        if (suffix := self.kwargs["suffix"]) not in exports.FORMATS:
            raise Http404
        return download(exports.export(source, suffix), f"{exports.stem(source)}.{suffix}")


class RunExport(_Export, OfRuns):
    @_in_any_format
    def get(self, request: Request, id: int, **path: Any) -> HttpResponse:
        """A finished run's result as a file."""
        return self.table(self.finished_run())


class GlasgowExport(_Export, OfRuns):
    @extend_schema(responses=_FILE)
    def get(self, request: Request, **path: Any) -> HttpResponse:
        """A run's frozen market in the Glasgow format."""
        run = self.run()
        return download(exports.glasgow_market(run), f"{exports.stem(run)}-market.txt")


class AllocationExport(_Export, OfAllocation):
    @_in_any_format
    def get(self, request: Request, position: int, **path: Any) -> HttpResponse:
        """A draft or published allocation as a file."""
        allocation = self.allocation()
        checking.refresh(allocation)
        return self.table(allocation)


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
