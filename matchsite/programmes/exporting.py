"""A programme's people, preferences and settings as one workbook, which imports again unchanged."""

from matchsite.programmes.models import Programme
from matchsite.programmes.snapshot import snapshot
from matchsite.refusal import Refusal
from matchsite.tables.problems import TableError
from matchsite.tables.sheets.workbooks import write_workbook
from matchsite.tables.writing import tables_of


def workbook(programme: Programme) -> bytes:
    try:
        return write_workbook(tables_of(snapshot(programme.phase)))
    except TableError as error:
        raise Refusal(str(error)) from error
