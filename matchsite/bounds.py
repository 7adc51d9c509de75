"""Refuses an oversized request by its declared length, before any of it is written to disk."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse

from matchsite.api.envelope import error_document
from matchsite.tables.limits import MAX_FILE_BYTES

# Well above the largest document, so that a PDF which is somewhat too large gets the form's own advice.
MOST_BYTES = 32 * 2**20
MOST_BYTES_WITH_TABLES = MAX_FILE_BYTES + MOST_BYTES


class BoundedBodyMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        # Django reads no further than this length, and reads nothing if it is not a number.
        try:
            length = int(request.META.get("CONTENT_LENGTH", ""))
        except ValueError:
            length = 0
        if length <= MOST_BYTES:
            return self.get_response(request)
        # The API checks its token before it reads a body.
        api = request.path.startswith("/api/v1/") and "Authorization" in request.headers
        most = MOST_BYTES_WITH_TABLES if api or request.user.is_staff else MOST_BYTES
        if length <= most:
            return self.get_response(request)
        message = f"A request can hold {most // 2**20} MiB at most. Nothing was saved: send a smaller file."
        if request.path.startswith("/api/"):
            return JsonResponse(error_document("too_large", message), status=413)
        return HttpResponse(message, content_type="text/plain; charset=utf-8", status=413)
