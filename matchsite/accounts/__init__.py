"""Accounts, signing in, and what a session may see."""
