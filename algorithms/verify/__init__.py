"""The checker. It is written from the definitions, and imports no solver."""

from algorithms.verify.blocking import blocking_pairs
from algorithms.verify.checking import OWN_CHECKERS, check, verify
from algorithms.verify.validity import Fault
from algorithms.verify.verdict import Verdict

__all__ = ["OWN_CHECKERS", "Fault", "Verdict", "blocking_pairs", "check", "verify"]
