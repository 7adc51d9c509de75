"""Tables and market documents to and from plain data. No ORM."""
