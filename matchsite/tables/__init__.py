"""Tables and market documents to and from plain data. No ORM.

A file goes through `sheets`, `mapping` and `reading` to become a `Dataset`, and through `markets` to become
a market. `results` and `writing` lead back to tables, and `schema` says which tables each kind has.
"""
