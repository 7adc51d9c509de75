"""What a participant has to do."""

from dataclasses import dataclass
from datetime import datetime

from django.urls import reverse

from matchsite.intake import marks, profiles
from matchsite.intake.rankings import Ballot, lists_of
from matchsite.intake.ticks import Ticking, endorsings
from matchsite.intake.tiers import flat
from matchsite.programmes import deadlines, pools
from matchsite.programmes.models import Participant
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


def closed_lists(me: Participant) -> list[Role]:
    """The sides whose ranking this person can still read, once no task leads to it."""
    phase = me.programme.phase
    held = set(me.rankings.filter(phase=phase).exclude(tiers=[]).values_list("over", flat=True))
    return [] if phase.is_open else [over for over in lists_of(phase, me) if over in held]


def declares_conflicts(me: Participant) -> bool:
    return me.role in (Role.ADVISOR, Role.COADVISOR, Role.EVALUATOR, Role.EMPLOYER)


def _profile_task(me: Participant, answered: bool) -> Task:
    url = reverse("my-profile", args=[me.pk])
    if not me.programme.is_selection:
        state = "Your name and statement" if me.role == Role.STUDENT else "Your capacity"
        if me.programme.phase.spec.ticks:
            state = f"Up to {counted(1 if me.capacity is None else me.capacity, 'interview')}"
            state += f" · home institution: {me.home or 'none'}" if me.role == Role.STUDENT else ""
        return Task("Your profile", state, url, None)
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
    listed = counted(len(ballot.among(flat(ranking.tiers))), "choice")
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
