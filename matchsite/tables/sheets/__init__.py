"""First, bytes become a `Sheet` of text cells, whatever the format and the encoding."""
