"""The checker. It is written from the definitions, and imports no solver."""

from algorithms.verify.blocking import blocking_pairs
from algorithms.verify.validity import Fault
from algorithms.verify.verdict import Verdict, check, verify

__all__ = ["Fault", "Verdict", "blocking_pairs", "check", "verify"]
