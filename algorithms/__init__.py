"""Stable matching: a market document goes in, a checked result comes out."""

from algorithms.explain import Explainer, Explanation, explain
from algorithms.generate import GENERATED_KINDS, generate
from algorithms.market import MarketError, validate
from algorithms.method import Method, Option
from algorithms.methods import METHODS, methods_for
from algorithms.outcome import Histogram, Load, Outcome, Placement, Share, describe
from algorithms.request import Progress, Round
from algorithms.result import Result
from algorithms.solving import solve
from algorithms.verify import Fault, Verdict, verify
from algorithms.what_if import ExtraSeat, SeatSearch, changed_market, extra_seats

__all__ = [
    "GENERATED_KINDS",
    "METHODS",
    "Explainer",
    "Explanation",
    "ExtraSeat",
    "Fault",
    "Histogram",
    "Load",
    "MarketError",
    "Method",
    "Option",
    "Outcome",
    "Placement",
    "Progress",
    "Result",
    "Round",
    "SeatSearch",
    "Share",
    "Verdict",
    "changed_market",
    "describe",
    "explain",
    "extra_seats",
    "generate",
    "methods_for",
    "solve",
    "validate",
    "verify",
]
