"""Handing a person their data, and erasing a person or a programme."""
