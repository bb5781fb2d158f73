"""Dispatch policies. `registry` finds them by name."""
