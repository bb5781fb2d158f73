"""Planners. `registry` finds them by name."""
