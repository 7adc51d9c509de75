"""Allocations as tables, and back."""
