"""An interview market. People know its employers as institutions."""

from matchsite.tables.dataset import Role, Unranked
from matchsite.tables.schema.columns import ABOUT, CAPACITY, EMAIL, ENDORSED, HOME, LIKES, NAME, STATUS, WANTS
from matchsite.tables.schema.specs import Form, Kind, Side, TableSpec, settings_table

_GRID = 'a row per student and a column per institution. "x", "yes" or 1 is a tick.'

AFFILIATES = Kind(
    "affiliates",
    sides=(
        Side(
            Role.STUDENT,
            (NAME, EMAIL, CAPACITY, HOME, ABOUT, STATUS),
            ranks=Role.EMPLOYER,
            listings=(LIKES, ENDORSED),
        ),
        Side(Role.EMPLOYER, (NAME, EMAIL, CAPACITY, ABOUT), ranks=Role.STUDENT, listings=(WANTS,)),
    ),
    partner=Role.EMPLOYER,
    unranked=Unranked.REFUSED,
    ticks=True,
    settings=("weight",),
    tables=(
        TableSpec(
            "students",
            Form.RECORDS,
            Role.STUDENT,
            "One row per student: an id, how many interviews they can attend (1 if blank) and, under home, "
            "the id of the institution that they graduate from, if it takes part.",
            "id,name,email,capacity,home\ns1,Ada Okafor,ada@example.org,2,e1\n"
            "s2,Ben Lindqvist,ben@example.org,1,e2\ns3,Chen Wei,chen@example.org,1,\n",
            aliases=("applicants",),
            label="Students",
        ),
        TableSpec(
            "employers",
            Form.RECORDS,
            Role.EMPLOYER,
            "One row per institution: an id and how many students it can interview (1 if blank).",
            "id,name,email,capacity\ne1,Northfield University,northfield@example.org,2\n"
            "e2,Lakeside Institute,lakeside@example.org,2\n",
            aliases=("institutions",),
            label="Institutions",
        ),
        TableSpec(
            "likes",
            Form.TICKS,
            Role.STUDENT,
            "The institutions at which each student would like an interview, in any order, with semicolons "
            "between them.",
            "id,likes\ns1,e1;e2\ns2,e1\ns3,e1;e2\n",
            aliases=("student-rankings", "applicant-rankings"),
            label="Students' ticks",
        ),
        TableSpec(
            "wants",
            Form.TICKS,
            Role.EMPLOYER,
            "The students whom each institution would like to interview, in any order, with semicolons "
            "between them. An institution with none wants nobody.",
            "id,wants\ne1,s1;s2\ne2,s1;s3\n",
            aliases=("employer-rankings", "institution-rankings"),
            label="Institutions' ticks",
        ),
        TableSpec(
            "endorsements",
            Form.ENDORSEMENTS,
            Role.STUDENT,
            "For each student, the institutions at which their home institution would like to see them.",
            "applicant,endorsed\ns1,e1;e2\ns2,e1\n",
            aliases=("endorsed",),
        ),
        TableSpec(
            "likes-grid",
            Form.RATINGS,
            Role.STUDENT,
            f"Instead of lists, the students' ticks: {_GRID}",
            "applicant,e1,e2\ns1,x,x\ns2,x,\ns3,x,x\n",
            aliases=("student-ratings", "applicant-ratings"),
            label="Students' ticks, as a grid",
        ),
        TableSpec(
            "wants-grid",
            Form.RATINGS,
            Role.EMPLOYER,
            f"Instead of lists, the institutions' ticks: {_GRID}",
            "applicant,e1,e2\ns1,x,x\ns2,x,\ns3,,x\n",
            aliases=("employer-ratings", "institution-ratings"),
            label="Institutions' ticks, as a grid",
        ),
        TableSpec(
            "conflicts",
            Form.PAIRS,
            Role.STUDENT,
            "Pairs of student and institution that must never be matched.",
            "applicant,institution\ns3,e1\n",
        ),
        TableSpec(
            "pinned",
            Form.PAIRS,
            Role.STUDENT,
            "Pairs of student and institution that staff have fixed in advance.",
            "applicant,institution\ns2,e1\n",
        ),
        settings_table("affiliates"),
    ),
)
