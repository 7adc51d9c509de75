"""Results as files."""

from algorithms import Outcome
from matchsite.allocations.models import Allocation
from matchsite.programmes.models import Programme
from matchsite.programmes.snapshot import roster
from matchsite.refusal import Refusal
from matchsite.runs.models import Run
from matchsite.tables.results import result_table, write_csv


def latest(programme: Programme) -> Allocation | Run:
    """The published allocation, else the latest finished run."""
    published = Allocation.objects.filter(phase__programme=programme, state=Allocation.State.PUBLISHED)
    found = published.last() or Run.objects.filter(phase__programme=programme, state=Run.State.DONE).first()
    if found is None:
        raise Refusal(f"{programme} has no finished run yet.")
    return found


def as_csv(source: Allocation | Run) -> str:
    return write_csv(result_table(Outcome.from_dict(source.outcome), roster(source.phase.programme)))
