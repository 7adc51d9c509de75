"""Which rows are an earlier answer by someone who answered again."""

from collections.abc import Callable
from itertools import pairwise

from matchsite.tables.cells import is_number
from matchsite.tables.mapping.mapped import OPTION, Mapping
from matchsite.tables.problems import quoted
from matchsite.tables.reading.directory import folded
from matchsite.tables.reading.draft import Draft, Place
from matchsite.tables.reading.moments import ORDERS, moment_in
from matchsite.tables.reading.rows import repeated_rows
from matchsite.tables.schema.specs import Form, TableSpec
from matchsite.tables.sheets.decoding import Row

Answer = list[Row]
"""The rows that one submission fills."""
People = dict[str, list[Row]]
Answers = list[tuple[str, list[Answer]]]
"""Each person with their submissions, in the order of the file."""

_AGAIN = {
    "latest": "A second answer: the latest replaces the earlier ones",
    "together": "One answer: all their rows count, and equal ranks tie",
}


def superseded_rows(draft: Draft, mapping: Mapping, spec: TableSpec) -> set[int]:
    """The numbers of the rows that a later submission replaces. Asks where that is in doubt."""
    repeated = [(key, answers) for key, answers in _answers(draft, mapping, spec) if len(answers) > 1]
    file, superseded = mapping.sheet.file, set[int]()
    for (key, answers), latest in zip(repeated, _latest(mapping, repeated), strict=True):
        kept = latest or answers[-1]
        earlier = [row for answer in answers if answer is not kept for row in answer]
        superseded.update(row.number for row in earlier)
        who = f"{spec.role} {quoted(key)}"
        if latest is None:
            cause = f"{who} also answered in {_numbered(earlier)}, and the times cannot be compared"
            draft.report(Place(file, kept[0].number), f"{cause}; write them as 2030-01-31 14:05")
        else:
            which = "latest" if mapping.having("timestamp") else "last"
            outcome = f"the {which} answer, in {_numbered(kept)}, replaces {_numbered(earlier)}"
            draft.note(file, f"{who} answered more than once; {outcome}.")
    return superseded


def _numbered(rows: list[Row]) -> str:
    numbers = sorted(row.number for row in rows)
    if len(numbers) > 2 and numbers[-1] - numbers[0] < len(numbers):
        return f"rows {numbers[0]} to {numbers[-1]}"
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:10]))}{', …' * (len(numbers) > 10)}"


def _answers(draft: Draft, mapping: Mapping, spec: TableSpec) -> Answers:
    timed = bool(mapping.having("timestamp"))
    if spec.form is Form.SCORES:
        return _scores_given_again(draft, mapping, spec) if timed else []
    if mapping.having("choice") and mapping.having("rank"):
        return _rankings_begun_again(mapping, _people(draft, mapping, spec, "id"))
    whole = _holds_whole_lists(draft, mapping, spec)
    if timed and not whole and spec.form in (Form.TICKS, Form.ENDORSEMENTS):
        people = _people(draft, mapping, spec, "id")
        return _if_told(mapping, [(key, _by_time(mapping, rows)) for key, rows in people.items()])
    # In a table of people, a second row is a second submission only if it has its time.
    if timed or (whole and spec.form is not Form.RECORDS):
        return [(key, [[row] for row in rows]) for key, rows in _people(draft, mapping, spec, "id").items()]
    return []


def _people(draft: Draft, mapping: Mapping, spec: TableSpec, meaning: str) -> People:
    """Those with several rows. Rows with different addresses or names may be two people, and are left out."""
    if not (keys := mapping.having(meaning)):
        return {}
    found = repeated_rows(draft, mapping.sheet, spec.role, keys[0], defining=spec.form is Form.RECORDS)
    labels = mapping.having("email") or [*mapping.having("name"), *mapping.having("last name")]
    return {
        key: rows
        for key, rows in found.items()
        if key.lower() != "anonymous"
        and all(len({folded(row.cells[index]) for row in rows} - {""}) < 2 for index in labels)
    }


def _holds_whole_lists(draft: Draft, mapping: Mapping, spec: TableSpec) -> bool:
    """With one choice in each row, a person's rows may as well be one list."""
    if len(mapping.choices() + mapping.having(OPTION)) > 1:
        return True
    side = draft.kind.side_in(spec)
    lists = ("choices", *(listing.key for listing in side.listings))
    cells = (cell for meaning in lists for index in mapping.having(meaning) for cell in mapping.cells(index))
    # An id may hold a semicolon.
    return any(";" in cell and not (side.ranks and draft.directory.find(side.ranks, cell)) for cell in cells)


def _grouped(rows: list[Row], by: Callable[[Row], str]) -> list[list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(by(row), []).append(row)
    return list(groups.values())


def _by_time(mapping: Mapping, rows: list[Row]) -> list[Answer]:
    column = mapping.having("timestamp")[0]
    return _grouped(rows, lambda row: row.cells[column])


def _scores_given_again(draft: Draft, mapping: Mapping, spec: TableSpec) -> Answers:
    """Scores are updated one by one, so a later one replaces only that for the same student."""
    if not (students := mapping.having("student")):
        return []
    return [
        (key, [[row] for row in same])
        for key, rows in _people(draft, mapping, spec, "advisor").items()
        for same in _grouped(rows, lambda row: folded(row.cells[students[0]]))
    ]


def _rankings_begun_again(mapping: Mapping, people: People) -> Answers:
    """With a row per choice, a second answer gives rank 1 again. So does a tie."""
    ranks, choices = mapping.having("rank")[0], mapping.having("choice")[0]
    numbers = {text: float(text.replace(",", ".")) for text in set(mapping.cells(ranks)) if is_number(text)}

    def rank(row: Row) -> float:
        return numbers.get(row.cells[ranks], 1)

    def are_lists(answers: list[Answer]) -> bool:
        return all(min(map(rank, answer)) == 1 for answer in answers)

    timed = {key: _by_time(mapping, rows) for key, rows in people.items() if mapping.having("timestamp")}
    if timed and all(map(are_lists, timed.values())):
        return list(timed.items())  # Each time is that of a whole list, not of one row.
    plain: Answers = []
    doubtful: Answers = []
    for key, rows in people.items():
        times = timed.get(key, [rows])
        runs: list[Answer] = [[rows[0]]]
        for before, row in pairwise(rows):
            if rank(row) == 1 < rank(before):
                runs.append([])
            runs[-1].append(row)
        if len(times) > 1 and are_lists(times):
            doubtful.append((key, times))
        elif len(runs) == 1 or not all(rank(a) <= rank(b) for run in runs for a, b in pairwise(run)):
            continue
        elif are_lists(runs) and _reorders(runs, lambda row: (folded(row.cells[choices]), rank(row))):
            plain.append((key, runs))
        elif are_lists(runs) and (len(times) > 1 or (not timed and _stand_apart(runs))):
            doubtful.append((key, runs))
    return plain + _if_told(mapping, doubtful)


def _reorders(runs: list[Answer], given: Callable[[Row], tuple[str, float]]) -> bool:
    """Whether a choice has different ranks in two of the runs, which no one list would say."""
    ranks: dict[str, float] = {}
    return any(
        ranks.setdefault(choice, rank) != rank
        for run in runs
        for choice, rank in dict(map(given, reversed(run))).items()
    )


def _stand_apart(runs: list[Answer]) -> bool:
    """Whether each run is a block of rows, with other people's rows between the blocks."""
    blocks = all(len(run) > 1 and run[-1].number - run[0].number < len(run) for run in runs)
    return blocks and any(later[0].number > earlier[-1].number + 1 for earlier, later in pairwise(runs))


def _if_told(mapping: Mapping, doubtful: Answers) -> Answers:
    if first := next(((key, answers[1]) for key, answers in doubtful if len(answers) > 1), None):
        text = (
            f"Is row {first[1][0].number} the start of a second answer by {quoted(first[0])}, or part of one?"
        )
        if mapping.ask("again", text, _AGAIN) == "latest":
            return doubtful
    return []


def _latest(mapping: Mapping, repeated: Answers) -> list[Answer | None]:
    """Each person's latest answer: by its time, else the lowest. None where a time cannot be read.

    Asks about the order of day and month if the column allows both and the outcome depends on it.
    """
    timed = mapping.having("timestamp")
    if not timed or not repeated:
        return [answers[-1] for _, answers in repeated]

    def latest(answers: list[Answer], order: str) -> Answer | None:
        moments = [moment_in(answer[-1].cells[timed[0]], order) for answer in answers]
        known = [(moment, each) for moment, each in zip(moments, answers, strict=True) if moment is not None]
        return max(known)[1] if len(known) == len(answers) else None

    texts = set(mapping.cells(timed[0]))
    fit = {order: sum(moment_in(text, order) is not None for text in texts) for order in ORDERS}
    outcomes = {
        order: [latest(answers, order) for _, answers in repeated]
        for order in ORDERS
        if fit[order] == max(fit.values())
    }
    first, *others = outcomes.values()
    if others and others[0] != first:
        text = "Someone answered twice, and which answer is later depends on how the dates are written."
        return outcomes.get(mapping.ask("dates", text, ORDERS) or "", first)
    return first
