"""The outbox: letters, their templates, and their delivery."""
