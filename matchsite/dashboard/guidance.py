"""The one thing for a coordinator to do next."""

from dataclasses import dataclass, replace

from django.urls import reverse

from algorithms.market.selection import DEFAULT_HIRES
from matchsite.allocations.findings import since_publishing
from matchsite.allocations.models import Allocation
from matchsite.intake import marks, prompts
from matchsite.programmes import pools
from matchsite.programmes.deadlines import has_passed, is_collecting
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Offer, Phase, Programme
from matchsite.runs.freezing import is_outdated
from matchsite.runs.models import Run
from matchsite.tables.dataset import Role, noun
from matchsite.wording import counted


@dataclass(frozen=True)
class Link:
    label: str
    url: str


@dataclass(frozen=True)
class Action:
    title: str
    explanation: str
    link: Link
    otherwise: Link | None = None


def next_action(programme: Programme) -> Action:
    phase = programme.phase
    if allocation := Allocation.objects.filter(phase=phase).first():
        if allocation.is_published:
            return _after_publishing(allocation)
        explanation = "Check it, correct it by hand if need be, and publish it. Until then nobody sees it."
        return Action(
            "A draft is waiting", explanation, Link("Open the draft", allocation.get_absolute_url())
        )
    run = phase.runs.filter(purpose=Run.Purpose.MATCH).exclude(state=Run.State.CANCELLED).first()
    if run is None:
        return _before_matching(phase)
    if not run.is_active and is_outdated(run):
        action = _before_matching(phase)
        return replace(
            action,
            explanation=f"Preferences, seats or people have changed since run {run.pk}. {action.explanation}",
        )
    if run.comparison:
        link = Link("Open the comparison", run.comparison.get_absolute_url())
        return Action("Choose among the methods", "Their results stand side by side.", link)
    if run.state == Run.State.DONE:
        explanation = f"{run} placed {run.placed:,} of {run.students:,} students."
        return Action("A result is ready", explanation, Link("See the result", run.get_absolute_url()))
    title = f"{run} is under way" if run.is_active else f"{run} failed"
    return Action(
        title, run.error or "Its page updates by itself.", Link("Open the run", run.get_absolute_url())
    )


def _link(programme: Programme, label: str, route: str, *more: object) -> Link:
    return Link(label, reverse(route, args=[programme.slug, *more]))


def _opening(programme: Programme, label: str, aim: str) -> Link:
    return Link(label, f"{reverse('dates', args=[programme.slug])}?for={aim}")


def _before_matching(phase: Phase) -> Action:
    programme = phase.programme
    start = _link(programme, "Start a run", "new-run")
    known = set(programme.participants.values_list("role", flat=True).order_by().distinct())
    absent = [role for role in phase.spec.partners if role not in known]
    has_students = pools.students_in(phase).exists()
    if phase.proposing and phase.is_open:
        return _while_proposing(phase)
    if Role.PROJECT in absent and Role.LECTURER in known:
        explanation = (
            "Open the forms for proposals, so that lecturers add their own, or upload a table of projects."
        )
        opening, upload = (
            _opening(programme, "Ask for proposals", "proposals"),
            _link(programme, "Upload tables", "import"),
        )
        return Action("Bring in the projects", explanation, opening, upload)
    if absent or not (has_students or programme.call_open or phase.position > 1):
        role = absent[0] if absent else Role.STUDENT
        explanation = (
            "Upload your tables, with or without preferences. You see what changes before anything is saved."
        )
        other = _opening(programme, "Open a call for applicants", "call") if not absent else None
        other = other or _link(
            programme, "Add them by hand", "people", Role.LECTURER if role is Role.PROJECT else role
        )
        return Action(
            f"Bring in the {noun(role.plural)}",
            explanation,
            _link(programme, "Upload tables", "import"),
            other,
        )
    if not has_students and phase.position > 1:
        explanation = "Students take part here once their offers are answered. Rounds can be repeated later."
        offers = _link(programme, "See the offers", "offers")
        return Action(
            "Nobody needs matching at the moment",
            explanation,
            offers,
            _link(programme, "Start another phase", "next-phase"),
        )
    if is_collecting(phase):
        if uninvited := prompts.uninvited(phase).filter(account__isnull=False).count():
            title = f"{counted(uninvited, 'person has', 'people have')} not been invited"
            link = _link(programme, "Invite them", "prompt", "invitation")
            return Action(title, "Each gets a personal sign-in link. You see the letter first.", link, start)
        if waiting := pools.waiting(phase).count():
            title = f"Waiting for {counted(waiting, 'answer')}"
            link = _link(programme, "Send a reminder", "prompt", "reminder")
            return Action(title, "The forms are open. You can try a run at any time.", link, start)
        if not has_students:
            link = Link("See the call page", reverse("call", args=[programme.slug]))
            return Action(
                "The call is open",
                "Share its address. Applicants appear here once they confirm theirs.",
                link,
            )
    elif (
        not phase.is_open
        and not phase.answers.filter(person__role=Role.STUDENT).exists()
        and phase.position == 1
    ):
        explanation = (
            "Open the forms so that people state their own, or upload rankings that you already have."
        )
        return Action(
            "Collect the preferences",
            explanation,
            _opening(programme, "Open the forms", "choices"),
            _link(programme, "Upload tables", "import"),
        )
    explanation = "A run works on a frozen copy of the preferences, so you can try as many as you like."
    return Action("Ready to match", explanation, start)


def _while_proposing(phase: Phase) -> Action:
    programme = phase.programme
    title = f"{counted(programme.participants.filter(role=Role.PROJECT).count(), 'project')} so far"
    onward = _opening(programme, "Let students choose", "choices")
    if prompts.uninvited(phase).filter(account__isnull=False).exists():
        return Action(
            title,
            "Ask the lecturers for theirs.",
            _link(programme, "Invite them", "prompt", "invitation"),
            onward,
        )
    remind = (
        _link(programme, "Send a reminder", "prompt", "reminder") if pools.waiting(phase).exists() else None
    )
    return Action(title, "When the catalogue is complete, open it to the students.", onward, remind)


def _after_publishing(allocation: Allocation) -> Action:
    phase, programme = allocation.phase, allocation.phase.programme
    remind = _link(programme, "Send a reminder", "prompt", "reminder")
    onward = _link(programme, "Start the next phase", "next-phase")
    if phase.kind == PhaseKind.MATCHING:
        if changes := since_publishing(allocation):
            link = Link("Open the result", allocation.get_absolute_url())
            return Action("People have come or gone since you published", " ".join(changes), link)
        link = _link(programme, "Download CSV", "allocation-csv", phase.position)
        return Action(
            "The result is published",
            "Everyone can see their own part of it.",
            link,
            _link(programme, "Check the outbox", "outbox"),
        )
    if phase.kind == PhaseKind.PRESCREENING:
        choose = _link(programme, "Choose who goes on", "screening")
        if (left := marks.ungraded(programme).count()) and not has_passed(phase.reply_by):
            return Action(
                f"Waiting for {counted(left, 'grade')}",
                "Evaluators are reading the applications.",
                remind,
                choose,
            )
        return Action(
            "Grading is over", "Read the grades, and remove those who should not go on.", choose, onward
        )
    offers = _link(programme, "See the offers", "offers")
    if unanswered := pools.offers(programme).filter(state=Offer.State.OPEN).count():
        title = f"{counted(unanswered, 'offer awaits', 'offers await')} an answer"
        return Action(title, "An offer that is not answered in time expires.", offers, onward)
    if phase.kind == PhaseKind.INTERVIEWS:
        return Action("The interviews are published", "Start hiring once they have taken place.", onward)
    return _once_answered(phase, offers, onward)


def _once_answered(phase: Phase, offers: Link, onward: Link) -> Action:
    programme = phase.programme
    accepted = pools.offers(programme).filter(state=Offer.State.ACCEPTED)
    advisors = programme.participants.filter(role=Role.ADVISOR).values_list("hires", flat=True)
    taken = accepted.count()
    free = sum(DEFAULT_HIRES if hires is None else hires for hires in advisors) - taken
    lacking = accepted.filter(coadvisor__isnull=True).count()
    facts = [
        "Every offer is answered.",
        f"{counted(lacking, 'student has', 'students have')} no co-advisor." if lacking else "",
        f"{counted(free, 'position is', 'positions are')} still free." if free > 0 else "",
    ]
    is_rematched = programme.phases.filter(kind=PhaseKind.REMATCHING).exists()
    goes_on = (lacking and phase.kind != PhaseKind.COADVISORS) or (free > 0 and not is_rematched)
    return Action(
        f"{counted(taken, 'student has', 'students have')} accepted a place",
        " ".join(filter(None, facts)),
        *((onward, offers) if goes_on else (offers, onward)),
    )
