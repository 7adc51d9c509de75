"""The outbox, letters in bulk, and their templates."""

from django.contrib import messages
from django.db.models import Count, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from matchsite.accounts.sessions import account_of
from matchsite.dashboard.access import coordinator_required
from matchsite.dashboard.forms.mail import TemplateForm
from matchsite.intake import prompts
from matchsite.mail import outbox, wordings
from matchsite.mail.kinds import DEFAULTS, EDITABLE, PLACEHOLDERS, Kind, Wording
from matchsite.mail.models import Message
from matchsite.pages import listing
from matchsite.pages.forms import bind, refusals_shown_in
from matchsite.programmes import pools
from matchsite.programmes.deadlines import is_collecting
from matchsite.programmes.history import record
from matchsite.programmes.models import Programme
from matchsite.wording import counted


def _messages(programme: Programme) -> QuerySet[Message]:
    return Message.objects.filter(phase__programme=programme)


def _act_on(request: HttpRequest, programme: Programme, chosen: QuerySet[Message]) -> HttpResponse:
    if "cancel" in request.POST:
        done = f"Cancelled {counted(outbox.cancel(chosen), 'message')}."
    else:
        done = f"Queued {counted(outbox.resend(programme.phase, chosen), 'message')} again."
    record(programme, account_of(request), done)
    messages.success(request, done)
    return redirect("outbox", programme.slug)


@coordinator_required
def message_list(request: HttpRequest, programme: Programme) -> HttpResponse:
    rows, state = _messages(programme), request.GET.get("state", "")
    counts = dict(rows.order_by().values_list("state").annotate(Count("pk")))
    if state:
        rows = rows.filter(state=state)
    if request.method == "POST" and state:
        return _act_on(request, programme, rows)
    context = {
        "programme": programme,
        "state": state,
        "count": counts.get(state, 0),
        "states": [(each, counts[each]) for each in Message.State if each in counts],
        "leaves": outbox.leaves_the_site(programme.phase),
        "resendable": outbox.RESENDABLE,
        "letters": listing.of_query(
            request,
            "letters",
            rows.defer("body"),
            search=["to", "subject", "person__name"],
            sorts={"to": "to", "kind": "kind"},
        ),
    }
    return render(request, "dashboard/outbox.html", context)


@coordinator_required
def message(request: HttpRequest, programme: Programme, pk: int) -> HttpResponse:
    shown = get_object_or_404(_messages(programme), pk=pk)
    if request.method == "POST":
        return _act_on(request, programme, _messages(programme).filter(pk=pk))
    can_resend = shown.state in outbox.RESENDABLE and outbox.leaves_the_site(programme.phase)
    context = {
        "programme": programme,
        "letter": shown,
        "text": outbox.readable(shown),
        "can_resend": can_resend,
    }
    return render(request, "dashboard/message.html", context)


@coordinator_required
def prompt(request: HttpRequest, programme: Programme, kind: str) -> HttpResponse:
    phase, answered_too = programme.phase, "everyone" in request.GET
    if request.method == "POST":
        shown = request.POST.get("shown", "")
        sent = prompts.send(
            programme, Kind(kind), shown=shown, answered_too=answered_too, by=account_of(request)
        )
        messages.success(request, f"{counted(sent, kind).capitalize()} went to the outbox.")
        return redirect(programme)
    passed_over = prompts.uninvited(phase, answered_too=True).filter(
        answers__phase=phase, account__isnull=False
    )
    context = {
        "programme": programme,
        "kind": kind,
        "batch": prompts.batch(programme, Kind(kind), answered_too=answered_too),
        "shown": prompts.token_of(programme, Kind(kind)),
        "is_collecting": is_collecting(phase),
        "is_waiting": pools.waiting(phase).exists(),
        "answered_too": answered_too,
        "passed_over": passed_over.count() if kind == Kind.INVITATION and is_collecting(phase) else 0,
    }
    return render(request, "dashboard/prompt.html", context)


@coordinator_required
def template(request: HttpRequest, programme: Programme, kind: str) -> HttpResponse:
    if kind not in EDITABLE:
        raise Http404
    edited = Kind(kind)
    wording = wordings.wordings_of(programme)[edited]
    form = bind(TemplateForm, request, initial=vars(wording))
    if "reset" in request.POST or form.is_valid():
        with refusals_shown_in(form):
            typed = DEFAULTS[edited] if "reset" in request.POST else Wording(**form.cleaned_data)
            wordings.check(edited, typed)
            wording = typed
            if "preview" not in request.POST:
                wordings.save(programme, edited, wording, by=account_of(request))
                messages.success(request, "The template is saved. It applies to letters written from now on.")
                return redirect(request.path)
    sample = {name: f"[{meaning}]" for name, meaning in PLACEHOLDERS.items()} | {"programme": programme.name}
    preview = wordings.fill(wording, sample)
    context = {
        "programme": programme,
        "kind": edited,
        "kinds": EDITABLE,
        "form": form,
        "placeholders": PLACEHOLDERS,
        "preview": Wording(preview.subject, preview.body.replace(Message.LINK, sample["link"])),
    }
    return render(request, "dashboard/template.html", context)
