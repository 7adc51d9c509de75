from django.http import HttpResponse
from django.utils.http import content_disposition_header

from matchsite.tables.sheets.workbooks import XLSX_TYPE

_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "svg": "image/svg+xml",
    "txt": "text/plain; charset=utf-8",
    "xlsx": XLSX_TYPE,
    "zip": "application/zip",
}


def download(content: str | bytes, filename: str) -> HttpResponse:
    """Answer with a file to save."""
    suffix = filename.rpartition(".")[2]
    headers = {"Content-Disposition": content_disposition_header(True, filename)}
    return HttpResponse(content, content_type=_TYPES[suffix], headers=headers)
