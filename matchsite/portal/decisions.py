"""What has been decided for a participant."""

from dataclasses import dataclass

from django.db.models import Q
from django.utils.text import capfirst

from matchsite.allocations import letters
from matchsite.allocations.findings import latecomers
from matchsite.allocations.models import Allocation, Match
from matchsite.allocations.offers import is_late
from matchsite.programmes import pools
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Offer, Participant
from matchsite.tables.dataset import Role


@dataclass(frozen=True)
class Line:
    person: Participant
    remark: str = ""


@dataclass(frozen=True)
class Decision:
    title: str
    lines: list[Line]
    words: str = ""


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
    phase = me.programme.phase
    is_withdrawn = not any(each.phase == phase for each in published) and not me.offers_as_student.filter(
        phase=phase
    )
    if is_withdrawn and letters.announcements(phase).filter(person=me).exists():
        found.append(
            Decision(
                "Under review", [], "The result that we sent you is being reviewed. We will write again."
            )
        )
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
    matches = matches.select_related(
        "student__account", "partner__account", "partner__lecturer__account", "coadvisor"
    )

    def line(person: Participant, match: Match, remark: str) -> Line:
        return Line(person, capfirst(letters.if_optional(person, match) or remark))

    if me.role == Role.STUDENT:
        own = matches.filter(student=me)
        lines = [line(each, match, letters.part_of(each, match)) for match in own for each in match.partners]
        lines += [Line(match.partner.lecturer, "Your supervisor") for match in own if match.partner.lecturer]
        title, words = "Your result", "" if lines else _why_nothing(me, allocation)
    else:
        own = matches.filter(Q(partner=me) | Q(partner__lecturer=me) | Q(coadvisor=me))
        lines = [line(match.student, match, letters.beside(me, match)) for match in own]
        title, words = "Your students", "Nobody has been assigned to you."
    return Decision("Your interviews" if are_interviews else title, lines, "" if lines else words)


def _why_nothing(me: Participant, allocation: Allocation) -> str:
    if latecomers(allocation, pk=me.pk):
        return "You joined after this was decided. Please write to the office."
    if letters.without_choices(allocation.phase).filter(pk=me.pk).exists():
        return letters.NO_CHOICES
    if letters.occasion(allocation.phase) == PhaseKind.INTERVIEWS:
        return "We are sorry: no interview could be arranged."
    return "We are sorry: none of your choices could be given."


def _offers(me: Participant) -> list[Decision]:
    offers = pools.offers(me.programme).select_related(
        "student__account", "partner__account", "coadvisor__account"
    )
    if me.role == Role.STUDENT:
        lines, mine = [], list(offers.filter(student=me).reverse())
        for offer in mine:
            lines.append(Line(offer.partner, f"Advisor · offer {offer.get_state_display().lower()}"))
            lines += (
                [Line(offer.coadvisor, "Co-advisor")] if offer.coadvisor and offer.state in Offer.HELD else []
            )
        words = (
            "" if mine else "We cannot offer you a place so far. If seats come free, we will write to you."
        )
        if mine and mine[0].state == Offer.State.EXPIRED and not open_offer(me):
            words = "If you still want this place, write to the office at once: it may still be free."
        return [Decision("Your offer", lines, words)]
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
