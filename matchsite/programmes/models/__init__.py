from matchsite.programmes.models.people import (
    Advisor,
    CoAdvisor,
    Document,
    Evaluator,
    Lecturer,
    Participant,
    Project,
    Student,
)
from matchsite.programmes.models.preferences import (
    Answer,
    Conflict,
    Endorsement,
    Extension,
    Incompatibility,
    Pin,
    Ranking,
)
from matchsite.programmes.models.programme import Event, Phase, Programme
from matchsite.programmes.models.selection import Grade, Offer, Score
from matchsite.programmes.models.uploads import PendingTable, Upload

__all__ = [
    "Advisor",
    "Answer",
    "CoAdvisor",
    "Conflict",
    "Document",
    "Endorsement",
    "Evaluator",
    "Event",
    "Extension",
    "Grade",
    "Incompatibility",
    "Lecturer",
    "Offer",
    "Participant",
    "PendingTable",
    "Phase",
    "Pin",
    "Programme",
    "Project",
    "Ranking",
    "Score",
    "Student",
    "Upload",
]
