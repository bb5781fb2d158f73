"""Rosters crossed with policies on the same held-out episodes, and the gate built on that."""
