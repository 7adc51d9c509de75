"""A selection in phases."""

from matchsite.tables.dataset import Role, Unranked
from matchsite.tables.schema.columns import (
    ABOUT,
    CAPACITY,
    COUNTRY,
    EMAIL,
    EVALUATOR,
    FIELDS,
    HIRES,
    INTERVIEWS,
    KEEP,
    NAME,
    STATUS,
)
from matchsite.tables.schema.specs import Form, Kind, Side, TableSpec, settings_table

SELECTION = Kind(
    "selection",
    sides=(
        Side(Role.STUDENT, (NAME, EMAIL, FIELDS, KEEP, ABOUT, STATUS), ranks=Role.ADVISOR),
        Side(Role.ADVISOR, (NAME, EMAIL, FIELDS, COUNTRY, INTERVIEWS, HIRES, EVALUATOR, ABOUT)),
        Side(Role.EVALUATOR, (NAME, EMAIL), in_market=False),
        Side(
            Role.COADVISOR,
            (NAME, EMAIL, FIELDS, COUNTRY, CAPACITY, ABOUT),
            ranks=Role.STUDENT,
            in_market=False,
        ),
    ),
    partner=Role.ADVISOR,
    unranked=Unranked.REFUSED,
    tables=(
        TableSpec(
            "students",
            Form.RECORDS,
            Role.STUDENT,
            "One row per applicant: an id, a name, an e-mail address and research fields, with semicolons "
            'between them. "yes" under keep stops the rules from removing someone.',
            "id,name,email,fields,keep\ns1,Ada Okafor,ada@example.org,vision; robotics,\n"
            "s2,Ben Lindqvist,ben@example.org,theory,\ns3,Chen Wei,chen@example.org,robotics; theory,yes\n",
        ),
        TableSpec(
            "advisors",
            Form.RECORDS,
            Role.ADVISOR,
            "One row per advisor: research fields, country, how many they can interview and hire, and the "
            "id or e-mail address of the evaluator who reads for them. No two share an evaluator.",
            "id,name,email,fields,country,interviews,hires,evaluator\n"
            "a1,Dana Rossi,dana@example.org,vision; robotics,Italy,4,2,farah@example.org\n"
            "a2,Emil Novak,emil@example.org,theory,CZ,4,1,goran@example.org\n",
        ),
        TableSpec(
            "evaluators",
            Form.RECORDS,
            Role.EVALUATOR,
            "One row per evaluator, who grades applications for an advisor. Not needed if the advisors' "
            "table gives their e-mail addresses.",
            "id,name,email\ne1,Farah Haddad,farah@example.org\ne2,Goran Petrov,goran@example.org\n",
        ),
        TableSpec(
            "coadvisors",
            Form.RECORDS,
            Role.COADVISOR,
            "One row per co-advisor: research fields, country and how many students they can take "
            "(1 if blank).",
            "id,name,email,fields,country,capacity\nc1,Hana Weber,hana@example.org,vision; theory,Germany,2\n"
            "c2,Ivo Clarke,ivo@example.org,robotics,UK,1\n",
        ),
        TableSpec(
            "student-rankings",
            Form.RANKINGS,
            Role.STUDENT,
            "Each applicant's choices of advisor, best first. Until hiring, the other advisors follow in "
            "order of shared fields.",
            "id,choice 1,choice 2\ns1,a1,a2\ns2,a2,a1\ns3,a1,a2\n",
        ),
        TableSpec(
            "scores",
            Form.SCORES,
            Role.ADVISOR,
            "One row per score that an advisor gave an applicant, from 1 (best) to 6. Scores that the table "
            "leaves out stay as they are.",
            "advisor,student,score\na1,s1,1\na1,s2,4\na1,s3,2\na2,s1,3\na2,s2,1\n",
        ),
        TableSpec(
            "student-coadvisor-rankings",
            Form.RANKINGS,
            Role.STUDENT,
            "Each accepted student's choices of co-advisor, best first. With none, shared fields decide.",
            "id,choice 1,choice 2\ns1,c2,c1\ns2,c1,\ns3,c1,c2\n",
            ranks=Role.COADVISOR,
        ),
        TableSpec(
            "coadvisor-rankings",
            Form.RANKINGS,
            Role.COADVISOR,
            "Each co-advisor's order of students, best first. With none, shared fields decide.",
            "id,choice 1,choice 2,choice 3\nc1,s2,s1,s3\nc2,s1,s3,\n",
        ),
        TableSpec(
            "conflicts",
            Form.PAIRS,
            Role.STUDENT,
            "Pairs of applicant and advisor with a conflict of interest, never matched in any phase.",
            "student,advisor\ns3,a2\n",
        ),
        TableSpec(
            "pinned",
            Form.PAIRS,
            Role.STUDENT,
            "Pairs of applicant and advisor that staff have fixed in advance.",
            "student,advisor\ns2,a2\n",
        ),
        settings_table("selection"),
    ),
)
