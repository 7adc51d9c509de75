"""The definitions, applied to documents by exhaustion. Nothing here comes from the library."""
