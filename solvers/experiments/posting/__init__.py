"""A roster as it stands: its dated days, what changed, the checks, and the cover."""
