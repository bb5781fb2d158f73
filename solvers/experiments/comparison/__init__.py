"""Rosters crossed with policies on the same held-out episodes, and a check of stored results."""
