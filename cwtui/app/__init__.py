"""The terminal app. It draws only from a replay's events."""
