"""Deadlines, extensions, the next phase, and the history."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from matchsite.accounts.sessions import account_of
from matchsite.allocations import advancing, letters, publishing
from matchsite.allocations.models import Allocation
from matchsite.dashboard import progress
from matchsite.dashboard.access import coordinator_required
from matchsite.dashboard.forms.phases import DatesForm, ExtensionForm, NextPhaseForm, ReplyDateForm
from matchsite.mail import outbox
from matchsite.pages import listing
from matchsite.pages.forms import bind, refusals_shown_in
from matchsite.programmes import deadlines
from matchsite.programmes.models import Extension, Programme
from matchsite.refusal import Refusal


@coordinator_required
def dates(request: HttpRequest, programme: Programme) -> HttpResponse:
    """Three small forms, told apart by the button that was pressed."""
    by, phase = account_of(request), programme.phase
    earlier = publishing.awaiting_replies(programme).last()
    posted = {request.POST.get("form"): request.POST}
    form = DatesForm(programme, request.GET.get("for", ""), data=posted.get("dates"))
    replies = earlier and ReplyDateForm(posted.get("replies"), initial={"reply_by": earlier.reply_by})
    extension = ExtensionForm(programme, data=posted.get("extension"))
    if form.is_valid():
        with refusals_shown_in(form):
            deadlines.schedule(phase, by=by, **form.cleaned_data)
            if phase.is_open and deadlines.has_passed(phase.deadline):
                messages.warning(
                    request, "Saved. That deadline has passed, so only those with an extension can answer."
                )
            else:
                messages.success(request, "Saved.")
            return redirect(programme)
    elif earlier and replies and replies.is_valid():
        publishing.move_reply_date(earlier, replies.cleaned_data["reply_by"], by=by)
        messages.success(request, "The date is moved. No letter says so; a reminder would.")
        return redirect(request.path)
    elif extension.is_valid():
        with refusals_shown_in(extension):
            deadlines.extend(extension.cleaned_data["person"], extension.cleaned_data["until"], by=by)
            if phase.is_open or earlier:
                messages.success(request, "The extension is granted.")
            else:
                messages.warning(
                    request,
                    "The extension is granted, but the forms are closed for everyone. "
                    "Open them with a deadline in the past, and only those with an extension can answer.",
                )
            return redirect(request.path)
    context = {
        "programme": programme,
        "form": form,
        "replies": replies,
        "earlier": earlier,
        "extension": extension,
        "extensions": phase.extensions.select_related("person"),
        "call_url": settings.SITE_URL + reverse("call", args=[programme.slug]),
    }
    return render(request, "dashboard/dates.html", context)


@coordinator_required
@require_POST
def revoke_extension(request: HttpRequest, programme: Programme, pk: int) -> HttpResponse:
    deadlines.revoke(get_object_or_404(Extension, phase__programme=programme, pk=pk), by=account_of(request))
    return redirect("dates", programme.slug)


@coordinator_required
def next_phase(request: HttpRequest, programme: Programme) -> HttpResponse:
    phase = programme.phase
    if reason := advancing.why_not(phase):
        raise Refusal(reason)
    form = bind(NextPhaseForm, request, phase=phase)
    if form.is_valid():
        with refusals_shown_in(form):
            started = advancing.start_next(programme, by=account_of(request), **form.cleaned_data)
            messages.success(request, f"{started} has started, and its forms are open.")
            return redirect(programme)
    context = {
        "programme": programme,
        "form": form,
        "batch": outbox.compose(phase, letters.to_the_removed(programme)),
        "outstanding": progress.outstanding(programme),
        "is_skipped": not Allocation.objects.filter(phase=phase).exists(),
    }
    return render(request, "dashboard/next_phase.html", context)


@coordinator_required
def history(request: HttpRequest, programme: Programme) -> HttpResponse:
    events = programme.events.select_related("actor")
    shown = listing.of_query(request, "events", events, search=["text", "actor__name", "actor__email"])
    return render(request, "dashboard/history.html", {"programme": programme, "events": shown})
