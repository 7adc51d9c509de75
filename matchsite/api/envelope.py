"""The one shape of error. It is apart from the REST framework, so that middleware can use it too."""

from typing import Any


def error_document(code: str, message: str, fields: dict[str, list[str]] | None = None) -> dict[str, Any]:
    return {"error": {"code": code, "message": message, "fields": fields or {}}}
