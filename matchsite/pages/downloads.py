from django.http import HttpResponse
from django.utils.http import content_disposition_header


def download(content: str, filename: str) -> HttpResponse:
    """Answer with a CSV or JSON file to save."""
    # Excel reads a CSV as UTF-8 only if it starts with a byte-order mark.
    is_csv = filename.endswith(".csv")
    return HttpResponse(
        content.encode("utf-8-sig" if is_csv else "utf-8"),
        content_type="text/csv; charset=utf-8" if is_csv else "application/json",
        headers={"Content-Disposition": content_disposition_header(True, filename)},
    )
