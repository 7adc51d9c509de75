"""The participants' own pages."""
