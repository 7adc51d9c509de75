"""Turns whatever went wrong into the one shape of error."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import RequestDataTooBig, SuspiciousOperation
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.views import defaults
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, views
from rest_framework.response import Response

from matchsite.api.envelope import error_document
from matchsite.intake.rankings import Stale
from matchsite.refusal import Refusal

MOST_BYTES = 2 * 2**20


class Refused(exceptions.APIException):
    status_code, default_code = 409, "refused"


class TooLarge(exceptions.APIException):
    status_code, default_code = 413, "too_large"
    default_detail = f"A body can hold {MOST_BYTES // 2**20} MiB at most, besides any files."


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refusal):
        error = Refused(str(error), "stale" if isinstance(error, Stale) else None)
    elif isinstance(error, Http404):
        error = exceptions.NotFound("There is no such thing, or it is not yours to see.")
    elif isinstance(error, RequestDataTooBig):
        error = TooLarge()
    elif isinstance(error, SuspiciousOperation):
        error = exceptions.ParseError("The request has too many parts.")
    response = views.exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.ValidationError):
        fields: dict[str, list[str]] = {}
        for place, message in _faults(error.detail, ()):
            fields.setdefault(place, []).append(message)
        summary = " ".join(f"{place}: {' '.join(messages)}" for place, messages in list(fields.items())[:5])
        response.data = error_document("invalid", summary, fields)
    elif response is not None and isinstance(error, exceptions.APIException):
        response.data = error_document(str(error.get_codes()), str(error.detail))
    return response


def _faults(detail: Any, path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _faults(inner, path if key == "non_field_errors" else (*path, str(key)))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _faults(inner, path if isinstance(inner, str) else (*path, str(index)))
    else:
        yield ".".join(path) or "body", str(detail)


@csrf_exempt
def unknown_route(request: HttpRequest) -> HttpResponse:
    message = "There is no such route. Routes end in a slash, and /api/v1/docs/ lists them."
    return JsonResponse(error_document("not_found", message), status=404)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(
            error_document("parse_error", "The address or a header is malformed."), status=400
        )
    return defaults.bad_request(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    if request.path.startswith("/api/"):
        message = "Matchsite itself failed. The server's log has the details."
        return JsonResponse(error_document("server_error", message), status=500)
    return defaults.server_error(request)
