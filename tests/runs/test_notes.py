from matchsite.runs.notes import with_names
from tests import factories


def test_notes_name_people_and_leave_counts_alone(coordinator):
    market = {
        "kind": "two-sided",
        "students": {"20250001": {"ranking": ["lab"]}, "s2": {"ranking": []}, "1": {"ranking": ["lab"]}},
        "advisors": {"lab": {"capacity": 3, "minimum": 2, "ranking": ["1"]}},
    }
    programme = factories.programme(coordinator, market)
    for key, name in {"20250001": "Ada", "s2": "Ben", "1": "Cyd", "lab": "The Lab"}.items():
        programme.participants.filter(key=key).update(name=name)
    notes = " ".join(with_names(factories.finished_run(programme)))
    for words in ("1 student (Ben) made no choices", ": Ada listed The Lab.", ": The Lab has 1 of 2."):
        assert words in notes
