"""From a run to a decision: drafts, publishing and exports."""
