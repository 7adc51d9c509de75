"""Two-sided markets, with quotas on both sides."""

from algorithms.two_sided.deferred_acceptance import DeferredAcceptance, ProposalLists
from algorithms.two_sided.stable import student_optimal, supervisor_optimal

__all__ = ["DeferredAcceptance", "ProposalLists", "student_optimal", "supervisor_optimal"]
