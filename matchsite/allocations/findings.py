"""What staff should know of an allocation, with names: the checker's faults, and who has come or gone."""

from dataclasses import dataclass
from typing import Any

from algorithms.wording import some
from matchsite.allocations.models import Allocation
from matchsite.programmes import pools
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Conflict, Offer, Participant, Phase
from matchsite.tables.dataset import Role, noun
from matchsite.wording import listed

Fault = dict[str, Any]
Names = dict[tuple[str, str], str]
_MOST_NAMED = 10


@dataclass(frozen=True)
class Finding:
    text: str
    stops_publishing: bool


def findings(allocation: Allocation) -> list[Finding]:
    """The checker's faults, with names. Staff may overrule a ranking, but not a capacity or a conflict."""
    phase = allocation.phase
    faults = allocation.result["faults"]
    keys = {key for fault in faults for key in fault["people"]}
    names = {(each.role, each.key): str(each) for each in phase.programme.participants.filter(key__in=keys)}
    found = [
        Finding(_pair_text(allocation, fault, names), fault["code"] != "unacceptable")
        for fault in faults
        if fault["code"] != "over-capacity"
    ]
    # Nobody states a capacity for pre-screening, so one application more is for staff to judge.
    binding = phase.kind != PhaseKind.PRESCREENING
    return found + [
        Finding(_capacity_text(fault, names), binding) for fault in faults if fault["code"] == "over-capacity"
    ]


def _pair_text(allocation: Allocation, fault: Fault, names: Names) -> str:
    keys, roles = fault["people"], (Role.STUDENT, *allocation.phase.spec.partners)
    people = [names.get((role, key), key) for role, key in zip(roles, keys, strict=False)]
    pair = listed(people)
    match fault["code"]:
        case "unacceptable":
            return f"{pair} are matched, though {_unwilling(allocation, keys, people)}."
        case "conflict":
            return f"{pair} may not be matched: {_bar(allocation.phase, keys)}."
        case "incompatible":
            return f"{listed(people[1:])} may not supervise {people[0]} together."
        case "pin-missing":
            return f"{pair} are pinned, or bound by an offer, but are not matched here."
    return str(fault["message"])


def _unwilling(allocation: Allocation, keys: list[str], people: list[str]) -> str:
    student, *partners = people
    verb = "tick" if allocation.phase.spec.ticks else "list"
    causes = []
    for each in allocation.outcome["placements"]:
        if [each["student"], *each["partners"]] == keys:
            for partner, given, got in zip(
                partners, each["student_ranks"], each["supervisor_ranks"], strict=True
            ):
                supervisor = "its lecturer" if each["lecturer"] else partner
                causes += [f"{student} did not {verb} {partner}"] * (given is None)
                causes += [f"{supervisor} did not accept {student}"] * (got is None)
    return listed(causes) or "one of them did not choose the other"


def _bar(phase: Phase, keys: list[str]) -> str:
    """Some phases write an offer that lapsed, or the rule on countries, into their market as a conflict."""
    pair = {"student__programme": phase.programme, "student__key": keys[0], "partner__key__in": keys[1:]}
    if phase.spec.offers and (lapsed := Offer.objects.filter(**pair).exclude(state__in=Offer.HELD).last()):
        return f"an offer between them was {lapsed.state}, and is not made twice"
    if phase.kind == PhaseKind.COADVISORS and not Conflict.objects.filter(**pair).exists():
        return "the co-advisor is the advisor, shares their country, or has a conflict in another role"
    return "they have a conflict of interest"


def _capacity_text(fault: Fault, names: Names) -> str:
    """The checker's sentence starts with the role and the id: put the name there."""
    (key,) = fault["people"]
    role, _, rest = str(fault["message"]).partition(f" {key} ")
    role = role.lower().replace("-", "")
    if (role, key) not in names and (Role.COADVISOR, key) in names:
        role = Role.COADVISOR
    return (
        f"The {noun(role)} {names[role, key]} {rest}" if rest and (role, key) in names else fault["message"]
    )


def latecomers(allocation: Allocation, **only: Any) -> list[Participant]:
    """The students who take part now, but did not when this was published. `only` filters them."""
    result = allocation.result
    counted_in = {*result["unmatched"], *(keys[0] for keys in result["matches"])}
    students = pools.students_in(allocation.phase).filter(**only)
    late = set(students.values_list("key", flat=True)) - counted_in
    return list(students.filter(key__in=late)) if late else []


def since_publishing(allocation: Allocation) -> list[str]:
    """A selection has later phases for those who come and go. A single round has only staff."""
    if not allocation.is_published or allocation.phase.kind != PhaseKind.MATCHING:
        return []
    gone = allocation.matches.filter(student__status=Participant.Status.WITHDRAWN).select_related("student")
    groups = {
        "Joined later, so without a result": latecomers(allocation),
        "Withdrew, and left a seat free": list(dict.fromkeys(match.student for match in gone)),
    }
    return [
        f"{what}: {some(map(str, people), len(people), _MOST_NAMED)}."
        for what, people in groups.items()
        if people
    ]
