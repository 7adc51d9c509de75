from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from matchsite.accounts.sessions import account_of
from matchsite.dashboard.access import coordinator_required
from matchsite.dashboard.forms.imports import UploadForm
from matchsite.pages.downloads import download
from matchsite.pages.forms import bind
from matchsite.programmes import uploads
from matchsite.programmes.models import Programme
from matchsite.tables.problems import TableError
from matchsite.tables.schema import tables_for


@coordinator_required
def upload(request: HttpRequest, programme: Programme) -> HttpResponse:
    form = bind(UploadForm, request, kind=programme.kind)
    if form.is_valid():
        files = {table: file for table, file in form.cleaned_data.items() if file}
        uploads.keep(programme, account_of(request), files)
        return redirect("review-import", programme.slug)
    held = dict(uploads.pending(programme, account_of(request)).values_list("table", "filename"))
    rows = [(field, held.get(field.name)) for field in form]
    return render(
        request, "dashboard/import.html", {"programme": programme, "form": form, "rows": rows, "held": held}
    )


@coordinator_required
def review(request: HttpRequest, programme: Programme) -> HttpResponse:
    account = account_of(request)
    if request.method == "POST":
        uploads.apply(programme, account, request.POST.get("reviewed", ""))
        messages.success(request, "The tables are imported.")
        return redirect(programme)
    files = uploads.pending(programme, account).defer("content")
    if not files:
        return redirect("import", programme.slug)
    titles = {table.name: table.title for table in tables_for(programme.kind)}
    context: dict[str, object] = {"programme": programme, "files": [(titles[f.table], f) for f in files]}
    try:
        context["changes"] = uploads.preview(programme, account)
    except TableError as error:
        context["problems"] = error.problems
    return render(request, "dashboard/review_import.html", context)


@coordinator_required
@require_POST
def discard(request: HttpRequest, programme: Programme) -> HttpResponse:
    files = uploads.pending(programme, account_of(request))
    (files.filter(table=request.POST["table"]) if "table" in request.POST else files).delete()
    return redirect("review-import", programme.slug)


@coordinator_required
def example(request: HttpRequest, programme: Programme, table: str) -> HttpResponse:
    for spec in tables_for(programme.kind):
        if spec.name == table:
            return download(spec.example, f"{table}.csv")
    raise Http404
