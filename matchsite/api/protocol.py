"""What every request goes through: its token, its allowance, its body and its pages."""

import json
import math
from collections.abc import Mapping
from typing import IO, Any

from django.conf import settings
from rest_framework import authentication, exceptions, filters, pagination, parsers, throttling
from rest_framework.request import Request

from matchsite.accounts.addresses import client_address
from matchsite.accounts.models import Account
from matchsite.api import tokens
from matchsite.api.errors import MOST_BYTES, TooLarge
from matchsite.api.models import Token

DEEPEST = 20


class BearerToken(authentication.TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[Account, Token]:
        token = tokens.find(key)
        if token is None:
            raise exceptions.AuthenticationFailed("This token is unknown, or has been revoked.")
        return token.account, token


class Allowance(throttling.UserRateThrottle):
    """Counts by account, so that a second token buys nothing, and by address where there is none."""

    def get_ident(self, request: Request) -> str:
        return client_address(request)

    def get_rate(self) -> str:
        return f"{settings.API_REQUESTS_PER_MINUTE}/minute"


class Pages(pagination.PageNumberPagination):
    page_size, max_page_size, page_size_query_param = 100, 1000, "page_size"


class Search(filters.SearchFilter):
    def get_search_terms(self, request: Request) -> list[str]:
        terms = list(super().get_search_terms(request))
        if len(terms) > 20:
            raise exceptions.ValidationError({"search": "Give 20 words at most."})
        return terms

    def get_schema_operation_parameters(self, view: Any) -> Any:
        return super().get_schema_operation_parameters(view) if hasattr(view, "search_fields") else []


class BoundedJSON(parsers.JSONParser):
    """Lets through only what any database can store and any answer can quote."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        content = stream.read(MOST_BYTES + 1)
        if len(content) > MOST_BYTES:
            raise TooLarge
        return parse_json(content)


def parse_json(content: str | bytes) -> Any:
    try:
        parsed = json.loads(content, object_pairs_hook=_without_repeats)
        _check(parsed, DEEPEST)
    except RecursionError:
        raise exceptions.ParseError(f"The JSON is nested more than {DEEPEST} deep.") from None
    except ValueError as error:
        raise exceptions.ParseError(f"The JSON cannot be read: {error}.") from error
    return parsed


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"the key {key[:80]!r} is repeated within one object")
        found[key] = value
    return found


def _check(value: Any, room: int) -> None:
    if isinstance(value, dict | list):
        if not room:
            raise RecursionError
        for inner in [*value, *value.values()] if isinstance(value, dict) else value:
            _check(inner, room - 1)
    elif isinstance(value, str) and b"\0" in value.encode():
        raise ValueError("a text holds a NUL character")
    elif isinstance(value, float) and not math.isfinite(value):
        raise ValueError("a number is not finite")
    elif isinstance(value, int) and value.bit_length() > 64:
        raise ValueError("a whole number does not fit in 64 bits")


def require_within(request: Request, most: int) -> None:
    """Refuse an upload by its declared length, before any of it is read."""
    length = request.headers.get("Content-Length", "")
    if length.isdecimal() and int(length) > most:
        raise TooLarge(f"An upload can hold {most // 2**20} MiB at most.")
