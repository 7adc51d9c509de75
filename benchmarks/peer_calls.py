"""Runs one peer on one market, in the peers' own environment, and prints its time and matches as JSON.

The clock covers the peer's whole call, its own check included, but not putting the market into its shape.
"""

import json
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Market = dict[str, Any]
Call = Callable[[], list[list[str]]]


def algmatch(market: Market, glasgow: Path) -> Call:
    from algmatch import SM, SPAS

    def numbers(side: str) -> dict[str, int]:
        return {key: number for number, key in enumerate(market[side], start=1)}

    def lists(side: str, ranked: dict[str, int]) -> dict[int, list[int]]:
        entries = enumerate(market[side].values(), start=1)
        return {number: [ranked[key] for key in entry["ranking"]] for number, entry in entries}

    has_projects = market["kind"] == "projects"
    students, places = numbers("students"), numbers("projects" if has_projects else "advisors")
    if has_projects:
        lecturers, ranked = numbers("lecturers"), lists("lecturers", students)
        given = {
            "students": lists("students", places),
            "projects": {
                places[key]: {"capacity": entry["capacity"], "lecturer": lecturers[entry["lecturer"]]}
                for key, entry in market["projects"].items()
            },
            "lecturers": {
                lecturers[key]: {"capacity": entry["capacity"], "preferences": ranked[lecturers[key]]}
                for key, entry in market["lecturers"].items()
            },
        }
    else:
        given = {"men": lists("students", places), "women": lists("advisors", students)}
    problem, side, part = (SPAS, "students", "student_sided") if has_projects else (SM, "men", "man_sided")
    students_at, places_at = ["", *students], ["", *places]

    def call() -> list[list[str]]:
        found = problem(dictionary=given, optimised_side=side).get_stable_matching()[part]
        return [
            [students_at[int(one[1:])], places_at[int(other[1:])]] for one, other in found.items() if other
        ]

    return call


def matching(market: Market, glasgow: Path) -> Call:
    from matching.games import StableMarriage, StudentAllocation

    def column(side: str, key: str) -> dict[str, Any]:
        return {name: entry[key] for name, entry in market[side].items()}

    def call() -> list[list[str]]:
        if market["kind"] != "projects":
            game = StableMarriage.create_from_dictionaries(
                column("students", "ranking"), column("advisors", "ranking")
            )
            pairs = [[student.name, advisor.name] for student, advisor in game.solve().items()]
        else:
            game = StudentAllocation.create_from_dictionaries(
                *(column(side, "ranking") for side in ("students", "lecturers")),
                column("projects", "lecturer"),
                *(column(side, "capacity") for side in ("projects", "lecturers")),
            )
            pairs = [
                [student.name, project.name] for project, held in game.solve().items() for student in held
            ]
        game.check_stability()
        return pairs

    return call


def matchingproblems(market: Market, glasgow: Path) -> Call:
    from matchingproblems.solver import Solver

    students, projects = list(market["students"]), ["", *market["projects"]]

    def call() -> list[list[str]]:
        solver = Solver(["-f", str(glasgow), "-na", "3", "-twopl", "-stab", "-maxsize", "1"])
        solver.solve(threads=1)
        chosen = re.findall(r"^matching: (.*)", solver.get_results(), re.MULTILINE)[0].split()
        return [[student, projects[int(n)]] for student, n in zip(students, chosen, strict=True) if int(n)]

    return call


if __name__ == "__main__":
    peer, path = sys.argv[1], Path(sys.argv[2])
    prepare = {each.__name__: each for each in (algmatch, matching, matchingproblems)}[peer]
    work = prepare(json.loads(path.read_text()), path.with_suffix(".txt"))
    start = time.perf_counter()
    matches = work()
    print(json.dumps({"seconds": time.perf_counter() - start, "matches": matches}))
