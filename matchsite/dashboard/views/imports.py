import csv

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from matchsite.accounts.sessions import account_of
from matchsite.dashboard.access import coordinator_required
from matchsite.dashboard.forms.imports import MappingForm, UploadForm
from matchsite.pages.downloads import download
from matchsite.pages.forms import bind, refusals_shown_in
from matchsite.programmes import upload_files, uploads
from matchsite.programmes.models import Programme, Upload
from matchsite.programmes.snapshot import roster
from matchsite.tables.reading.interpreting import interpret
from matchsite.tables.results.writing import csv_for_excel
from matchsite.tables.schema import tables_for


def _pending(request: HttpRequest, programme: Programme) -> Upload | None:
    found = uploads.latest(programme, account_of(request))
    return found if found and found.files.exists() else None


@coordinator_required
def upload(request: HttpRequest, programme: Programme) -> HttpResponse:
    form, pending = bind(UploadForm, request, kind=programme.kind), _pending(request, programme)
    if form.is_valid():
        with refusals_shown_in(form):
            with transaction.atomic():
                started = pending or uploads.begin(programme, account_of(request))
                for table, filename, content in form.given():
                    uploads.add_file(started, table, filename, content)
            return _review(started)
    held = dict(pending.files.values_list("table", "filename")) if pending else {}
    rows = [(form[table.name], held.get(table.name)) for table in form.tables]
    return render(
        request, "dashboard/import.html", {"programme": programme, "form": form, "rows": rows, "held": held}
    )


def _review(changed: Upload, skip_unknown: bool | None = None) -> HttpResponse:
    if changed.files.exists():
        uploads.check(changed, skip_unknown=skip_unknown)
    return redirect("review-import", changed.programme.slug)


@coordinator_required
def review(request: HttpRequest, programme: Programme) -> HttpResponse:
    shown = uploads.latest(programme, account_of(request))
    if shown and "check" in request.POST:
        return _review(shown, "skip_unknown" in request.POST)
    if shown and request.method == "POST":
        uploads.apply(shown, request.POST.get("reviewed", ""))
    if request.htmx and not (shown and shown.is_busy):  # type: ignore[attr-defined]
        return HttpResponseClientRefresh()
    if shown and shown.state == Upload.State.APPLIED:
        shown.delete()
        messages.success(request, "The tables are imported.")
        return redirect(programme)
    if not shown or not shown.files.exists():
        return redirect("import", programme.slug)
    if request.method == "POST":
        return redirect(request.path)
    titles = {table.name: table.title for table in tables_for(programme.kind)}
    read = {each["table"]: each for each in shown.report.get("files", ())}
    files = [
        (titles.get(each.table, each.table), each, read.get(each.table))
        for each in shown.files.defer("content")
    ]
    context = {"programme": programme, "upload": shown, "report": shown.report, "files": files}
    return render(request, "dashboard/review_import.html", context)


@coordinator_required
def mapping(request: HttpRequest, programme: Programme, table: str) -> HttpResponse:
    pending = _pending(request, programme)
    held = pending and pending.files.filter(table=table).first()
    if not (pending and held):
        return redirect("import", programme.slug)
    if "reset" in request.POST:
        uploads.correct(
            pending, table, {}, {name: held.answers[name] for name in held.answers.keys() & {"sheet"}}
        )
        return _review(pending)
    file, beside = upload_files.table_file(held), upload_files.held_tables(pending)
    form = bind(MappingForm, request, view=interpret(file, programme.kind, roster(programme), beside=beside))
    if form.is_valid():
        columns, answers = form.corrections()
        uploads.correct(pending, table, held.columns | columns, held.answers | answers)
        return _review(pending)
    return render(
        request, "dashboard/import_columns.html", {"programme": programme, "file": held, "form": form}
    )


@coordinator_required
@require_POST
def discard(request: HttpRequest, programme: Programme) -> HttpResponse:
    if pending := _pending(request, programme):
        uploads.discard(pending, request.POST.get("table"))
        return _review(pending)
    return redirect("import", programme.slug)


@coordinator_required
def example(request: HttpRequest, programme: Programme, table: str) -> HttpResponse:
    for spec in tables_for(programme.kind):
        if spec.name == table:
            return download(csv_for_excel(csv.reader(spec.example.splitlines())), f"{table}.csv")
    raise Http404
