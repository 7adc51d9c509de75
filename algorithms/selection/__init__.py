"""The rules of an ELLIS-style selection (Mordig et al., sections 2 and 4)."""

from algorithms.market.fields import overlap
from algorithms.market.rules import RULES, Rule, check_rules
from algorithms.selection.coadvisors import coadvisor_market
from algorithms.selection.joint import joint_market
from algorithms.selection.reports import shortfalls
from algorithms.selection.two_sided import hiring_market, rematching_market

# What evaluators give, best first. Staff read the grades; no method does.
GRADES = ("A", "A-B", "B", "B-C", "C")

__all__ = [
    "GRADES",
    "RULES",
    "Rule",
    "check_rules",
    "coadvisor_market",
    "hiring_market",
    "joint_market",
    "overlap",
    "rematching_market",
    "shortfalls",
]
