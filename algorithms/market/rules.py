"""The numbers of a selection. Each is a setting whose default is the paper's (Mordig et al., section 4)."""

from collections.abc import Mapping
from dataclasses import dataclass

from algorithms.market.errors import MarketError, is_whole, shown
from algorithms.market.section import refuse_unknown_keys

BEST_SCORE, WORST_SCORE = 1, 6


@dataclass(frozen=True)
class Rule:
    """A whole-number setting from `least` to `most`, in words for a form."""

    key: str
    default: int
    title: str
    help: str
    least: int
    most: int
    phase: str


# fmt: off
RULES: tuple[Rule, ...] = (
    Rule("max_fields", 5, "Research fields per person",
         "The most fields that an applicant or an advisor may name.", 1, 100, "application"),
    Rule("max_choices", 10, "Advisors per ranking",
         "The most advisors that an applicant may rank.", 1, 1000, "application"),
    Rule("evaluators_per_student", 3, "Evaluators per applicant",
         "How many evaluators should read each application. The reading is shared out evenly.",
         1, 20, "prescreening"),
    Rule("min_evaluators", 3, "Fewest evaluators",
         "An applicant for whom fewer can be found is removed. With 0, nobody is.", 0, 20, "prescreening"),
    Rule("prescreening_tries", 10, "Lottery draws before a removal",
         "How often ties are drawn, to find everyone enough evaluators.", 1, 20, "prescreening"),
    Rule("prescreening_removals", 1, "Removals at a time",
         "How many applicants are removed before matching again, those with the fewest evaluators first.",
         1, 10_000, "prescreening"),
    Rule("worst_acceptable_score", 4, "Worst acceptable score",
         "Scores run from 1 (best) to 6. An advisor interviews and hires only those with this or better.",
         1, 5, "interviews"),
    Rule("interviews_per_student", 3, "Interviews per applicant",
         "The most interviews that an applicant gets, optional ones included.", 1, 20, "interviews"),
    Rule("min_interviews", 2, "Fewest interviews",
         "An applicant for whom fewer can be found is removed, unless protected. With 0, nobody is.",
         0, 20, "interviews"),
    Rule("interview_percent", 80, "Share of capacity assigned (%)",
         "The part of an advisor's capacity, rounded down, that gets required interviews. "
         "The rest is for optional ones.", 1, 100, "interviews"),
    Rule("reduce_capacity_from", 3, "Smallest capacity that is reduced",
         "An advisor who offers fewer interviews than this is assigned all of them.", 0, 1000, "interviews"),
    Rule("interview_tries", 10, "Lottery draws before removals",
         "How often ties are drawn, to find everyone enough interviews.", 1, 20, "interviews"),
    Rule("interview_removals", 20, "Removals at a time",
         "The most applicants removed before matching again, those with the worst mean score first.",
         1, 10_000, "interviews"),
    Rule("top_score", 1, "Top score",
         "This score or better counts towards protecting an applicant from removal.", 1, 5, "interviews"),
    Rule("protecting_top_scores", 2, "Top scores that protect",
         "An applicant with this many top scores is never removed. With 0, this rule is off.",
         0, 100, "interviews"),
    Rule("referral_score", 5, "Referral score",
         "The score that means “good, but not a fit for me”.", 2, 6, "interviews"),
    Rule("protecting_top_scores_with_referral", 1, "Top scores that protect, with a referral",
         "An applicant with a referral score and this many top scores is never removed. "
         "With 0, this rule is off.", 0, 100, "interviews"),
    Rule("flagged_score", 6, "Flagged score",
         "This score or worse means “not fit for the programme”. It is reported to staff and does not "
         "count in the hiring tie-break, but removes nobody.", 2, 6, "interviews"),
    Rule("hiring_tries", 10, "Lottery draws",
         "How often ties are drawn. The draw that places the most applicants is kept.", 1, 100, "hiring"),
)
# fmt: on

# The first of each pair may not exceed the second; where the flag is set, it may not equal it either.
ORDERED = (
    ("min_evaluators", "evaluators_per_student", False),
    ("min_interviews", "interviews_per_student", False),
    ("top_score", "worst_acceptable_score", False),
    ("top_score", "referral_score", True),
    ("worst_acceptable_score", "flagged_score", True),
)


def check_rules(rules: object) -> dict[str, int]:
    """Return every rule's value, with the defaults filled in, or raise MarketError."""
    if not isinstance(rules, Mapping):
        raise MarketError(f"rules: must be an object, not {shown(rules)}")
    known = {rule.key: rule for rule in RULES}
    refuse_unknown_keys("rules", rules, list(known))
    values = {}
    for key, rule in known.items():
        value = rules.get(key, rule.default)
        if not is_whole(value) or not rule.least <= value <= rule.most:
            raise MarketError(
                f"rules.{key}: must be a whole number from {rule.least} to {rule.most:,}, not {shown(value)}"
            )
        values[key] = int(value)
    for low, high, strictly in ORDERED:
        if values[low] + strictly > values[high]:
            raise MarketError(
                f"rules.{low}: “{known[low].title}” ({values[low]}) must be "
                f"{'less than' if strictly else 'at most'} “{known[high].title}” ({values[high]})"
            )
    return values
