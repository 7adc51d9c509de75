"""Stable matching: a market document goes in, a checked result comes out."""

from algorithms.generate import GENERATED_KINDS, generate
from algorithms.market import MarketError, validate
from algorithms.methods import METHODS, Method, methods_for
from algorithms.outcome import Histogram, Load, Outcome, Placement, describe
from algorithms.request import Progress
from algorithms.solving import Result, solve
from algorithms.verify import Fault, Verdict, verify

__all__ = [
    "GENERATED_KINDS",
    "METHODS",
    "Fault",
    "Histogram",
    "Load",
    "MarketError",
    "Method",
    "Outcome",
    "Placement",
    "Progress",
    "Result",
    "Verdict",
    "describe",
    "generate",
    "methods_for",
    "solve",
    "validate",
    "verify",
]
