"""Where a programme stands, and the one thing to do next."""

from dataclasses import dataclass

from django.urls import reverse

from matchsite.programmes.kinds import noun
from matchsite.programmes.models import Phase, Programme
from matchsite.runs.models import Run
from matchsite.tables.dataset import Role


@dataclass(frozen=True)
class Action:
    title: str
    explanation: str
    label: str
    url: str


@dataclass(frozen=True)
class Step:
    title: str
    state: str
    """One of "done", "current" and "ahead"."""


@dataclass(frozen=True)
class Tally:
    role: Role
    total: int
    answered: int | None

    @property
    def waiting(self) -> int:
        return 0 if self.answered is None else self.total - self.answered


def tallies(phase: Phase) -> list[Tally]:
    people = phase.programme.participants
    return [
        Tally(
            role,
            people.filter(role=role).count(),
            None if role is Role.PROJECT else phase.rankings.filter(owner__role=role).count(),
        )
        for role in phase.programme.spec.roles
    ]


def steps(programme: Programme) -> list[Step]:
    phase = programme.phase
    reached = phase.rankings.exists() + phase.runs.filter(state=Run.State.DONE).exists()
    return [
        Step(title, "done" if place < reached else "current" if place == reached else "ahead")
        for place, title in enumerate(["Preferences", "Matching", "Result"])
    ]


def next_action(programme: Programme) -> Action:
    phase = programme.phase
    if not phase.rankings.filter(owner__role=Role.STUDENT).exists():
        return Action(
            "Bring in people and preferences",
            f"Upload your tables of students, {noun(programme.spec.place.plural)} and rankings. "
            "You will see what changes before anything is saved.",
            "Upload tables",
            reverse("import", args=[programme.slug]),
        )
    run = phase.runs.exclude(state=Run.State.CANCELLED).first()
    if run is None:
        return Action(
            "Ready to match",
            "A run works on a frozen copy of the preferences, so you can try as many as you like.",
            "Start a run",
            reverse("new-run", args=[programme.slug]),
        )
    if run.state == Run.State.DONE:
        explanation = f"{run} placed {run.placed:,} of {run.students:,} students."
        return Action("A result is ready", explanation, "See the result", run.get_absolute_url())
    title = f"{run} is under way" if run.is_active else f"{run} failed"
    return Action(title, run.error or "Its page updates by itself.", "Open the run", run.get_absolute_url())
