"""The planning rules: which rosters a planner may make."""
