from django.http import HttpResponse
from django.utils.http import content_disposition_header

_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "svg": "image/svg+xml",
    "txt": "text/plain; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


def download(content: str | bytes, filename: str) -> HttpResponse:
    """Answer with a file to save."""
    suffix = filename.rpartition(".")[2]
    if isinstance(content, str):
        # Excel reads a CSV as UTF-8 only if it starts with a byte-order mark.
        content = content.encode("utf-8-sig" if suffix == "csv" else "utf-8")
    headers = {"Content-Disposition": content_disposition_header(True, filename)}
    return HttpResponse(content, content_type=_TYPES[suffix], headers=headers)
