"""A programme's people, preferences and settings as one workbook, which imports again unchanged."""

from matchsite.programmes.models import Programme
from matchsite.programmes.snapshot import snapshot
from matchsite.tables.workbooks import write_workbook
from matchsite.tables.writing import tables_of


def workbook(programme: Programme) -> bytes:
    return write_workbook(tables_of(snapshot(programme.phase)))
