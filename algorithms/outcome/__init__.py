"""A matching described for people: placements, histograms, loads, and why someone has no place."""

from algorithms.outcome.describing import describe
from algorithms.outcome.records import Histogram, Load, Outcome, Placement, Share

__all__ = ["Histogram", "Load", "Outcome", "Placement", "Share", "describe"]
