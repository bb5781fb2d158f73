"""The report of a comparison, and its files."""
