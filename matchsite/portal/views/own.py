"""A participant's start page, details, documents, conflicts and offer."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from matchsite.accounts import sessions
from matchsite.allocations import explanations, offers, standing
from matchsite.intake import documents, marks
from matchsite.pages.downloads import download
from matchsite.pages.forms import bind, refusals_shown_in
from matchsite.pages.people import OnePersonForm, PersonField, suggestions
from matchsite.portal import agenda, decisions
from matchsite.portal.access import page_of, participant_required, roles_of
from matchsite.portal.forms import DocumentForm, ProfileForm
from matchsite.privacy.copies import copy_for
from matchsite.programmes import deadlines, pairs
from matchsite.programmes.models import Document, Offer, Participant
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role


def own_page(request: HttpRequest, me: Participant, template: str, **context: object) -> HttpResponse:
    closed = deadlines.why_closed(me.programme.phase, me)
    return render(
        request, f"portal/{template}.html", {"me": me, "programme": me.programme, "closed": closed, **context}
    )


@never_cache
def my_pages(request: HttpRequest) -> HttpResponse:
    roles = roles_of(request)
    if len(roles) > 1:
        return render(request, "portal/roles.html", {"roles": roles})
    return redirect(page_of(roles[0]) if roles else "sign-in")


@participant_required
def my_page(request: HttpRequest, me: Participant) -> HttpResponse:
    return own_page(
        request,
        me,
        "home",
        tasks=agenda.tasks(me),
        deadline=agenda.deadline(me),
        offer=(offer := decisions.open_offer(me)),
        answer_by=offer and deadlines.extended(offer.phase, me, offer.phase.reply_by),
        decisions=decisions.decisions(me),
        closed_lists=agenda.closed_lists(me),
        can_ask_why=explanations.open_to(me).exists(),
        other_roles=roles_of(request).count() > 1,
    )


@participant_required
def explanation(request: HttpRequest, me: Participant) -> HttpResponse:
    stories = [
        (each.phase, story) for each in explanations.open_to(me) if (story := explanations.story_of(each, me))
    ]
    if not stories:
        raise Refusal("There is no published result that can be explained to you here.")
    return own_page(request, me, "why", stories=stories)


@participant_required
def my_data(request: HttpRequest, me: Participant) -> HttpResponse:
    return download(copy_for(me), f"{me.programme.slug}-my-data.zip")


@participant_required
def profile(request: HttpRequest, me: Participant) -> HttpResponse:
    form = bind(ProfileForm, request, person=me)
    if form.is_valid():
        with refusals_shown_in(form):
            form.submit(sessions.account_of(request))
            messages.success(request, "Your profile is saved.")
            return redirect(page_of(me))
    return own_page(request, me, "profile", form=form)


@participant_required
def my_documents(request: HttpRequest, me: Participant) -> HttpResponse:
    if me.role != Role.STUDENT:
        raise Http404
    form = bind(DocumentForm, request)
    if form.is_valid():
        with refusals_shown_in(form):
            documents.add(me, form.cleaned_data["file"])
            messages.success(request, "The document is saved.")
            return redirect(request.path)
    return own_page(request, me, "documents", form=form)


@participant_required
@require_POST
def remove_document(request: HttpRequest, me: Participant, pk: int) -> HttpResponse:
    documents.remove(get_object_or_404(me.documents, pk=pk))
    messages.success(request, "The document is removed.")
    return redirect("my-documents", me.pk)


@never_cache
def document(request: HttpRequest, pk: int) -> HttpResponseBase:
    if not request.user.is_authenticated:
        return redirect("sign-in")
    found = get_object_or_404(Document, pk=pk)
    programme = found.owner.programme
    coordinates = sessions.is_staff(request) and programme.coordinators.filter(pk=request.user.pk).exists()
    readers = roles_of(request).filter(programme=programme)
    if not (coordinates or any(documents.may_read(reader, found.owner) for reader in readers)):
        raise Http404
    name = f"{found.owner} - {found.title.removesuffix('.pdf')}.pdf"
    return FileResponse(
        found.file.open(), as_attachment=True, filename=" ".join(name.split()), content_type="application/pdf"
    )


def _declarable(me: Participant) -> QuerySet[Participant]:
    if not agenda.declares_conflicts(me):
        raise Http404
    if me.role == Role.EVALUATOR:
        return pile.people() if (pile := marks.grading_of(me)) else Participant.objects.none()
    return me.programme.participants.filter(role=Role.STUDENT).exclude(status=Participant.Status.WITHDRAWN)


@participant_required
def conflicts(request: HttpRequest, me: Participant) -> HttpResponse:
    field = PersonField(
        _declarable(me), reverse("my-suggestions", args=[me.pk]), label="Applicant", by_address=False
    )
    form = bind(OnePersonForm, request, field=field, initial={"person": request.GET.get("with", "")})
    if form.is_valid():
        with refusals_shown_in(form):
            pairs.add_conflict(form.cleaned_data["person"], me, by=sessions.account_of(request))
            messages.success(request, "The conflict is recorded.")
            return redirect(request.path)
    declared = me.conflicts_as_partner.filter(declared=True).select_related("student")
    return own_page(request, me, "conflicts", form=form, conflicts=declared)


@participant_required
def suggest(request: HttpRequest, me: Participant) -> HttpResponse:
    homes = me.programme.participants.filter(role=Role.EMPLOYER)
    return suggestions(request, homes if me.role == Role.STUDENT else _declarable(me))


@participant_required
@require_POST
def remove_conflict(request: HttpRequest, me: Participant, pk: int) -> HttpResponse:
    conflict = get_object_or_404(me.conflicts_as_partner, pk=pk, declared=True)
    pairs.remove_pair(conflict, by=sessions.account_of(request))
    return redirect("my-conflicts", me.pk)


@participant_required
def answer_offer(request: HttpRequest, me: Participant, pk: str, answer: str) -> HttpResponse:
    offer = get_object_or_404(Offer, student=me, pk=pk)
    if request.method == "POST":
        offers.answer(offer, accept=answer == "accept", by=sessions.account_of(request))
        messages.success(request, "Your answer is recorded. A receipt is on its way.")
        return redirect(page_of(me))
    return own_page(request, me, "answer_offer", offer=offer, answer=answer)


@participant_required
def withdraw(request: HttpRequest, me: Participant) -> HttpResponse:
    if me.role != Role.STUDENT:
        raise Http404
    if request.method == "POST":
        standing.withdraw(me, by=sessions.account_of(request))
        return redirect(page_of(me))
    return own_page(request, me, "withdraw")
