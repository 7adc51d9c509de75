"""Tables written in a test as keyword arguments: `student_rankings="id,choices\\n…"`."""

import pytest

from matchsite.tables.problems import TableError
from matchsite.tables.reading import TableFile, read_tables

ADVISORS = "id,capacity\na1,1\na2,2\na3,0\n"
STUDENTS = "id\ns1\ns2\ns3\n"
PROJECTS = "id,lecturer,capacity\np1,l1,1\np2,l1,2\np3,l2,1\n"


def read(kind=None, known=None, **tables):
    files = []
    for name, content in tables.items():
        table = name.replace("_", "-")
        files.append(
            TableFile(table, f"{table}.csv", content.encode() if isinstance(content, str) else content)
        )
    return read_tables(files, kind=kind, known=known)


def problems(**arguments):
    with pytest.raises(TableError) as caught:
        read(**arguments)
    return [str(problem) for problem in caught.value.problems]
