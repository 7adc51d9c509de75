"""Freezing a market, and solving it on the worker."""
