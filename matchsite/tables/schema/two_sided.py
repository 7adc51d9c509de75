"""Students with advisors, and students with projects."""

from matchsite.tables.dataset import Role, Unranked
from matchsite.tables.schema.columns import (
    ABOUT,
    CAPACITY,
    CLOSABLE,
    EMAIL,
    KEYWORDS,
    LECTURER,
    MINIMUM,
    NAME,
    STATUS,
    TARGET,
    TITLE,
)
from matchsite.tables.schema.specs import Form, Kind, Side, TableSpec, settings_table

STUDENTS = TableSpec(
    "students",
    Form.RECORDS,
    Role.STUDENT,
    "One row per student: an id and, if you like, a name, an e-mail address and columns of your own.",
    "id,name,email\ns1,Ada Okafor,ada@example.org\ns2,Ben Lindqvist,ben@example.org\n"
    "s3,Chen Wei,chen@example.org\n",
)


def _preference_tables(partner: Role, supervisor: Role) -> tuple[TableSpec, ...]:
    p, v = partner[0], supervisor[0]
    return (
        TableSpec(
            "student-rankings",
            Form.RANKINGS,
            Role.STUDENT,
            f"Each student's choices of {partner}, best first.",
            f"id,choice 1,choice 2\ns1,{p}1,{p}2\ns2,{p}1,\ns3,{p}2,{p}1\n",
        ),
        TableSpec(
            f"{supervisor}-rankings",
            Form.RANKINGS,
            supervisor,
            f"Each {supervisor}'s order of students, best first. With no order, all students count alike.",
            f"id,choice 1,choice 2,choice 3\n{v}1,s2,s1,s3\n{v}2,s1,s3,\n",
        ),
        TableSpec(
            "student-ratings",
            Form.RATINGS,
            Role.STUDENT,
            f"Instead of rankings, the students' ratings: a row per student and a column per {partner}. "
            "Higher is better; 0 or blank is unacceptable.",
            f"student,{p}1,{p}2\ns1,2,1\ns2,2,0\ns3,1,2\n",
        ),
        TableSpec(
            f"{supervisor}-ratings",
            Form.RATINGS,
            supervisor,
            f"Instead of rankings, the {supervisor}s' ratings: a row per student and a column per "
            f"{supervisor}. Higher is better; 0 or blank is unacceptable.",
            f"student,{v}1,{v}2\ns1,2,2\ns2,3,0\ns3,1,1\n",
            aliases=("advisor-ratings",),
        ),
        TableSpec(
            "conflicts",
            Form.PAIRS,
            Role.STUDENT,
            f"Pairs of student and {partner} that must never be matched.",
            f"student,{partner}\ns3,{p}1\n",
        ),
        TableSpec(
            "pinned",
            Form.PAIRS,
            Role.STUDENT,
            f"Pairs of student and {partner} that staff have fixed in advance.",
            f"student,{partner}\ns2,{p}1\n",
        ),
    )


TWO_SIDED = Kind(
    "two-sided",
    sides=(
        Side(Role.STUDENT, (NAME, EMAIL, CAPACITY, ABOUT, STATUS), ranks=Role.ADVISOR),
        Side(Role.ADVISOR, (NAME, EMAIL, CAPACITY, MINIMUM, CLOSABLE, ABOUT), ranks=Role.STUDENT),
    ),
    partner=Role.ADVISOR,
    unranked=Unranked.REFUSED,
    tables=(
        STUDENTS,
        TableSpec(
            "advisors",
            Form.RECORDS,
            Role.ADVISOR,
            "One row per advisor: an id and how many students they can take (1 if blank).",
            "id,name,email,capacity\na1,Dana Rossi,dana@example.org,2\na2,Emil Novak,emil@example.org,1\n",
            aliases=("supervisors",),
        ),
        *_preference_tables(Role.ADVISOR, Role.ADVISOR),
        settings_table("two-sided"),
    ),
)

PROJECTS = Kind(
    "projects",
    sides=(
        Side(Role.STUDENT, (NAME, EMAIL, ABOUT, STATUS), ranks=Role.PROJECT),
        Side(Role.PROJECT, (TITLE, LECTURER, CAPACITY, MINIMUM, CLOSABLE, ABOUT, KEYWORDS)),
        Side(Role.LECTURER, (NAME, EMAIL, CAPACITY, MINIMUM, TARGET, ABOUT), ranks=Role.STUDENT),
    ),
    partner=Role.PROJECT,
    unranked=Unranked.LAST,
    tables=(
        STUDENTS,
        TableSpec(
            "projects",
            Form.RECORDS,
            Role.PROJECT,
            "One row per project: an id, its lecturer and how many students it can take (1 if blank).",
            "id,title,lecturer,capacity\np1,Mapping river floods,l1,2\np2,Fair exam timetables,l2,1\n",
        ),
        TableSpec(
            "lecturers",
            Form.RECORDS,
            Role.LECTURER,
            "One row per lecturer: an id and how many students they can take over all their projects.",
            "id,name,email,capacity\nl1,Dana Rossi,dana@example.org,2\nl2,Emil Novak,emil@example.org,1\n",
            aliases=("supervisors",),
        ),
        *_preference_tables(Role.PROJECT, Role.LECTURER),
        settings_table("projects"),
    ),
)
