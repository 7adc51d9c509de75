"""The REST API: a door onto the same functions as the pages."""
