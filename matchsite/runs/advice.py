"""Which method suits a phase's preferences."""

from dataclasses import dataclass

from matchsite.programmes.models import Phase
from matchsite.programmes.revisions import remembered
from matchsite.runs.freezing import freeze, methods_of


@dataclass(frozen=True)
class Advice:
    method: str
    reason: str


def advice_for(phase: Phase) -> Advice | None:
    if "largest" not in {method.name for method in methods_of(phase)}:
        return None
    return remembered(phase, "advice", lambda: _advice(phase))


def _advice(phase: Phase) -> Advice | None:
    market = freeze(phase, "student-optimal").market
    students, supervisors = (
        market["students"].values(),
        (market.get("lecturers") or market.get("advisors", {})).values(),
    )
    if any(student.get("capacity", 1) > 1 for student in students) or not students:
        return None
    if not any("ranking" in supervisor for supervisor in supervisors):
        return Advice(
            "generous-maximum",
            "No supervisor has a ranking, so only the students’ wishes can decide. "
            "This method places the most, and gives as few as possible a low choice.",
        )
    rankings = [entry.get("ranking") for entry in (*students, *supervisors)]
    if any(each is None or any(not isinstance(tier, str) for tier in each) for each in rankings):
        return Advice(
            "largest",
            "The rankings have ties, so stable allocations differ in how many they place.",
        )
    return None
