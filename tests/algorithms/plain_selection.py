"""A selection written plainly from the paper and the docs. It shares no code with the library."""

import math
from collections import Counter
from fractions import Fraction
from functools import cache
from hashlib import blake2b
from random import Random

DEFAULTS = {
    "evaluators_per_student": 3, "min_evaluators": 3, "prescreening_tries": 10, "prescreening_removals": 1,
    "worst_acceptable_score": 4, "interviews_per_student": 3, "min_interviews": 2, "interview_percent": 80,
    "reduce_capacity_from": 3, "interview_tries": 10, "interview_removals": 20, "top_score": 1,
    "protecting_top_scores": 2, "referral_score": 5, "protecting_top_scores_with_referral": 1,
    "flagged_score": 6, "hiring_tries": 10, "max_fields": 5, "max_choices": 10,
}  # fmt: skip
OTHER_RULES = {
    "evaluators_per_student": [4], "min_evaluators": [0, 2], "prescreening_tries": [1, 3],
    "prescreening_removals": [2], "worst_acceptable_score": [2, 3], "interviews_per_student": [2, 4],
    "min_interviews": [0, 1], "interview_percent": [50, 100], "reduce_capacity_from": [0, 5],
    "interview_tries": [1, 3], "interview_removals": [1, 2], "top_score": [2],
    "referral_score": [4], "protecting_top_scores_with_referral": [0, 2], "flagged_score": [5],
    "protecting_top_scores": [0, 1], "hiring_tries": [1, 3],
}  # fmt: skip


def small_selection(seed, *, ties):
    rng = Random(seed)
    students = [f"s{i}" for i in range(rng.randint(0, 9))]
    advisors = [f"a{i}" for i in range(rng.randint(0, 6))]

    def ranking():
        listed = rng.sample(advisors, rng.randint(0, len(advisors)))
        return [listed[:2], *listed[2:]] if ties and listed and rng.random() < 0.4 else listed

    def fields():
        return rng.sample("wxyz", rng.randint(0, 3))

    market = {
        "kind": "selection",
        "students": {
            s: {"fields": fields(), "ranking": ranking(), "keep": rng.random() < 0.1} for s in students
        },
        "advisors": {
            a: {
                "fields": fields(),
                "interviews": rng.randint(0, 6),
                "hires": rng.randint(0, 2),
                "scores": {s: rng.choice([1, 2, 2, 3, 3, 4, 5, 6]) for s in students if rng.random() < 0.8},
            }
            for a in advisors
        },
        "rules": {key: rng.choice(values) for key, values in OTHER_RULES.items() if rng.random() < 0.2},
        "conflicts": [[s, a] for s in students for a in advisors if rng.random() < 0.08],
    }
    seated = [a for a, entry in market["advisors"].items() if entry["interviews"] and entry["hires"]]
    pins = [[s, a] for s, a in zip(students, seated, strict=False) if rng.random() < 0.15]
    return {**market, "pinned": [pin for pin in pins if pin not in market["conflicts"]]}


@cache
def number(seed, role, name):
    return int.from_bytes(blake2b(f"{seed}:{role}:{name}".encode(), digest_size=8).digest(), "little")


def ticket(ranker, ranked):
    x = (ranker + ranked) % 2**64
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    x = (x ^ x >> 27) * 0x94D049BB133111EB % 2**64
    return x ^ x >> 31


class Phase:
    """`wants[s][a]` and `likes[a][s]` are keys, lower is better; a missing one is unacceptable."""

    def __init__(self, market, name):
        self.name, self.students, self.advisors = name, market["students"], market["advisors"]
        self.rules = rules = {**DEFAULTS, **market["rules"]}
        self.pins = set(map(tuple, market["pinned"]))
        self.conflicts = set(map(tuple, market["conflicts"]))
        self.wants = {s: {} for s in self.students}
        self.likes = {a: {} for a in self.advisors}
        for s, student in self.students.items():
            tiers = [[tier] if isinstance(tier, str) else tier for tier in student["ranking"]]
            listed = {a: rank for rank, tier in enumerate(tiers) for a in tier}
            support = sum(score < rules["flagged_score"] for score in self.scores(s))
            for a, advisor in self.advisors.items():
                shared = len(set(student["fields"]) & set(advisor["fields"]))
                if a in listed or name != "hiring":
                    self.wants[s][a] = (0, listed[a]) if a in listed else (1, -shared)
                score = advisor["scores"].get(s, 7)
                if name == "prescreening":
                    self.likes[a][s] = (-shared, a not in listed)
                elif score <= rules["worst_acceptable_score"]:
                    self.likes[a][s] = (score, -shared if name == "interviews" else -support)
        self.quota = {
            "prescreening": rules["evaluators_per_student"],
            "interviews": rules["interviews_per_student"],
            "hiring": 1,
        }[name]
        self.capacity = {a: self.seats(a) for a in self.advisors}

    def scores(self, s):
        return [advisor["scores"][s] for advisor in self.advisors.values() if s in advisor["scores"]]

    def seats(self, a):
        if self.name == "prescreening":
            return math.ceil(self.quota * len(self.students) / len(self.advisors))
        if self.name == "hiring":
            return self.advisors[a]["hires"]
        seats = self.advisors[a]["interviews"]
        if seats >= self.rules["reduce_capacity_from"]:
            seats = math.floor(seats * Fraction(self.rules["interview_percent"], 100))
        return max(seats, sum(b == a for _, b in self.pins))

    def pairs(self, removed):
        everyone = {(s, a) for s in self.students for a in self.wants[s] if s in self.likes[a]}
        return {(s, a) for s, a in everyone - self.conflicts if s not in removed}

    def match(self, seed, draw, removed, fixed, capacity):
        """Deferred acceptance in rounds: everyone asks for their best, and rejected pairs are struck out."""
        tag = f"#{draw}" if draw else ""
        left = self.pairs(removed) - fixed

        def by_student(pair):
            s, a = pair
            return self.wants[s][a], ticket(number(seed, "student" + tag, s), number(seed, "place" + tag, a))

        def by_advisor(pair):
            s, a = pair
            drawn = ticket(number(seed, "supervisor" + tag, a), number(seed, "student" + tag, s))
            return self.likes[a][s], drawn

        def best(pairs, end, key, seats):
            used, chosen = Counter(pair[end] for pair in fixed), set()
            for pair in sorted(pairs, key=key):
                if used[pair[end]] < seats[pair[end]]:
                    used[pair[end]] += 1
                    chosen.add(pair)
            return chosen

        while True:
            asked = best(left, 0, by_student, dict.fromkeys(self.students, self.quota))
            kept = best(asked, 1, by_advisor, capacity)
            if kept == asked:
                return kept | fixed
            left -= asked - kept

    def exempt(self, s):
        if self.students[s]["keep"] or any(s == pinned for pinned, _ in self.pins):
            return True
        if self.name == "prescreening":
            return len(self.advisors) < self.rules["min_evaluators"]
        tops = sum(score <= self.rules["top_score"] for score in self.scores(s))
        referred = self.rules["referral_score"] in self.scores(s)
        return 0 < self.rules["protecting_top_scores"] <= tops or (
            referred and 0 < self.rules["protecting_top_scores_with_referral"] <= tops
        )

    def solve(self, seed):
        """Return the matches, the removed and the optional pairs."""
        rules, removed = self.rules, set()
        if self.name == "hiring":
            tries = [
                self.match(seed, d, removed, self.pins, self.capacity) for d in range(rules["hiring_tries"])
            ]
            return max(tries, key=len), removed, set()
        first = self.name == "prescreening"
        least, prefix = (
            (rules["min_evaluators"], self.name) if first else (rules["min_interviews"], "interview")
        )
        while True:
            tries = []
            for draw in range(rules[f"{prefix}_tries"]):
                matches = self.match(seed, draw, removed, self.pins, self.capacity)
                held = Counter(s for s, _ in matches)
                short = {s: held[s] for s in self.students if s not in removed and held[s] < least}
                tries.append((len(short), draw, matches, short))
            _, draw, matches, short = min(tries)
            queue = sorted(
                (0 if first else -self.mean(s), held, number(seed, "removal", s), s)
                for s, held in short.items()
                if not self.exempt(s)
            )
            if not queue:
                break
            removed |= {entry[-1] for entry in queue[: rules[f"{prefix}_removals"]]}
        full = {a: advisor["interviews"] for a, advisor in self.advisors.items()}
        return matches, removed, set() if first else self.match(seed, draw, removed, matches, full) - matches

    def mean(self, s):
        return Fraction(sum(self.scores(s)), len(self.scores(s))) if self.scores(s) else 7

    def blocking(self, matches, removed):
        found = set()
        for s, a in self.pairs(removed) - matches:
            mine, theirs = {m for m in matches if m[0] == s}, {m for m in matches if m[1] == a}
            if (
                len(mine) < self.quota
                or any(self.wants[s][a] < self.wants[s][b] for _, b in mine - self.pins)
            ) and (
                len(theirs) < self.capacity[a]
                or any(self.likes[a][s] < self.likes[a][t] for t, _ in theirs - self.pins)
            ):
                found.add((s, a))
        return found
