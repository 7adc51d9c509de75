"""What a participant has to do, and what has been decided for them."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q
from django.urls import reverse
from django.utils.text import capfirst

from matchsite.allocations import letters
from matchsite.allocations.models import Allocation, Match
from matchsite.allocations.offers import is_late
from matchsite.intake import marks, profiles
from matchsite.intake.rankings import Ballot, lists_of
from matchsite.intake.ticks import Ticking, endorsings
from matchsite.intake.tiers import flat
from matchsite.programmes import deadlines, pools
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Offer, Participant
from matchsite.tables.dataset import Role, noun
from matchsite.wording import counted


@dataclass(frozen=True)
class Task:
    title: str
    state: str
    url: str
    done: bool | None
    """None for what is optional."""
    deadline: datetime | None = None


@dataclass(frozen=True)
class Line:
    person: Participant
    remark: str = ""


@dataclass(frozen=True)
class Decision:
    title: str
    lines: list[Line]
    words: str = ""


def tasks(me: Participant) -> list[Task]:
    phase = me.programme.phase
    found = []
    if grading := marks.grading_of(me):
        left = grading.people().count() - len(grading.marks())
        state = f"{counted(left, 'application')} left" if left else "All graded"
        found.append(
            Task(
                "Grade applications", state, reverse("my-grades", args=[me.pk]), not left, grading.deadline()
            )
        )
    if not phase.is_open or not me.is_active or (phase.proposing and me.role == Role.STUDENT):
        return found
    answered = phase.answers.filter(person=me).exists()
    if me.role != Role.EVALUATOR:
        found.append(_profile_task(me, answered))
    if me.role == Role.STUDENT and me.programme.is_selection:
        held = me.documents.count()
        state = counted(held, "document") if held else "Your CV, transcripts and statement, as PDF"
        found.append(
            Task("Your documents", state, reverse("my-documents", args=[me.pk]), True if held else None)
        )
    if me.role == Role.LECTURER:
        offered = me.projects.count()
        state = counted(offered, "project") if offered else "Propose your first"
        found.append(Task("Your projects", state, reverse("my-projects", args=[me.pk]), bool(offered)))
    if phase.spec.ticks:
        found += _ticking_tasks(Ticking(phase, me, me), answered)
    else:
        found += [_ranking_task(Ballot(phase, me, over)) for over in lists_of(phase, me)]
    if scoring := marks.scoring_of(me):
        state = f"{counted(len(scoring.marks()), 'applicant')} scored"
        found.append(Task("Score applicants", state, reverse("my-scores", args=[me.pk]), answered))
    if declares_conflicts(me):
        state = f"{me.conflicts_as_partner.filter(declared=True).count() or 'None'} declared"
        found.append(Task("Conflicts of interest", state, reverse("my-conflicts", args=[me.pk]), None))
    return found


def declares_conflicts(me: Participant) -> bool:
    return me.role in (Role.ADVISOR, Role.COADVISOR, Role.EVALUATOR, Role.EMPLOYER)


def _profile_task(me: Participant, answered: bool) -> Task:
    url = reverse("my-profile", args=[me.pk])
    if not me.programme.is_selection:
        return Task(
            "Your profile",
            "Your name and statement" if me.role == Role.STUDENT else "Your capacity",
            url,
            None,
        )
    state = ", ".join(me.fields) or "Choose your research fields"
    return Task("Your profile", state, url, answered if profiles.names_an_evaluator(me) else bool(me.fields))


def _ticking_tasks(own: Ticking, answered: bool) -> list[Task]:
    me = own.reader
    return [
        Task(own.title, own.tally(), reverse("my-ranking", args=[me.pk, own.over]), answered),
        *(
            Task(pile.title, pile.tally(), reverse("my-graduate", args=[me.pk, pile.graduate.pk]), None)
            for pile in endorsings(me)
        ),
    ]


def _ranking_task(ballot: Ballot) -> Task:
    ranking = ballot.stored()
    title, url = (
        f"Rank {noun(ballot.over.plural)}",
        reverse("my-ranking", args=[ballot.owner.pk, ballot.over]),
    )
    listed = counted(len(flat(ranking.tiers)), "choice")
    if ranking.draft is not None:
        return Task(title, "You have changes that are not submitted", url, False)
    if ranking.submitted_at:
        return Task(title, f"Submitted, with {listed}", url, True)
    needed = ballot.owner.role in pools.asked_roles(ballot.phase)
    if ranking.tiers:
        answered = ballot.phase.answers.filter(person=ballot.owner).exists()
        return Task(title, f"We hold {listed}. Check the list", url, answered if needed else None)
    return Task(title, "Not started", url, False if needed else None)


def deadline(me: Participant) -> datetime | None:
    phase = me.programme.phase
    return deadlines.extended(phase, me, phase.deadline) if phase.is_open else None


def open_offer(me: Participant) -> Offer | None:
    """An extension revives an expired offer, until a later round gives its seat away."""
    offering = [phase for phase in me.programme.phases.all() if phase.spec.offers]
    revived = Q(state=Offer.State.EXPIRED, phase__in=offering[-1:])
    offer = me.offers_as_student.filter(Q(state=Offer.State.OPEN) | revived).last()
    return None if offer is None or is_late(offer) else offer


def decisions(me: Participant) -> list[Decision]:
    """Only what is published, the latest first."""
    published = Allocation.objects.published().filter(phase__programme=me.programme).select_related("phase")
    kinds = {allocation.phase.kind: allocation for allocation in published}
    found = []
    if PhaseKind.HIRING in kinds or PhaseKind.JOINT in kinds or me.offers_as_student.exists():
        found += _offers(me)
    if PhaseKind.MATCHING in kinds:
        found.append(_matches(me, kinds[PhaseKind.MATCHING]))
    if PhaseKind.INTERVIEWS in kinds and me.role in (Role.STUDENT, Role.ADVISOR):
        found.append(_matches(me, kinds[PhaseKind.INTERVIEWS]))
    return found


def _matches(me: Participant, allocation: Allocation) -> Decision:
    are_interviews = letters.occasion(allocation.phase) == PhaseKind.INTERVIEWS
    matches = allocation.matches.exclude(student__status=Participant.Status.WITHDRAWN).order_by("optional")
    matches = matches.select_related("student__account", "partner__account", "partner__lecturer", "coadvisor")

    def line(person: Participant, match: Match, remark: str) -> Line:
        return Line(person, "Optional, if the advisor has time" if match.optional else capfirst(remark))

    if me.role == Role.STUDENT:
        own = matches.filter(student=me)
        lines = [line(each, match, letters.part_of(each, match)) for match in own for each in match.partners]
        sorry = "no interview could be arranged" if are_interviews else "none of your choices could be given"
        title, words = "Your result", f"We are sorry: {sorry}."
    else:
        own = matches.filter(Q(partner=me) | Q(partner__lecturer=me) | Q(coadvisor=me))
        lines = [line(match.student, match, letters.beside(me, match)) for match in own]
        title, words = "Your students", "Nobody has been assigned to you."
    return Decision("Your interviews" if are_interviews else title, lines, "" if lines else words)


def _offers(me: Participant) -> list[Decision]:
    offers = pools.offers(me.programme).select_related(
        "student__account", "partner__account", "coadvisor__account"
    )
    if me.role == Role.STUDENT:
        lines = []
        for offer in offers.filter(student=me).reverse():
            lines.append(Line(offer.partner, f"Advisor · offer {offer.get_state_display().lower()}"))
            lines += [Line(offer.coadvisor, "Co-advisor")] if offer.coadvisor else []
        words = "We cannot offer you a place so far. If seats come free, we will write to you."
        return [Decision("Your offer", lines, "" if lines else words)]
    if me.role == Role.COADVISOR:
        own = offers.filter(coadvisor=me, state__in=Offer.HELD)
        lines = [Line(each.student, f"{each.get_state_display()} · advisor {each.partner}") for each in own]
        return [Decision("Your students", lines)] if lines else []
    lines = [
        Line(
            offer.student,
            offer.get_state_display() + (f" · co-advisor {offer.coadvisor}" if offer.coadvisor else ""),
        )
        for offer in offers.filter(partner=me)
    ]
    words = "" if lines else "No offer has been made in your name."
    return [Decision("Your students", lines, words)] if me.role == Role.ADVISOR else []
