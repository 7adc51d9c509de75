"""Second, each column of a sheet gets a meaning, from its owner or from its heading."""
