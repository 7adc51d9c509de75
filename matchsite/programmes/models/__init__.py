from matchsite.programmes.models.people import (
    Advisor,
    CoAdvisor,
    Evaluator,
    Lecturer,
    Participant,
    Project,
    Student,
)
from matchsite.programmes.models.preferences import Conflict, PendingTable, Pin, Ranking
from matchsite.programmes.models.programme import Phase, Programme

__all__ = [
    "Advisor",
    "CoAdvisor",
    "Conflict",
    "Evaluator",
    "Lecturer",
    "Participant",
    "PendingTable",
    "Phase",
    "Pin",
    "Programme",
    "Project",
    "Ranking",
    "Student",
]
