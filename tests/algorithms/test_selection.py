import copy
import json
from collections import Counter
from random import Random

import pytest

from algorithms import MarketError, Outcome, describe, generate, solve, validate, verify
from algorithms.selection import RULES, check_rules, overlap, shortfalls
from tests.algorithms.plain_selection import DEFAULTS, Phase, small_selection
from tests.sampling import seeds

PHASES = ["prescreening", "interviews", "hiring"]


def selection(students, advisors, **more):
    def entries(side):
        return side if isinstance(side, dict) else {name: {} for name in side.split()}

    return {"kind": "selection", "students": entries(students), "advisors": entries(advisors), **more}


def scored(scores, interviews=5, **more):
    """Make a selection from each student's scores, given in turn by a0, a1, …; 0 is no score."""
    advisors = {
        f"a{i}": {"interviews": interviews, "scores": {s: row[i] for s, row in scores.items() if row[i]}}
        for i in range(len(next(iter(scores.values()))))
    }
    return selection(" ".join(scores), advisors, **more)


def pairs(matches):
    return set(map(tuple, matches))


def ranks(market, matches, method):
    placements = [p for p in describe(market, matches, method=method).placements if p.partners]
    return {(p.student, *p.partners): (*p.student_ranks, *p.supervisor_ranks) for p in placements}


@pytest.mark.parametrize("phase", PHASES)
def test_each_phase_agrees_with_a_plain_reading_of_the_rules(phase):
    seen = Counter()
    for seed in seeds(250):
        market = small_selection(seed, ties=phase != "hiring")
        result = solve(market, phase, seed)
        found = pairs(result.matches), set(result.removed), pairs(result.optional)
        assert found == Phase(market, phase).solve(seed), seed
        assert result.stable
        assert set(result.unmatched) == set(market["students"]) - {s for s, _ in result.matches}
        seen.update(removed=bool(result.removed), optional=bool(result.optional))
    assert (seen["removed"] > 20, seen["optional"] > 20) == (phase != "hiring", phase == "interviews")


@pytest.mark.parametrize("phase", PHASES)
def test_the_checker_finds_the_blocking_pairs_of_the_definition(phase):
    for seed in seeds(50):
        market, rng = small_selection(seed, ties=phase != "hiring"), Random(seed)
        plain = Phase(market, phase)
        removed = [s for s in market["students"] if rng.random() < 0.2 and s not in dict(plain.pins)]
        matches = set(plain.pins)
        for s, a in sorted(plain.pairs(removed), key=lambda pair: Random(f"{seed}{pair}").random()):
            load = Counter(end for match in matches for end in match)
            if load[s] < plain.quota and load[a] < plain.capacity[a] and rng.random() < 0.8:
                matches.add((s, a))
        verdict = verify(market, sorted(matches), method=phase, removed=removed)
        assert verdict.valid
        assert pairs(verdict.blocking) == plain.blocking(matches, removed), seed


@pytest.mark.parametrize("phase", PHASES)
def test_a_generated_selection_is_sensible_in_any_order_of_keys(phase):
    market = generate("selection", 500, seed=2)
    before = copy.deepcopy(market)
    result = solve(market, phase)
    other = solve(json.loads(json.dumps(market, sort_keys=True)), phase)
    for key in ("matches", "removed", "optional"):
        assert sorted(getattr(result, key)) == sorted(getattr(other, key))
    assert market == before
    assert (len(market["advisors"]), len(result.removed) < 75) == (100, True)
    if phase == "hiring":
        assert result.size > 0.9 * sum(advisor["hires"] for advisor in market["advisors"].values())
    assert ("removed" in result.to_dict(), "optional" in result.to_dict()) == (True, phase == "interviews")


def test_overlap_counts_shared_fields():
    assert overlap(["A", "C"], ["A", "B", "C"]) == 2
    assert overlap(["Deep  learning ", "deep learning"], ["DEEP learning"]) == 1


@pytest.mark.parametrize("phase", ["prescreening", "interviews"])
def test_the_papers_student_list_is_extended_by_overlap(phase):
    shared = {"a1": "xyz", "a2": "xy", "a3": "x", "a4": "xyz", "a5": "y", "a6": "z"}
    market = selection(
        {"s": {"fields": list("xyz"), "ranking": ["a1", ["a2", "a3"]]}},
        {name: {"fields": list(fields)} for name, fields in shared.items()},
    )
    found = ranks(market, [["s", a] for a in shared], phase)
    assert [found["s", a][0] for a in shared] == [1, 2, 2, 3, 4, 4]


def test_the_papers_evaluator_prefers_those_who_listed_them():
    students = {
        f"s{i}": {"fields": ["x"] * (i < 5), "ranking": ["a1"] * (i in (1, 2, 5))} for i in range(1, 8)
    }
    found = ranks(selection(students, {"a1": {"fields": ["x"]}}), [[s, "a1"] for s in students], None)
    assert [found[s, "a1"][1] for s in students] == [1, 1, 2, 2, 3, 4, 4]


def test_evaluator_capacity_is_fixed_before_removals_and_the_fewest_matches_go_first():
    barred = [["s0", a] for a in "abc"] + [["s1", a] for a in "ab"]
    market = selection("s0 s1 s2 s3 s4 s5 s6", "a b c d", conflicts=barred)
    steps = []
    result = solve(market, progress=lambda progress: steps.append(progress.step))
    assert result.removed == result.unmatched == ["s0", "s1"]
    assert [step[-9:] for step in steps if "again" in step] == ["1 removed", "2 removed"]
    outcome = describe(market, result.matches, removed=result.removed)
    assert {load.capacity for load in outcome.loads} == {6}
    assert outcome.placements[0].reason == "Removed: only 1 of the 3 required evaluators could be arranged."


def test_drawing_ties_again_saves_students():
    def removals(tries):
        market = selection("s1 s2 s3 s4", "a b c d", rules={"prescreening_tries": tries})
        return sum(len(solve(market, seed=seed).removed) for seed in range(20))

    assert removals(10) < removals(1) / 4


@pytest.mark.parametrize("evaluators", ["", "a", "a b"])
def test_too_few_evaluators_are_reported_and_empty_no_pool(evaluators):
    result, count = solve(selection("s t u", evaluators)), len(evaluators.split())
    assert (result.removed, result.size) == ([], 3 * count)
    assert f"3 evaluators are needed for each student and {count} offered" in result.notes[0]


def test_four_fifths_of_capacity_round_down_and_small_ones_are_unchanged():
    market = selection("s", {f"a{n}": {"interviews": n} for n in (0, 1, 2, 3, 4, 5, 9, 10)})
    assert [load.capacity for load in describe(market, [], method="interviews").loads] == [
        0,
        1,
        2,
        2,
        3,
        4,
        7,
        8,
    ]


def test_pins_may_use_an_advisors_full_capacity_and_no_more():
    market = selection("s t u v", {"a": {"interviews": 3}}, pinned=[[s, "a"] for s in "stu"])
    assert solve(market, "interviews").removed == ["v"]
    market["pinned"].append(["v", "a"])
    validate(market)
    with pytest.raises(MarketError, match="capacity of 3 but 4 pins"):
        validate(market, method="interviews")


def test_the_worst_mean_score_goes_first_and_frees_seats_for_the_others():
    market = scored({"good": [2, 3], "poor": [4, 2]}, interviews=1)
    assert solve(market, "interviews").removed == ["good", "poor"]
    result = solve({**market, "rules": {"interview_removals": 1}}, "interviews")
    assert (result.removed, pairs(result.matches)) == (["poor"], {("good", "a0"), ("good", "a1")})


@pytest.mark.parametrize(("unscored", "removed"), [(18, ["good", "poor"]), (19, ["poor"])])
def test_a_round_removes_twenty_and_the_unscored_first(unscored, removed):
    scores = {"good": [2, 3], "poor": [4, 2], **{f"u{i}": [0, 0] for i in range(unscored)}}
    assert solve(scored(scores, interviews=1), "interviews").removed[:-unscored] == removed


def test_the_protected_stay_without_any_interview_and_are_reported():
    scores = {"ones": [1, 1], "mixed": [1, 5], "one": [1, 2], "fives": [5, 5], "back": [0, 0]}
    market = scored(scores, interviews=0)
    market["students"]["back"]["keep"] = True
    result = solve(market, "interviews")
    assert (result.removed, result.unmatched) == (["one", "fives"], list(scores))
    assert (
        "3 protected students stay in with fewer than 2 interviews: ones (by their scores) has 0; "
        "mixed (by their scores) has 0; back (kept by staff) has 0."
    ) in result.notes


def test_a_six_is_unacceptable_and_flagged_but_removes_nobody():
    result = solve(scored({"s": [6, 4, 4, 5]}), "interviews")
    assert (pairs(result.matches), result.removed, result.optional) == ({("s", "a1"), ("s", "a2")}, [], [])
    assert "1 student got a score of 6" in result.notes[0]
    assert result.notes[0].endswith("s from 1 advisor.")


def test_optional_interviews_take_the_leftover_capacity_and_count_in_no_total():
    market = scored({"s": [1, 1], "t": [1, 2], "kept": [3, 0], "gone": [4, 4]}, interviews=3)
    market["students"]["kept"]["keep"] = True
    result = solve(market, "interviews")
    assert (result.removed, result.optional) == (["gone"], [["kept", "a0"]])
    outcome = describe(
        market, result.matches, method="interviews", removed=["gone"], optional=result.optional
    )
    assert (outcome.placed, [load.load for load in outcome.loads]) == (2, [2, 2])
    assert [(p.student, p.partners, p.removed, p.optional) for p in outcome.placements[4:]] == [
        ("kept", (), False, False),
        ("kept", ("a0",), False, True),
        ("gone", (), True, False),
    ]
    assert [(h.side, h.nth, h.unmatched) for h in outcome.histograms] == [
        *[("students", 1, 2), ("students", 2, 2), ("students", 3, 4)],
        *[("advisors", 1, 0), ("advisors", 2, 0)],
    ]
    assert Outcome.from_dict(json.loads(json.dumps(outcome.to_dict()))) == outcome


@pytest.mark.parametrize(
    ("given", "codes"),
    [
        ({"optional": [["u", "a0"]]}, []),
        ({"optional": [["u", "a0"], ["v", "a0"]]}, ["over-capacity"]),
        ({"optional": [["s", "a1"], ["s", "a2"], ["s", "a3"]]}, ["over-capacity"]),
        ({"optional": [["s", "a0"]]}, ["repeated"]),
        ({"optional": [["v", "a1"]]}, ["unacceptable"]),
        ({"optional": [["u", "a0"]], "removed": ["u"]}, ["removed"]),
        ({"removed": ["s"]}, ["removed"]),
        ({"optional": [["x", "a0"]], "removed": ["x"]}, ["unknown", "unknown"]),
    ],
)
def test_optional_pairs_and_removals_are_checked(given, codes):
    market = scored({"s": [1] * 4, "t": [1] * 4, "u": [1] * 4, "v": [1, 5, 5, 5]}, interviews=3)
    verdict = verify(market, [["s", "a0"], ["t", "a0"]], method="interviews", **given)
    assert [fault.code for fault in verdict.faults] == codes


def test_the_reason_for_a_removal_is_true_whoever_made_it():
    market = scored({"one": [2, 5], "none": [5, 6], "fine": [2, 2]})
    outcome = describe(market, [], method="interviews", removed=["one", "none", "fine"])
    assert [placement.reason for placement in outcome.placements] == [
        "Removed: only 1 of the 2 required interviews could be arranged.",
        "Removed: none of the 2 required interviews could be arranged, "
        "as no advisor scored them 4 or better.",
        "Removed, although with the others placed as they are, "
        "the 2 required interviews could now be arranged.",
    ]


def test_a_shortage_of_interviews_is_given_in_numbers():
    market = scored({f"s{i}": [2, 2, 2] for i in range(6)}, interviews=4)
    assert shortfalls(market, "interviews")[0].startswith("12 interviews are needed and 9 offered")
    assert shortfalls(market, "interviews")[0] in solve(market, "interviews").notes
    assert shortfalls(market, "prescreening") == []


def test_hiring_takes_listed_advisors_only_and_prefers_wider_support():
    market = scored({"six": [2, 6, 6], "five": [2, 5, 0], "silent": [1, 1, 1]})
    market["students"].update(six={"ranking": ["a0"]}, five={"ranking": ["a0"]})
    assert {str(solve(market, "hiring", seed).matches) for seed in range(10)} == {"[['five', 'a0']]"}


def test_hiring_keeps_the_largest_draw():
    market = scored({"s": [1, 1], "t": [1, 5]})
    market["students"] = {"s": {"ranking": ["a0", "a1"]}, "t": {"ranking": ["a0"]}}
    assert {solve(market, "hiring", seed).size for seed in range(20)} == {2}
    assert {solve({**market, "rules": {"hiring_tries": 1}}, "hiring", seed).size for seed in range(20)} == {
        1,
        2,
    }


def test_hiring_refuses_ties_by_name():
    with pytest.raises(MarketError, match=r"students\['t'\].ranking: .* 'a' and 'b' are tied at rank 2"):
        solve(selection({"s": {"ranking": [["a"]]}, "t": {"ranking": ["c", ["a", "b"]]}}, "a b c"), "hiring")


def test_other_kinds_ignore_the_method_and_have_no_removals():
    market = generate("two-sided", 10)
    result = solve(market)
    assert verify(market, result.matches, method="hiring", removed=[], optional=[]).stable
    assert not {"removed", "optional"} & set(result.to_dict())
    for given in ({"removed": ["s1"]}, {"optional": [["s1", "a1"]]}):
        with pytest.raises(MarketError, match="only"):
            describe(market, [], **given)


def test_the_rules_default_to_the_papers_numbers():
    assert check_rules({}) == DEFAULTS
    assert all(rule.least <= rule.default <= rule.most for rule in RULES)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"students": {"s": {"fields": "vision"}}}, r"students\['s'\].fields: must be a list"),
        ({"students": {"s": {"fields": [" "]}}}, "a field must be a name"),
        ({"students": {"s": {"keep": 1}}}, "keep: must be true or false"),
        ({"students": {"s": {"ranking": ["a", "a"]}}}, "repeated"),
        ({"students": {"s": {"capacity": 1}}}, "unknown key 'capacity'"),
        ({"advisors": {"a": {"scores": [1]}}}, "scores: must be an object"),
        ({"advisors": {"a": {"scores": {"x": 1}}}}, "scores: unknown student 'x'"),
        *[
            ({"advisors": {"a": {"scores": {"s": bad}}}}, "from 1 to 6")
            for bad in (0, 7, True, 1.5, [], 10**30)
        ],
        ({"advisors": {"a": {"interviews": -1}}}, "interviews: must be a whole number"),
        ({"rules": None}, "rules: must be an object"),
        ({"rules": {"min_interview": 1}}, "did you mean 'min_interviews'"),
        (
            {"rules": {"interview_percent": 0.8}},
            "rules.interview_percent: must be a whole number from 1 to 100",
        ),
        ({"rules": {"min_interviews": 4}}, r"rules.min_interviews: .*\(4\) must be at most .*\(3\)"),
        ({"rules": {"flagged_score": 4}}, "must be less than"),
        ({"pinned": [["s", "a"]], "conflicts": [["s", "a"]]}, "also in conflicts"),
        ({"require": []}, "unknown key 'require'"),
    ],
)
def test_bad_documents_are_refused(change, message):
    for read in (validate, solve):
        with pytest.raises(MarketError, match=message):
            read({**selection("s", "a"), **change})


def test_an_unknown_phase_is_refused():
    with pytest.raises(MarketError, match="did you mean 'interviews'"):
        verify(selection("s", "a"), [], method="interview")
