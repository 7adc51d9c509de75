"""What each person is told when an allocation is published."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from django.db.models import QuerySet

from matchsite.allocations.models import Allocation, Match
from matchsite.mail.kinds import Kind
from matchsite.mail.models import Message
from matchsite.mail.outbox import Letter
from matchsite.programmes import pools
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Participant, Phase, Programme
from matchsite.tables.dataset import noun
from matchsite.wording import counted

_TO_STUDENTS = {
    PhaseKind.MATCHING: (
        "You have been placed with:",
        "We are sorry: none of your choices could be given to you.",
    ),
    PhaseKind.INTERVIEWS: (
        "You have an interview with each of these, who will be in touch:",
        "We are sorry: no interview could be arranged for you.",
    ),
    PhaseKind.COADVISORS: (
        "Your co-advisor is:",
        "No co-advisor has been found for you yet. Your place with your advisor stands.",
    ),
}
NO_CHOICES = "We are sorry: we had no choices from you, so we could not place you."
_NO_OFFER = "We are sorry: we cannot offer you a place in this round."
_TO_SUPERVISORS = {
    PhaseKind.MATCHING: "These students have been placed with you:",
    PhaseKind.INTERVIEWS: "Please arrange an interview with each of these applicants:",
    PhaseKind.COADVISORS: "You are co-advisor to:",
}


def live_matches(allocation: Allocation) -> list[Match]:
    """The matches that this phase makes, among those who are still taking part, with their people loaded."""
    return _with_people(allocation, _people(allocation.phase))


def _people(phase: Phase) -> dict[int, Participant]:
    """Everyone once, which costs far less than joining them to each of their matches."""
    people = (
        phase.programme.participants.select_related("account").defer("about", "fields", "extra").in_bulk()
    )
    for person in people.values():
        if person.lecturer_id:
            person.lecturer = people[person.lecturer_id]
        if person.evaluator_id:
            person.evaluator = people[person.evaluator_id]
    return people


def _with_people(allocation: Allocation, people: dict[int, Participant]) -> list[Match]:
    matches = list(allocation.matches.filter(student__in=pools.students_in(allocation.phase)))
    for match in matches:
        match.student, match.partner = people[match.student_id], people[match.partner_id]
        if match.coadvisor_id:
            match.coadvisor = people[match.coadvisor_id]
    return matches


def announcements(phase: Phase) -> QuerySet[Message]:
    return phase.messages.exclude(news="").exclude(state=Message.State.CANCELLED)


def letters_for(allocation: Allocation) -> list[Letter]:
    """A letter for everyone whose result or reply date differs from what this phase last told them."""
    told = dict(announcements(allocation.phase).order_by("pk").values_list("person", "news"))
    people = _people(allocation.phase)
    matches = _with_people(allocation, people)
    letters = [
        *_to_students(allocation, matches, people),
        *_to_supervisors(allocation.phase, matches, set(told)),
    ]
    if allocation.phase.kind != PhaseKind.PRESCREENING:
        letters += to_the_removed(allocation.phase.programme)
    stamped = (replace(letter, news=_digest(letter)) for letter in letters)
    return [letter for letter in stamped if told.get(letter.person.pk) != letter.news]


def _digest(letter: Letter) -> str:
    due = letter.deadline and letter.deadline.timestamp()
    return hashlib.sha256(f"{letter.kind} {letter.details} {due}".encode()).hexdigest()


def untold(programme: Programme) -> QuerySet[Participant]:
    return programme.participants.filter(status=Participant.Status.REMOVED, removal_told=False)


def to_the_removed(programme: Programme) -> list[Letter]:
    return [Letter(student, Kind.REMOVED) for student in untold(programme).select_related("account")]


def _to_students(
    allocation: Allocation, matches: list[Match], people: dict[int, Participant]
) -> Iterator[Letter]:
    phase = allocation.phase
    if phase.kind == PhaseKind.PRESCREENING:
        # Applicants never learn who reads them, and removals wait until staff have seen the grades.
        return
    by_student = defaultdict(list)
    for match in matches:
        by_student[match.student_id].append(match)
    removed = set(allocation.result.get("removed", ()))
    # A draft's phase has only those offers that were answered before its result was withdrawn.
    answered = set(phase.offers.values_list("student", "partner"))
    have_answered = {student for student, _ in answered}
    makes_offers = phase.spec.offers
    placed, unplaced = ("", "") if makes_offers else _TO_STUDENTS[occasion(phase)]
    silent = set(without_choices(phase).values_list("pk", flat=True))
    for pk in pools.students_in(phase).values_list("pk", flat=True):
        student, own = people[pk], by_student[pk]
        if student.key in removed:
            yield Letter(student, Kind.REMOVED)
        elif not makes_offers:
            lines = [
                _line(partner, match, part_of(partner, match)) for match in own for partner in match.partners
            ]
            yield (
                Letter(student, Kind.RESULT, "\n".join([placed, *lines]))
                if own
                else Letter(student, Kind.UNPLACED, NO_CHOICES if pk in silent else unplaced)
            )
        elif own:
            if (student.pk, own[0].partner_id) not in answered:
                second = f", and your co-advisor {own[0].coadvisor}" if own[0].coadvisor else ""
                words = f"Your advisor would be {own[0].partner}{second}."
                yield Letter(student, Kind.OFFER, words, phase.reply_by)
        elif student.pk not in have_answered:
            yield Letter(student, Kind.UNPLACED, _NO_OFFER)


def _to_supervisors(phase: Phase, matches: list[Match], told: set[int]) -> Iterator[Letter]:
    by_reader: dict[Participant, list[Match]] = defaultdict(list)
    for match in matches:
        reader = match.partner.evaluator if phase.kind == PhaseKind.PRESCREENING else match.partner.lecturer
        for supervisor in (reader or match.partner, *match.partners[1:]):
            by_reader[supervisor].append(match)
    for reader, own in by_reader.items():
        if phase.kind == PhaseKind.PRESCREENING:
            yield Letter(
                reader, Kind.ASSIGNMENT, f"Please grade {counted(len(own), 'application')}.", phase.reply_by
            )
            continue
        heading = _TO_SUPERVISORS.get(occasion(phase), "These applicants have been offered a place with you:")
        lines = [_line(match.student, match, beside(reader, match)) for match in own]
        yield Letter(reader, Kind.ASSIGNMENT, "\n".join([heading, *sorted(lines)]))
    expecting = told | set(
        pools.asked(phase).values_list("pk", flat=True) if phase.kind != PhaseKind.PRESCREENING else ()
    )
    others = phase.programme.participants.filter(pk__in=expecting).exclude(role="student")
    for reader in others.select_related("account"):
        if reader not in by_reader:
            yield Letter(reader, Kind.ASSIGNMENT, "Nobody has been assigned to you in this round.")


def without_choices(phase: Phase) -> QuerySet[Participant]:
    """The students who listed nothing, where nothing stands in for a list."""
    if phase.kind != PhaseKind.MATCHING:
        return Participant.objects.none()
    listing = phase.rankings.exclude(tiers=[]).values("owner")
    return pools.students_in(phase).exclude(pk__in=listing)


def occasion(phase: Phase) -> PhaseKind:
    """An interview market's letters are those of a selection's interviews."""
    return PhaseKind.INTERVIEWS if phase.spec.ticks else PhaseKind(phase.kind)


def part_of(partner: Participant, match: Match) -> str:
    remarks = [
        f"supervised by {partner.lecturer}" if partner.lecturer else "",
        noun(partner.role) if match.coadvisor else "",
        "a seat that was still free, as you had no place by your own choices" if match.leftover else "",
    ]
    return ", ".join(filter(None, remarks))


def beside(supervisor: Participant, match: Match) -> str:
    """What else a supervisor needs to know of a match: its project, or who shares the student."""
    others = (other for other in match.partners if other != supervisor)
    return ", ".join(
        str(other) if other.lecturer else f"with {other} as {noun(other.role)}" for other in others
    )


def _line(person: Participant, match: Match, remark: str) -> str:
    """Someone whose id is their address, and who has no name, is named once."""
    parts = [str(person), person.email, remark, if_optional(person, match)]
    return "- " + ", ".join(dict.fromkeys(filter(None, parts)))


def if_optional(named: Participant, match: Match) -> str:
    """A student's line is read by the advisor, and an advisor's by the student."""
    who = "you have" if named.pk == match.student_id else "the advisor has"
    return f"optional, if {who} time" if match.optional else ""
