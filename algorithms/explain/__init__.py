"""Why a student did not get each choice that they ranked above their result."""

from algorithms.explain.explaining import Explainer, explain
from algorithms.explain.records import Explanation

__all__ = ["Explainer", "Explanation", "explain"]
