"""Students with an advisor and a co-advisor each."""

from dataclasses import replace

from matchsite.tables.dataset import Role, Unranked
from matchsite.tables.schema.columns import (
    ABOUT,
    ADVISORS,
    CAPACITY,
    COADVISORS,
    COUNTRY,
    EMAIL,
    NAME,
    STATUS,
)
from matchsite.tables.schema.specs import Form, Kind, Side, TableSpec, settings_table
from matchsite.tables.schema.two_sided import STUDENTS, TWO_SIDED

_SUPERVISOR = (NAME, EMAIL, CAPACITY, replace(COUNTRY, in_market=True), ABOUT)
_RATINGS = "Higher is better; 0 or blank is unacceptable."

THREE_SIDED = Kind(
    "three-sided",
    sides=(
        Side(
            Role.STUDENT,
            (NAME, EMAIL, CAPACITY, ABOUT, STATUS),
            ranks=Role.ADVISOR,
            listings=(ADVISORS, COADVISORS),
        ),
        Side(Role.ADVISOR, _SUPERVISOR, ranks=Role.STUDENT),
        Side(Role.COADVISOR, _SUPERVISOR, ranks=Role.STUDENT),
    ),
    partner=Role.ADVISOR,
    second_partner=Role.COADVISOR,
    unranked=Unranked.REFUSED,
    pair_lists=("conflicts", "pinned", "incompatible"),
    settings=("different_countries",),
    tables=(
        STUDENTS,
        TableSpec(
            "advisors",
            Form.RECORDS,
            Role.ADVISOR,
            "One row per advisor: an id, a country and how many students they can take (1 if blank).",
            "id,name,email,country,capacity\na1,Dana Rossi,dana@example.org,Italy,2\n"
            "a2,Emil Novak,emil@example.org,CZ,1\n",
        ),
        TableSpec(
            "coadvisors",
            Form.RECORDS,
            Role.COADVISOR,
            "One row per co-advisor: an id, a country and how many students they can take (1 if blank). "
            "One with an advisor's id or e-mail address is that person, and never holds both roles "
            "for a student.",
            "id,name,email,country,capacity\nc1,Hana Weber,hana@example.org,Germany,2\n"
            "c2,Ivo Clarke,ivo@example.org,UK,1\n",
        ),
        *(spec for spec in TWO_SIDED.tables if spec.form is Form.RANKINGS),
        TableSpec(
            "student-coadvisor-rankings",
            Form.RANKINGS,
            Role.STUDENT,
            "Each student's choices of co-advisor, best first.",
            "id,choice 1,choice 2\ns1,c2,c1\ns2,c1,\ns3,c1,c2\n",
            ranks=Role.COADVISOR,
        ),
        TableSpec(
            "coadvisor-rankings",
            Form.RANKINGS,
            Role.COADVISOR,
            "Each co-advisor's order of students, best first. With no order, all students count alike.",
            "id,choice 1,choice 2,choice 3\nc1,s2,s1,s3\nc2,s1,s3,\n",
        ),
        *(spec for spec in TWO_SIDED.tables if spec.form is Form.RATINGS),
        TableSpec(
            "student-coadvisor-ratings",
            Form.RATINGS,
            Role.STUDENT,
            "Instead of rankings, the students' ratings: a row per student and a column per co-advisor. "
            + _RATINGS,
            "student,c1,c2\ns1,1,2\ns2,2,0\ns3,2,1\n",
            ranks=Role.COADVISOR,
        ),
        TableSpec(
            "coadvisor-ratings",
            Form.RATINGS,
            Role.COADVISOR,
            "Instead of rankings, the co-advisors' ratings: a row per student and a column per co-advisor. "
            + _RATINGS,
            "student,c1,c2\ns1,2,2\ns2,3,0\ns3,1,1\n",
        ),
        TableSpec(
            "conflicts",
            Form.SUPERVISOR_CONFLICTS,
            Role.STUDENT,
            "Pairs of a student and an advisor or co-advisor who must never supervise them.",
            "student,supervisor\ns3,a1\ns3,c2\n",
        ),
        TableSpec(
            "pinned",
            Form.PAIRS,
            Role.STUDENT,
            "Students whose advisor and co-advisor staff have fixed in advance.",
            "student,advisor,coadvisor\ns2,a1,c1\n",
        ),
        TableSpec(
            "incompatible",
            Form.PAIRS,
            Role.ADVISOR,
            "Pairs of advisor and co-advisor who must never share a student.",
            "advisor,coadvisor\na2,c2\n",
            members=(Role.ADVISOR, Role.COADVISOR),
            label="Incompatible pairs",
        ),
        settings_table("three-sided"),
    ),
)
