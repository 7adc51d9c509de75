"""A run's notes, in the site's words, with names in place of the ids that the library knows people by."""

import re

from matchsite.programmes.kinds import PhaseKind
from matchsite.runs.models import Run

# A note gives its ids in quotes, or in a list after a colon, where these words may stand between them.
_QUOTED = re.compile(r'"([^"]+)"')
_LISTED = re.compile(r"[^\s;,()]*[^\s;,().]")
_JOINING = {"and", "listed", "has", "of", "more", "with", "now", "is"}


def with_names(run: Run) -> list[str]:
    """An id stays where it could be two people's, or could be a count: those have commas from 1,000 on."""
    holders: dict[str, set[str]] = {}
    for key, name in run.phase.programme.participants.values_list("key", "name"):
        holders.setdefault(key, set()).add(name)
    names = {key: name for key, (name, *others) in holders.items() if name and not others}

    def listed(word: re.Match[str]) -> str:
        is_doubtful = word[0] in _JOINING or (word[0].isdecimal() and len(word[0]) < 4)
        return word[0] if is_doubtful else names.get(word[0], word[0])

    def in_result(note: str) -> str:
        lead, colon, people = note.partition(": ")
        lead = re.sub(r"\bseed\b", "lottery number", lead)
        if run.phase.kind == PhaseKind.COADVISORS:
            # In this phase's market, the co-advisors stand on the advisors' side.
            lead = re.sub(r"(?<!co-)\badvisor", "co-advisor", lead)
        return lead + colon + _LISTED.sub(listed, people)

    return [
        *(_QUOTED.sub(lambda key: names.get(key[1], key[0]), note) for note in run.market_notes),
        *map(in_result, run.result["notes"]),
    ]
