"""Building blocks of pages: lists, charts, form layout."""
